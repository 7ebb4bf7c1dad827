(** The lower bound. If a wiring puts every tile in an intended state, then the
    tiles' best plans for those states join into one that reaches the threshold. *)
From Coq Require Import ZArith List Bool Lia.
From MaxTotal Require Import Statement common.Sums common.Lists lattice.Cells lattice.Arcs lattice.Ports.
From MaxTotal Require Import tiles.Kinds tiles.Grid tiles.Construction tiles.Tile tiles.Fit.
Local Open Scope Z_scope.

Section Wiring.
  Variables (D : design) (n : nat) (formula : cnf) (w : place -> state).
  Hypothesis tiles_checked : forall k, check_tile D k = true.
  Hypothesis fit_checked : check_fit D = true.
  Hypothesis wired : is_wiring w.
  Hypothesis all_intended : forall at_, intended (kind_at n formula at_) (w at_) = true.

  Let kind_ := kind_at n formula.
  Let local (at_ : place) : plan := best_plan D (kind_ at_) (w at_).
  Let local_spec (at_ : place) := best_plan_spec D (kind_ at_) (tiles_checked _) (w at_) (all_intended at_).

  (** Each cell follows the best plan of the tile that it belongs to. *)
  Definition joined : plan := fun p =>
    match find (fun at_ => occupies (cells_at D n formula at_) p) (places n formula) with
    | Some at_ => local at_ (move_back (offset D at_) p)
    | None => (0, 0)
    end.

  (** That tile is unique. *)
  Lemma joined_on_tile at_ c : on_tile D n formula at_ c -> joined (move (offset D at_) c) = local at_ c.
  Proof.
    intros [placed listed]. unfold joined. destruct find as [there |] eqn:found.
    - apply find_some in found as [also_placed (c' & same & also_listed)%occupies_iff%in_map_iff].
      assert (there = at_) as -> by now apply (tiles_disjoint D fit_checked n formula there at_ c' c).
      now rewrite move_back_move.
    - apply (fun none => find_none _ _ none at_ placed), not_true_iff_false in found.
      contradict found. now apply occupies_iff, in_map.
  Qed.

  (** A link between two tiles obeys the rules, since both leave room for the same side. *)
  Lemma port_obeys at_ f : In at_ (places n formula) -> has_port (kind_ at_) f = true ->
    let l := link_on_map D at_ f in obeys (joined (source l)) (joined (target l)) (snd l).
  Proof.
    intros placed ported l.
    assert (room : forall at_ f, In at_ (places n formula) -> has_port (kind_ at_) f = true ->
                     leaves_room joined (link_on_map D at_ f) (side (w at_) f) = true).
    { clear at_ f placed ported l. intros at_ f placed ported. unfold leaves_room, claims, link_on_map.
      cbn [source move_link fst snd]. rewrite joined_on_tile.
      - now apply (local_spec at_).
      - split; [assumption | now apply kind_parts]. }
    destruct (ports_are_joined n formula at_ f placed ported) as [next_placed next_ported].
    apply (room_obeys joined l (side (w at_) f)); [now apply room |].
    unfold l. rewrite <- link_facing, <- wired by assumption. now apply room.
  Qed.

  (** The joined plan is lawful. *)
  Theorem joined_lawful : lawful (among (map_cells D n formula)) joined.
  Proof.
    apply lawful_by_links.
    - intros ? (at_ & c & own & ->)%in_map_cells. rewrite joined_on_tile by assumption. apply (local_spec at_), own.
    - intros ? d (here & c & own & ->)%in_map_cells (there & c' & other & same)%in_map_cells.
      destruct (place_eq_dec here there) as [<- | differ].
      + rewrite neighbour_move in *. apply move_injective in same as <-. rewrite !joined_on_tile by assumption.
        apply (lawful_obeys _ _ _ _ (proj1 (local_spec here))); [apply own | apply other].
      + destruct (tiles_touch_at_ports D fit_checked n formula _ _ _ _ _ own other differ same)
          as (f & ported & at_port & _).
        generalize (port_obeys here f (proj1 own) ported). unfold link_on_map. now rewrite <- at_port.
  Qed.

  (** It is worth the threshold. *)
  Theorem joined_worth : worth joined (map_cells D n formula) = threshold D n formula.
  Proof.
    rewrite <- Z.add_0_r at 1. rewrite <- (rewards_cancel D fit_checked n formula w wired).
    rewrite worth_map_cells, <- sum_add. apply sum_ext. intros at_ placed.
    destruct (local_spec at_) as (_ & _ & reaches). etransitivity; [| exact reaches].
    f_equal. apply sum_ext. intros c listed. now rewrite joined_on_tile.
  Qed.
End Wiring.
