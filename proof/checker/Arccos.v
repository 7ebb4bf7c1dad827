(** The only transcendental function that the checker needs: the acute angle
    whose cosine has a given rational square.

    Doubling the angle takes the squared cosine q to (2q - 1)^2, and the sign of
    2q - 1 tells which half of the quarter the angle was in. So each doubling
    gives one bit of the angle as a fraction of the turn, with no series and no
    value of pi. *)
From Coq Require Import Reals QArith Qreals Qround Lia Lra.
From MaxTotal Require Import checker.Claim checker.Circle.
Local Open Scope R_scope.

(** The angle exists, by the intermediate value theorem. The library's [acos] rests on one more axiom. *)
Lemma acute_exists q : {a | 0 <= a <= PI / 2 /\ (0 <= q <= 1 -> cos a * cos a = q)}.
Proof.
  pose proof PI_RGT_0. set (clamped := Rmax 0 (Rmin 1 q)).
  assert (0 <= clamped <= 1 /\ (0 <= q <= 1 -> clamped = q)) as [within same]
    by (unfold clamped; apply Rmax_case_strong; apply Rmin_case_strong; lra).
  destruct (IVT_cor (fun a => cos a * cos a - clamped) 0 (PI / 2)) as (a & small & root).
  - apply (continuity_minus (cos * cos)%F (fun _ => clamped)); [apply continuity_mult; apply continuity_cos |].
    now apply continuity_const.
  - lra.
  - rewrite cos_0, cos_PI2. nra.
  - exists a. lra.
Qed.

Definition acute (q : R) : R := proj1_sig (acute_exists q).

(** [acute q] is at most a right angle, and the square of its cosine is [q]. *)
Lemma acute_spec q : 0 <= q <= 1 -> 0 <= acute q <= PI / 2 /\ cos (acute q) * cos (acute q) = q.
Proof. unfold acute. destruct (acute_exists q). simpl. tauto. Qed.

(** The squared cosine of the fraction [u] of a right angle. *)
Definition squared_cosine (u : R) : R := cos (u * (PI / 2)) * cos (u * (PI / 2)).

(** Every number in [0, 1] is one. *)
Lemma squared_cosine_onto q : 0 <= q <= 1 ->
  0 <= acute q / (PI / 2) <= 1 /\ squared_cosine (acute q / (PI / 2)) = q.
Proof.
  intros [within square]%acute_spec. pose proof PI_RGT_0. unfold squared_cosine.
  assert (scaled : acute q / (PI / 2) * (PI / 2) = acute q) by (field; lra). rewrite scaled. nra.
Qed.

(** It lies in [0, 1]. *)
Lemma squared_cosine_bounds u : 0 <= squared_cosine u <= 1.
Proof. unfold squared_cosine. pose proof (COS_bound (u * (PI / 2))). nra. Qed.

(** Up to a right angle, the sine is at least a third of the angle. *)
Lemma sine_third a : 0 <= a <= PI / 2 -> a / 3 <= sin a.
Proof.
  intros within. pose proof PI_4. destruct (sin_bound a 0) as [taylor _]; try lra.
  unfold sin_approx, sin_term in taylor. simpl in taylor. assert (a * a <= 4) by nra. nra.
Qed.

(** The squared cosine falls fast enough that rounding it moves the angle little. *)
Lemma squared_cosine_falls u v : 0 <= u <= v -> v <= 1 ->
  (v - u) * (v - u) / 4 <= squared_cosine u - squared_cosine v.
Proof.
  intros ordered small. pose proof pi_digits. unfold squared_cosine.
  assert (0 <= u * (PI / 2) <= v * (PI / 2) /\ v * (PI / 2) <= PI / 2) by nra.
  assert ((v - u) / 2 <= (v * (PI / 2) - u * (PI / 2)) / 3) by nra.
  set (a := u * (PI / 2)) in *. set (b := v * (PI / 2)) in *.
  assert ((b - a) / 3 <= sin (b - a)) by (apply sine_third; lra).
  assert (0 <= cos b * sin a) by (apply Rmult_le_pos; [apply cos_ge_0 | apply sin_ge_0]; lra).
  replace (cos a * cos a - cos b * cos b) with (sin (b - a) * (sin (b - a) + 2 * (cos b * sin a))).
  - assert ((v - u) / 2 <= sin (b - a)) by lra. nra.
  - rewrite sin_minus. ring [(sin2 a : sin a * sin a = 1 - cos a * cos a) (sin2 b : sin b * sin b = 1 - cos b * cos b)].
Qed.

(** Doubling an angle, and reflecting it back into the quarter if it leaves it. *)
Lemma squared_cosine_doubled u : 0 <= u <= 1 ->
  let c := 2 * squared_cosine u - 1 in
  squared_cosine (2 * u) = c * c /\ squared_cosine (2 - 2 * u) = c * c /\
  (0 <= c -> u <= 1 / 2) /\ (c <= 0 -> 1 / 2 <= u).
Proof.
  intros within c. pose proof PI_RGT_0.
  replace c with (cos (u * PI)) by
    (replace (u * PI) with (2 * (u * (PI / 2))) by lra; rewrite cos_2a_cos; unfold c, squared_cosine; ring).
  unfold squared_cosine. repeat split.
  - now replace (2 * u * (PI / 2)) with (u * PI) by lra.
  - replace ((2 - 2 * u) * (PI / 2)) with (PI - u * PI) by lra. rewrite Rtrigo_facts.cos_pi_minus. ring.
  - rewrite <- cos_PI2. intros order%cos_decr_0; nra.
  - rewrite <- cos_PI2. intros order%cos_decr_0; nra.
Qed.

(** ** The computation *)

(** Squared cosines are kept in fixed point, with 96 bits. *)
Definition precision : Z := 96.
Definition one : Z := 2 ^ precision.

(** The angle with the squared cosine [q], where a right angle is [span] = 2^[bits]. *)
Fixpoint bisect (bits : nat) (span q : Z) : Z :=
  match bits with
  | O => 0
  | S bits =>
      let c := q + q - one in
      let doubled := bisect bits (Z.shiftr span 1) (Z.shiftr (c * c) precision) in
      if 0 <=? c then doubled else span - doubled
  end%Z.

Definition rounded (q : Z) (u : R) : Prop :=
  0 <= u <= 1 /\ IZR q <= IZR one * squared_cosine u < IZR q + 1.

(** A rounded squared cosine is the exact one of a fraction within 2^-47. *)
Lemma rounded_near q u : rounded q u ->
  exists v, 0 <= v <= 1 /\ IZR q = IZR one * squared_cosine v /\ - / 2 ^ 47 <= v - u <= / 2 ^ 47.
Proof.
  intros [within floor]. pose proof (squared_cosine_bounds u).
  assert (one_is : IZR one = 2 ^ 96) by (cbv [one precision]; simpl Z.pow; lra). rewrite one_is in *.
  assert (0 <= IZR q) by (apply IZR_le, Z.lt_pred_le, lt_IZR; simpl; lra).
  destruct (squared_cosine_onto (IZR q / 2 ^ 96)) as [v_within exact]; [lra |].
  set (v := acute _ / _) in *. exists v. repeat split; try lra.
  - apply Rnot_lt_le. intros far. pose proof (squared_cosine_falls v u). nra.
  - apply Rnot_lt_le. intros far. pose proof (squared_cosine_falls u v). nra.
Qed.

(** Squaring in fixed point rounds down. *)
Lemma rounded_square c u : 0 <= u <= 1 ->
  IZR c * IZR c = IZR one * IZR one * squared_cosine u -> rounded (Z.shiftr (c * c) precision) u.
Proof.
  intros within square. split; [assumption |]. rewrite Z.shiftr_div_pow2 by easy. fold one.
  assert (positive : (0 < one)%Z) by easy.
  pose proof (IZR_le _ _ (Z.mul_div_le (c * c) _ positive)) as below.
  pose proof (IZR_lt _ _ (Z.mul_succ_div_gt (c * c) _ positive)) as above.
  rewrite !mult_IZR, square in below, above. rewrite succ_IZR in above.
  apply IZR_lt in positive. nra.
Qed.

(** Each rounding's error counts half as much as the one before. *)
Lemma bisect_error bits : forall span q u, span = (2 ^ Z.of_nat bits)%Z -> rounded q u ->
  let error := 1 + IZR span / 2 ^ 46 in - error <= IZR (bisect bits span q) - u * IZR span <= error.
Proof.
  induction bits as [| bits IH]; intros span q u -> approximate; [destruct approximate; simpl; lra |].
  destruct (rounded_near _ _ approximate) as (v & within & exact & near).
  destruct (squared_cosine_doubled v within) as (doubled & reflected & first_half & second_half).
  rewrite Nat2Z.inj_succ, Z.pow_succ_r by lia. cbn [bisect]. set (half := (2 ^ Z.of_nat bits)%Z) in *.
  replace (Z.shiftr (2 * half) 1) with half by (rewrite Z.shiftr_div_pow2, Z.mul_comm, Z.div_mul; easy).
  assert (0 <= IZR half) by (apply IZR_le; lia). assert (0 < IZR one) by now apply IZR_lt.
  set (c := (q + q - one)%Z).
  assert (c_is : IZR c = IZR one * (2 * squared_cosine v - 1)) by (unfold c; rewrite minus_IZR, plus_IZR; lra).
  destruct (Z.leb_spec 0 c) as [sign%IZR_le | sign%IZR_lt]; rewrite ?minus_IZR, mult_IZR.
  - assert (v <= 1 / 2) by (apply first_half; nra).
    assert (next : rounded (Z.shiftr (c * c) precision) (2 * v)).
    { apply rounded_square; [lra | rewrite doubled, c_is; ring]. }
    apply (IH _ _ _ eq_refl) in next. clear - next near H. nra.
  - assert (1 / 2 <= v) by (apply second_half; nra).
    assert (next : rounded (Z.shiftr (c * c) precision) (2 - 2 * v)).
    { apply rounded_square; [lra | rewrite reflected, c_is; ring]. }
    apply (IH _ _ _ eq_refl) in next. clear - next near H. nra.
Qed.

(** Angles are measured in grains, far finer than ticks. So two blocks that are
    turned copies of each other nearly always round to the same ticks. *)
Definition grains_per_tick : Z := 4096.
Definition right_angle : Z := quarter * grains_per_tick.

Definition approximates (grains : Z) (t : R) : Prop := -2 <= IZR grains - t * IZR grains_per_tick <= 2.

Definition arccos (q : Q) : Z := bisect 44 right_angle (Qfloor (inject_Z one * q)).

(** [arccos] is right to within two grains. *)
Theorem arccos_approximates q : 0 <= Q2R q <= 1 -> approximates (arccos q) (ticks (acute (Q2R q))).
Proof.
  intros [within square]%squared_cosine_onto. set (u := acute _ / _) in *.
  assert (floor : rounded (Qfloor (inject_Z one * q)) u).
  { split; [assumption |]. generalize (floor_bounds (inject_Z one * q)).
    rewrite Q2R_mult, square. change (Q2R (inject_Z one)) with (IZR one * / 1). lra. }
  apply (bisect_error 44 right_angle _ _ eq_refl) in floor. unfold arccos.
  revert floor. generalize (bisect 44 right_angle (Qfloor (inject_Z one * q))). intros grains floor.
  replace (ticks _) with (u * IZR quarter) by (unfold u, ticks, turn, quarter; field; apply PI_neq0).
  unfold approximates, right_angle in *. rewrite mult_IZR in floor. unfold quarter, grains_per_tick in *. lra.
Qed.

(** Unfolding the 44 doublings would keep a tactic busy for ever. *)
Global Opaque arccos.
