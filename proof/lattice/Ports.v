(** Ports, where a wire passes from one set of cells to another.

    A link has two soft conflicts. At a port neither label can hold both, so the
    link has a side: each label gives way on the other one. A price is gained on
    side [true], which the product calls r. *)
From Coq Require Import ZArith List Bool Lia.
From MaxTotal Require Import Statement common.Sums common.Lists common.Blocks lattice.Cells lattice.Arcs.
Local Open Scope Z_scope.

(** A link leads from a cell to a neighbour. *)
Definition link : Type := cell * direction.
Definition source (l : link) : cell := fst l.
Definition target (l : link) : cell := neighbour (fst l) (snd l).
Definition reverse (l : link) : link := (target l, opposite (snd l)).
Definition move_link (by_ : cell) (l : link) : link := (move by_ (fst l), snd l).
Definition link_eqb : link -> link -> bool := pair_eqb cell_eqb direction_eqb.

(** The test for equal links is right. *)
Lemma link_eqb_decides : decides link_eqb.
Proof. exact (pair_eqb_decides _ _ cell_eqb_decides direction_eqb_decides). Qed.

(** Reversing twice changes nothing. *)
Lemma reverse_twice l : reverse (reverse l) = l.
Proof. destruct l. unfold reverse, target. simpl. now rewrite neighbour_opposite, opposite_twice. Qed.

(** Moving and reversing can change places. *)
Lemma reverse_move by_ l : reverse (move_link by_ l) = move_link by_ (reverse l).
Proof. unfold reverse, move_link, target. simpl. now rewrite neighbour_move. Qed.

(** ** Sides *)

Definition claims (g : plan) (l : link) (side : bool) : bool := takes (g (source l)) (snd l) side.
Definition side_of (g : plan) (l : link) : bool := claims g l true || claims g (reverse l) true.

(** A link has the same side from both ends. *)
Lemma side_of_reverse g l : side_of g (reverse l) = side_of g l.
Proof. unfold side_of. rewrite reverse_twice. apply orb_comm. Qed.

(** Moving a plan moves its sides. *)
Lemma side_of_move g by_ l : side_of (fun c => g (move by_ c)) l = side_of g (move_link by_ l).
Proof. unfold side_of, claims, reverse, target. simpl. now rewrite neighbour_move. Qed.

(** Two directions are far apart if they differ by 120 degrees or more. *)
Definition far_apart (d d' : direction) : bool :=
  let turn := (heading d' - heading d) mod 12 in (4 <=? turn) && (turn <=? 8).

(** Hard conflicts that are far apart separate the two soft conflicts of either. *)
Lemma one_side_only a d d' :
  0 <= size a <= 12 -> far_apart d d' = true ->
  holds a (heading d) = false -> holds a (heading d') = false ->
  takes a d true = true -> takes a d false = false.
Proof.
  unfold far_apart, takes, holds, soft.
  rewrite !andb_true_iff, !andb_false_iff, !Z.leb_le, !Z.ltb_lt, !Z.ltb_ge.
  Z.div_mod_to_equations. lia.
Qed.

(** A link can be a port if its source has another neighbour far from it. *)
Definition has_two_sides (around : list cell) (l : link) : bool :=
  occupies around (source l) && occupies around (target l) &&
  existsb (fun d => far_apart (snd l) d && occupies around (neighbour (source l) d)) directions.

(** At a port, a label gives way on the side that the link does not have. *)
Theorem gives_way around g l :
  lawful (among around) g -> has_two_sides around l = true -> claims g l (negb (side_of g l)) = false.
Proof.
  intros [sizes hard soft_] [[here%occupies_iff there%occupies_iff]%andb_true_iff other]%andb_true_iff.
  apply existsb_exists in other as (d & _ & [far behind%occupies_iff]%andb_true_iff).
  unfold side_of. destruct (claims g l true) eqn:own, (claims g (reverse l) true) eqn:theirs; simpl.
  1, 2: apply (one_side_only _ _ d); auto.
  - specialize (soft_ _ _ false here there). unfold claims, reverse, target, source in *. simpl in *.
    now rewrite theirs, andb_true_r in soft_.
  - assumption.
Qed.

(** A link's source leaves room for its target, if the link is to have this side. *)
Definition leaves_room (g : plan) (l : link) (on_side : bool) : bool :=
  negb (holds (g (source l)) (heading (snd l))) && negb (claims g l (negb on_side)).

(** A link obeys the rules if both its ends leave room for the same side. *)
Lemma room_obeys g l on_side :
  leaves_room g l on_side = true -> leaves_room g (reverse l) on_side = true ->
  obeys (g (source l)) (g (target l)) (snd l).
Proof.
  unfold leaves_room, claims. rewrite !andb_true_iff, !negb_true_iff. intros [hard own] [_ theirs].
  split; [assumption |]. intros side. apply andb_false_iff. destruct side, on_side; auto.
Qed.

(** ** Prices *)

Definition port : Type := link * Z.
Definition mate (p : port) : port := (reverse (fst p), - snd p).
Definition earned (side : bool) (price : Z) : Z := if side then price else 0.
Definition gain (g : plan) (p : port) : Z := earned (side_of g (fst p)) (snd p).

(** Ports are balanced if each has its mate among them. *)
Definition balanced (ports : list port) : bool :=
  let port_eqb := pair_eqb link_eqb Z.eqb in
  distinct port_eqb ports && subset port_eqb (map mate ports) ports.

(** A port's mate pays what the port gains. *)
Lemma gain_mate g p : gain g (mate p) = - gain g p.
Proof. unfold gain, mate. simpl. rewrite side_of_reverse. now destruct side_of. Qed.

(** Balanced ports gain nothing in all. *)
Theorem balanced_cancel g ports : balanced ports = true -> sum (gain g) ports = 0.
Proof.
  pose proof (pair_eqb_decides _ _ link_eqb_decides Z.eqb_eq) as port_eqb_decides.
  intros [unique%distinct_sound closed%subset_sound]%andb_true_iff; try assumption.
  apply (prices_cancel _ mate); [| auto using gain_mate].
  apply involution_permutes; try assumption.
  intros [l price]. unfold mate. simpl. now rewrite reverse_twice, Z.opp_involutive.
Qed.
