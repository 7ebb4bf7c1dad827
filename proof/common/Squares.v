(** Two unit squares that are turned alike. Whether they meet, and whether one
    covers the other's anchor, depends only on the offset of their anchors in
    the squares' own frame. *)
From Coq Require Import Reals Lra.
From MaxTotal Require Import Statement.
Local Open Scope R_scope.

(** The offset from [p] to [q], along the two sides of a square at this angle. *)
Definition along (p q : point) (angle : R) : R :=
  (fst q - fst p) * cos angle + (snd q - snd p) * sin angle.
Definition across (p q : point) (angle : R) : R :=
  (snd q - snd p) * cos angle - (fst q - fst p) * sin angle.

Definition squared_distance (p q : point) : R :=
  (fst q - fst p) * (fst q - fst p) + (snd q - snd p) * (snd q - snd p).

(** Pythagoras, in the form in which [ring] can rewrite with it. *)
Lemma sin_squared angle : sin angle * sin angle = 1 - cos angle * cos angle.
Proof. exact (sin2 angle). Qed.

(** A square covers the points whose offset is in [0, 1] along both sides. *)
Theorem covers_iff p q angle :
  covers p angle q <-> 0 <= along p q angle <= 1 /\ 0 <= across p q angle <= 1.
Proof.
  pose proof (sin_squared angle) as pythagoras. split.
  - intros (u & v & u_within & v_within & x_is & y_is).
    replace (along p q angle) with u by (unfold along; rewrite x_is, y_is; ring [pythagoras]).
    replace (across p q angle) with v by (unfold across; rewrite x_is, y_is; ring [pythagoras]).
    now split.
  - intros [u_within v_within]. exists (along p q angle), (across p q angle).
    repeat split; try tauto; unfold along, across; ring [pythagoras].
Qed.

(** A square holds its own anchor. *)
Lemma covers_own_anchor p angle : covers p angle p.
Proof. exists 0, 0. lra. Qed.

(** Every number in [-1, 1] is a difference of two in [0, 1]. *)
Lemma unit_difference t : -1 <= t <= 1 -> exists u, 0 <= u <= 1 /\ 0 <= u - t <= 1.
Proof. exists ((1 + t) / 2). lra. Qed.

(** Two squares meet just if their offset is at most 1 along both sides. *)
Theorem meet_iff p q angle :
  meet p q angle <-> -1 <= along p q angle <= 1 /\ -1 <= across p q angle <= 1.
Proof.
  split.
  - intros (x & in_first & in_second). apply covers_iff in in_first, in_second.
    unfold along, across in *. lra.
  - intros [[u u_within]%unit_difference [v v_within]%unit_difference].
    pose proof (sin_squared angle) as pythagoras.
    exists (fst p + u * cos angle - v * sin angle, snd p + u * sin angle + v * cos angle). split.
    + exists u, v. tauto.
    + exists (u - along p q angle), (v - across p q angle).
      repeat split; try tauto; unfold along, across; simpl; ring [pythagoras].
Qed.

(** Meeting is mutual. *)
Lemma meet_sym p q angle : meet p q angle -> meet q p angle.
Proof. intros (x & in_first & in_second). now exists x. Qed.

(** A square that covers another's anchor meets that square. *)
Lemma covers_meet p q angle : covers p angle q -> meet p q angle.
Proof. exists q. auto using covers_own_anchor. Qed.

(** Turning the frame keeps distances. *)
Lemma frame_distance p q angle :
  along p q angle * along p q angle + across p q angle * across p q angle = squared_distance p q.
Proof. unfold along, across, squared_distance. ring [(sin_squared angle)]. Qed.

(** There is no conflict beyond the distance sqrt 2. *)
Theorem meet_near p q angle : meet p q angle -> squared_distance p q <= 2.
Proof.
  assert (small_square : forall t, -1 <= t <= 1 -> t * t <= 1) by (intros; nra).
  intros [along_small%small_square across_small%small_square]%meet_iff.
  rewrite <- (frame_distance p q angle). lra.
Qed.

(** The offset of a point that lies at distance [d] in the direction [theta]. *)
Lemma polar_offset p q d theta angle :
  fst q - fst p = d * cos theta -> snd q - snd p = d * sin theta ->
  along p q angle = d * cos (theta - angle) /\ across p q angle = d * sin (theta - angle).
Proof.
  intros x_is y_is. unfold along, across. rewrite x_is, y_is, cos_minus, sin_minus. split; ring.
Qed.

(** Whole turns change neither the cosine nor the sine. *)
Lemma whole_turns angle (turns : Z) :
  cos (angle + 2 * PI * IZR turns) = cos angle /\ sin (angle + 2 * PI * IZR turns) = sin angle.
Proof.
  assert (sine : sin (PI * IZR turns) = 0) by (apply sin_eq_0_1; exists turns; ring).
  rewrite cos_plus, sin_plus, Rmult_assoc, cos_2a_sin, sin_2a, sine. split; ring.
Qed.

(** Whole turns do not change whether a range is shown. *)
Lemma shown_turned r angle (turns : Z) : shown r (angle + 2 * PI * IZR turns) <-> shown r angle.
Proof.
  split; intros [more inside].
  - exists (turns + more)%Z. rewrite plus_IZR. lra.
  - exists (more - turns)%Z. rewrite minus_IZR. lra.
Qed.
