(** Small cases, to show that the definitions in Statement.v say what they should. *)
From Coq Require Import ZArith Reals List Lia Lra.
From MaxTotal Require Import Statement common.Squares lattice.Events lattice.Membership.
Import ListNotations.
Local Open Scope R_scope.

(** ** Squares *)

(** At angle 0 a label lies to the right of its anchor and above it, and has its border. *)
Example unturned_square x y : covers (0, 0) 0 (x, y) <-> 0 <= x <= 1 /\ 0 <= y <= 1.
Proof. rewrite covers_iff. unfold along, across. rewrite cos_0, sin_0. simpl. lra. Qed.

(** A quarter turn is counterclockwise: it takes the label to the left of its anchor. *)
Example turned_square x y : covers (0, 0) (PI / 2) (x, y) <-> -1 <= x <= 0 /\ 0 <= y <= 1.
Proof. rewrite covers_iff. unfold along, across. rewrite cos_PI2, sin_PI2. simpl. lra. Qed.

(** Labels meet if they share just a corner. *)
Example corners_meet : meet (0, 0) (1, 1) 0.
Proof. apply covers_meet, unturned_square. lra. Qed.

(** ** Ranges *)

(** A range is open. Even one of a whole turn lacks its start. *)
Example start_not_shown r : width r <= 2 * PI -> ~ shown r (start r).
Proof.
  intros short [turns between]. pose proof PI_RGT_0.
  assert (0 < turns < 1)%Z; [split; apply lt_IZR; nra | lia].
Qed.

(** A range may run across the angle 0. *)
Example shown_across_zero : shown {| start := 3 * PI / 2; width := PI |} 0.
Proof. pose proof PI_RGT_0. exists 1%Z. simpl. lra. Qed.

(** The paper's ranges need not be open. But if labels obey its rules while they are
    [active], then the open arcs inside those times are valid, and are just as long. *)
Example borders_gain_nothing anchors (active : nat -> R -> Prop) f :
  (forall i, 0 <= width (f i) <= 2 * PI) ->
  (forall i angle, shown (f i) angle -> active i angle) ->
  (forall i j p q angle,
     i <> j -> nth_error anchors i = Some p -> nth_error anchors j = Some q ->
     active i angle -> ~ covers p angle q /\ (active j angle -> ~ meet p q angle)) ->
  valid anchors f.
Proof.
  intros widths inside rules. split; [auto |]. intros i j p q angle differ here there first%inside.
  destruct (rules i j p q angle differ here there first). auto.
Qed.

(** ** Labelings *)

(** One label can have 2 pi. *)
Example one_label p : exists f, valid [p] f /\ total [p] f = 2 * PI.
Proof.
  pose proof PI_RGT_0. exists (fun _ => {| start := 0; width := 2 * PI |}). split; [split |].
  - simpl. intros. lra.
  - intros [| []] [| []]; easy.
  - unfold total. simpl. lra.
Qed.

Definition two_cells : list cell := [(0, 0); (1, 0)]%Z.
Definition two_neighbours : list point := map anchor two_cells.

(** The two cells differ. *)
Lemma NoDup_two_cells : NoDup two_cells.
Proof. now apply (Lists.distinct_sound _ Cells.cell_eqb_decides). Qed.

(** Two neighbours can have 2 pi and pi. *)
Example neighbours_can_have : exists f, valid two_neighbours f /\ total two_neighbours f = 3 * PI.
Proof.
  exists (labeling_of [(0, 12); (9, 6)]%Z). split.
  - now apply (accepts_iff _ NoDup_two_cells).
  - unfold total, labeling_of, steps. simpl. lra.
Qed.

(** They cannot have more, however their ranges lie. *)
Example neighbours_have_at_most f : valid two_neighbours f -> total two_neighbours f <= 3 * PI.
Proof.
  intros (witness & listed & matched)%(accepted_matches _ NoDup_two_cells).
  apply (Rle_trans _ _ _ matched). rewrite (Rounding.total_is_worth _ _ _ (plan_of_follows _ NoDup_two_cells _)).
  replace (3 * PI) with (steps 18) by (unfold steps; lra). apply steps_le, Z.leb_le.
  clear matched. revert witness listed. apply forallb_forall. now vm_compute.
Qed.

(** So they cannot both have 2 pi. *)
Example neighbours_not_both f : valid two_neighbours f -> ~ (width (f 0%nat) = 2 * PI /\ width (f 1%nat) = 2 * PI).
Proof. intros bounded%neighbours_have_at_most. unfold total in bounded. simpl in bounded. pose proof PI_RGT_0. lra. Qed.

(** The first label is shown from -1 to 1, and the second never. *)
Definition only_the_first : labeling := fun i => {| start := -1; width := if i =? 0 then 2 else 0 |}.

(** That is invalid if the first covers the second's anchor, though the second is hidden. *)
Example covering_is_invalid : ~ valid [(0, 0); (1, 1)] only_the_first.
Proof.
  intros [_ rules]. destruct (rules 0%nat 1%nat (0, 0) (1, 1) 0) as [uncovered _]; try easy.
  - exists 0%Z. simpl. lra.
  - apply uncovered, unturned_square. lra.
Qed.

(** Both are shown while their diagonals point between 60 and 120 degrees. *)
Definition both_upwards : labeling := labeling_of [(2, 2); (2, 2)]%Z.

(** That is invalid, since their corners touch at 90 degrees. *)
Example touching_is_invalid : ~ valid two_neighbours both_upwards.
Proof. now intros accepted%(accepts_iff _ NoDup_two_cells). Qed.

(** ** Formulas *)

(** Some formulas are satisfiable. *)
Example satisfiable_formula : satisfiable [[Plain 1; Negated 2]; [Plain 2]].
Proof. exists (fun _ => true). intros ? [<- | [<- | []]]; eexists; (split; [now left | reflexivity]). Qed.

(** Some are not. *)
Example unsatisfiable_formula : ~ satisfiable [[Plain 1]; [Negated 1]].
Proof.
  intros [a satisfies].
  destruct (satisfies [Plain 1]) as (? & [<- | []] & is_true); [simpl; auto |].
  destruct (satisfies [Negated 1]) as (? & [<- | []] & is_false); [simpl; auto |].
  simpl in *. now rewrite is_true in is_false.
Qed.
