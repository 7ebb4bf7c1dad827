(** The reduction, for any design of the tiles. Data.v holds the product's design. *)
From Coq Require Import ZArith List.
From MaxTotal Require Import Statement common.Sums lattice.Cells lattice.Arcs lattice.Ports lattice.Tables.
From MaxTotal Require Import tiles.Kinds tiles.Grid.
Local Open Scope Z_scope.

Record tile := { best : Z; blocks : list block }.

Record design := {
  column_step : cell;       (** from a tile to the next variable's *)
  row_step : cell;          (** from a tile to the next clause's *)
  link_at : face -> link;   (** the ports, which are the same for all kinds *)
  tile_of : kind -> tile
}.

Section Design.
  Variable D : design.

  Definition cells_of (k : kind) : list cell := flat_map block_cells (blocks (tile_of D k)).

  (** How far the tile at a place is moved. *)
  Definition offset (at_ : place) : cell :=
    let (j, i) := at_ in
    (i * fst (column_step D) + j * fst (row_step D), i * snd (column_step D) + j * snd (row_step D)).

  Variables (n : nat) (formula : cnf).

  Definition cells_at (at_ : place) : list cell := map (move (offset at_)) (cells_of (kind_at n formula at_)).
  Definition map_cells : list cell := flat_map cells_at (places n formula).
  Definition threshold : Z := sum (fun at_ => best (tile_of D (kind_at n formula at_))) (places n formula).

  Definition reduce_with : list cell * Z := (map_cells, threshold).

  (** A plan's worth is the sum over the tiles. *)
  Lemma worth_map_cells g :
    worth g map_cells =
    sum (fun at_ => worth (fun c => g (move (offset at_) c)) (cells_of (kind_at n formula at_))) (places n formula).
  Proof.
    unfold worth, map_cells, cells_at. rewrite sum_flat_map. apply sum_ext. intros. now rewrite sum_map.
  Qed.
End Design.
