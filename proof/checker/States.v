(** From the blocks' bounds to clauses on the wires.

    Values of a block's wires are bad if they keep the total at most at the limit,
    even with all other blocks at their best. Each gets a clause that forbids it. *)
From Coq Require Import ZArith List Bool Lia.
From MaxTotal Require Import Statement common.Sums checker.Lists checker.Clauses.
Import ListNotations.
Local Open Scope Z_scope.

(** A block's wires, and its bounds for each of their values, with the prices included. *)
Record summary := { variables : list positive; upper : list bool -> Z; lower : list bool -> Z }.

Definition upper_sum (blocks : list summary) (a : positive -> bool) : Z :=
  sum (fun b => upper b (map a (variables b))) blocks.
Definition lower_sum (blocks : list summary) (a : positive -> bool) : Z :=
  sum (fun b => lower b (map a (variables b))) blocks.

Definition best (b : summary) : Z := let all := map (upper b) (settings (variables b)) in maximum (hd 0 all) all.
Definition ceiling (blocks : list summary) : Z := sum best blocks.

(** The clause that is false just if the wires have these values. *)
Definition forbidding (wires : list positive) (values : list bool) : clause :=
  map (fun pair : positive * bool => if snd pair then Negated (fst pair) else Plain (fst pair)) (combine wires values).

(** It is false for those values. *)
Lemma forbidding_false a wires : ~ satisfies a (forbidding wires (map a wires)).
Proof.
  induction wires as [| w wires IH]; intros (l & listed & is_true); [easy |].
  destruct listed as [<- | later]; [| apply IH; now exists l].
  simpl in is_true. destruct (a w) eqn:value; simpl in is_true; now rewrite value in is_true.
Qed.

(** It is true for all others. *)
Lemma forbidding_true a wires : forall values, In values (settings wires) ->
  values = map a wires \/ satisfies a (forbidding wires values).
Proof.
  induction wires as [| w wires IH]; [intros ? [<- | []]; now left |].
  intros values (rest & [-> | (l & ? & ?)]%IH & first)%in_flat_map.
  - destruct first as [<- | [<- | []]]; destruct (a w) eqn:value; simpl; rewrite value; auto; right; eexists;
      (split; [now left | simpl; now rewrite value]).
  - right. exists l. split; [| assumption]. destruct first as [<- | [<- | []]]; now right.
Qed.

(** No values pass a block's best. *)
Lemma best_above b a : upper b (map a (variables b)) <= best b.
Proof. apply maximum_above, in_map, in_settings. Qed.

(** So none pass the ceiling. *)
Theorem ceiling_above blocks a : upper_sum blocks a <= ceiling blocks.
Proof. apply sum_le. intros b _. apply best_above. Qed.

Section Limit.
  (** [top] is the ceiling, which is worked out once. *)
  Variables (blocks : list summary) (top limit : Z).

  (** Each clause comes with the most that is possible if it is false. *)
  Definition block_cases (b : summary) : list (clause * Z) :=
    let others := top - best b in
    map (fun values => (forbidding (variables b) values, others + upper b values)) (settings (variables b)).
  Definition bad_cases : list (clause * Z) :=
    filter (fun case => snd case <=? limit) (([], top) :: flat_map block_cases blocks).

  Definition state_clauses : cnf := map fst bad_cases.
  Definition otherwise : Z := let all := map snd bad_cases in maximum (hd 0 all) all.

  Definition least_good (b : summary) : Z :=
    let others := top - best b in
    let good := map (lower b) (filter (fun values => limit <? others + upper b values) (settings (variables b))) in
    minimum (hd 0 good) good.
  Definition reached : Z := sum least_good blocks.

  (** If the clauses hold, all blocks have good values. *)
  Theorem model_reaches a : models a state_clauses -> limit < top /\ reached <= lower_sum blocks a.
  Proof.
    intros model. assert (good : forall c most, In (c, most) (([], top) :: flat_map block_cases blocks) ->
      ~ satisfies a c -> limit < most).
    { intros c most listed violated. apply Z.nle_gt. intros bad%Z.leb_le.
      now apply violated, model, (in_map fst _ (c, most)), filter_In. }
    split; [apply (good []); [now left | now intros (l & [] & _)] |].
    apply sum_le. intros b listed. apply minimum_below, in_map, filter_In. split; [apply in_settings |].
    eapply Z.ltb_lt, good, (forbidding_false a (variables b)). right.
    apply in_flat_map. exists b. split; [assumption |].
    apply in_map_iff. eauto using in_settings.
  Qed.

  (** Values that pass what any bad case allows satisfy the clauses. *)
  Theorem high_model a : top = ceiling blocks ->
    (forall case, In case bad_cases -> snd case < upper_sum blocks a) -> models a state_clauses.
  Proof.
    intros is_ceiling high ? (case & <- & bad)%in_map_iff. specialize (high case bad).
    apply filter_In in bad as [[<- | (b & listed & (values & <- & known)%in_map_iff)%in_flat_map] _]; simpl in *.
    - pose proof (ceiling_above blocks a). lia.
    - destruct (forbidding_true a _ _ known) as [-> |]; [| assumption].
      pose proof (sum_shortfall _ best blocks b (fun b _ => best_above b a) listed).
      unfold upper_sum, ceiling in *. lia.
  Qed.

  (** So if the clauses cannot be satisfied, no values pass [otherwise] or the limit. *)
  Theorem unsatisfiable_low a : top = ceiling blocks -> ~ satisfiable state_clauses ->
    upper_sum blocks a <= otherwise /\ upper_sum blocks a <= limit.
  Proof.
    intros is_ceiling none. split; apply Z.nlt_ge; intros high; apply none; exists a; apply (high_model a is_ceiling).
    - intros case bad. eapply Z.le_lt_trans, high. now apply maximum_above, in_map.
    - intros case [_ low%Z.leb_le]%filter_In. exact (Z.le_lt_trans _ _ _ low high).
  Qed.
End Limit.
