(** The upper bound. No lawful plan of a formula's map is worth more than the
    threshold, and one that is worth as much shows that the formula is satisfiable.
    This is the argument about blocks again, with whole tiles as the blocks. *)
From Coq Require Import ZArith List Lia.
From MaxTotal Require Import Statement common.Sums common.Blocks lattice.Cells lattice.Arcs lattice.Ports.
From MaxTotal Require Import tiles.Kinds tiles.Grid tiles.Logic tiles.Construction tiles.Tile tiles.Fit.
Local Open Scope Z_scope.

Section Plan.
  Variables (D : design) (n : nat) (formula : cnf) (g : plan).
  Hypothesis tiles_checked : forall k, check_tile D k = true.
  Hypothesis fit_checked : check_fit D = true.
  Hypothesis rules : lawful (among (map_cells D n formula)) g.

  (** The plan as the tile at a place sees it, and the state of that tile's ports. *)
  Definition seen_from (at_ : place) : plan := fun c => g (move (offset D at_) c).
  Definition state_at (at_ : place) : state := state_of D (seen_from at_).

  Let kind_ := kind_at n formula.
  Let own at_ := worth (seen_from at_) (cells_of D (kind_ at_)).
  Let gained at_ := reward D (kind_ at_) (state_at at_).
  Let best_at at_ := best (tile_of D (kind_ at_)).

  (** Each tile sees a lawful plan. *)
  Lemma seen_lawful at_ : In at_ (places n formula) -> lawful (among (surroundings D (kind_ at_))) (seen_from at_).
  Proof.
    intros placed. apply (lawful_move (among (map_cells D n formula))); [| assumption].
    intros c [inside | (f & <- & ported%in_faces_of)%in_map_iff]%in_app_or; apply in_map_cells.
    - now exists at_, c.
    - eexists _, _. exact (beyond_port D fit_checked n formula at_ f placed ported).
  Qed.

  (** Facing ports are one link, so they have one side. *)
  Lemma states_are_wired : is_wiring state_at.
  Proof.
    intros at_ f. unfold state_at, state_of, seen_from. rewrite !side_tabulate, !side_of_move.
    fold (link_on_map D (next at_ f) (facing f)). now rewrite link_facing, side_of_reverse.
  Qed.

  (** The plan's worth is the sum of the tiles', with their rewards. *)
  Lemma worth_by_tiles : worth g (map_cells D n formula) = sum own (places n formula) + sum gained (places n formula).
  Proof.
    unfold gained, kind_. rewrite (rewards_cancel D fit_checked n formula _ states_are_wired), Z.add_0_r.
    apply worth_map_cells.
  Qed.

  (** No tile passes its best. *)
  Lemma each_bounded at_ : In at_ (places n formula) -> own at_ + gained at_ <= best_at at_.
  Proof. intros placed. apply tile_bounded; auto using seen_lawful. Qed.

  (** So the plan does not pass the threshold. *)
  Theorem at_most_threshold : worth g (map_cells D n formula) <= threshold D n formula.
  Proof. rewrite worth_by_tiles. exact (blocks_bound _ _ _ _ each_bounded). Qed.

  (** At the threshold every tile is at its best, so the wires spell a satisfying assignment. *)
  Theorem threshold_satisfiable : worth g (map_cells D n formula) = threshold D n formula -> satisfiable formula.
  Proof.
    rewrite worth_by_tiles. intros tight. apply (allowed_satisfiable n formula _ states_are_wired).
    intros at_ placed. apply tile_at_best; [apply tiles_checked | now apply seen_lawful |].
    exact (blocks_tight _ _ _ _ each_bounded tight at_ placed).
  Qed.
End Plan.
