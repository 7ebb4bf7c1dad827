(** The ranges that are worth trying for one label.

    A range matters only by the obstacles that it meets. It can be stretched,
    meeting no others, until it starts where one ends and stops where one begins.
    So finitely many ranges, with integer ends, stand for all. *)
From Coq Require Import Reals ZArith List Lia Lra.
From MaxTotal Require Import Statement checker.Claim checker.Lists checker.Circle.
Import ListNotations.
Local Open Scope Z_scope.

(** A closed interval of ticks. *)
Record interval := { middle : Z; radius : Z }.
Definition last (o : interval) : Z := middle o + radius o.
Definition hits (r : range) (o : interval) : Prop := meets r (IZR (middle o)) (IZR (radius o)).

(** The open range with integer ends. *)
Definition arc (from length : Z) : range := {| start := IZR from; width := IZR length |}.

(** How far a range from [from] can run before it hits [o]. Inside [o] it is at most 0. *)
Definition distance (from : Z) (o : interval) : Z := (last o - from - 1) mod turn + 1 - 2 * radius o.

(** The distance, without the remainder. *)
Lemma distance_below from o length : distance from o < length <->
  exists n, from < last o + turn * n /\ middle o - radius o + turn * n < from + length.
Proof.
  unfold distance, last, turn. split.
  - exists (- ((middle o + radius o - from - 1) / 17179869184)). Z.div_mod_to_equations. lia.
  - intros [n between]. Z.div_mod_to_equations. lia.
Qed.

(** An arc hits only what is nearer than its length. *)
Lemma arc_hits from length o : hits (arc from length) o -> 0 < length /\ distance from o < length.
Proof.
  intros (t & near & n & inside). simpl in inside. split; [apply lt_IZR; lra |]. apply distance_below. exists n.
  unfold last. split; apply lt_IZR; rewrite !plus_IZR, ?minus_IZR, mult_IZR; lra.
Qed.

(** The arc from [from] is as long as [r], and hits only what [r] hits. *)
Definition stands_for (r : range) (obstacles : list interval) (from length : Z) : Prop :=
  (width r <= IZR length)%R /\ forall o, In o obstacles -> distance from o < length -> hits r o.

Section Stretching.
  Variables (r : range) (obstacles : list interval).
  Hypothesis shown : (0 < width r)%R.
  Hypothesis solid : forall o, In o obstacles -> 0 <= radius o.

  (** First the ends are rounded outwards. *)
  Lemma round_outwards : exists from length, stands_for r obstacles from length.
  Proof.
    destruct (archimed (start r)) as [low low'], (archimed (- (start r + width r))) as [high high'].
    set (a := up (start r)) in *. set (b := up (- _)) in *.
    exists (a - 1), (2 - a - b). split; [rewrite !minus_IZR; lra |].
    intros o positive%solid%IZR_le (n & after & before)%distance_below. unfold last in after.
    assert (ends_after : a <= middle o + radius o + turn * n) by lia.
    assert (begins_before : middle o - radius o + turn * n <= - b) by lia.
    apply IZR_le in ends_after, begins_before.
    rewrite !plus_IZR, mult_IZR in ends_after. rewrite plus_IZR, minus_IZR, opp_IZR, mult_IZR in begins_before.
    set (centre := (start r + width r / 2 - IZR turn * IZR n)%R).
    exists (Rmax (IZR (middle o) - IZR (radius o)) (Rmin (IZR (middle o) + IZR (radius o)) centre)).
    split; [| exists n]; unfold centre; apply Rmax_case_strong; apply Rmin_case_strong; lra.
  Qed.

  (** Then the start moves back to the nearest end of an obstacle. *)
  Lemma stretch_back any from length : In any obstacles -> stands_for r obstacles from length ->
    exists o longer, In o obstacles /\ stands_for r obstacles (last o) longer.
  Proof.
    intros listed [long only].
    destruct (least_by (fun o => (from - last o) mod turn) _ _ listed) as (o & known & least).
    exists o, (length + (from - last o) mod turn). repeat split; [assumption | |].
    - apply (Rle_trans _ _ _ long), IZR_le. unfold turn. Z.div_mod_to_equations. lia.
    - intros other also near. apply only; [assumption |]. specialize (least other also).
      unfold distance, turn in *. clear - least near. Z.div_mod_to_equations. lia.
  Qed.

  (** Last, the end moves on to the nearest obstacle that is not hit. *)
  Lemma stretch_on missed from length : In missed obstacles -> ~ hits r missed -> stands_for r obstacles from length ->
    exists o, In o obstacles /\ stands_for r obstacles from (distance from o).
  Proof.
    intros listed clear [long only]. set (ahead := filter (fun o => length <=? distance from o) obstacles).
    assert (is_ahead : forall o, In o ahead <-> In o obstacles /\ length <= distance from o)
      by (intros o; unfold ahead; now rewrite filter_In, Z.leb_le).
    destruct (least_by (distance from) ahead missed) as (o & [known far]%is_ahead & least).
    { apply is_ahead. split; [| apply Z.nlt_ge]; auto. }
    exists o. repeat split; [assumption | now apply (Rle_trans _ _ _ long), IZR_le |].
    intros other also near. apply only; [assumption |]. specialize (least other). rewrite is_ahead in least.
    intuition lia.
  Qed.

  (** A range that misses an obstacle is stood for by an arc from one obstacle to another. *)
  Theorem stretch missed : In missed obstacles -> ~ hits r missed ->
    exists back front, In back obstacles /\ In front obstacles /\
      stands_for r obstacles (last back) (distance (last back) front).
  Proof.
    intros listed clear. destruct round_outwards as (from & length & rounded).
    destruct (stretch_back _ _ _ listed rounded) as (back & longer & known & stretched).
    destruct (stretch_on _ _ _ listed clear stretched) as (front & ? & ?). eauto.
  Qed.
End Stretching.
