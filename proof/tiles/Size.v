(** The map is small: its cells are few, and so are the steps to any of them. *)
From Coq Require Import ZArith List Bool Lia.
From MaxTotal Require Import Statement common.Sums common.Lists lattice.Cells.
From MaxTotal Require Import tiles.Kinds tiles.Grid tiles.Construction.
Local Open Scope Z_scope.

(** Rows and columns are measured in halves. One on the rim counts as a half. *)
Definition halves (z : zone) : Z := match z with Inside => 2 | _ => 1 end.
Definition quarters (k : kind) : Z := match k with Crossing _ _ => 4 | Corner => 1 | _ => 2 end.

(** So [count] rows and their rim measure one more than [count]. *)
Lemma sum_halves count :
  sum (fun x => halves (zone_of (Z.of_nat count) x)) (below (count + 2)) = 2 * (Z.of_nat count + 1).
Proof.
  unfold below. replace (count + 2)%nat with (1 + (count + 1))%nat by lia.
  rewrite sum_map, !seq_app, !sum_app, (sum_ext _ (fun _ => 2 * 1) (seq _ count)).
  - rewrite sum_scale, sum_ones, seq_length. cbn [seq sum]. by_zones. cbn [halves]. lia.
  - intros x within%in_seq. now by_zones.
Qed.

(** A tile measures its row times its column. *)
Lemma quarters_at n formula j i :
  quarters (kind_at n formula (j, i)) =
  halves (zone_of (Z.of_nat (length formula)) j) * halves (zone_of (Z.of_nat n) i).
Proof. simpl. now do 2 destruct zone_of. Qed.

Definition extent (c : cell) : Z := Z.max (Z.abs (fst c)) (Z.abs (snd c)).

(** A multiple of a bounded number is bounded. *)
Lemma multiple_within count most x bound : 0 <= count <= most -> Z.abs x <= bound -> Z.abs (count * x) <= most * bound.
Proof. intros. rewrite Z.abs_mul. apply Z.mul_le_mono_nonneg; lia. Qed.

Section Design.
  Variables (D : design) (c : Z).

  Definition kind_is_small (k : kind) : bool :=
    (4 * Z.of_nat (length (cells_of D k)) <=? c * quarters k) &&
    forallb (fun p => extent p + extent (column_step D) + extent (row_step D) <=? c) (cells_of D k).
  Definition check_size : bool := forallb kind_is_small kinds.

  Hypothesis checked : check_size = true.
  Variables (n : nat) (formula : cnf).
  Let N := Z.of_nat n.
  Let M := Z.of_nat (length formula).

  (** The parts of the check. *)
  Lemma size_parts k :
    4 * Z.of_nat (length (cells_of D k)) <= c * quarters k /\
    forall p, In p (cells_of D k) -> extent p + extent (column_step D) + extent (row_step D) <= c.
  Proof.
    generalize (proj1 (forallb_forall _ _) checked k (in_kinds k)). unfold kind_is_small.
    rewrite andb_true_iff, forallb_forall. now setoid_rewrite Z.leb_le.
  Qed.

  (** The whole grid measures (N + 1) (M + 1). *)
  Lemma sum_quarters : sum (fun at_ => quarters (kind_at n formula at_)) (places n formula) = 4 * (N + 1) * (M + 1).
  Proof.
    unfold places, place. rewrite sum_prod, (sum_ext _ (fun j => 2 * (N + 1) * halves (zone_of M j))).
    - rewrite sum_scale. unfold M. rewrite sum_halves. ring.
    - intros j _. rewrite (sum_ext _ _ _ (fun i _ => quarters_at n formula j i)), sum_scale, sum_halves.
      apply Z.mul_comm.
  Qed.

  (** There are at most c cells for each unit of that measure. *)
  Theorem few_cells : Z.of_nat (length (map_cells D n formula)) <= c * (N + 1) * (M + 1).
  Proof.
    enough (4 * Z.of_nat (length (map_cells D n formula)) <= c * (4 * (N + 1) * (M + 1))) by lia.
    rewrite <- sum_quarters, <- sum_ones. unfold map_cells. rewrite sum_flat_map, <- !sum_scale.
    apply sum_le. intros at_ _. unfold cells_at. rewrite sum_ones, map_length. apply size_parts.
  Qed.

  (** A cell is at most N + 1 columns and M + 1 rows from its place in its tile. *)
  Theorem near_cells p : In p (map_cells D n formula) -> extent p <= c * (N + M + 1).
  Proof.
    intros ([j i] & [row column]%in_places & (q & <- & small%size_parts)%in_map_iff)%in_flat_map.
    set (across := extent (column_step D)) in *. set (down := extent (row_step D)) in *.
    assert (0 <= across /\ 0 <= down /\ 0 <= extent q) by (unfold across, down, extent; lia).
    assert (total : extent q + (N + 1) * across + (M + 1) * down <= c * (N + M + 1)).
    { assert (N * across <= N * c) by (apply Z.mul_le_mono_nonneg_l; lia).
      assert (M * down <= M * c) by (apply Z.mul_le_mono_nonneg_l; lia). lia. }
    assert (coordinate : forall x u v, Z.abs x <= extent q -> Z.abs u <= across -> Z.abs v <= down ->
                           Z.abs (x + (i * u + j * v)) <= c * (N + M + 1)).
    { intros x u v ? ?%(multiple_within _ _ _ _ column) ?%(multiple_within _ _ _ _ row). lia. }
    apply Z.max_lub; apply coordinate; (apply Z.le_max_l || apply Z.le_max_r).
  Qed.
End Design.
