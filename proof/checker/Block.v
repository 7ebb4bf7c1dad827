(** A block's best total for each value of its wires, from above and from below.

    Each link is seen from both of its labels. From either, it has a hard conflict
    in its direction, and a soft one a quarter of a turn to the left. A wire that
    is true gives each of its labels the soft conflict on its left. *)
From Coq Require Import Reals ZArith List Lia Lra FinFun.
From MaxTotal Require Import Statement common.Sums checker.Claim checker.Lists checker.Tables checker.Circle.
From MaxTotal Require Import checker.Arccos checker.Links checker.Labelings checker.Ranges checker.Search.
Import ListNotations.
Local Open Scope Z_scope.

(** One end of a wire, with what its block gains if the wire is true. *)
Record port := { wire : positive; gain : Z; lead : link }.
Record block := { members : list Z; inside : list link; ports : list port }.

Definition wires (b : block) : list positive := map wire (ports b).
Definition max_wires : Z := 4.

(** ** Shapes

    Labels count from the block's first, and angles from its first link, in whole
    ticks. So copies of a block that are moved or turned have one shape. *)

Record shape := { labels : list Z; inner_links : list link; stubs : list link }.

Definition base (b : block) : Z := hd 0 (members b).
Definition zero (b : block) : Z := hd 0 (map theta (map lead (ports b) ++ inside b)).
Definition round (grains : Z) : Z := (grains + grains_per_tick / 2) / grains_per_tick.

Definition local (b : block) (far : Z) (l : link) : link :=
  {| here := here l - base b; there := far - base b; theta := round (theta l - zero b); delta := round (delta l) |}.

Definition shape_of (b : block) : shape := {|
  labels := map (fun i => i - base b) (members b);
  inner_links := map (fun l => local b (there l) l) (inside b);
  stubs := map (fun p => local b (here (lead p)) (lead p)) (ports b)
|}.

(** ** Rules *)

(** The link's first label and [rival] do not both come within [radius] of its direction plus [offset]. *)
Definition forbid (l : link) (rival offset radius : Z) : rule :=
  {| one := here l; other := rival; span := {| middle := theta l + offset; radius := radius |} |}.

Definition hard_rule (l : link) : rule := forbid l (here l) 0 (delta l).
Definition soft_rule (l : link) : rule := forbid l (there l) quarter (delta l).
Definition test_rule (l : link) (sign : Z) : rule := forbid l (there l) (quarter + sign * delta l) 0.
Definition wire_rule (radius : link -> Z) (stub : link * bool) : rule :=
  let (l, value) := stub in forbid l (here l) (aside (negb value)) (radius l).

(** Where a soft conflict is tested: at both ends, or in a block with many wires at the middle alone. *)
Definition test_signs (s : shape) : list Z := if count (stubs s) =? max_wires then [0] else [-1; 1].

Definition loose_rules (s : shape) (values : list bool) : list rule :=
  flat_map (fun l => map (test_rule l) (test_signs s)) (inner_links s)
  ++ map (wire_rule (fun _ => 0)) (combine (stubs s) values) ++ map hard_rule (inner_links s ++ stubs s).

Definition strict_rules (s : shape) (values : list bool) : list rule :=
  map soft_rule (inner_links s)
  ++ map (wire_rule delta) (combine (stubs s) values) ++ map hard_rule (inner_links s ++ stubs s).

(** What trimming may cost. *)
Definition allowance (s : shape) : Z := 4 * count (labels s).

Definition upper_bound (s : shape) (values : list bool) : Z := at_most (labels s) (loose_rules s values) + allowance s.

Definition plan_for (s : shape) (values : list bool) : plan := best_plan (labels s) (strict_rules s values).
Definition lower_bound (s : shape) (values : list bool) : Z :=
  let p := plan_for s values in sum (length_in p) (labels s) - allowance s.

(** ** The bounds hold *)

Local Open Scope R_scope.

Definition links_at (b : block) : list link := inside b ++ map lead (ports b).

(** The middle of the link's soft conflict on one side. *)
Definition flank (l : link) (left : bool) : R := exact (theta l) + IZR (aside left).

(** Rounding moves an angle by at most half a tick. *)
Lemma round_near grains : - (1 / 2) <= IZR (round grains) - exact grains <= 1 / 2.
Proof.
  assert (near : (-2048 <= 4096 * round grains - grains <= 2048)%Z).
  { change (round grains) with ((grains + 2048) / 4096)%Z. Z.div_mod_to_equations. lia. }
  destruct near as [low%IZR_le high%IZR_le]. rewrite minus_IZR, mult_IZR in low, high.
  unfold exact, grains_per_tick. lra.
Qed.

(** So a local link is that near to the link. *)
Lemma local_near b far l :
  - (1 / 2) <= IZR (theta (local b far l)) - (exact (theta l) - exact (zero b)) <= 1 / 2 /\
  - (1 / 2) <= IZR (delta (local b far l)) - exact (delta l) <= 1 / 2.
Proof.
  generalize (round_near (theta l - zero b)), (round_near (delta l)). cbn [local theta delta].
  unfold exact. rewrite minus_IZR. lra.
Qed.

(** Its half width is not negative. *)
Lemma local_solid b far l : 0 <= inner l -> (0 <= delta (local b far l))%Z.
Proof. unfold inner. intros wide. apply Z.lt_pred_le, lt_IZR. pose proof (local_near b far l). simpl Z.pred. lra. Qed.

(** The links that have a hard rule. *)
Lemma in_local_links b k : In k (inner_links (shape_of b) ++ stubs (shape_of b)) ->
  exists far l, In l (links_at b) /\ k = local b far l.
Proof.
  unfold links_at. intros [(l & <- & ?)%in_map_iff | (p & <- & ?%(in_map lead))%in_map_iff]%in_app_or;
    eauto 6 with datatypes.
Qed.

Section Above.
  Variables (b : block) (f : Z -> range) (value : positive -> bool).
  Hypothesis hard_kept : forall l, In l (links_at b) ->
    0 <= inner l /\ ~ meets (f (here l)) (exact (theta l)) (inner l).
  Hypothesis soft_kept : forall l t, In l (inside b) -> - inner l <= t - flank l true <= inner l ->
    ~ (holds (f (here l)) t /\ holds (f (there l)) t).
  Hypothesis wires_kept : forall p, In p (ports b) ->
    ~ holds (f (here (lead p))) (flank (lead p) (negb (value (wire p)))).

  Let g (k : Z) : range := trim (exact (zero b)) (f (k + base b)%Z).

  (** The trimmed ranges obey the loose rules. *)
  Lemma loose_obeyed r : In r (loose_rules (shape_of b) (map value (wires b))) -> (0 <= radius (span r))%Z /\ obeys g r.
  Proof.
    unfold loose_rules, wires. rewrite map_map. cbn [shape_of stubs]. rewrite combine_maps, map_map.
    intros [test | [(p & <- & listed)%in_map_iff | (? & <- & listed)%in_map_iff]%in_app_or]%in_app_or.
    - apply in_flat_map in test as (? & (l & <- & listed)%in_map_iff & (sign & <- & known)%in_map_iff). split; [easy |].
      destruct (hard_kept l (in_or_app _ _ _ (or_introl listed))) as [wide _]. pose proof (local_near b (there l) l).
      assert (signs : (sign = 0 \/ sign = -1 \/ sign = 1)%Z)
        by (unfold test_signs in known; destruct (_ =? _)%Z; simpl in known; lia).
      intros [(s & s_near & first) (t & t_near & second)].
      cbn [test_rule forbid span middle radius one other] in *. rewrite !plus_IZR, mult_IZR in s_near, t_near.
      unfold g in first, second. cbn [local here there] in first, second. rewrite Z.sub_add in first, second.
      apply (soft_kept l (flank l true + IZR sign * inner l) listed); [destruct signs as [-> | [-> | ->]]; lra |].
      split; eapply holds_trim; eauto; unfold flank, inner, aside; destruct signs as [-> | [-> | ->]]; lra.
    - split; [easy |]. intros [(s & near & held) _]. pose proof (local_near b (here (lead p)) (lead p)).
      cbn [wire_rule forbid span middle radius one] in *. rewrite plus_IZR in near.
      unfold g in held. cbn [local here] in held. rewrite Z.sub_add in held.
      apply (wires_kept p listed), (holds_trim _ _ _ _ held). unfold flank. lra.
    - apply in_local_links in listed as (far & l & [wide clear]%hard_kept & ->). split; [now apply local_solid |].
      intros [hit _]. pose proof (local_near b far l). unfold hits, g in hit.
      cbn [hard_rule forbid span middle radius one] in hit.
      cbn [local here] in hit. rewrite Z.sub_add, Z.add_0_r in hit.
      apply clear, (meets_trim _ _ _ _ _ _ hit); unfold inner in *; lra.
  Qed.

  (** The block's labels do not pass the upper bound. *)
  Theorem upper_bound_sound : NoDup (members b) -> (forall i, In i (members b) -> proper (f i)) ->
    widths f (members b) <= IZR (upper_bound (shape_of b) (map value (wires b))).
  Proof.
    intros once within. unfold upper_bound, allowance. rewrite plus_IZR, mult_IZR.
    eapply Rle_trans; [| apply Rplus_le_compat_r, (at_most_sound _ g loose_obeyed)]; cbn [shape_of labels].
    - unfold count. rewrite real_sum_map, map_length. apply real_sum_le. intros i _.
      unfold g. rewrite Z.sub_add. apply trim_width.
    - apply Injective_map_NoDup; [intros i j; lia | assumption].
    - intros ? (i & <- & listed)%in_map_iff. unfold g. rewrite Z.sub_add. now apply trim_proper, within.
  Qed.
End Above.

Section Below.
  Variables (b : block) (value : positive -> bool).
  Let values := map value (wires b).
  Let planned := range_in (plan_for (shape_of b) values).

  (** The block's ranges for these values of the wires. *)
  Definition ranges (i : Z) : range := trim (- exact (zero b)) (planned (i - base b)%Z).

  Definition avoids (r : range) (l : link) (offset : Z) : Prop := ~ meets r (exact (theta l) + IZR offset) (outer l).

  (** A strict rule for a local link holds of the true one, with room to spare. *)
  Lemma strict_kept far l rival offset : 0 <= inner l ->
    In (forbid (local b far l) (rival - base b) offset (delta (local b far l))) (strict_rules (shape_of b) values) ->
    ~ (meets (ranges (here l)) (exact (theta l) + IZR offset) (outer l) /\
       meets (ranges rival) (exact (theta l) + IZR offset) (outer l)).
  Proof.
    intros wide%(local_solid b far)%IZR_le obeyed%(best_plan_obeys (labels (shape_of b))) [first second].
    pose proof (local_near b far l). apply obeyed. unfold hits. cbn [forbid span middle radius]. rewrite plus_IZR.
    split; [apply (meets_trim _ _ _ _ _ _ first) | apply (meets_trim _ _ _ _ _ _ second)]; unfold outer; lra.
  Qed.

  (** The ranges avoid the hard conflicts. *)
  Theorem hard_avoided l : 0 <= inner l -> In l (links_at b) -> avoids (ranges (here l)) l 0.
  Proof.
    intros wide listed met.
    assert (exists far, In (local b far l) (inner_links (shape_of b) ++ stubs (shape_of b))) as [far known].
    { apply in_app_or in listed as [| (p & <- & ?)%in_map_iff]; eexists; apply in_or_app; [left | right];
        apply in_map_iff; eauto. }
    apply (strict_kept far l (here l) 0 wide); [| easy].
    do 2 (apply in_or_app; right). now apply (in_map hard_rule) in known.
  Qed.

  (** Inside the block, a soft conflict is for one label alone. *)
  Theorem soft_shared l : 0 <= inner l -> In l (inside b) ->
    ~ (meets (ranges (here l)) (flank l true) (outer l) /\ meets (ranges (there l)) (flank l true) (outer l)).
  Proof.
    intros wide listed. apply (strict_kept (there l) l (there l) quarter wide), in_or_app. left.
    now apply (in_map (fun l => local b (there l) l)), (in_map soft_rule) in listed.
  Qed.

  (** A label at a wire avoids the conflict that the wire's value gives away. *)
  Theorem wire_avoided p : 0 <= inner (lead p) -> In p (ports b) ->
    avoids (ranges (here (lead p))) (lead p) (aside (negb (value (wire p)))).
  Proof.
    intros wide listed met. eapply (strict_kept (here (lead p)) _ (here (lead p)) _ wide); [| split; exact met].
    apply in_or_app. right. apply in_or_app. left. unfold values, wires. rewrite map_map. cbn [shape_of stubs].
    rewrite combine_maps, map_map. apply in_map_iff. now exists p.
  Qed.

  (** The ranges are proper. *)
  Lemma ranges_proper i : proper (ranges i).
  Proof. apply trim_proper, plan_proper. Qed.

  (** They reach the lower bound. *)
  Theorem lower_bound_sound : IZR (lower_bound (shape_of b) values) <= widths ranges (members b).
  Proof.
    unfold lower_bound, allowance, count. cbn [shape_of labels]. fold (shape_of b).
    rewrite minus_IZR, mult_IZR, real_sum_IZR, real_sum_map, map_length.
    generalize (real_sum_le _ (fun i => width (ranges i)) 4 (members b) (fun i _ => trim_width _ _)).
    unfold widths, count, planned. cbn [range_in arc width]. lra.
  Qed.
End Below.

(** ** Each shape is worked out once *)

Local Open Scope Z_scope.

Definition link_eq_dec (l k : link) : {l = k} + {l <> k}.
Proof. decide equality; apply Z.eq_dec. Defined.

Definition shape_eq_dec (s t : shape) : {s = t} + {s <> t}.
Proof. decide equality; apply list_eq_dec; apply link_eq_dec || apply Z.eq_dec. Defined.

Definition hash_shape (s : shape) : Z :=
  hash_list (flat_map (fun l => [here l; there l; theta l; delta l]) (inner_links s ++ stubs s)).
Definition hash_values (values : list bool) : Z := hash_list (map Z.b2z values).

Definition bounds (s : shape) : list bool -> Z * Z :=
  let both values := (upper_bound s values, lower_bound s values) in
  memoised hash_values (list_eq_dec Bool.bool_dec) both (settings (stubs s)).

Definition all_bounds (blocks : list block) : shape -> list bool -> Z * Z :=
  memoised hash_shape shape_eq_dec bounds (map shape_of blocks).

(** Memory changes no bound. *)
Theorem all_bounds_same blocks s values : all_bounds blocks s values = (upper_bound s values, lower_bound s values).
Proof. unfold all_bounds, bounds. now rewrite !memoised_same. Qed.

(** No later proof looks inside the search. *)
Global Opaque ranges upper_bound lower_bound all_bounds.
