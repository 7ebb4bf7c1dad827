(** From squares to integers. On the lattice only neighbours meet, and they do
    so at four single angles, the events. With the diagonal towards the neighbour
    a label covers its anchor, and the two touch at each quarter turn from there. *)
From Coq Require Import ZArith Reals Lia Lra.
From MaxTotal Require Import Statement common.Squares lattice.Cells.
Local Open Scope R_scope.

(** The angle at which the diagonal points [e] steps from the east. *)
Definition event (e : Z) : R := steps e - PI / 4.

(** Steps add up. *)
Lemma steps_add a b : steps (a + b) = steps a + steps b.
Proof. unfold steps. rewrite plus_IZR. lra. Qed.

(** Fewer steps make a smaller angle. *)
Lemma steps_lt a b : steps a < steps b <-> (a < b)%Z.
Proof.
  pose proof PI_RGT_0. unfold steps. split; intros less.
  - apply lt_IZR, (Rmult_lt_reg_r PI); lra.
  - apply IZR_lt, (Rmult_lt_compat_r PI) in less; lra.
Qed.

(** The same for weak inequality. *)
Lemma steps_le a b : steps a <= steps b <-> (a <= b)%Z.
Proof.
  pose proof (steps_lt b a) as converse. split; intros weak.
  - apply Z.nlt_ge. rewrite <- converse. lra.
  - apply Rnot_lt_le. rewrite converse. lia.
Qed.

(** Different steps make different events. *)
Lemma event_injective e e' : event e = event e' -> e = e'.
Proof. unfold event. intros same. apply Z.le_antisymm; apply steps_le; lra. Qed.

(** Rotation 0 is no event. *)
Lemma zero_is_no_event e : event e <> 0.
Proof.
  intros zero. enough (2 * e = 3)%Z by lia.
  apply event_injective. unfold event, steps in *. rewrite mult_IZR. lra.
Qed.

(** The lattice's norm gives the distance. *)
Lemma lattice_distance p q : squared_distance (anchor p) (anchor q) = 2 * IZR (norm (move_back p q)).
Proof.
  assert (two : sqrt 2 * sqrt 2 = 2) by (apply sqrt_sqrt; lra).
  assert (three : sqrt 3 * sqrt 3 = 3) by (apply sqrt_sqrt; lra).
  unfold squared_distance, anchor, norm. simpl. rewrite !plus_IZR, !mult_IZR, !minus_IZR.
  field [two three].
Qed.

(** Only neighbours meet. *)
Lemma meet_neighbour p q angle : p <> q -> meet (anchor p) (anchor q) angle -> exists d, q = neighbour p d.
Proof.
  intros differ near%meet_near. rewrite lattice_distance in near.
  apply near_is_neighbour, le_IZR; [assumption | lra].
Qed.

(** A stride is the unit vector of its heading. *)
Lemma stride_polar d :
  cos (steps (heading d)) = IZR (fst (stride d)) + IZR (snd (stride d)) / 2 /\
  sin (steps (heading d)) = IZR (snd (stride d)) * sqrt 3 / 2.
Proof.
  assert (sixty : steps 2 = PI / 3) by (unfold steps; lra).
  assert (half_turn : forall k, steps k = steps (k - 6) + PI) by (intros; unfold steps; rewrite minus_IZR; lra).
  assert (zero : steps 0 = 0) by (unfold steps; lra).
  assert (twice_sixty : steps 4 = 2 * (PI / 3)) by (unfold steps; lra).
  destruct d; simpl.
  - rewrite zero, cos_0, sin_0. lra.
  - rewrite sixty, cos_PI3, sin_PI3. lra.
  - rewrite twice_sixty, cos_2PI3, sin_2PI3. lra.
  - rewrite (half_turn 6%Z), neg_cos, neg_sin. simpl. rewrite zero, cos_0, sin_0. lra.
  - rewrite (half_turn 8%Z), neg_cos, neg_sin. simpl. rewrite sixty, cos_PI3, sin_PI3. lra.
  - rewrite (half_turn 10%Z), neg_cos, neg_sin. simpl. rewrite twice_sixty, cos_2PI3, sin_2PI3. lra.
Qed.

(** A neighbour's offset, when the diagonal has turned by [phi] past it. *)
Lemma neighbour_offset p d phi :
  let angle := event (heading d) + phi in
  along (anchor p) (anchor (neighbour p d)) angle = cos phi + sin phi /\
  across (anchor p) (anchor (neighbour p d)) angle = cos phi - sin phi.
Proof.
  intros angle. destruct (stride_polar d) as [cosine sine].
  destruct (polar_offset (anchor p) (anchor (neighbour p d)) (sqrt 2) (steps (heading d)) angle) as [-> ->].
  - rewrite cosine. simpl. rewrite !plus_IZR. lra.
  - rewrite sine. simpl. rewrite plus_IZR. lra.
  - replace (steps (heading d) - angle) with (PI / 4 - phi) by (unfold angle, event; lra).
    rewrite cos_minus, sin_minus, cos_PI4, sin_PI4. split; field; exact sqrt2_neq_0.
Qed.

(** Cosine and sine have a sum and a difference within 1 just at the quarter turns. *)
Lemma quarter_turns phi :
  -1 <= cos phi + sin phi <= 1 /\ -1 <= cos phi - sin phi <= 1 <-> exists k, phi = steps (k * 3).
Proof.
  pose proof (sin_squared phi) as pythagoras.
  assert (small_square : forall t, -1 <= t <= 1 <-> t * t <= 1) by (clear; split; intros; nra).
  rewrite !small_square. transitivity (sin (2 * phi) = 0); [rewrite sin_2a; lra |].
  unfold steps. split.
  - intros [k multiple]%sin_eq_0_0. exists k. rewrite mult_IZR. lra.
  - intros [k ->]. apply sin_eq_0_1. exists k. rewrite mult_IZR. lra.
Qed.

(** Both are in [0, 1] just at the whole turns. *)
Lemma full_turns phi :
  0 <= cos phi + sin phi <= 1 /\ 0 <= cos phi - sin phi <= 1 <-> exists k, phi = steps (k * 12).
Proof.
  pose proof (sin_squared phi) as pythagoras. unfold steps. split.
  - intros within. assert (cosine : cos phi = 1) by nra.
    replace phi with (2 * (phi / 2)) in cosine by lra. rewrite cos_2a_sin in cosine.
    destruct (sin_eq_0_0 (phi / 2)) as [k multiple]; [apply Rsqr_0_uniq; unfold Rsqr; lra |].
    exists k. rewrite mult_IZR. lra.
  - intros [k multiple]. rewrite mult_IZR in multiple. replace phi with (0 + 2 * PI * IZR k) by lra.
    destruct (whole_turns 0 k) as [-> ->]. rewrite cos_0, sin_0. lra.
Qed.

(** An angle that is a multiple of [period] steps past an event is an event. *)
Lemma events_past from period angle : (0 < period)%Z ->
  (exists k, angle - event from = steps (k * period)) <->
  (exists e, angle = event e /\ ((e - from) mod period = 0)%Z).
Proof.
  intros positive. unfold event. split.
  - intros [k past]. exists (k * period + from)%Z.
    rewrite steps_add, Z.add_simpl_r, Z_mod_mult. split; [lra | reflexivity].
  - intros (e & -> & [k multiple]%Z.mod_divide); [| lia]. exists k.
    replace e with (k * period + from)%Z by lia. rewrite steps_add. lra.
Qed.

(** Neighbours meet just at the quarter turns from their heading. *)
Theorem neighbours_meet p d angle :
  meet (anchor p) (anchor (neighbour p d)) angle <->
  exists e, angle = event e /\ ((e - heading d) mod 3 = 0)%Z.
Proof.
  destruct (neighbour_offset p d (angle - event (heading d))) as [first second].
  rewrite Rplus_minus in first, second.
  rewrite meet_iff, first, second, quarter_turns. now apply events_past.
Qed.

(** A label covers its neighbour's anchor just at that heading. *)
Theorem neighbour_covered p d angle :
  covers (anchor p) angle (anchor (neighbour p d)) <->
  exists e, angle = event e /\ ((e - heading d) mod 12 = 0)%Z.
Proof.
  destruct (neighbour_offset p d (angle - event (heading d))) as [first second].
  rewrite Rplus_minus in first, second.
  rewrite covers_iff, first, second, full_turns. now apply events_past.
Qed.

(** The labels of a lattice map are disjoint at rotation 0. *)
Theorem disjoint_at_zero p q : p <> q -> ~ meet (anchor p) (anchor q) 0.
Proof.
  intros differ meeting. destruct (meet_neighbour p q 0 differ meeting) as [d ->].
  apply neighbours_meet in meeting as (e & zero & _). now apply (zero_is_no_event e).
Qed.
