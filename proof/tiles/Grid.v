(** The grid of a formula: a row for each clause, a column for each variable,
    and a rim. Nothing here depends on what the tiles look like. *)
From Coq Require Import ZArith List Bool Lia.
From MaxTotal Require Import Statement common.Sums common.Lists common.Blocks tiles.Kinds.
Import ListNotations.
Local Open Scope Z_scope.

(** A place is a row and a column. *)
Definition place : Type := Z * Z.
Definition next (at_ : place) (f : face) : place :=
  let (j, i) := at_ in
  match f with Left => (j, i - 1) | Right => (j, i + 1) | Top => (j - 1, i) | Bottom => (j + 1, i) end.

(** Crossing a face and crossing back return to the start. *)
Lemma next_facing at_ f : next (next at_ f) (facing f) = at_.
Proof. destruct at_, f; simpl; f_equal; lia. Qed.

(** Places are equal or not. *)
Lemma place_eq_dec (here there : place) : {here = there} + {here <> there}.
Proof. decide equality; apply Z.eq_dec. Qed.

(** The rows and columns from one place to another. *)
Definition apart (here there : place) : place :=
  let (j, i) := here in let (j', i') := there in (j' - j, i' - i).

(** A place that is one step away is the next one. *)
Lemma apart_next here there f : apart here there = next (0, 0) f -> there = next here f.
Proof. destruct here, there, f; simpl; intros [= rows columns]; f_equal; lia. Qed.

(** Where a row or column lies, if those from 1 to [last] are inside the rim. *)
Inductive zone := Before | Inside | After.
Definition zone_of (last x : Z) : zone := if x <=? 0 then Before else if x <=? last then Inside else After.

(** Each zone has its range of numbers. *)
Lemma zone_spec last x :
  match zone_of last x with Before => x <= 0 | Inside => 1 <= x <= last | After => 0 < x /\ last < x end.
Proof. unfold zone_of. destruct (Z.leb_spec x 0), (Z.leb_spec x last); lia. Qed.

(** Split a proof by the zone of each row and column in the goal. *)
Ltac by_zones :=
  repeat match goal with
  | |- context [zone_of ?last ?x] => generalize (zone_spec last x); destruct (zone_of last x); intro; try lia
  end.

(** Whether a row or column in the zone [z'] can come [distance] after one in [z]. *)
Definition can_follow (z z' : zone) (distance : Z) : bool :=
  match z, z' with
  | Inside, Inside => true
  | Before, Before | After, After => distance =? 0
  | Before, _ | _, After => 0 <? distance
  | After, _ | _, Before => distance <? 0
  end.

Definition row_zone (k : kind) : zone := match k with ColumnTop => Before | ColumnBottom => After | _ => Inside end.
Definition column_zone (k : kind) : zone := match k with RowStart => Before | RowEnd => After | _ => Inside end.

(** Whether a tile of kind [k'] can lie so many rows and columns from one of kind [k]. *)
Definition can_lie (k k' : kind) (way : place) : bool :=
  match k, k' with
  | Corner, _ | _, Corner => true
  | _, _ => can_follow (row_zone k) (row_zone k') (fst way) && can_follow (column_zone k) (column_zone k') (snd way)
  end.

(** Whether a clause has variable [i] plain (if [sign] is true) or negated. *)
Definition is_plain (l : literal) : bool := match l with Plain _ => true | Negated _ => false end.
Definition mentions (clause : list literal) (i : Z) (sign : bool) : bool :=
  existsb (fun l => (Z.pos (variable l) =? i) && eqb (is_plain l) sign) clause.

(** A wiring gives a state to each place, so that the two ends of every wire agree. *)
Definition is_wiring (w : place -> state) : Prop :=
  forall at_ f, side (w (next at_ f)) (facing f) = side (w at_) f.

Section Grid.
  Variables (n : nat) (formula : cnf).

  Definition places : list place := list_prod (below (length formula + 2)) (below (n + 2)).
  Definition clause_in (j : Z) : list literal := nth (Z.to_nat (j - 1)) formula [].

  Definition kind_at (at_ : place) : kind :=
    let (j, i) := at_ in
    match zone_of (Z.of_nat (length formula)) j, zone_of (Z.of_nat n) i with
    | Inside, Inside => Crossing (mentions (clause_in j) i true) (mentions (clause_in j) i false)
    | Before, Inside => ColumnTop
    | After, Inside => ColumnBottom
    | Inside, Before => RowStart
    | Inside, After => RowEnd
    | _, _ => Corner
    end.

  (** The places are those within the rim or on it. *)
  Lemma in_places j i : In (j, i) places <-> 0 <= j <= Z.of_nat (length formula) + 1 /\ 0 <= i <= Z.of_nat n + 1.
  Proof. unfold places, place. rewrite in_prod_iff, !in_below. lia. Qed.

  (** None is listed twice. *)
  Lemma NoDup_places : NoDup places.
  Proof. apply NoDup_prod; apply NoDup_below. Qed.

  (** [can_lie] rules out no two tiles of a grid. *)
  Lemma kinds_can_lie here there :
    In here places -> In there places -> can_lie (kind_at here) (kind_at there) (apart here there) = true.
  Proof.
    destruct here as [j i], there as [j' i']. intros within%in_places also_within%in_places.
    simpl. by_zones; simpl; lia.
  Qed.

  (** Every port faces another. *)
  Lemma ports_are_joined at_ f :
    In at_ places -> has_port (kind_at at_) f = true ->
    In (next at_ f) places /\ has_port (kind_at (next at_ f)) (facing f) = true.
  Proof.
    destruct at_ as [j i]. intros within%in_places.
    destruct f; simpl; rewrite in_places; by_zones; simpl; lia.
  Qed.

  (** What the ports gain cancels over the grid, if facing ports have opposite gains. *)
  Lemma grid_cancels (gain : place -> face -> Z) :
    (forall at_ f, gain (next at_ f) (facing f) = - gain at_ f) ->
    sum (fun at_ => sum (gain at_) (faces_of (kind_at at_))) places = 0.
  Proof.
    intros opposite. set (ends := filter (fun '(at_, f) => has_port (kind_at at_) f) (list_prod places faces)).
    transitivity (sum (fun '(at_, f) => gain at_ f) ends).
    { unfold ends. rewrite sum_filter, sum_prod. apply sum_ext. intros. apply sum_filter. }
    apply (prices_cancel _ (fun '(at_, f) => (next at_ f, facing f))); [| now intros []].
    apply involution_permutes.
    - intros [at_ f]. rewrite next_facing. now destruct f.
    - apply NoDup_filter, NoDup_prod; [apply NoDup_places | apply NoDup_faces].
    - intros ? ([at_ f] & <- & [[placed _]%in_prod_iff ported]%filter_In)%in_map_iff.
      destruct (ports_are_joined at_ f placed ported). apply filter_In. auto using in_prod, in_faces.
  Qed.
End Grid.
