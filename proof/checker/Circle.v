(** Angles and ranges in ticks.

    Every angle that the checker computes is an integer within two ticks of a true
    angle. One device absorbs all those errors: a range is trimmed by two ticks at
    each end, so that it stays clear of all that is near what it avoided. *)
From Coq Require Import Reals QArith Qreals Qround Lia Lra.
From MaxTotal Require Import Statement checker.Claim.
Local Open Scope R_scope.

Definition quarter : Z := 4294967296.

(** A quarter of a turn, one way or the other. *)
Definition aside (left : bool) : Z := if left then quarter else - quarter.

(** [shown], for a range that is measured in ticks. *)
Definition holds (r : range) (t : R) : Prop :=
  exists n : Z, start r < t + IZR turn * IZR n < start r + width r.

(** A range is no longer than a turn. *)
Definition proper (r : range) : Prop := 0 <= width r <= IZR turn.

(** The range holds some angle within [radius] of [middle]. *)
Definition meets (r : range) (middle radius : R) : Prop :=
  exists t, - radius <= t - middle <= radius /\ holds r t.

(** Whole turns do not change whether a range holds an angle. *)
Lemma holds_turned r s t (n : Z) : holds r s -> s = t + IZR turn * IZR n -> holds r t.
Proof. intros [m inside] ->. exists (n + m)%Z. rewrite plus_IZR. lra. Qed.

(** Nor whether it meets an interval. *)
Lemma meets_turned r c c' radius (n : Z) : meets r c radius -> c = c' + IZR turn * IZR n -> meets r c' radius.
Proof.
  intros (t & near & held) ->. exists (t - IZR turn * IZR n). split; [lra |]. apply (holds_turned _ _ _ n held). lra.
Qed.

(** If a range holds both quarters beside [t], it holds [t] or the whole half opposite. *)
Lemma holds_both_sides r t behind :
  holds r (t + IZR (aside true)) -> holds r (t + IZR (aside false)) ->
  t + IZR quarter <= behind <= t + 3 * IZR quarter -> holds r t \/ holds r behind.
Proof.
  intros [n left] [m right] opposite. cbn in left, right. unfold turn, quarter in *.
  destruct (Z_le_gt_dec m n) as [order%IZR_le | order].
  - left. exists n. unfold turn. lra.
  - right. exists n. assert (next : (n + 1 <= m)%Z) by lia.
    apply IZR_le in next. rewrite plus_IZR in next. unfold turn. lra.
Qed.

(** ** Trimming *)

(** The range, counted from [zero], less two ticks at each end. *)
Definition trim (zero : R) (r : range) : range :=
  {| start := start r - zero + 2; width := Rmax 0 (width r - 4) |}.

(** A range holds all that is within two ticks of what it holds when trimmed. *)
Lemma holds_trim zero r s t : holds (trim zero r) s -> -2 <= s - (t - zero) <= 2 -> holds r t.
Proof. intros [n inside] near. exists n. revert inside. simpl. apply Rmax_case; lra. Qed.

(** So it meets each interval that is within two ticks of one that it meets when trimmed. *)
Lemma meets_trim zero r c radius c' radius' : meets (trim zero r) c' radius' ->
  0 <= radius -> -1 <= c' - (c - zero) <= 1 -> radius' <= radius + 1 -> meets r c radius.
Proof.
  intros (s & near & held) **. exists (c + Rmax (- radius) (Rmin radius (s - c'))).
  split; [| apply (holds_trim _ _ _ _ held)]; apply Rmax_case_strong; apply Rmin_case_strong; lra.
Qed.

(** Trimming costs at most four ticks. *)
Lemma trim_width zero r : width r <= width (trim zero r) + 4.
Proof. simpl. pose proof (Rmax_r 0 (width r - 4)). lra. Qed.

(** Trimming keeps a range proper. *)
Lemma trim_proper zero r : proper r -> proper (trim zero r).
Proof. unfold proper. simpl. apply Rmax_case_strong; lra. Qed.

(** ** Ticks and radians *)

Definition ticks (angle : R) : R := angle * (IZR turn / (2 * PI)).

(** The two conversions undo each other. *)
Lemma radians_ticks angle : radians (ticks angle) = angle.
Proof. unfold radians, ticks, turn. field. apply PI_neq0. Qed.

(** They keep the order. *)
Lemma radians_le s t : s <= t <-> radians s <= radians t.
Proof. unfold radians, turn. pose proof PI_RGT_0. split; nra. Qed.

Fixpoint factorial (n : nat) : Z := match n with O => 1%Z | S m => (Z.of_nat n * factorial m)%Z end.

(** The library's factorial, which is unary, in binary. *)
Lemma binary_factorial n : INR (fact n) = IZR (factorial n).
Proof. induction n as [| n IH]; [reflexivity |]. now rewrite fact_simpl, mult_INR, IH, INR_IZR_INZ, <- mult_IZR. Qed.

(** Digits of pi, from sin (pi/6) = 1/2 and Taylor's series. The library's own bounds rest on one more axiom. *)
Lemma pi_digits : 3.14159265358979316 <= PI <= 3.14159265358979328.
Proof.
  set (low := 0.52359877559829886). set (high := 0.52359877559829888).
  assert (below : sin low < 1 / 2 /\ 1 / 2 < sin high).
  { destruct (pre_sin_bound low 3) as [_ at_most], (pre_sin_bound high 3) as [at_least _]; try (unfold low, high; lra).
    revert at_most at_least. generalize (sin low) (sin high). unfold sin_approx, sin_term.
    cbn [sum_f_R0 Nat.mul Nat.add]. rewrite !binary_factorial.
    repeat (let n := fresh in set (n := factorial _); compute in n; subst n). unfold low, high. intros. lra. }
  rewrite <- sin_PI6 in below. pose proof pi2_int as rough. fold PI2 in rough. assert (PI = 2 * PI2) by reflexivity.
  assert (low < PI / 6 /\ PI / 6 < high) by (split; apply sin_increasing_0; unfold low, high in *; lra).
  unfold low, high in *. lra.
Qed.

(** Ticks in a radian, from below and from above. *)
Definition fewest_per_radian : Q := 2734261102305726 # 1000000.
Definition most_per_radian : Q := 2734261102305727 # 1000000.

(** Those digits are right. *)
Lemma per_radian_bounds : Q2R fewest_per_radian <= ticks 1 <= Q2R most_per_radian.
Proof.
  pose proof pi_digits.
  rewrite (radians_le _ (ticks 1)), (radians_le (ticks 1)), radians_ticks.
  unfold radians, turn, Q2R. simpl. lra.
Qed.

Definition ticks_below (angle : Q) : Z :=
  Z.min (Qfloor (angle * fewest_per_radian)) (Qfloor (angle * most_per_radian)).
Definition ticks_above (angle : Q) : Z := - ticks_below (- angle).

(** The floor of a rational, as a real. *)
Lemma floor_bounds x : IZR (Qfloor x) <= Q2R x < IZR (Qfloor x) + 1.
Proof.
  pose proof (Qle_Rle _ _ (Qfloor_le x)) as below. pose proof (Qlt_Rlt _ _ (Qlt_floor x)) as above.
  unfold Q2R at 1 in below. unfold Q2R at 2 in above. simpl in *. rewrite plus_IZR in above. lra.
Qed.

(** [ticks_below] rounds down. *)
Theorem ticks_below_le angle n : (n <= ticks_below angle)%Z -> radians (IZR n) <= Q2R angle.
Proof.
  intros [first%IZR_le second%IZR_le]%Z.min_glb_iff.
  pose proof (floor_bounds (angle * fewest_per_radian)) as fewest.
  pose proof (floor_bounds (angle * most_per_radian)) as most. rewrite Q2R_mult in fewest, most.
  rewrite <- (radians_ticks (Q2R angle)), <- radians_le.
  pose proof per_radian_bounds. unfold ticks in *. destruct (Rle_dec 0 (Q2R angle)); nra.
Qed.

(** [ticks_above] rounds up. *)
Theorem ticks_above_ge angle n : (ticks_above angle <= n)%Z -> Q2R angle <= radians (IZR n).
Proof.
  unfold ticks_above. intros above. assert (below : (- n <= ticks_below (- angle))%Z) by lia.
  apply ticks_below_le in below. rewrite Q2R_opp, opp_IZR in below. unfold radians in *. lra.
Qed.
