(** When one label covers another's anchor. Whether two labels meet comes down
    to that, so it is all the geometry that the checker needs.

    Time is the direction of the labels' diagonals, in ticks. *)
From Coq Require Import Reals Lia Lra.
From MaxTotal Require Import Statement common.Squares checker.Claim checker.Circle checker.Arccos.
Local Open Scope R_scope.

Definition angle_at (t : R) : R := radians t - PI / 4.
Definition covers_at (p q : point) (t : R) : Prop := covers p (angle_at t) q.

(** A quarter of a turn later, the two sides of a square have changed places. *)
Lemma quarter_later p q t :
  along p q (angle_at t) = across p q (angle_at (t - IZR quarter)) /\
  across p q (angle_at t) = - along p q (angle_at (t - IZR quarter)).
Proof.
  replace (angle_at t) with (angle_at (t - IZR quarter) + PI / 2) by (unfold angle_at, radians, turn, quarter; lra).
  unfold along, across. rewrite cos_plus, sin_plus, cos_PI2, sin_PI2. split; ring.
Qed.

(** The offset back is the opposite one. *)
Lemma offset_back p q angle : along q p angle = - along p q angle /\ across q p angle = - across p q angle.
Proof. unfold along, across. split; ring. Qed.

(** Half a turn after one label covers the other's anchor, the other covers the one's. *)
Theorem covers_back p q t : covers_at q p t <-> covers_at p q (t - 2 * IZR quarter).
Proof.
  replace (t - 2 * IZR quarter) with (t - IZR quarter - IZR quarter) by lra. unfold covers_at. rewrite !covers_iff.
  generalize (offset_back p q (angle_at t)), (quarter_later p q t), (quarter_later p q (t - IZR quarter)). lra.
Qed.

(** Two labels meet just when one covers the other's anchor, or did a quarter of a turn ago. *)
Theorem meet_covers p q t : meet p q (angle_at t) <->
  covers_at p q t \/ covers_at q p t \/ covers_at p q (t - IZR quarter) \/ covers_at q p (t - IZR quarter).
Proof.
  unfold covers_at. rewrite meet_iff, !covers_iff.
  destruct (offset_back p q (angle_at t)) as [-> ->], (offset_back p q (angle_at (t - IZR quarter))) as [-> ->].
  destruct (quarter_later p q t) as [-> ->]. lra.
Qed.

(** Every number can be brought into the first period. *)
Lemma first_period x period : 0 < period -> exists n : Z, 0 <= x + period * IZR n < period.
Proof.
  intros positive. exists (1 - up (x / period))%Z. rewrite minus_IZR. destruct (archimed (x / period)).
  assert (x = x / period * period) by (field; lra). nra.
Qed.

(** The directions in which a point at the distance 1 / cos [beta] lies in the unit square. *)
Lemma in_unit_square d beta phi : 0 < d -> d * cos beta = 1 -> 0 <= beta <= PI / 2 -> 0 <= phi < 2 * PI ->
  0 <= d * cos phi <= 1 /\ 0 <= d * sin phi <= 1 <-> beta <= phi <= PI / 2 - beta.
Proof.
  intros positive secant acute within. split.
  - intros [right above].
    assert (phi <= PI) by (apply Rnot_lt_le; intros ?%sin_lt_0; nra).
    assert (phi <= PI / 2) by (apply Rnot_lt_le; intros ?%cos_lt_0; nra).
    assert (beta <= phi) by (apply cos_decr_0; nra).
    assert (beta <= PI / 2 - phi) by (apply cos_decr_0; rewrite ?cos_shift; nra). lra.
  - intros between. rewrite <- (cos_shift phi).
    assert (0 <= cos phi <= cos beta) by (split; [apply cos_ge_0 | apply cos_decr_1]; lra).
    assert (0 <= cos (PI / 2 - phi) <= cos beta) by (split; [apply cos_ge_0 | apply cos_decr_1]; lra). nra.
Qed.

Section Polar.
  (** The anchor [q] lies at the distance [d] from [p], in the direction [theta]. *)
  Variables (p q : point) (d theta : R).
  Hypotheses (far : 1 <= d) (x_is : fst q - fst p = d * cos (radians theta))
    (y_is : snd q - snd p = d * sin (radians theta)).

  Definition half_width : R := IZR quarter / 2 - ticks (acute (/ (d * d))).

  (** It is covered within [half_width] of [theta], and at no other time in the same turn. *)
  Lemma covers_in_turn t (n : Z) : 0 <= theta - t + IZR quarter / 2 + IZR turn * IZR n < IZR turn ->
    covers_at p q t <-> - half_width <= t - IZR turn * IZR n - theta <= half_width.
  Proof.
    intros within. unfold covers_at, half_width. rewrite covers_iff.
    destruct (polar_offset p q d _ (angle_at t) x_is y_is) as [-> ->].
    destruct (whole_turns (radians theta - angle_at t) n) as [<- <-].
    assert (inverse : d * d * / (d * d) = 1) by (field; lra). assert (1 <= d * d) by nra.
    destruct (acute_spec (/ (d * d))) as [small square]; [nra |]. set (beta := acute _) in *.
    assert (0 <= d * cos beta) by (apply Rmult_le_pos; [| apply cos_ge_0]; lra).
    assert (secant : d * cos beta = 1) by (rewrite <- square in inverse; nra).
    pose proof PI_RGT_0. rewrite (in_unit_square d beta); try lra.
    - rewrite <- (radians_ticks beta) at 1 2. generalize (ticks beta). intros b.
      unfold angle_at, radians, turn, quarter. split; intros; split; nra.
    - unfold angle_at, radians, turn, quarter in *. split; nra.
  Qed.

  (** The hard conflict, from within. *)
  Theorem covers_within t : - half_width <= t - theta <= half_width -> covers_at p q t.
  Proof.
    intros near. apply (covers_in_turn t 0); [| lra]. unfold half_width in near.
    assert (0 <= ticks (acute (/ (d * d)))).
    { apply radians_le. rewrite radians_ticks. unfold radians. rewrite Rmult_0_l. apply (proj2_sig (acute_exists _)). }
    unfold turn, quarter in *. lra.
  Qed.

  (** The hard conflict, from without. *)
  Theorem covers_only t : covers_at p q t -> exists n : Z, - half_width <= t - IZR turn * IZR n - theta <= half_width.
  Proof.
    destruct (first_period (theta - t + IZR quarter / 2) (IZR turn)) as [n within]; [unfold turn; lra |].
    exists n. now apply covers_in_turn.
  Qed.
End Polar.
