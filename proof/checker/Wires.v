(** The map is split into blocks. Every lawful labeling has values of the wires
    for which the blocks' upper bounds hold, and for any values the blocks' own
    ranges fit together. *)
From Coq Require Import Reals ZArith List Bool Lia Lra Permutation.
From MaxTotal Require Import Statement common.Sums checker.Claim checker.Lists checker.Tables checker.Circle.
From MaxTotal Require Import checker.Arccos checker.Links checker.Labelings checker.Block.
Import ListNotations.
Local Open Scope Z_scope.

(** What a block gains from those of its wires that are true. *)
Definition gains (b : block) (values : list bool) : Z :=
  sum (fun pair : port * bool => if snd pair then gain (fst pair) else 0) (combine (ports b) values).

(** The label at the link [l] cannot hold both of its soft conflicts, because the
    hard conflict of [k] reaches into the half of the turn that lies behind it. *)
Definition is_behind (l : link) (angle : Z) : bool :=
  (angle - theta l - right_angle) mod (4 * right_angle) <=? 2 * right_angle.
Definition is_barred (l k : link) : bool :=
  let reach := delta k - grains_per_tick / 4 in
  (here k =? here l) && (is_behind l (theta k - reach) || is_behind l (theta k + reach)).
Definition has_two_valued_wires (b : block) : bool :=
  forallb (fun p => existsb (is_barred (lead p)) (links_at b)) (ports b).

Section Split.
  (** [home] gives each label's block, and [price] each wire's price. Nothing is assumed of either. *)
  Variables (sites : list (Z * site)) (links : list link) (home price : Z -> Z).

  Definition is_wire (l : link) : bool := negb (home (here l) =? home (there l)).
  Definition all_wires : list (Z * link) := numbered 1 (filter is_wire links).

  Definition ends (w : Z * link) : list port :=
    [{| wire := Z.to_pos (fst w); gain := price (fst w); lead := snd w |};
     {| wire := Z.to_pos (fst w); gain := - price (fst w); lead := reverse (snd w) |}].

  Definition all_ports : list port := flat_map ends all_wires.
  Definition all_inside : list link := both_ways (filter (fun l => negb (is_wire l)) links).
  Definition homes : list Z := distinct empty (map home (map fst sites)).

  Definition block_at : Z -> block :=
    let members := buckets home (map fst sites) in
    let inside := buckets (fun l => home (here l)) all_inside in
    let ports := buckets (fun p => home (here (lead p))) all_ports in
    fun h => {| members := bucket members h; inside := bucket inside h; ports := bucket ports h |}.

  (** In the order of their first labels. *)
  Definition blocks : list block := map block_at homes.

  Local Open Scope R_scope.
  Hypothesis once : NoDup (map fst sites).
  Hypothesis true_links : faithful sites links.

  (** Each label's block is listed. *)
  Lemma in_homes i : In i (map fst sites) -> In (home i) homes.
  Proof. intros listed. apply in_distinct. split; [now apply in_map | reflexivity]. Qed.

  (** A link inside a block is a link, and has both labels there. *)
  Lemma inside_link l : In l all_inside -> In l (both_ways links) /\ home (there l) = home (here l).
  Proof.
    intros (k & [listed same]%filter_In & way)%in_flat_map. split; [apply in_flat_map; eauto |].
    unfold is_wire in same. destruct way as [<- | [<- | []]]; simpl; lia.
  Qed.

  (** A port's lead is a link. *)
  Lemma port_link p : In p all_ports -> In (lead p) (both_ways links).
  Proof.
    intros ([n l] & [listed _]%numbered_in%filter_In & way)%in_flat_map. apply in_flat_map. exists l.
    destruct way as [<- | [<- | []]]; simpl; auto.
  Qed.

  (** So all that a block has are links. *)
  Lemma block_link h l : In l (links_at (block_at h)) -> In l (both_ways links).
  Proof.
    intros [[? _]%in_buckets | (p & <- & [? _]%in_buckets)%in_map_iff]%in_app_or;
      [now apply inside_link | now apply port_link].
  Qed.

  (** The total is that of the blocks. *)
  Lemma widths_by_blocks f : widths f (map fst sites) = real_sum (fun h => widths f (members (block_at h))) homes.
  Proof.
    unfold widths. rewrite <- real_sum_flat_map. symmetry.
    apply real_sum_permutation, buckets_partition; [apply distinct_once | exact in_homes].
  Qed.

  (** What one block gains from a wire, the other pays. *)
  Theorem gains_cancel value : sum (fun b => gains b (map value (wires b))) blocks = 0%Z.
  Proof.
    set (earned p := if value (wire p) then gain p else 0%Z). unfold blocks.
    rewrite sum_map, (sum_ext _ (fun h => sum earned (ports (block_at h)))).
    - rewrite <- sum_flat_map, (sum_permutation _ _ all_ports).
      + unfold all_ports. rewrite sum_flat_map. apply sum_zero. intros w _.
        unfold earned. simpl. destruct (value _); lia.
      + apply buckets_partition; [apply distinct_once |]. intros p ?%port_link. now apply in_homes, true_links.
    - intros h _. unfold gains, wires. induction (ports _); simpl; [| f_equal]; auto.
  Qed.

  Section Above.
    Variable f : Z -> range.
    Hypothesis kept : lawful sites f.
    Hypothesis two_valued : forall b, In b blocks -> has_two_valued_wires b = true.

    (** A label avoids the inner part of a hard conflict. *)
    Lemma hard_kept l : In l (both_ways links) -> 0 <= inner l /\ ~ meets (f (here l)) (exact (theta l)) (inner l).
    Proof.
      intros (wide & within & _)%true_links. split; [assumption |]. now intros (t & [? _]%within%kept & held).
    Qed.

    (** Two labels are not both shown in the inner part of a soft one. *)
    Lemma soft_kept l t : In l (both_ways links) -> - inner l <= t - flank l true <= inner l ->
      ~ (holds (f (here l)) t /\ holds (f (there l)) t).
    Proof.
      intros (_ & within & _)%true_links near. replace t with (t - IZR quarter + IZR quarter) by lra.
      apply kept, within. unfold flank, aside in near. lra.
    Qed.

    (** A barred label does not hold the middles of both soft conflicts. *)
    Lemma barred l k : In l (both_ways links) -> In k (both_ways links) -> is_barred l k = true ->
      ~ (holds (f (here l)) (flank l true) /\ holds (f (here l)) (flank l false)).
    Proof.
      intros [wide ahead]%hard_kept [also behind]%hard_kept [same%Z.eqb_eq reaches]%andb_prop [left right].
      assert (exists angle, is_behind l angle = true /\ - inner k <= exact angle - exact (theta k) <= inner k)
        as (angle & back%Z.leb_le & near).
      { apply orb_prop in reaches as [? | ?]; eexists; (split;
          [eassumption |]); change (grains_per_tick / 4)%Z with 1024%Z;
          unfold inner, exact, grains_per_tick in *; rewrite ?plus_IZR, !minus_IZR; lra. }
      assert (exists n, 0 <= angle - theta l - right_angle - 4 * right_angle * n <= 2 * right_angle)%Z
        as (n & low%IZR_le & high%IZR_le).
      { exists ((angle - theta l - right_angle) / (4 * right_angle))%Z. rewrite <- Z.mod_eq by easy.
        split; [now apply Z.mod_pos_bound | assumption]. }
      unfold right_angle in low, high. rewrite !minus_IZR, !mult_IZR in low. rewrite !minus_IZR, !mult_IZR in high.
      destruct (holds_both_sides _ _ (exact angle - IZR turn * IZR n) left right) as [held | held].
      - unfold exact, turn, quarter, grains_per_tick in *. lra.
      - apply ahead. eexists. split; [| exact held]. lra.
      - apply behind. exists (exact angle). split; [assumption |]. rewrite same. apply (holds_turned _ _ _ (- n) held).
        rewrite opp_IZR. lra.
    Qed.

    Definition holds_side (l : link) (left : bool) : Prop := holds (f (here l)) (flank l left).

    (** No label at a wire does. *)
    Lemma port_barred p : In p all_ports -> ~ (holds_side (lead p) true /\ holds_side (lead p) false).
    Proof.
      intros listed. pose proof (port_link p listed) as is_link. set (h := home (here (lead p))).
      assert (checked : has_two_valued_wires (block_at h) = true) by now apply two_valued, in_map, in_homes, true_links.
      unfold has_two_valued_wires in checked. rewrite forallb_forall in checked.
      specialize (checked p (proj2 (in_buckets _ _ _ _) (conj listed eq_refl))).
      apply existsb_exists in checked as (k & ?%block_link & ?). now apply (barred _ k).
    Qed.

    (** What is on the left of one label of a link is on the right of the other. *)
    Lemma sides_differ l left : In l links -> ~ (holds_side l left /\ holds_side (reverse l) (negb left)).
    Proof.
      intros listed [mine yours]. assert (In l (both_ways links) /\ In (reverse l) (both_ways links)) as [forth back]
        by (split; apply in_flat_map; exists l; simpl; auto).
      destruct (hard_kept l forth) as [wide _]. unfold holds_side in *. destruct left.
      - apply (soft_kept l (flank l true) forth); [lra |]. split; [assumption |]. apply (holds_turned _ _ _ 0 yours).
        unfold flank. rewrite theta_reverse. cbn [negb aside]. rewrite opp_IZR. lra.
      - apply (soft_kept _ (flank (reverse l) true) back); [change (inner (reverse l)) with (inner l); lra |].
        split; [assumption |]. apply (holds_turned _ _ _ (-1) mine).
        unfold flank. rewrite theta_reverse. cbn [aside]. rewrite opp_IZR. unfold turn, quarter. lra.
    Qed.

    (** So every wire has a value that takes nothing from either end: it is true if either holds its left. *)
    Lemma wire_values : exists value : positive -> bool,
      forall p, In p all_ports -> ~ holds_side (lead p) (negb (value (wire p))).
    Proof.
      set (leans w := exists l, In (Zpos w, l) all_wires /\ (holds_side l true \/ holds_side (reverse l) true)).
      exists (fun w => if ClassicalDedekindReals.sig_not_dec (leans w) then true else false).
      intros p ([n l] & listed & way)%in_flat_map.
      assert (number : Zpos (Z.to_pos n) = n) by (apply in_numbered in listed; lia).
      assert (is_link : In l links) by now apply numbered_in, filter_In in listed.
      assert (barred_ends : Forall (fun p => ~ (holds_side (lead p) true /\ holds_side (lead p) false)) (ends (n, l))).
      { apply Forall_forall. intros q ?. apply port_barred, in_flat_map. eauto. }
      apply Forall_cons_iff in barred_ends as [first second%Forall_inv].
      assert (meaning : leans (Z.to_pos n) <-> holds_side l true \/ holds_side (reverse l) true).
      { unfold leans. rewrite number. split; [| eauto]. intros (k & also & ?).
        now rewrite (numbered_once _ _ _ _ _ listed also). }
      generalize (sides_differ l true is_link), (sides_differ l false is_link).
      destruct way as [<- | [<- | []]]; cbn [wire lead fst snd] in *;
        destruct (ClassicalDedekindReals.sig_not_dec _) as [leaning | leaning]; rewrite meaning in leaning;
        cbn [negb]; clear - first second leaning; tauto.
    Qed.

    (** The labeling has values of the wires for which it does not pass the blocks' upper bounds. *)
    Theorem blocks_above : exists value,
      widths f (map fst sites) <= IZR (sum (fun b => upper_bound (shape_of b) (map value (wires b))) blocks).
    Proof.
      destruct wire_values as [value fits]. exists value. unfold blocks.
      rewrite widths_by_blocks, sum_map, real_sum_IZR.
      apply real_sum_monotone. intros h _. apply upper_bound_sound.
      - intros l ?%block_link. now apply hard_kept.
      - intros l t [[? _]%inside_link _]%in_buckets. now apply soft_kept.
      - intros p [? _]%in_buckets. now apply fits.
      - cbn [block_at members]. rewrite bucket_filter. now apply NoDup_filter.
      - intros i [? _]%in_buckets. now apply kept.
    Qed.
  End Above.

  Section Below.
    Variable value : positive -> bool.
    Let f (i : Z) : range := ranges (block_at (home i)) value i.

    Definition respects (l : link) : Prop :=
      avoids (f (here l)) l 0 /\
      ~ (meets (f (here l)) (flank l true) (outer l) /\ meets (f (there l)) (flank l true) (outer l)).

    (** The ranges respect the links inside a block. *)
    Lemma inside_respected l : In l all_inside -> respects l.
    Proof.
      intros listed. destruct (inside_link l listed) as [[wide _]%true_links same].
      assert (In l (inside (block_at (home (here l))))) by now apply in_buckets.
      unfold respects, f. rewrite same.
      split; [apply hard_avoided | apply soft_shared]; unfold links_at; auto with datatypes.
    Qed.

    (** At a port they avoid the hard conflict, and the soft one that is given away. *)
    Lemma port_respected p : In p all_ports ->
      avoids (f (here (lead p))) (lead p) 0 /\ avoids (f (here (lead p))) (lead p) (aside (negb (value (wire p)))).
    Proof.
      intros listed. pose proof (port_link p listed) as [wide _]%true_links.
      assert (In p (ports (block_at (home (here (lead p)))))) by now apply in_buckets.
      unfold f. split; [apply hard_avoided | now apply wire_avoided]; [assumption |].
      apply in_or_app. right. now apply in_map.
    Qed.

    (** So they respect a wire from both of its ends. *)
    Lemma wire_respected n l : In (n, l) all_wires -> respects l /\ respects (reverse l).
    Proof.
      intros listed. assert (both : forall p, In p (ends (n, l)) -> In p all_ports)
        by (intros; apply in_flat_map; eauto).
      destruct (port_respected _ (both _ (or_introl eq_refl))) as [hard first].
      destruct (port_respected _ (both _ (or_intror (or_introl eq_refl)))) as [hard' second].
      cbn [lead wire fst snd] in *. unfold avoids in first, second. rewrite theta_reverse in second.
      repeat split; try assumption; unfold flank; rewrite ?theta_reverse; intros [mine yours];
        destruct (value _); cbn [negb aside] in *; rewrite ?opp_IZR in *; auto.
      - apply second, (meets_turned _ _ _ _ 0 yours). lra.
      - apply first, (meets_turned _ _ _ _ 1 yours). unfold turn, quarter. lra.
    Qed.

    (** They respect every link. *)
    Lemma all_respected l : In l (both_ways links) -> respects l.
    Proof.
      intros (k & listed & way)%in_flat_map. destruct (is_wire k) eqn:crosses.
      - destruct (has_number (filter is_wire links) k) with (k := 1%Z) as [n []%wire_respected];
          [now apply filter_In |].
        now destruct way as [<- | [<- | []]].
      - apply inside_respected, in_flat_map. exists k. rewrite filter_In, crosses. auto.
    Qed.

    (** For any values of the wires, a lawful labeling reaches the blocks' lower bounds. *)
    Theorem blocks_below : exists f, lawful sites f /\
      IZR (sum (fun b => lower_bound (shape_of b) (map value (wires b))) blocks) <= widths f (map fst sites).
    Proof.
      exists f. split; [split; [intros i _; exact (ranges_proper (block_at (home i)) value i) |] |].
      - intros i j t covered. destruct (link_found _ _ true_links _ _ _ covered) as (l & listed & <- & <-).
        destruct (all_respected l listed) as [hard soft].
        apply (link_true _ _ true_links l listed) in covered as [n near].
        split; [intros held; apply hard | intros [mine yours]; apply soft; split].
        all: eapply (meets_turned _ _ _ _ n); [| reflexivity].
        all: eexists; (split; [| eassumption]); unfold flank, aside; lra.
      - unfold blocks. rewrite widths_by_blocks, sum_map, real_sum_IZR.
        apply real_sum_monotone. intros h _. eapply Rle_trans; [apply lower_bound_sound | apply Req_le].
        unfold widths, real_sum. f_equal. apply map_ext_in. now intros i [_ <-]%in_buckets.
    Qed.
  End Below.
End Split.
