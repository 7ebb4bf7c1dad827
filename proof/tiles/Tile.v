(** One tile. A Boolean check shows that it never passes its best, reaches it
    only in allowed states, and can reach it in every intended one.

    The upper bound is the argument about blocks. At the tile's best, each block
    is in one of the best rows of its table, and a sweep over the blocks finds all
    ways to join such rows. Its results also carry the plans that reach the best. *)
From Coq Require Import ZArith List Bool Lia.
From MaxTotal Require Import Statement common.Sums common.Lists common.Blocks.
From MaxTotal Require Import lattice.Cells lattice.Arcs lattice.Ports lattice.Sweep lattice.Tables.
From MaxTotal Require Import tiles.Kinds tiles.Construction.
Local Open Scope Z_scope.

Section Design.
  Variable D : design.

  Definition ports_of (k : kind) : list port := flat_map block_ports (blocks (tile_of D k)).

  (** A face's price is read from the plain crossing. [balanced] makes the other kinds agree. *)
  Definition price_at (f : face) : Z :=
    sum snd (filter (fun p => link_eqb (link_at D f) (fst p)) (ports_of (Crossing false false))).

  Definition state_of (g : plan) : state := tabulate (fun f => side_of g (link_at D f)).

  Variable k : kind.
  Let own_blocks := blocks (tile_of D k).

  Definition reward (s : state) : Z := sum (fun f => earned (side s f) (price_at f)) (faces_of k).

  (** The tile's cells, and the first cell of each wire that leaves it. *)
  Definition surroundings : list cell := cells_of D k ++ map (fun f => target (link_at D f)) (faces_of k).

  (** ** The check *)

  Record summary := { summed : block; peak : Z; best_rows : list partial }.

  Definition summarise (b : block) : summary :=
    let rows := table surroundings b in
    let top := value (greatest value nothing rows) in
    {| summed := b; peak := top; best_rows := filter (fun r => top <=? value r) rows |}.

  Definition join_blocks : list summary -> list partial := sweep (fun s => block_cells (summed s)) best_rows.

  (** A result suits a state if it stakes no port on the other side. *)
  Definition suits (s : state) (x : partial) : bool :=
    forallb (fun f => negb (member stake_eqb (link_at D f, negb (side s f)) (stakes x))) (faces_of k).

  Definition plan_for (results : list partial) (s : state) : plan :=
    plan_chosen (hd nothing (filter (suits s) results)).

  Definition reaches_best (s : state) (g : plan) : bool :=
    is_lawful (cells_of D k) g &&
    forallb (fun f => leaves_room g (link_at D f) (side s f)) (faces_of k) &&
    (worth g (cells_of D k) + reward s =? best (tile_of D k)).

  Definition ports_are_sound : bool :=
    forallb (ports_have_two_sides surroundings) own_blocks &&
    balanced (ports_of k ++ map (fun f => mate (link_at D f, price_at f)) (faces_of k)).

  Definition state_is_right (results : list partial) (s : state) : bool :=
    (if existsb (suits s) results then allowed k s else true) &&
    (if intended k s then reaches_best s (plan_for results s) else true).

  Definition check_tile : bool :=
    let summaries := map summarise own_blocks in
    ports_are_sound &&
    (sum peak summaries =? best (tile_of D k)) &&
    forallb (state_is_right (join_blocks summaries)) states.

  (** ** What it proves *)

  Hypothesis checked : check_tile = true.
  Let results := join_blocks (map summarise own_blocks).
  Let peak_of (b : block) := peak (summarise b).

  (** The parts of the check. *)
  Lemma check_parts :
    ports_are_sound = true /\ sum peak_of own_blocks = best (tile_of D k) /\ forall s, state_is_right results s = true.
  Proof.
    generalize checked. unfold check_tile. rewrite !andb_true_iff, Z.eqb_eq, forallb_forall, sum_map.
    intros [[ports peaks] each]. auto using in_states.
  Qed.

  Section Upper.
    Variable g : plan.
    Hypothesis rules : lawful (among surroundings) g.
    Let own (b : block) := worth g (block_cells b).
    Let gained (b : block) := sum (gain g) (block_ports b).

    (** The inner prices cancel, which leaves those of the tile's own ports. *)
    Lemma tile_by_blocks : worth g (cells_of D k) + reward (state_of g) = sum own own_blocks + sum gained own_blocks.
    Proof.
      destruct check_parts as [[_ cancel%(balanced_cancel g)]%andb_true_iff _].
      rewrite sum_app, sum_map in cancel.
      rewrite (sum_ext _ (fun f => -1 * earned (side (state_of g) f) (price_at f)) (faces_of k)), sum_scale in cancel.
      - f_equal; [exact (sum_flat_map _ _ _) |].
        transitivity (sum (gain g) (ports_of k)); [unfold reward, port in *; lia | exact (sum_flat_map _ _ _)].
      - intros f _. unfold state_of. now rewrite gain_mate, side_tabulate.
    Qed.

    (** Each block is matched by a row of its table. *)
    Lemma block_has_row b : In b own_blocks ->
      exists r, In r (table surroundings b) /\ matches (is_side g) (priced g b) r.
    Proof.
      intros listed. apply Exists_exists, table_matches; [assumption | |].
      - intros c here. apply in_or_app. left. apply in_flat_map. now exists b.
      - destruct check_parts as [[two_sides _]%andb_true_iff _]. rewrite forallb_forall in two_sides. auto.
    Qed.

    (** So no block passes its peak. *)
    Lemma block_bounded b : In b own_blocks -> own b + gained b <= peak_of b.
    Proof.
      intros (r & listed & within & _)%block_has_row.
      exact (Z.le_trans _ _ _ within (greatest_ge value nothing _ _ listed)).
    Qed.

    (** The tile never passes its best. *)
    Theorem tile_bounded : worth g (cells_of D k) + reward (state_of g) <= best (tile_of D k).
    Proof. destruct check_parts as (_ & <- & _). rewrite tile_by_blocks. apply blocks_bound, block_bounded. Qed.

    (** If every block is at its peak, one of the sweep's results suits the plan's state. *)
    Lemma peaks_are_found :
      (forall b, In b own_blocks -> priced g b = peak_of b) -> existsb (suits (state_of g)) results = true.
    Proof.
      intros at_peak.
      assert (found : Exists (matches (is_side g) (sum peak (map summarise own_blocks))) results).
      { apply (sweep_matches _ _ _ (side_exclusive g)). intros ? (b & <- & listed)%in_map_iff.
        destruct (block_has_row b listed) as (r & in_table & matched). rewrite at_peak in matched by assumption.
        apply Exists_exists. exists r. split; [| exact matched].
        apply filter_In. split; [assumption | apply Z.leb_le, matched]. }
      apply Exists_exists in found as (x & listed & _ & sides).
      apply existsb_exists. exists x. split; [assumption |].
      apply forallb_forall. intros f _. apply negb_true_iff, not_true_is_false.
      intros wrong%(member_iff _ stake_eqb_decides)%sides. unfold is_side, state_of in wrong.
      rewrite side_tabulate in wrong. now apply eq_sym, no_fixpoint_negb in wrong.
    Qed.

    (** The tile reaches its best only in an allowed state. *)
    Theorem tile_at_best :
      worth g (cells_of D k) + reward (state_of g) = best (tile_of D k) -> allowed k (state_of g) = true.
    Proof.
      destruct check_parts as (_ & <- & each). rewrite tile_by_blocks. intros tight.
      destruct (andb_prop _ _ (each (state_of g))) as [if_found _]. rewrite peaks_are_found in if_found.
      - assumption.
      - exact (blocks_tight _ _ _ _ block_bounded tight).
    Qed.
  End Upper.

  Definition best_plan (s : state) : plan := plan_for results s.

  (** In an intended state, [best_plan] is lawful, leaves room at the ports, and reaches the best. *)
  Theorem best_plan_spec s : intended k s = true ->
    lawful (among (cells_of D k)) (best_plan s) /\
    (forall f, has_port k f = true -> leaves_room (best_plan s) (link_at D f) (side s f) = true) /\
    worth (best_plan s) (cells_of D k) + reward s = best (tile_of D k).
  Proof.
    intros meant. destruct check_parts as (_ & _ & each). destruct (andb_prop _ _ (each s)) as [_ reaches].
    rewrite meant in reaches. apply andb_prop in reaches as [[rules room]%andb_prop exact_%Z.eqb_eq].
    rewrite forallb_forall in room. split; [now apply is_lawful_iff | split; [| assumption]].
    intros f ported. now apply room, in_faces_of.
  Qed.
End Design.
