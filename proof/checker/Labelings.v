(** Valid labelings, restated in ticks and with integers for labels. *)
From Coq Require Import Reals List Lia Lra.
From MaxTotal Require Import Statement checker.Claim checker.Lists checker.Circle checker.Contacts checker.Links.
Local Open Scope R_scope.

(** A label is not shown while it covers an anchor. A quarter of a turn later,
    it is not shown together with that anchor's label. *)
Definition lawful (labels : list (Z * site)) (f : Z -> range) : Prop :=
  (forall i, In i (map fst labels) -> proper (f i)) /\
  forall i j t, covering labels i j t ->
    ~ holds (f i) t /\ ~ (holds (f i) (t + IZR quarter) /\ holds (f j) (t + IZR quarter)).

Definition widths (f : Z -> range) (labels : list Z) : R := real_sum (fun i => width (f i)) labels.

(** One range in radians, and in ticks. *)
Definition same_range (r s : range) : Prop := start r = angle_at (start s) /\ width r = radians (width s).

(** They are shown at the same times. *)
Lemma shown_holds r s t : same_range r s -> shown r (angle_at t) <-> holds s t.
Proof.
  unfold shown, holds. intros [-> ->]. pose proof PI_RGT_0. unfold angle_at, radians, turn.
  split; intros [n inside]; exists n; split; nra.
Qed.

(** Every angle has its time. *)
Lemma angle_at_onto angle : angle = angle_at (ticks (angle + PI / 4)).
Proof. unfold angle_at. rewrite radians_ticks. lra. Qed.

Section Same.
  Variables (m : instance) (F : labeling) (f : Z -> range).
  Let labels := numbered 0 (sites m).
  Hypothesis same : forall i, same_range (F i) (f (Z.of_nat i)).

  (** The labels are the numbers of the anchors. *)
  Lemma label_numbers : map fst labels = map Z.of_nat (seq 0 (length (anchors m))).
  Proof. unfold anchors. rewrite map_length. apply (numbered_numbers _ 0). Qed.

  (** A label's anchor is its site. *)
  Lemma anchor_site i p :
    nth_error (anchors m) i = Some p <-> exists s, In (Z.of_nat i, s) labels /\ p = point_of s.
  Proof.
    unfold anchors, labels. setoid_rewrite in_numbered. rewrite nth_error_map, Z.sub_0_r, Nat2Z.id.
    destruct (nth_error (sites m) i) as [s |]; simpl; split; try easy.
    - intros [= <-]. exists s. intuition lia.
    - now intros (s' & [_ [= <-]] & ->).
    - now intros (s' & [_ [=]] & _).
  Qed.

  (** The totals agree. *)
  Lemma same_total : total (anchors m) F = radians (widths f (map fst labels)).
  Proof.
    rewrite label_numbers. unfold total, widths, real_sum.
    induction (seq _ _) as [| i rest IH]; simpl; rewrite ?IH, ?(proj2 (same i)); unfold radians; lra.
  Qed.

  (** The limits on the widths agree. *)
  Lemma same_proper i : 0 <= width (F i) <= 2 * PI <-> proper (f (Z.of_nat i)).
  Proof. rewrite (proj2 (same i)). pose proof PI_RGT_0. unfold proper, radians, turn. split; split; nra. Qed.

  (** What is valid is lawful. *)
  Lemma valid_lawful : valid (anchors m) F -> lawful labels f.
  Proof.
    intros [within apart]. split.
    - rewrite label_numbers. intros ? (i & <- & listed%in_seq)%in_map_iff. apply same_proper, within. lia.
    - intros i j t (differ & p & q & first & second & covered).
      destruct (Z_of_nat_complete i) as [i' ->]; [now apply in_numbered in first |].
      destruct (Z_of_nat_complete j) as [j' ->]; [now apply in_numbered in second |].
      rewrite <- !(shown_holds _ _ _ (same _)).
      assert (rules := fun angle => apart i' j' (point_of p) (point_of q) angle).
      assert (i' <> j') by congruence.
      assert (nth_error (anchors m) i' = Some (point_of p)) by (apply anchor_site; eauto).
      assert (nth_error (anchors m) j' = Some (point_of q)) by (apply anchor_site; eauto).
      assert (meet (point_of p) (point_of q) (angle_at (t + IZR quarter))).
      { apply meet_covers. replace (t + IZR quarter - IZR quarter) with t by lra. tauto. }
      generalize (rules (angle_at t)), (rules (angle_at (t + IZR quarter))). unfold covers_at in covered. tauto.
  Qed.

  (** What is lawful is valid. *)
  Lemma lawful_valid : lawful labels f -> valid (anchors m) F.
  Proof.
    intros [within apart]. split.
    - intros i listed. apply same_proper, within. rewrite label_numbers. apply in_map, in_seq. lia.
    - intros i j ? ? angle differ (p & first & ->)%anchor_site (q & second & ->)%anchor_site.
      rewrite (angle_at_onto angle). generalize (ticks (angle + PI / 4)). intros t.
      rewrite !(shown_holds _ _ _ (same _)), meet_covers. fold (covers_at (point_of p) (point_of q) t).
      assert (forth : forall s, covers_at (point_of p) (point_of q) s -> covering labels (Z.of_nat i) (Z.of_nat j) s)
        by (split; [lia | eauto]).
      assert (back : forall s, covers_at (point_of q) (point_of p) s -> covering labels (Z.of_nat j) (Z.of_nat i) s)
        by (split; [lia | eauto]).
      intros held. split; [intros ?%forth%apart; tauto |].
      intros also [rule%forth | [rule%back | [rule%forth | rule%back]]]; apply apart in rule;
        replace (t - IZR quarter + IZR quarter) with t in rule by lra; tauto.
  Qed.
End Same.

(** Every valid labeling has a lawful one with its total. *)
Theorem in_ticks m F : valid (anchors m) F ->
  exists f, lawful (numbered 0 (sites m)) f /\
  total (anchors m) F = radians (widths f (map fst (numbered 0 (sites m)))).
Proof.
  set (f i := let r := F (Z.to_nat i) in {| start := ticks (start r + PI / 4); width := ticks (width r) |}).
  assert (same : forall i, same_range (F i) (f (Z.of_nat i))).
  { split; simpl; rewrite Nat2Z.id; [apply angle_at_onto | now rewrite radians_ticks]. }
  exists f. eauto using valid_lawful, same_total.
Qed.

(** Every lawful labeling has a valid one with its total. *)
Theorem in_radians m f : lawful (numbered 0 (sites m)) f ->
  exists F, valid (anchors m) F /\ total (anchors m) F = radians (widths f (map fst (numbered 0 (sites m)))).
Proof.
  exists (fun i => let r := f (Z.of_nat i) in {| start := angle_at (start r); width := radians (width r) |}).
  split; [apply (lawful_valid m _ f) | apply same_total]; easy.
Qed.
