(** The links: all pairs of labels that ever meet, each with the direction from
    one anchor to the other and the half width of their conflicts. *)
From Coq Require Import Reals QArith Qreals Qround Qabs List Bool Lia Lra.
From MaxTotal Require Import Statement common.Squares.
From MaxTotal Require Import checker.Claim checker.Lists checker.Tables checker.Circle checker.Arccos checker.Contacts.
Import ListNotations.
Local Open Scope R_scope.

Record link := { here : Z; there : Z; theta : Z; delta : Z }.

Definition reverse (l : link) : link :=
  {| here := there l; there := here l; theta := theta l + 2 * right_angle; delta := delta l |}.

(** So many grains, in ticks. *)
Definition exact (grains : Z) : R := IZR grains / IZR grains_per_tick.

(** The true half width lies between these two, with room for the error in the direction. *)
Definition inner (l : link) : R := exact (delta l) - 1 / 4.
Definition outer (l : link) : R := exact (delta l) + 1 / 4.

(** The link tells the times [hard] at which one label covers the other's anchor. *)
Definition encloses (l : link) (hard : R -> Prop) : Prop :=
  0 <= inner l /\
  (forall t, - inner l <= t - exact (theta l) <= inner l -> hard t) /\
  (forall t, hard t -> exists n : Z, - outer l <= t - IZR turn * IZR n - exact (theta l) <= outer l).

(** The reverse link points the opposite way. *)
Lemma theta_reverse l : exact (theta (reverse l)) = exact (theta l) + 2 * IZR quarter.
Proof. unfold exact, reverse, right_angle, grains_per_tick. cbn [theta]. rewrite plus_IZR, !mult_IZR. lra. Qed.

(** It tells the times at which the other label covers the one's anchor. *)
Lemma encloses_reverse l p q : encloses l (covers_at p q) -> encloses (reverse l) (covers_at q p).
Proof.
  intros (wide & within & only). unfold encloses. rewrite theta_reverse.
  change (inner (reverse l)) with (inner l). change (outer (reverse l)) with (outer l). repeat split; [assumption | |].
  - intros t near. apply covers_back, within. lra.
  - intros t [n near]%covers_back%only. exists n. lra.
Qed.

(** ** One pair *)

Definition squared (p q : site) : Q :=
  let dx := (fst q - fst p)%Q in
  let dy := (snd q - snd p)%Q in dx * dx + dy * dy.

Definition direction (p q : site) : Z :=
  let dx := (fst q - fst p)%Q in
  let acute := arccos (dx * dx / squared p q) in
  let upper := if Qle_bool 0 dx then acute else (2 * right_angle - acute)%Z in
  if Qle_bool 0 (snd q - snd p) then upper else (- upper)%Z.

Definition spread (p q : site) : Z := (right_angle / 2 - arccos (/ squared p q))%Z.

(** A test of the order of two rationals, read among the reals. *)
Lemma Qle_bool_spec x y : BoolSpec (Q2R x <= Q2R y) (Q2R y < Q2R x) (Qle_bool x y).
Proof.
  destruct (Qle_bool x y) eqn:test; constructor; [now apply Qle_Rle, Qle_bool_iff |].
  apply Qlt_Rlt, Qnot_le_lt. rewrite <- Qle_bool_iff. congruence.
Qed.

(** [squared] is exact. *)
Lemma squared_exact p q : Q2R (squared p q) = squared_distance (point_of p) (point_of q).
Proof. unfold squared. now rewrite Q2R_plus, !Q2R_mult, !Q2R_minus. Qed.

(** The acute angle that an offset makes with the horizontal. *)
Lemma acute_offset x y d : 0 < d -> x * x + y * y = d * d ->
  let q := x * x / (d * d) in 0 <= q <= 1 /\ Rabs x = d * cos (acute q) /\ Rabs y = d * sin (acute q).
Proof.
  intros positive pythagoras q. assert (scaled : q * (d * d) = x * x) by (unfold q; field; lra).
  assert (0 < d * d) by nra. assert (within : 0 <= q <= 1) by (clearbody q; nra).
  destruct (acute_spec q within) as [small square]. split; [assumption |].
  split; apply Rsqr_inj; rewrite <- ?Rsqr_abs; try apply Rabs_pos.
  - apply Rmult_le_pos; [| apply cos_ge_0]; lra.
  - rewrite Rsqr_mult. unfold Rsqr. rewrite square. lra.
  - apply Rmult_le_pos; [| apply sin_ge_0]; lra.
  - rewrite Rsqr_mult. unfold Rsqr. rewrite sin_squared, square. lra.
Qed.

(** [direction] is right to within two grains. *)
Lemma direction_approximates p q d : 0 < d -> Q2R (squared p q) = d * d ->
  exists angle, approximates (direction p q) (ticks angle) /\
    Q2R (fst q) - Q2R (fst p) = d * cos angle /\ Q2R (snd q) - Q2R (snd p) = d * sin angle.
Proof.
  intros positive square. unfold direction. rewrite <- !Q2R_minus.
  set (dx := (fst q - fst p)%Q). set (dy := (snd q - snd p)%Q).
  destruct (acute_offset (Q2R dx) (Q2R dy) d positive) as (within & x_is & y_is).
  { now rewrite <- square, <- !Q2R_mult, <- Q2R_plus. }
  generalize (arccos_approximates (dx * dx / squared p q)).
  rewrite Q2R_div, Q2R_mult, square by (intros zero%Qeq_eqR; rewrite RMicromega.Q2R_0 in zero; nra).
  intros near. specialize (near within). set (a := acute _) in *. set (grains := arccos _) in *.
  assert (supplement : ticks (PI - a) = 2 * IZR quarter - ticks a)
    by (unfold ticks, turn, quarter; field; apply PI_neq0).
  assert (mirror : forall b, ticks (- b) = - ticks b) by (unfold ticks; intros; ring).
  destruct (Qle_bool_spec 0 dx) as [x_sign | x_sign], (Qle_bool_spec 0 dy) as [y_sign | y_sign];
    [exists a | exists (- a) | exists (PI - a) | exists (- (PI - a))].
  all: rewrite RMicromega.Q2R_0 in x_sign, y_sign; unfold approximates, right_angle, grains_per_tick in *.
  all: rewrite ?mirror, ?supplement, ?cos_neg, ?sin_neg, ?Rtrigo_facts.cos_pi_minus, ?sin_PI_x.
  all: rewrite ?opp_IZR, ?minus_IZR, ?mult_IZR; revert x_is y_is; split_Rabs; lra.
Qed.

Definition link_of (a b : Z * site) : link :=
  {| here := fst a; there := fst b; theta := direction (snd a) (snd b); delta := spread (snd a) (snd b) |}.

(** The link of a pair that is more than a side apart encloses its hard conflict. *)
Theorem link_encloses a b : 1 < Q2R (squared (snd a) (snd b)) -> (grains_per_tick <= spread (snd a) (snd b))%Z ->
  encloses (link_of a b) (covers_at (point_of (snd a)) (point_of (snd b))).
Proof.
  destruct a as [i p], b as [j q]. cbn [snd]. intros far wide%IZR_le.
  set (d := sqrt (Q2R (squared p q))). assert (square : Q2R (squared p q) = d * d) by (symmetry; apply sqrt_sqrt; lra).
  assert (0 <= d) by apply sqrt_pos. assert (long : 1 <= d) by nra.
  destruct (direction_approximates p q d) as (angle & near & x_is & y_is); [lra | assumption |].
  rewrite <- (radians_ticks angle) in x_is, y_is.
  assert (width : approximates (spread p q) (half_width d)).
  { generalize (arccos_approximates (/ squared p q)).
    rewrite Q2R_inv, square by (intros zero%Qeq_eqR; rewrite RMicromega.Q2R_0 in zero; lra).
    assert (d * d * / (d * d) = 1) by (field; lra). assert (within : 0 <= / (d * d) <= 1) by nra.
    intros close. specialize (close within). unfold approximates, spread, half_width in *.
    change (right_angle / 2)%Z with (quarter * 2048)%Z. rewrite minus_IZR, mult_IZR. unfold grains_per_tick in *. lra. }
  unfold encloses, inner, outer, exact, approximates in *. cbn [link_of theta delta snd]. unfold grains_per_tick in *.
  repeat split; [lra | |].
  - intros t close. apply (covers_within (point_of p) (point_of q) d _ long x_is y_is). lra.
  - intros t [n close]%(covers_only (point_of p) (point_of q) d _ long x_is y_is). exists n. lra.
Qed.

(** ** All pairs *)

(** Programs that read a map in floating point could find other contacts past
    these three limits. The theorem does not need them, but both checkers keep them. *)
Definition doubt : Q := 1 # 100000000.
Definition steep : Q := 1 # 10000.
Definition max_coordinate : Q := 8388608 # 1.

Definition is_in_reach (p : site) : bool :=
  Qle_bool (Qabs (fst p)) max_coordinate && Qle_bool (Qabs (snd p)) max_coordinate.

Definition is_clear (p q : site) : bool :=
  let squared := squared p q in
  negb (Qle_bool squared (1 + steep)) && negb (Qle_bool (2 - doubt) squared) && (grains_per_tick <=? spread p q)%Z.

(** A grid of side 3/2. Within reach, no two of its cells have the same key. *)
Definition stripe (x : Q) : Z := Qfloor (x * (2 # 3)).
Definition cell_key (column row : Z) : Z := (column * 67108864 + row)%Z.
Definition grid_of (labels : list (Z * site)) : table (list (Z * site)) :=
  buckets (fun a => cell_key (stripe (fst (snd a))) (stripe (snd (snd a)))) labels.
Definition beside (k : Z) : list Z := [k - 1; k; k + 1]%Z.

(** The later labels that may meet [a]. *)
Definition neighbours (grid : table (list (Z * site))) (a : Z * site) : list (Z * site) :=
  let rows := beside (stripe (snd (snd a))) in
  let in_column column := flat_map (fun row => bucket grid (cell_key column row)) rows in
  filter (fun b => (fst a <? fst b)%Z && negb (Qle_bool (2 + doubt) (squared (snd a) (snd b))))
    (flat_map in_column (beside (stripe (fst (snd a))))).

(** Coordinates that differ by at most the square root of 2 lie in stripes that touch. *)
Lemma stripes_touch x y : (Q2R y - Q2R x) * (Q2R y - Q2R x) <= 2 -> In (stripe y) (beside (stripe x)).
Proof.
  intros near. assert (-3 / 2 <= Q2R y - Q2R x <= 3 / 2) by nra.
  generalize (floor_bounds (x * (2 # 3))), (floor_bounds (y * (2 # 3))). fold (stripe x) (stripe y).
  rewrite !Q2R_mult. change (Q2R (2 # 3)) with (2 / 3). intros.
  assert (-2 < stripe y - stripe x < 2)%Z by (split; apply lt_IZR; rewrite minus_IZR; lra). simpl. lia.
Qed.

(** A neighbour is a later label. *)
Lemma neighbours_later labels (a b : Z * site) :
  In b (neighbours (grid_of labels) a) -> In b labels /\ (fst a < fst b)%Z.
Proof.
  intros [(column & _ & (row & _ & [listed _]%in_buckets)%in_flat_map)%in_flat_map [later _]%andb_prop]%filter_In.
  split; [assumption | lia].
Qed.

(** Every later label that ever meets [a] is a neighbour. *)
Theorem neighbours_complete labels (a b : Z * site) angle : In b labels -> (fst a < fst b)%Z ->
  meet (point_of (snd a)) (point_of (snd b)) angle -> In b (neighbours (grid_of labels) a).
Proof.
  intros listed later near%meet_near. apply filter_In. split.
  - unfold squared_distance in near. simpl in near.
    pose proof (Rle_0_sqr (Q2R (fst (snd b)) - Q2R (fst (snd a)))).
    pose proof (Rle_0_sqr (Q2R (snd (snd b)) - Q2R (snd (snd a)))). unfold Rsqr in *.
    apply in_flat_map. exists (stripe (fst (snd b))). split; [apply stripes_touch; lra |].
    apply in_flat_map. exists (stripe (snd (snd b))). split; [apply stripes_touch; lra | now apply in_buckets].
  - rewrite <- squared_exact in near.
    destruct (Qle_bool_spec (2 + doubt) (squared (snd a) (snd b))) as [far |]; [| lia].
    unfold Q2R at 1 in far. simpl in far. lra.
Qed.

Definition has_clear_contacts (grid : table (list (Z * site))) (a : Z * site) : bool :=
  is_in_reach (snd a) && forallb (fun b => is_clear (snd a) (snd b)) (neighbours grid a).

(** In the order of their labels, which is that of the wires' numbers. *)
Definition links_of (grid : table (list (Z * site))) (labels : list (Z * site)) : list link :=
  flat_map (fun a => map (link_of a) (sort fst (neighbours grid a))) labels.

Definition both_ways (links : list link) : list link := flat_map (fun l => [l; reverse l]) links.

(** The label [i] covers the anchor of another, [j]. *)
Definition covering (labels : list (Z * site)) (i j : Z) (t : R) : Prop :=
  i <> j /\ exists p q, In (i, p) labels /\ In (j, q) labels /\ covers_at (point_of p) (point_of q) t.

(** What the rest of the proof knows of the links. *)
Record faithful (labels : list (Z * site)) (links : list link) : Prop := {
  link_label : forall l, In l (both_ways links) -> In (here l) (map fst labels);
  link_true : forall l, In l (both_ways links) -> encloses l (covering labels (here l) (there l));
  link_found : forall i j t, covering labels i j t -> exists l, In l (both_ways links) /\ here l = i /\ there l = j
}.

Section All.
  Variable sites : list site.
  Let labels := numbered 0 sites.
  Let links := links_of (grid_of labels) labels.
  Hypothesis all_clear : forall a, In a labels -> has_clear_contacts (grid_of labels) a = true.

  (** Each link comes from a label and a neighbour. *)
  Lemma in_links l : In l (both_ways links) <->
    exists a b, In a labels /\ In b (neighbours (grid_of labels) a) /\ (link_of a b = l \/ reverse (link_of a b) = l).
  Proof.
    unfold both_ways, links, links_of. rewrite in_flat_map. split.
    - intros (x & (a & listed & (b & <- & near%in_sort)%in_map_iff)%in_flat_map & way). exists a, b.
      destruct way as [| [| []]]; auto.
    - intros (a & b & listed & near & way). exists (link_of a b). split; [| simpl; tauto].
      apply in_flat_map. exists a. split; [assumption | now apply in_map, in_sort].
  Qed.

  (** A label has one anchor. *)
  Lemma encloses_covering l a b : In a labels -> In b labels -> fst a <> fst b ->
    encloses l (covers_at (point_of (snd a)) (point_of (snd b))) -> encloses l (covering labels (fst a) (fst b)).
  Proof.
    destruct a as [i p], b as [j q]. simpl. intros first second differ (wide & within & only).
    split; [assumption |]. split.
    - intros t near%within. split; eauto.
    - intros t (_ & p' & q' & first' & second' & covered). apply only.
      now rewrite (numbered_once _ _ _ _ _ first first'), (numbered_once _ _ _ _ _ second second').
  Qed.

  (** The links are true, and none is missing. *)
  Theorem links_faithful : faithful labels links.
  Proof.
    split.
    - intros l (a & b & first & [second _]%neighbours_later & [<- | <-])%in_links; now apply (in_map fst).
    - intros l (a & b & first & near & way)%in_links. destruct (neighbours_later _ _ _ near) as [second later].
      assert (true_link : encloses (link_of a b) (covers_at (point_of (snd a)) (point_of (snd b)))).
      { destruct (andb_prop _ _ (all_clear a first)) as [_ clear]. rewrite forallb_forall in clear.
        apply clear, andb_prop in near as [[far _]%andb_prop wide%Z.leb_le]. apply link_encloses; [| assumption].
        destruct (Qle_bool_spec (squared (snd a) (snd b)) (1 + steep)) as [| above]; [easy |].
        unfold Q2R at 1 in above. simpl in above. lra. }
      destruct way as [<- | <-]; apply encloses_covering; auto using encloses_reverse; lia.
    - intros i j t (differ & p & q & first & second & met%covers_meet). destruct (Z_lt_le_dec i j).
      + exists (link_of (i, p) (j, q)). split; [| easy]. apply in_links. exists (i, p), (j, q).
        repeat split; [assumption | eapply neighbours_complete; eassumption | now left].
      + exists (reverse (link_of (j, q) (i, p))). split; [| easy]. apply in_links. exists (j, q), (i, p).
        assert (j < i)%Z by lia. apply meet_sym in met.
        repeat split; [assumption | eapply neighbours_complete; eassumption | now right].
  Qed.
End All.

(** The later proofs know the links by [faithful] alone. *)
Global Opaque links_of has_clear_contacts.
