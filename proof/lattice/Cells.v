(** The triangular lattice in integers: cells, directions and neighbours. *)
From Coq Require Import ZArith List Bool Lia.
From MaxTotal Require Import Statement common.Lists.
Import ListNotations.
Local Open Scope Z_scope.

Definition move (by_ c : cell) : cell := (fst c + fst by_, snd c + snd by_).
Definition move_back (by_ c : cell) : cell := (fst c - fst by_, snd c - snd by_).

Inductive direction := East | NorthEast | NorthWest | West | SouthWest | SouthEast.
Definition directions := [East; NorthEast; NorthWest; West; SouthWest; SouthEast].

(** A direction in steps of 30 degrees. *)
Definition heading (d : direction) : Z :=
  match d with East => 0 | NorthEast => 2 | NorthWest => 4 | West => 6 | SouthWest => 8 | SouthEast => 10 end.

Definition stride (d : direction) : cell :=
  match d with
  | East => (1, 0) | NorthEast => (0, 1) | NorthWest => (-1, 1)
  | West => (-1, 0) | SouthWest => (0, -1) | SouthEast => (1, -1)
  end.

Definition opposite (d : direction) : direction :=
  match d with
  | East => West | NorthEast => SouthWest | NorthWest => SouthEast
  | West => East | SouthWest => NorthEast | SouthEast => NorthWest
  end.

Definition neighbour (c : cell) (d : direction) : cell := move (stride d) c.

Definition cell_eqb : cell -> cell -> bool := pair_eqb Z.eqb Z.eqb.
Definition direction_eqb (d d' : direction) : bool := heading d =? heading d'.
Definition occupies (cells : list cell) (c : cell) : bool := member cell_eqb c cells.
Definition adjacent (p q : cell) : bool := existsb (fun d => cell_eqb (neighbour p d) q) directions.

(** The test for equal cells is right. *)
Lemma cell_eqb_decides : decides cell_eqb.
Proof. apply pair_eqb_decides; exact Z.eqb_eq. Qed.

(** So is that for equal directions. *)
Lemma direction_eqb_decides : decides direction_eqb.
Proof. now intros [] []. Qed.

(** So is that for a cell in a list. *)
Lemma occupies_iff cells c : occupies cells c = true <-> In c cells.
Proof. apply member_iff, cell_eqb_decides. Qed.

(** The list of directions is complete. *)
Lemma in_directions d : In d directions.
Proof. destruct d; simpl; tauto. Qed.

(** Cells are equal if their coordinates are. *)
Lemma cell_eq (p q : cell) : p = q <-> fst p = fst q /\ snd p = snd q.
Proof. destruct p, q. apply pair_equal_spec. Qed.

(** Moving back undoes moving. *)
Lemma move_back_move by_ c : move_back by_ (move by_ c) = c.
Proof. apply cell_eq. simpl. lia. Qed.

(** Different cells stay different when both are moved. *)
Lemma move_injective by_ c c' : move by_ c = move by_ c' -> c = c'.
Proof. intros same. now rewrite <- (move_back_move by_ c), same, move_back_move. Qed.

(** Neighbours stay neighbours when both are moved. *)
Lemma neighbour_move by_ c d : neighbour (move by_ c) d = move by_ (neighbour c d).
Proof. apply cell_eq. simpl. lia. Qed.

(** Turning round twice changes nothing. *)
Lemma opposite_twice d : opposite (opposite d) = d.
Proof. now destruct d. Qed.

(** A step and a step back return to the start. *)
Lemma neighbour_opposite c d : neighbour (neighbour c d) (opposite d) = c.
Proof. apply cell_eq. destruct d; simpl; lia. Qed.

(** No cell is its own neighbour. *)
Lemma neighbour_differs c d : c <> neighbour c d.
Proof. rewrite cell_eq. destruct d; simpl; lia. Qed.

(** The squared length of a cell's vector, in pitches. *)
Definition norm (c : cell) : Z := fst c * fst c + fst c * snd c + snd c * snd c.

(** Different cells that are at most one pitch apart are neighbours. *)
Lemma near_is_neighbour p q : p <> q -> norm (move_back p q) <= 1 -> exists d, q = neighbour p d.
Proof.
  intros differ near. setoid_rewrite cell_eq. rewrite cell_eq in differ. unfold norm in near. simpl in *.
  remember (fst q - fst p) as a. remember (snd q - snd p) as b.
  assert (a_small : a = -1 \/ a = 0 \/ a = 1) by (clear - near; pose proof (Z.square_nonneg (a + 2 * b)); nia).
  assert (b_small : b = -1 \/ b = 0 \/ b = 1) by (clear - near; pose proof (Z.square_nonneg (2 * a + b)); nia).
  destruct a_small as [-> | [-> | ->]], b_small as [-> | [-> | ->]]; try lia.
  - exists West. simpl. lia.
  - exists NorthWest. simpl. lia.
  - exists SouthWest. simpl. lia.
  - exists NorthEast. simpl. lia.
  - exists SouthEast. simpl. lia.
  - exists East. simpl. lia.
Qed.
