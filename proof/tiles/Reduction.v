(** Any design that passes one Boolean check gives a reduction. The bounds on
    plans become bounds on real labelings by Rounding.v. *)
From Coq Require Import ZArith Reals List Bool Lia.
From MaxTotal Require Import Statement lattice.Events lattice.Arcs lattice.Rounding.
From MaxTotal Require Import tiles.Kinds tiles.Logic tiles.Construction.
From MaxTotal Require Import tiles.Tile tiles.Fit tiles.Upper tiles.Lower tiles.Size.

Definition check_design (D : design) (c : Z) : bool := check_size D c && check_fit D && forallb (check_tile D) kinds.

Section Formula.
  Variables (D : design) (n : nat) (formula : cnf).
  Hypothesis tiles_checked : forall k, check_tile D k = true.
  Hypothesis fit_checked : check_fit D = true.

  Let cells := map_cells D n formula.
  Let anchors := map anchor cells.
  Let k := threshold D n formula.
  Let unique : NoDup cells := NoDup_map_cells D fit_checked n formula.

  (** No valid labeling passes the threshold. *)
  Lemma never_more f : valid anchors f -> (total anchors f <= steps k)%R.
  Proof.
    intros (g & rules & matched & _)%(discretisation cells unique).
    now apply (Rle_trans _ _ _ matched), steps_le, at_most_threshold.
  Qed.

  (** If the formula is unsatisfiable, each falls short by a whole step. *)
  Lemma unsatisfiable_loses f : ~ satisfiable formula -> valid anchors f -> (total anchors f <= steps (k - 1))%R.
  Proof.
    intros unsatisfiable (g & rules & matched & _)%(discretisation cells unique).
    apply (Rle_trans _ _ _ matched), steps_le.
    assert (worth g cells <= k)%Z by now apply at_most_threshold.
    enough (worth g cells <> k) by lia.
    contradict unsatisfiable. now apply (threshold_satisfiable D n formula g).
  Qed.

  (** If it is satisfiable, one reaches the threshold. *)
  Lemma satisfiable_reaches :
    (forall clause l, In clause formula -> In l clause -> (Pos.to_nat (variable l) <= n)%nat) ->
    satisfiable formula -> exists f, valid anchors f /\ total anchors f = steps k.
  Proof.
    intros numbered [a satisfies].
    pose proof (wiring_of_is_wiring formula a) as wired.
    pose proof (wiring_of_intended n formula a satisfies numbered) as meant.
    set (g := joined D n formula (wiring_of formula a)). pose proof (witness_follows cells g) as same.
    exists (labeling_of (map g cells)). split.
    - now apply (lawful_valid cells unique _ g same), joined_lawful.
    - etransitivity; [exact (total_is_worth cells _ g same) |]. f_equal. now apply joined_worth.
  Qed.
End Formula.

(** The theorem, for every design that passes the check. *)
Theorem checked_design_reduces D c : check_design D c = true -> is_reduction (reduce_with D) c.
Proof.
  intros [[small fit]%andb_prop each]%andb_prop n formula cells k numbered [= <- <-].
  assert (tiles : forall k, check_tile D k = true) by (rewrite forallb_forall in each; auto using in_kinds).
  repeat split.
  - now apply NoDup_map_cells.
  - intros p q _ _. apply disjoint_at_zero.
  - now apply never_more.
  - now apply satisfiable_reaches.
  - intros unsatisfiable f. now apply unsatisfiable_loses.
  - now apply few_cells.
  - intros a b. now apply (near_cells D c small n formula (a, b)).
Qed.
