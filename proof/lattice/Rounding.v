(** Real labelings and plans are interchangeable. A plan is lawful just if its
    labeling is valid. Any valid labeling can be widened to the next events on
    both sides, which adds no event to a range, and so gives a lawful plan. *)
From Coq Require Import ZArith Reals List Bool Lia Lra.
From MaxTotal Require Import Statement common.Squares common.Sums common.Lists.
From MaxTotal Require Import lattice.Cells lattice.Events lattice.Arcs.
Local Open Scope R_scope.

(** ** One range *)

Definition range_of (a : arc) : range := {| start := event (fst a); width := steps (size a) |}.

(** A size is at most a turn in steps just if it is in radians. *)
Lemma size_within a : 0 <= width (range_of a) <= 2 * PI <-> (0 <= size a <= 12)%Z.
Proof. rewrite <- !steps_le. simpl. unfold steps. lra. Qed.

(** Twelve steps make a turn. *)
Lemma event_turned e turns : event e + 2 * PI * IZR turns = event (e + 12 * turns).
Proof. unfold event, steps. rewrite plus_IZR, mult_IZR. lra. Qed.

(** An arc holds the events that lie strictly between its ends, up to turns. *)
Lemma holds_iff a e : (size a <= 12)%Z ->
  holds a e = true <-> exists turns, (fst a < e + 12 * turns < fst a + size a)%Z.
Proof.
  intros short. unfold holds. rewrite andb_true_iff, !Z.ltb_lt. split.
  - exists (- ((e - fst a) / 12))%Z. Z.div_mod_to_equations. lia.
  - intros [turns between]. Z.div_mod_to_equations. lia.
Qed.

(** An arc holds the events at which its range is shown. *)
Lemma shown_iff a e : (size a <= 12)%Z -> shown (range_of a) (event e) <-> holds a e = true.
Proof.
  intros short. rewrite holds_iff by assumption.
  split; intros [turns between]; exists turns; revert between;
    rewrite event_turned, <- !steps_lt, (steps_add (fst a)); simpl start; simpl width; unfold event; lra.
Qed.

(** The last event at or before an angle. *)
Definition event_before (angle : R) : Z := Int_part ((angle + PI / 4) / (PI / 6)).

(** The angle lies between that event and the next. *)
Lemma event_before_spec angle : event (event_before angle) <= angle < event (event_before angle + 1).
Proof.
  pose proof PI_RGT_0. unfold event_before, event, steps. rewrite plus_IZR.
  set (x := (angle + PI / 4) / (PI / 6)). destruct (base_Int_part x).
  replace angle with (x * PI / 6 - PI / 4) by (unfold x; field; lra). clearbody x. nra.
Qed.

(** The first event at or after an angle, by mirroring in the diagonal's zero. *)
Definition event_after (angle : R) : Z := - event_before (- angle - PI / 2).

(** The angle lies between that event and the one before. *)
Lemma event_after_spec angle : event (event_after angle - 1) < angle <= event (event_after angle).
Proof.
  generalize (event_before_spec (- angle - PI / 2)). unfold event_after, event, steps.
  rewrite plus_IZR, minus_IZR, opp_IZR. lra.
Qed.

(** The least arc around a range, cut down to a turn. *)
Definition widen (r : range) : arc :=
  let first := event_before (start r) in
  (first, Z.min 12 (event_after (start r + width r) - first)).

(** Widening loses no width. *)
Lemma widen_size r : 0 <= width r <= 2 * PI -> width r <= steps (size (widen r)) <= 2 * PI.
Proof.
  intros within. destruct (event_before_spec (start r)), (event_after_spec (start r + width r)).
  unfold widen, size, snd. apply Z.min_case_strong; intros least%steps_le;
    unfold event, steps in *; rewrite ?minus_IZR in *; lra.
Qed.

(** Widening gains no event. *)
Lemma widen_holds r e : holds (widen r) e = true -> shown r (event e).
Proof.
  intros [turns between]%holds_iff; [| apply Z.le_min_l]. exists turns. rewrite event_turned.
  destruct (event_before_spec (start r)), (event_after_spec (start r + width r)).
  unfold widen, size, fst, snd in between.
  assert (after_start : (event_before (start r) + 1 <= e + 12 * turns)%Z) by lia.
  assert (before_end : (e + 12 * turns <= event_after (start r + width r) - 1)%Z) by lia.
  apply steps_le in after_start, before_end. unfold event in *. lra.
Qed.

(** ** A whole map *)

Section Map.
  Variable cells : list cell.
  Hypothesis unique : NoDup cells.
  Let anchors := map anchor cells.

  (** [each_label f g P]: every label's range under [f] and arc under [g] are related by [P]. *)
  Definition each_label (f : labeling) (g : plan) (P : range -> arc -> Prop) : Prop :=
    forall i c, nth_error cells i = Some c -> P (f i) (g c).

  (** Widths that compare alike label by label do so in total. *)
  Lemma total_compares (compare : R -> R -> Prop) f g :
    compare 0 0 -> (forall x y x' y', compare x y -> compare x' y' -> compare (x + x') (y + y')) ->
    each_label f g (fun r a => compare (width r) (steps (size a))) ->
    compare (total anchors f) (steps (worth g cells)).
  Proof.
    intros zero add. unfold each_label, total, anchors, worth. rewrite map_length. clear unique anchors.
    revert f. induction cells as [| c rest IH]; intros f each; simpl.
    - now replace (steps 0) with 0 by (unfold steps; lra).
    - rewrite steps_add, <- seq_shift, map_map. apply add; [now apply (each O) |].
      apply (IH (fun i => f (S i))). intros i. apply (each (S i)).
  Qed.

  (** A plan is lawful if it holds only events at which a valid labeling is shown. *)
  Lemma lawful_within f g :
    valid anchors f ->
    each_label f g (fun r a => (0 <= size a <= 12)%Z /\ forall e, holds a e = true -> shown r (event e)) ->
    lawful (among cells) g.
  Proof.
    intros [_ rules] within.
    assert (link : forall p d e, In p cells -> In (neighbour p d) cells -> holds (g p) e = true ->
              ~ covers (anchor p) (event e) (anchor (neighbour p d)) /\
              (holds (g (neighbour p d)) e = true -> ~ meet (anchor p) (anchor (neighbour p d)) (event e))).
    { intros p d e [i here]%In_nth_error [j there]%In_nth_error held%(within i p here).
      destruct (rules i j (anchor p) (anchor (neighbour p d)) (event e)) as [hard soft_];
        try now try apply map_nth_error.
      - pose proof (neighbour_differs p d). congruence.
      - split; [assumption |]. intros both%(within j _ there). auto. }
    split.
    - intros p [i here]%In_nth_error. now apply (within i).
    - intros p d here there. apply not_true_is_false. intros held.
      apply (proj1 (link p d _ here there held)), neighbour_covered. exists (heading d). now rewrite Z.sub_diag.
    - intros p d side here there. rewrite takes_opposite. apply not_true_is_false.
      intros [held both]%andb_true_iff. apply (proj2 (link p d _ here there held) both), neighbours_meet.
      exists (soft d side). now destruct d, side.
  Qed.

  (** In a lawful plan, neighbours never hold the same quarter turn from their heading. *)
  Lemma lawful_quarters g p d e :
    lawful (among cells) g -> In p cells -> In (neighbour p d) cells -> ((e - heading d) mod 3 = 0)%Z ->
    holds (g p) e && holds (g (neighbour p d)) e = false.
  Proof.
    intros [_ hard soft_] here there quarter.
    assert (cases : ((e - heading d) mod 12 = 0 \/ (e - heading (opposite d)) mod 12 = 0 \/
                     (e - soft d true) mod 12 = 0 \/ (e - soft d false) mod 12 = 0)%Z).
    { assert (heading (opposite d) = heading d + 6 \/ heading (opposite d) = heading d - 6)%Z
        by (destruct d; auto).
      unfold soft. Z.div_mod_to_equations. lia. }
    destruct cases as [same | [same | [same | same]]]; rewrite !(holds_turned _ _ _ same).
    - now rewrite hard.
    - rewrite (hard (neighbour p d)), andb_false_r; rewrite ?neighbour_opposite; auto.
    - generalize (soft_ p d true here there). now rewrite takes_opposite.
    - generalize (soft_ p d false here there). now rewrite takes_opposite.
  Qed.

  Definition follows (f : labeling) (g : plan) : Prop := each_label f g (fun r a => r = range_of a).

  (** An anchor of the map is that of the cell with the same index. *)
  Lemma anchor_at i x : nth_error anchors i = Some x -> exists c, nth_error cells i = Some c /\ x = anchor c.
  Proof. unfold anchors. rewrite nth_error_map. destruct (nth_error cells i); intros [= <-]. eauto. Qed.

  (** The labeling of a lawful plan is valid. *)
  Lemma lawful_valid f g : follows f g -> lawful (among cells) g -> valid anchors f.
  Proof.
    intros same rules. split.
    - intros i listed%nth_error_Some. destruct (nth_error anchors i) eqn:found; [| easy].
      apply anchor_at in found as (c & here & _). rewrite (same i c here).
      eapply size_within, rules, nth_error_In, here.
    - intros i j ? ? angle differ (p & here & ->)%anchor_at (q & there & ->)%anchor_at.
      rewrite (same i p here), (same j q there).
      assert (apart : p <> q).
      { intros <-. apply (position_nth _ cell_eqb_decides) in here, there; congruence. }
      apply nth_error_In in here, there. intros p_shown. split.
      + intros covered. destruct (meet_neighbour p q angle) as [d ->]; auto using covers_meet.
        apply neighbour_covered in covered as (e & -> & towards).
        apply shown_iff in p_shown; [| now apply rules].
        now rewrite (holds_turned _ _ _ towards), (lawful_hard _ _ rules) in p_shown.
      + intros q_shown meeting. destruct (meet_neighbour p q angle) as [d ->]; auto.
        apply neighbours_meet in meeting as (e & -> & quarter).
        apply shown_iff in p_shown, q_shown; try now apply rules.
        generalize (lawful_quarters g p d e rules here there quarter). now rewrite p_shown, q_shown.
  Qed.

  (** A valid labeling has no range of more than a turn. *)
  Lemma valid_width f i c : valid anchors f -> nth_error cells i = Some c -> 0 <= width (f i) <= 2 * PI.
  Proof.
    intros [widths _] here. apply widths. unfold anchors. rewrite map_length. apply nth_error_Some. congruence.
  Qed.

  (** A plan is lawful just if its labeling is valid. *)
  Theorem lawful_iff_valid f g : follows f g -> lawful (among cells) g <-> valid anchors f.
  Proof.
    intros same. split; [now apply lawful_valid |]. intros ok. apply (lawful_within f g ok).
    intros i c here. generalize (valid_width f i c ok here). rewrite (same i c here), size_within.
    split; [assumption |]. intros e. now apply shown_iff.
  Qed.

  (** Its worth is that labeling's total. *)
  Theorem total_is_worth f g : follows f g -> total anchors f = steps (worth g cells).
  Proof.
    intros same. apply total_compares; [reflexivity | congruence |]. intros i c here. now rewrite (same i c here).
  Qed.

  (** A plan as a witness has that plan's labeling. *)
  Lemma witness_follows g : follows (labeling_of (map g cells)) g.
  Proof.
    intros i c here%(map_nth_error g). unfold labeling_of.
    rewrite (nth_error_nth (map g cells) i _ here : @nth (Z * Z) _ _ _ = _). now destruct (g c).
  Qed.

  (** Every valid labeling is matched by a lawful plan. This is the paper's Lemma 4, on the lattice. *)
  Theorem discretisation f : valid anchors f ->
    exists g, lawful (among cells) g /\ total anchors f <= steps (worth g cells) /\
      forall c, In c cells -> In (g c) arcs.
  Proof.
    intros ok. set (g c := normal (widen (f (position cell_eqb c cells)))).
    assert (wider : each_label f g (fun r a =>
              width r <= steps (size a) /\ (0 <= size a <= 12)%Z /\ forall e, holds a e = true -> shown r (event e))).
    { intros i c here. unfold g. rewrite (position_nth _ cell_eqb_decides c cells i) by assumption.
      pose proof (valid_width f i c ok here) as within. pose proof (widen_size _ within) as grown.
      split; [apply grown | split].
      - apply (size_within (widen (f i))). cbn [width range_of]. lra.
      - intros e. rewrite holds_normal. apply widen_holds. }
    exists g. split; [| split].
    - apply (lawful_within f g ok). intros i c here. now apply wider.
    - apply total_compares; [lra | intros; lra |]. intros i c here. now apply wider.
    - intros c [i here]%In_nth_error. apply normal_in_arcs, (wider i c here).
  Qed.
End Map.
