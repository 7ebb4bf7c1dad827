(** The best total of some labels under some rules, by dynamic programming along
    the labels.

    Only the upper bound needs a proof about the search. The ranges that it finds
    are checked against the rules before they count as a lower bound. *)
From Coq Require Import Reals ZArith List Bool Lia Lra.
From MaxTotal Require Import Statement common.Sums.
From MaxTotal Require Import checker.Claim checker.Lists checker.Tables checker.Circle checker.Ranges checker.Choices.
Import ListNotations.
Local Open Scope Z_scope.

(** The two labels do not both hit the interval. If they are one, the rule is hard: that label avoids it. *)
Record rule := { one : Z; other : Z; span : interval }.
Definition is_hard (r : rule) : bool := one r =? other r.
Definition obeys (g : Z -> range) (r : rule) : Prop := ~ (hits (g (one r)) (span r) /\ hits (g (other r)) (span r)).

(** A rule with its number, which is its bit in a choice. *)
Definition obstacle : Type := Z * rule.

Definition bits_of (obstacles : list obstacle) : Z := fold_right (fun o bits => Z.setbit bits (fst o)) 0 obstacles.

(** ** One label *)

(** The arcs from [from] that stop at an obstacle, and pass no hard one. *)
Definition arcs_from (label : Z) (obstacles : list obstacle) (from : Z) : list choice :=
  let ahead := map (fun o => (distance from (span (snd o)), o)) obstacles in
  let hard := filter (fun a => is_hard (snd (snd a))) ahead in
  let up_to length :=
    let passed := map snd (filter (fun a => fst a <? length) ahead) in
    {| taken := bits_of passed; worth := length; arcs := [(label, (from, length))] |} in
  map up_to (filter (fun length => forallb (fun a => length <=? fst a) hard) (map fst ahead)).

Definition options (label : Z) (obstacles : list obstacle) : list choice :=
  if existsb (fun o => is_hard (snd o)) obstacles
  then prune (nothing :: flat_map (fun o => arcs_from label obstacles (last (span (snd o)))) obstacles)
  else [{| taken := 0; worth := turn; arcs := [(label, (0, turn))] |}].

(** A set of obstacles has just their bits. *)
Lemma has_bits_of obstacles k : has (bits_of obstacles) k -> exists r, In (k, r) obstacles.
Proof.
  induction obstacles as [| [n r] rest IH]; [now intros ?%has_nothing |]. cbn [bits_of fold_right fst In].
  unfold Z.setbit. rewrite has_union, Z.shiftl_1_l. intros [[r' ?]%IH | bit]; [eauto |].
  destruct (Z_le_gt_dec 0 n); [| rewrite Z.pow_neg_r in bit by lia; now apply has_nothing in bit].
  unfold has in bit. rewrite Z.pow2_bits_eqb, Z.eqb_eq in bit by assumption. subst. eauto.
Qed.

(** Some option is as long as any range that avoids the hard obstacles, and takes only what that range hits. *)
Theorem options_offer label obstacles r : proper r ->
  (forall o, In o obstacles -> 0 <= radius (span (snd o)) /\ (is_hard (snd o) = true -> ~ hits r (span (snd o)))) ->
  offers (options label obstacles) (fun k => exists rule, In (k, rule) obstacles /\ hits r (span rule)) (width r).
Proof.
  intros [_ short] avoids. unfold options. destruct (existsb _ _) eqn:blocked.
  2: { eexists. repeat split; [now left | now intros k ?%has_nothing | assumption]. }
  apply prune_offers. destruct (Rle_lt_dec (width r) 0) as [hidden | shown].
  { exists nothing. repeat split; [now left | now intros k ?%has_nothing | assumption]. }
  apply existsb_exists in blocked as (wall & listed & hard). set (spans := map (fun o => span (snd o)) obstacles).
  assert (in_spans : forall o, In o obstacles -> In (span (snd o)) spans) by apply (in_map (fun o => span (snd o))).
  destruct (stretch r spans shown) with (missed := span (snd wall))
    as (? & ? & (back & <- & back_listed)%in_map_iff & (front & <- & front_listed)%in_map_iff & long & only); auto.
  { intros ? (o & <- & known)%in_map_iff. now apply avoids. }
  { now apply avoids. }
  set (from := last _) in *. set (length := distance from _) in *. eexists. split.
  - right. apply in_flat_map. exists back. split; [assumption |]. apply in_map with (x := length), filter_In. split.
    + rewrite map_map. apply in_map_iff. now exists front.
    + apply forallb_forall. intros ? [(o & <- & known)%in_map_iff is_wall]%filter_In.
      apply Z.leb_le, Z.nlt_ge. intros hit%only; auto. now apply (avoids o).
  - split; [| assumption].
    intros k (rule & (? & same & [(o & <- & known)%in_map_iff near%Z.ltb_lt]%filter_In)%in_map_iff)%has_bits_of.
    simpl in same. subst o. exists rule. split; [assumption | exact (only _ (in_spans _ known) near)].
Qed.

(** ** All labels *)

(** Past so many choices at a time, the search forgets what they took. The bounds
    then lie far apart, and the certificate is rejected in little time and memory. *)
Definition max_choices : Z := 200000.

Definition bounded (choices : list choice) : list choice :=
  if count choices <=? max_choices then choices else merge (map (fun c => forget (taken c) c) choices).

(** The best choices with one more label. Labels come from the last to the first,
    so a rule is closed at the first of its two, and its bit can be forgotten. *)
Definition extend (label : Z) (obstacles : list obstacle) (choices : list choice) : list choice :=
  let closed := bits_of (filter (fun o => label =? Z.min (one (snd o)) (other (snd o))) obstacles) in
  let all := options label obstacles in
  let fitting held := prune (map (forget closed) (filter (fun o => is_disjoint (taken o) held) all)) in
  let held c := Z.land (taken c) closed in
  let known := memoised (fun bits => bits) Z.eq_dec fitting (map held choices) in
  let longer c := let rest := forget closed c in map (fun o => join o rest) (known (held c)) in
  bounded (merge (flat_map longer choices)).

(** A bound on the number of choices loses nothing. *)
Lemma bounded_offers choices allowed goal : offers choices allowed goal -> offers (bounded choices) allowed goal.
Proof.
  unfold bounded. destruct (_ <=? _); [easy |]. intros (c & listed & only & enough). apply merge_offers.
  exists (forget (taken c) c). repeat split; [now apply (in_map (fun c => forget (taken c) c)) | | assumption].
  intros k ?%has_without. auto.
Qed.

(** An option and a choice that take nothing in common go together. *)
Lemma extend_offers label obstacles choices (new old : Z -> Prop) length goal :
  offers (options label obstacles) new length -> offers choices old goal -> (forall k, new k -> old k -> False) ->
  offers (extend label obstacles choices) (fun k => new k \/ old k) (length + goal).
Proof.
  intros (o & is_option & only_new & long) (c & listed & only_old & enough) apart.
  apply bounded_offers, merge_offers. set (closed := bits_of _).
  set (fitting := filter (fun o => is_disjoint (taken o) (Z.land (taken c) closed)) (options label obstacles)).
  destruct (prune_offers (map (forget closed) fitting) new length) as (p & kept & only & longer).
  { exists (forget closed o). repeat split; [| intros k ?%has_without; auto | assumption].
    apply in_map, filter_In. split; [assumption |]. apply is_disjoint_intro. intros k ? []%has_both. eauto. }
  exists (join p (forget closed c)). repeat split.
  - apply in_flat_map. exists c. split; [assumption |]. rewrite memoised_same. apply in_map_iff. now exists p.
  - intros k [| ?%has_without]%has_union; auto.
  - simpl. rewrite plus_IZR. lra.
Qed.

Definition search (labels : list Z) (rules : list rule) : list choice :=
  let all := numbered 0 rules in
  let as_one := buckets (fun o => one (snd o)) all in
  let as_other := buckets (fun o => other (snd o)) (filter (fun o => negb (is_hard (snd o))) all) in
  fold_right (fun label => extend label (bucket as_one label ++ bucket as_other label)) [nothing] labels.

Definition at_most (labels : list Z) (rules : list rule) : Z := maximum 0 (map worth (search labels rules)).

Section Above.
  Variables (rules : list rule) (g : Z -> range).
  Hypothesis obeyed : forall r, In r rules -> 0 <= radius (span r) /\ obeys g r.

  (** The label is one of the rule with this number, and hits its interval. *)
  Definition takes (label k : Z) : Prop :=
    exists r, In (k, r) (numbered 0 rules) /\ (one r = label \/ other r = label) /\ hits (g label) (span r).

  (** No two labels take the same rule. *)
  Lemma taken_once i j k : takes i k -> takes j k -> i = j.
  Proof.
    intros (r & listed & mine & hit) (r' & also & yours & hit'). destruct (numbered_once _ _ _ _ _ listed also).
    apply numbered_in, obeyed in listed as [_ apart]. unfold obeys in apart. intuition (subst; tauto).
  Qed.

  (** The invariant of the search: it keeps a choice that is as good as [g]. *)
  Lemma search_offers labels : NoDup labels -> (forall i, In i labels -> proper (g i)) ->
    offers (search labels rules) (fun k => exists i, In i labels /\ takes i k) (real_sum (fun i => width (g i)) labels).
  Proof.
    induction 1 as [| label labels new _ IH]; intros within.
    { exists nothing. repeat split; [now left | now intros k ?%has_nothing | apply Rle_refl]. }
    unfold search. cbn [fold_right]. fold (search labels rules). set (obstacles := _ ++ _).
    assert (mine : forall k r, In (k, r) obstacles ->
      In (k, r) (numbered 0 rules) /\ (one r = label \/ other r = label)).
    { intros k r [?%in_buckets | [?%filter_In ?]%in_buckets]%in_app_or; tauto. }
    assert (next : offers (options label obstacles) (takes label) (width (g label))).
    { destruct (options_offer label obstacles (g label)) as (c & listed & only & long); auto with datatypes.
      - intros [k r] [[solid apart]%numbered_in%obeyed ends]%mine. split; [assumption |]. simpl. intros same%Z.eqb_eq.
        unfold obeys in apart. rewrite <- same in *. intuition (subst; tauto).
      - exists c. repeat split; auto. intros k (r & []%mine & hit)%only. now exists r. }
    destruct (extend_offers _ _ _ _ _ _ _ next (IH (fun i later => within i (or_intror later)))) as (c & ? & only & ?).
    - intros k mine_too (i & later & theirs). now rewrite (taken_once _ _ _ mine_too theirs) in new.
    - exists c. repeat split; auto. intros k [| (i & ? & ?)]%only; eauto with datatypes.
  Qed.

  (** No ranges that obey the rules pass [at_most]. *)
  Theorem at_most_sound labels : NoDup labels -> (forall i, In i labels -> proper (g i)) ->
    (real_sum (fun i => width (g i)) labels <= IZR (at_most labels rules))%R.
  Proof.
    intros once within. destruct (search_offers labels once within) as (c & listed & _ & enough).
    now apply (Rle_trans _ _ _ enough), IZR_le, maximum_above, in_map.
  Qed.
End Above.

(** ** From below *)

(** Each label's start and length. *)
Definition plan : Type := table (Z * Z).
Definition start_in (p : plan) (label : Z) : Z := fst (get_or (0, 0) p label).
Definition length_in (p : plan) (label : Z) : Z := Z.max 0 (Z.min turn (snd (get_or (0, 0) p label))).
Definition range_in (p : plan) (label : Z) : range := arc (start_in p label) (length_in p label).

Definition misses (p : plan) (label : Z) (o : interval) : bool :=
  length_in p label <=? Z.max 0 (distance (start_in p label) o).
Definition follows (p : plan) (r : rule) : bool := misses p (one r) (span r) || misses p (other r) (span r).

(** The best plan that the search finds. One that breaks a rule is replaced by that which shows no label. *)
Definition best_plan (labels : list Z) (rules : list rule) : plan :=
  let best := fold_left (fun c d => if worth c <? worth d then d else c) (search labels rules) nothing in
  let found := table_of (arcs best) in
  if forallb (follows found) rules then found else empty.

(** The ranges of any plan are proper. *)
Lemma plan_proper p label : proper (range_in p label).
Proof. unfold range_in, length_in, turn. split; apply IZR_le; unfold turn; lia. Qed.

(** The best plan obeys the rules. *)
Theorem best_plan_obeys labels rules r : In r rules -> obeys (range_in (best_plan labels rules)) r.
Proof.
  intros listed [first%arc_hits second%arc_hits]. unfold best_plan in *. destruct (forallb _ _) eqn:checked.
  - rewrite forallb_forall in checked. apply checked in listed. unfold follows, misses in listed. lia.
  - now destruct first as [empty _].
Qed.
