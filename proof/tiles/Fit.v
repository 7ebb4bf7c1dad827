(** The tiles fit together: in every grid they share no cell, and they touch
    just at their ports, where the prices cancel.

    There are infinitely many grids, but the check is finite. Two cells can come
    to lie on each other only if they differ by whole columns and rows, and then
    Cramer's rule says by how many. *)
From Coq Require Import ZArith List Bool Lia.
From MaxTotal Require Import Statement common.Sums common.Lists common.Index.
From MaxTotal Require Import lattice.Cells lattice.Ports.
From MaxTotal Require Import tiles.Kinds tiles.Grid tiles.Construction tiles.Tile.
Local Open Scope Z_scope.

Section Design.
  Variable D : design.

  (** ** Cramer's rule *)

  Definition determinant (u v : cell) : Z := fst u * snd v - snd u * fst v.
  Definition area : Z := determinant (column_step D) (row_step D).
  Definition place_of (v : cell) : place :=
    (determinant (column_step D) v / area, determinant v (row_step D) / area).

  (** A number for a cell that whole columns and rows do not change. *)
  Definition residue (c : cell) : positive :=
    let in_row := determinant (column_step D) c mod area in
    let in_column := determinant c (row_step D) mod area in
    Z.to_pos (1 + Z.abs (in_row * area) + Z.abs in_column).

  (** Cells that coincide on the map have the same residue, and tell how far apart their tiles are. *)
  Lemma coincide here there c c' : area <> 0 ->
    move (offset D here) c = move (offset D there) c' ->
    residue c = residue c' /\ place_of (move_back c' c) = apart here there.
  Proof.
    destruct here as [j i], there as [j' i']. intros spanned same%cell_eq.
    assert (c = move (offset D (j' - j, i' - i)) c') as -> by (apply cell_eq; simpl in *; lia).
    clear same. unfold residue, place_of, apart. split.
    - replace (determinant (column_step D) (move _ c')) with (determinant (column_step D) c' + (j' - j) * area)
        by (unfold area, determinant; simpl; ring).
      replace (determinant (move _ c') (row_step D)) with (determinant c' (row_step D) + (i' - i) * area)
        by (unfold area, determinant; simpl; ring).
      now rewrite !Z_mod_plus_full.
    - f_equal; symmetry; apply Z.div_unique_exact; try assumption; unfold area, determinant; simpl; ring.
  Qed.

  (** ** The check *)

  Definition all_cells : index (kind * cell) :=
    index_by (fun entry => residue (snd entry)) (flat_map (fun k => map (pair k) (cells_of D k)) kinds).

  (** Where, as seen from a tile of kind [k], another tile can lie that has the cell [c]. *)
  Definition intruders (filed : index (kind * cell)) (k : kind) (c : cell) : list place :=
    flat_map (fun '(k', c') =>
      if cell_eqb c c' then nil else filter (can_lie k k') (place_of (move_back c' c) :: nil))
      (bucket filed (residue c)).

  Definition is_port_towards (k : kind) (l : link) (way : place) : bool :=
    existsb (fun f => link_eqb l (link_at D f) && cell_eqb way (next (0, 0) f)) (faces_of k).

  Definition cell_is_clear (filed : index (kind * cell)) (k : kind) (c : cell) : bool :=
    forallb (fun _ => false) (intruders filed k c) &&
    forallb (fun d => forallb (is_port_towards k (c, d)) (intruders filed k (neighbour c d))) directions.

  Definition kind_fits (filed : index (kind * cell)) (k : kind) : bool :=
    distinct cell_eqb (cells_of D k) &&
    forallb (fun f => occupies (cells_of D k) (source (link_at D f))) (faces_of k) &&
    forallb (cell_is_clear filed k) (cells_of D k).

  Definition face_fits (f : face) : bool :=
    link_eqb (move_link (offset D (next (0, 0) f)) (link_at D (facing f))) (reverse (link_at D f)) &&
    (price_at D (facing f) =? - price_at D f).

  Definition check_fit : bool := negb (area =? 0) && forallb face_fits faces && forallb (kind_fits all_cells) kinds.

  (** ** What it proves *)

  Hypothesis checked : check_fit = true.

  (** The parts of the check. *)
  Lemma fit_parts : area <> 0 /\ (forall f, face_fits f = true) /\ forall k, kind_fits all_cells k = true.
  Proof.
    generalize checked. unfold check_fit. rewrite !andb_true_iff, negb_true_iff, Z.eqb_neq, !forallb_forall.
    intros [[spanned each_face] each_kind]. auto using in_faces, in_kinds.
  Qed.

  (** The parts of the check of one kind. *)
  Lemma kind_parts k :
    NoDup (cells_of D k) /\
    (forall f, has_port k f = true -> In (source (link_at D f)) (cells_of D k)) /\
    forall c, In c (cells_of D k) -> cell_is_clear all_cells k c = true.
  Proof.
    generalize (proj2 (proj2 fit_parts) k). unfold kind_fits. rewrite !andb_true_iff, !forallb_forall.
    intros [[unique%(distinct_sound _ cell_eqb_decides) ported] clear]. repeat split; try assumption.
    intros f listed%in_faces_of. now apply occupies_iff, ported.
  Qed.

  (** One tile pays what the tile that faces it gains. *)
  Lemma price_facing f : price_at D (facing f) = - price_at D f.
  Proof. destruct (andb_prop _ _ (proj1 (proj2 fit_parts) f)) as [_ prices]. now apply Z.eqb_eq. Qed.

  Definition link_on_map (at_ : place) (f : face) : link := move_link (offset D at_) (link_at D f).

  (** Two ports that face each other are the two ends of one link. *)
  Lemma link_facing at_ f : link_on_map (next at_ f) (facing f) = reverse (link_on_map at_ f).
  Proof.
    destruct (andb_prop _ _ (proj1 (proj2 fit_parts) f)) as [same%link_eqb_decides _].
    unfold link_on_map. rewrite reverse_move, <- same. unfold move_link. cbn [fst snd]. f_equal.
    apply cell_eq. destruct at_, f; unfold move, offset, next; cbn [fst snd]; lia.
  Qed.

  Variables (n : nat) (formula : cnf).
  Let kind_ := kind_at n formula.

  (** [on_tile at_ c]: the grid has a tile at this place, and [c] is one of its cells before it is moved. *)
  Definition on_tile (at_ : place) (c : cell) : Prop := In at_ (places n formula) /\ In c (cells_of D (kind_ at_)).

  (** The map consists of the tiles' moved cells. *)
  Lemma in_map_cells p : In p (map_cells D n formula) <-> exists at_ c, on_tile at_ c /\ p = move (offset D at_) c.
  Proof.
    unfold map_cells, cells_at, on_tile. rewrite in_flat_map. setoid_rewrite in_map_iff. split.
    - intros (at_ & placed & c & <- & listed). eauto.
    - intros (at_ & c & [placed listed] & ->). eauto.
  Qed.

  (** [intruders] misses none. *)
  Lemma in_intruders here there c c' :
    In here (places n formula) -> on_tile there c' -> here <> there ->
    move (offset D here) c = move (offset D there) c' -> In (apart here there) (intruders all_cells (kind_ here) c).
  Proof.
    intros placed [also_placed listed] differ same.
    destruct (coincide _ _ _ _ (proj1 fit_parts) same) as [same_residue way].
    apply in_flat_map. exists (kind_ there, c'). split.
    - rewrite same_residue. apply (in_bucket (fun entry => residue (snd entry)) _ (kind_ there, c')).
      apply in_flat_map. exists (kind_ there). auto using in_kinds, in_map.
    - destruct (cell_eqb c c') eqn:equal.
      + apply cell_eqb_decides in equal as <-. apply differ. destruct here, there.
        unfold place_of, determinant, move_back, apart in way. cbn [fst snd] in way.
        rewrite !Z.sub_diag, !Z.mul_0_r, !Zdiv_0_l in way. injection way as rows columns. f_equal; lia.
      + apply filter_In. rewrite way. split; [now left | now apply kinds_can_lie].
  Qed.

  (** Different tiles share no cell. *)
  Theorem tiles_disjoint here there c c' :
    on_tile here c -> on_tile there c' -> move (offset D here) c = move (offset D there) c' -> here = there.
  Proof.
    intros [placed listed] other same. destruct (place_eq_dec here there) as [| differ]; [assumption |].
    apply kind_parts, andb_prop in listed as [nobody _]. rewrite forallb_forall in nobody.
    discriminate (nobody _ (in_intruders _ _ _ _ placed other differ same)).
  Qed.

  (** Different tiles touch only at a port. *)
  Theorem tiles_touch_at_ports here there c d c' :
    on_tile here c -> on_tile there c' -> here <> there ->
    neighbour (move (offset D here) c) d = move (offset D there) c' ->
    exists f, has_port (kind_ here) f = true /\ (c, d) = link_at D f /\ there = next here f.
  Proof.
    intros [placed listed] other differ same. rewrite neighbour_move in same.
    apply kind_parts, andb_prop in listed as [_ around]. rewrite forallb_forall in around.
    specialize (around d (in_directions d)). rewrite forallb_forall in around.
    specialize (around _ (in_intruders _ _ _ _ placed other differ same)).
    apply existsb_exists in around as (f & ported%in_faces_of & [at_port%link_eqb_decides way]%andb_prop).
    exists f. apply cell_eqb_decides, apart_next in way. auto.
  Qed.

  (** The map has no cell twice. *)
  Theorem NoDup_map_cells : NoDup (map_cells D n formula).
  Proof.
    apply NoDup_flat_map; [apply NoDup_places | |].
    - intros at_. apply FinFun.Injective_map_NoDup; [exact (move_injective _) | apply kind_parts].
    - intros here there ? ? ? (c & <- & ?)%in_map_iff (c' & same & ?)%in_map_iff.
      now apply (tiles_disjoint here there c c').
  Qed.

  (** The cell behind a port belongs to the next tile. *)
  Lemma beyond_port at_ f : In at_ (places n formula) -> has_port (kind_ at_) f = true ->
    on_tile (next at_ f) (source (link_at D (facing f))) /\
    move (offset D at_) (target (link_at D f)) = move (offset D (next at_ f)) (source (link_at D (facing f))).
  Proof.
    intros placed ported. destruct (ports_are_joined n formula at_ f placed ported) as [next_placed next_ported]. split.
    - split; [assumption | now apply kind_parts].
    - unfold target. rewrite <- neighbour_move. symmetry. exact (f_equal fst (link_facing at_ f)).
  Qed.

  (** In a wiring, the tiles' rewards cancel. *)
  Theorem rewards_cancel w : is_wiring w -> sum (fun at_ => reward D (kind_ at_) (w at_)) (places n formula) = 0.
  Proof.
    intros wired. apply (grid_cancels n formula (fun at_ f => earned (side (w at_) f) (price_at D f))).
    intros at_ f. rewrite wired, price_facing. now destruct side.
  Qed.
End Design.
