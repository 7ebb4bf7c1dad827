(** Dynamic programming over the parts of a map, with dominance pruning.

    Each part has some options, and each option has a value and stakes out some
    soft conflicts. The sweep joins one option from each part so that no conflict
    is staked from both ends. It forgets a stake once both ends are behind it,
    and drops a partial result if another is worth as much with fewer stakes.

    The invariant is that some partial result matches any real choice of options.
    The arcs that a result carries are not trusted: whoever uses them checks them. *)
From Coq Require Import ZArith List Bool Lia Permutation.
From MaxTotal Require Import Statement common.Sums common.Lists lattice.Cells lattice.Arcs lattice.Ports.
Import ListNotations.
Local Open Scope Z_scope.

(** A stake names a soft conflict by a link and a side. Its rival names the same one from the other end. *)
Definition stake : Type := link * bool.
Definition rival (s : stake) : stake := (reverse (fst s), negb (snd s)).
Definition stake_eqb : stake -> stake -> bool := pair_eqb link_eqb eqb.

(** The test for equal stakes is right. *)
Lemma stake_eqb_decides : decides stake_eqb.
Proof. exact (pair_eqb_decides _ _ link_eqb_decides eqb_true_iff). Qed.

Record partial := { value : Z; stakes : list stake; chosen : list (cell * arc) }.
Definition nothing : partial := {| value := 0; stakes := []; chosen := [] |}.

Definition compatible (x y : partial) : bool :=
  forallb (fun s => negb (member stake_eqb (rival s) (stakes x))) (stakes y).

Definition join (behind : list cell) (x y : partial) : partial := {|
  value := value y + value x;
  stakes := filter (fun s => negb (occupies behind (target (fst s)))) (stakes y ++ stakes x);
  chosen := chosen y ++ chosen x
|}.

Definition dominates (x y : partial) : bool :=
  if value y <=? value x then subset stake_eqb (stakes x) (stakes y) else false.

Section Sweep.
  Context {Part : Type} (cells_of : Part -> list cell) (options : Part -> list partial).

  Fixpoint sweep_in_order (parts : list Part) : list partial :=
    match parts with
    | [] => [nothing]
    | part :: rest =>
        let behind := flat_map cells_of parts in
        let fresh := options part in
        let extensions x := map (join behind x) (filter (compatible x) fresh) in
        prune dominates (flat_map extensions (sweep_in_order rest))
    end.

  Definition touch (part other : Part) : bool :=
    existsb (fun p => existsb (adjacent p) (cells_of other)) (cells_of part).
  Definition sweep (parts : list Part) : list partial := sweep_in_order (depth_first touch parts).

  (** [real] says which stakes a real choice makes. It never makes two rivals. *)
  Variable real : stake -> Prop.
  Hypothesis exclusive : forall s, real s -> ~ real (rival s).

  Definition matches (amount : Z) (x : partial) : Prop :=
    amount <= value x /\ forall s, In s (stakes x) -> real s.

  (** Pruning leaves a match if there was one. *)
  Lemma prune_matches amount l : Exists (matches amount) l -> Exists (matches amount) (prune dominates l).
  Proof.
    apply prune_keeps. unfold dominates. intros x y better [enough_ made].
    destruct (Z.leb_spec (value y) (value x)); [| easy].
    apply (subset_sound _ stake_eqb_decides) in better. split; [lia | auto].
  Qed.

  (** Two matches are compatible, and their join is a match. *)
  Lemma join_matches behind a b x y :
    matches a x -> matches b y -> compatible x y = true /\ matches (b + a) (join behind x y).
  Proof.
    intros [x_enough x_made] [y_enough y_made]. split; [| split].
    - apply forallb_forall. intros s staked%y_made%exclusive. apply negb_true_iff, not_true_is_false.
      rewrite (member_iff _ stake_eqb_decides). auto.
    - simpl. lia.
    - intros s [[|]%in_app_or _]%filter_In; auto.
  Qed.

  (** If each part has a matching option, the sweep has a matching result. *)
  Theorem sweep_matches (amount : Part -> Z) parts :
    (forall part, In part parts -> Exists (matches (amount part)) (options part)) ->
    Exists (matches (sum amount parts)) (sweep parts).
  Proof.
    pose proof (depth_first_permutation touch parts) as reordered.
    rewrite <- Forall_forall, (sum_permutation _ _ _ reordered). intros each%(Permutation_Forall reordered).
    unfold sweep. clear reordered. induction each as [| part rest here _ IH].
    - now left.
    - apply Exists_exists in IH as (x & x_listed & x_matches), here as (y & y_listed & y_matches).
      destruct (join_matches (flat_map cells_of (part :: rest)) _ _ x y x_matches y_matches) as [fit joined].
      apply prune_matches, Exists_exists. eexists. split; [| exact joined].
      apply in_flat_map. exists x. split; [assumption |]. now apply in_map, filter_In.
  Qed.
End Sweep.

(** The plan of a result's arcs. *)
Definition plan_chosen (x : partial) : plan := fun c =>
  match find (fun entry => cell_eqb c (fst entry)) (chosen x) with Some (_, a) => a | None => (0, 0) end.
