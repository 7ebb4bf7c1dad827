(** The grid computes the formula. A wiring in which every tile has an allowed
    state spells a satisfying assignment, and a satisfying assignment gives a
    wiring in which every tile has an intended state. *)
From Coq Require Import ZArith List Bool Lia.
From MaxTotal Require Import Statement tiles.Kinds tiles.Grid.
Local Open Scope Z_scope.

(** A variable helps a clause just if one of its literals there is true. *)
Lemma helps_iff a clause i :
  helps (mentions clause i true) (mentions clause i false) (a (Z.to_pos i)) = true <->
  exists l, In l clause /\ Z.pos (variable l) = i /\ truth a l = true.
Proof.
  transitivity (mentions clause i (a (Z.to_pos i)) = true); [now destruct (a _) |].
  unfold mentions. rewrite existsb_exists. setoid_rewrite andb_true_iff. setoid_rewrite Z.eqb_eq.
  split; intros (l & listed & <- & holds); exists l; destruct l as [v | v]; simpl in *; now destruct (a v).
Qed.

Section Formula.
  Variables (n : nat) (formula : cnf).
  Let last_row := Z.of_nat (length formula).
  Let last_column := Z.of_nat n.

  Section FromWiring.
    Variable w : place -> state.
    Hypothesis wired : is_wiring w.
    Hypothesis all_allowed : forall at_, In at_ (places n formula) -> allowed (kind_at n formula at_) (w at_) = true.

    (** A variable's value is the side at the top of its column. *)
    Let a (v : positive) : bool := on_bottom (w (0, Z.pos v)).

    (** What a crossing allows. *)
    Lemma crossing_allows j i : 1 <= j <= last_row -> 1 <= i <= last_column ->
      let s := w (j, i) in let clause := clause_in formula j in
      on_bottom s = on_top s /\
      (on_right s = true ->
       on_left s = true \/ helps (mentions clause i true) (mentions clause i false) (on_top s) = true).
    Proof.
      intros row column. generalize (all_allowed (j, i)). rewrite in_places. simpl. by_zones. simpl.
      rewrite andb_true_iff, eqb_true_iff, implb_true_iff, orb_true_iff. intros rule. apply rule. lia.
    Qed.

    (** A column carries its value all the way down. *)
    Lemma column_is_constant i : 1 <= i <= last_column ->
      forall j, 0 <= j -> j <= last_row -> on_bottom (w (j, i)) = a (Z.to_pos i).
    Proof.
      intros column. refine (natlike_ind _ _ _).
      - unfold a. now rewrite Z2Pos.id by lia.
      - intros j ? IH ?. rewrite (proj1 (crossing_allows (Z.succ j) i ltac:(lia) column)), <- IH by lia.
        exact (wired (j, i) Bottom).
    Qed.

    (** A row is true only after a true literal. *)
    Lemma row_has_reason j : 1 <= j <= last_row ->
      forall i, 0 <= i -> i <= last_column -> on_right (w (j, i)) = true ->
      exists l, In l (clause_in formula j) /\ truth a l = true.
    Proof.
      intros row. refine (natlike_ind _ _ _).
      - intros _ true_at_start. generalize (all_allowed (j, 0)). rewrite in_places. simpl. by_zones.
        simpl. rewrite true_at_start. simpl. lia.
      - intros i ? IH ? true_here.
        destruct (crossing_allows j (Z.succ i)) as [passes [earlier | helped]]; try (assumption || lia).
        + apply IH; [lia |]. rewrite <- earlier. symmetry. exact (wired (j, i) Right).
        + rewrite <- passes, column_is_constant, helps_iff in helped by lia.
          destruct helped as (l & listed & _ & holds). now exists l.
    Qed.

    (** The end of each row demands true, so the formula is satisfiable. *)
    Theorem allowed_satisfiable : satisfiable formula.
    Proof.
      exists a. intros clause (index & listed & <-)%(In_nth _ _ nil). set (j := Z.of_nat index + 1).
      replace index with (Z.to_nat (j - 1)) by lia. apply (row_has_reason j ltac:(lia) last_column); try lia.
      change (side (w (j, last_column)) Right = true). rewrite <- wired.
      generalize (all_allowed (j, last_column + 1)). rewrite in_places. simpl. by_zones.
      intros demand. apply demand. lia.
    Qed.
  End FromWiring.

  Section FromAssignment.
    Variable a : positive -> bool.
    Hypothesis satisfies : forall clause, In clause formula -> exists l, In l clause /\ truth a l = true.
    Hypothesis numbered : forall clause l, In clause formula -> In l clause -> (Pos.to_nat (variable l) <= n)%nat.

    (** Whether clause [j] has a true literal among the variables up to [i]. *)
    Definition so_far (j i : Z) : bool :=
      existsb (fun l => (Z.pos (variable l) <=? i) && truth a l) (clause_in formula j).

    Definition wiring_of (at_ : place) : state :=
      let (j, i) := at_ in
      {| on_left := so_far j (i - 1); on_right := so_far j i;
         on_top := a (Z.to_pos i); on_bottom := a (Z.to_pos i) |}.

    (** [so_far] in words. *)
    Lemma so_far_iff j i :
      so_far j i = true <-> exists l, In l (clause_in formula j) /\ Z.pos (variable l) <= i /\ truth a l = true.
    Proof. unfold so_far. rewrite existsb_exists. setoid_rewrite andb_true_iff. now setoid_rewrite Z.leb_le. Qed.

    (** Each column adds its own literal. *)
    Lemma so_far_step j i : let clause := clause_in formula j in
      so_far j i = so_far j (i - 1) || helps (mentions clause i true) (mentions clause i false) (a (Z.to_pos i)).
    Proof.
      apply eq_true_iff_eq. rewrite orb_true_iff, !so_far_iff, helps_iff. split.
      - intros (l & listed & early & holds).
        destruct (Z.eq_dec (Z.pos (variable l)) i); [right | left]; exists l; auto with zarith.
      - intros [(l & ? & ? & ?) | (l & ? & ? & ?)]; exists l; auto with zarith.
    Qed.

    (** These states agree across every face. *)
    Lemma wiring_of_is_wiring : is_wiring wiring_of.
    Proof. intros [j i] []; simpl; now rewrite ?Z.add_simpl_r. Qed.

    (** Each is intended for its tile. *)
    Theorem wiring_of_intended at_ : intended (kind_at n formula at_) (wiring_of at_) = true.
    Proof.
      destruct at_ as [j i]. simpl. by_zones; simpl; try reflexivity.
      - apply negb_true_iff, not_true_is_false. intros (l & _ & early & _)%so_far_iff. lia.
      - now rewrite <- so_far_step, !eqb_reflx.
      - assert (listed : In (clause_in formula j) formula) by (apply nth_In; lia).
        destruct (satisfies _ listed) as (l & in_clause & holds). specialize (numbered _ l listed in_clause).
        apply so_far_iff. exists l. auto with zarith.
    Qed.
  End FromAssignment.
End Formula.
