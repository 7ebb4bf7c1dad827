(** The kinds of tile, and what each is meant to compute.

    A column carries a variable's value down. A row carries, from left to right,
    whether one of its clause's literals has been true so far. *)
From Coq Require Import List Bool.
Import ListNotations.

(** At a crossing, the clause may have the variable plain, negated, both or neither. *)
Inductive kind := Crossing (plain negated : bool) | ColumnTop | ColumnBottom | RowStart | RowEnd | Corner.
Definition kinds : list kind :=
  [Crossing false false; Crossing true false; Crossing false true; Crossing true true;
   ColumnTop; ColumnBottom; RowStart; RowEnd; Corner].

Inductive face := Left | Right | Top | Bottom.
Definition faces : list face := [Left; Right; Top; Bottom].
Definition facing (f : face) : face :=
  match f with Left => Right | Right => Left | Top => Bottom | Bottom => Top end.

Definition has_port (k : kind) (f : face) : bool :=
  match k, f with
  | Crossing _ _, _ | ColumnTop, Bottom | ColumnBottom, Top | RowStart, Right | RowEnd, Left => true
  | _, _ => false
  end.
Definition faces_of (k : kind) : list face := filter (has_port k) faces.

(** A state gives a side to each face. Those without a port are ignored. *)
Record state := { on_left : bool; on_right : bool; on_top : bool; on_bottom : bool }.
Definition side (s : state) (f : face) : bool :=
  match f with Left => on_left s | Right => on_right s | Top => on_top s | Bottom => on_bottom s end.
Definition tabulate (side_at : face -> bool) : state :=
  {| on_left := side_at Left; on_right := side_at Right; on_top := side_at Top; on_bottom := side_at Bottom |}.
Definition states : list state :=
  let each (rest : bool -> list state) := rest false ++ rest true in
  each (fun l => each (fun r => each (fun t => each (fun b => [Build_state l r t b])))).

(** Whether the variable, at this value, satisfies the clause. *)
Definition helps (plain negated value : bool) : bool := if value then plain else negated.

(** A tile must reach its best in each intended state. *)
Definition intended (k : kind) (s : state) : bool :=
  match k with
  | Crossing plain negated =>
      eqb (on_bottom s) (on_top s) && eqb (on_right s) (on_left s || helps plain negated (on_top s))
  | RowStart => negb (on_right s)
  | RowEnd => on_left s
  | _ => true
  end.

(** It may reach its best only in an allowed state. A row may lose a truth, but not invent one. *)
Definition allowed (k : kind) (s : state) : bool :=
  match k with
  | Crossing plain negated =>
      eqb (on_bottom s) (on_top s) && implb (on_right s) (on_left s || helps plain negated (on_top s))
  | _ => intended k s
  end.

(** The list of kinds is complete. *)
Lemma in_kinds k : In k kinds.
Proof. destruct k as [[] [] | | | | |]; simpl; tauto. Qed.

(** So is the list of faces. *)
Lemma in_faces f : In f faces.
Proof. destruct f; simpl; tauto. Qed.

(** So is the list of states. *)
Lemma in_states s : In s states.
Proof. destruct s as [[] [] [] []]; simpl; tauto. Qed.

(** No face is listed twice. *)
Lemma NoDup_faces : NoDup faces.
Proof. repeat constructor; simpl; intuition discriminate. Qed.

(** [faces_of] lists the faces with a port. *)
Lemma in_faces_of k f : In f (faces_of k) <-> has_port k f = true.
Proof. unfold faces_of. rewrite filter_In. pose proof (in_faces f). tauto. Qed.

(** A tabulated state has the sides that it was given. *)
Lemma side_tabulate side_at f : side (tabulate side_at) f = side_at f.
Proof. now destruct f. Qed.
