(** The checker, and at the end its theorem. *)
From Coq Require Import Reals ZArith QArith Qreals List Bool Lia Lra FinFun.
From MaxTotal Require Import Statement common.Sums checker.Claim checker.Lists checker.Tables checker.Circle.
From MaxTotal Require Import checker.Links checker.Labelings checker.Block checker.Wires checker.Clauses checker.States.
Import ListNotations.
Local Open Scope Z_scope.

(** Nothing is assumed of a certificate, so its reader needs no trust. *)
Record certificate := {
  block_of_label : list Z;
  prices : list Z;
  own_formula : cnf;
  wire_of_variable : list literal;
  first_defined : positive;
  definitions : list clause;
  literal_of_wire : list literal;
  true_wires : list Z;
  states_to_formula : list step;
  formula_to_states : list step;
  refutation : list step
}.

Inductive derivation := StatesToFormula | FormulaToStates | Refutation.

(** Why a certificate is rejected. A number is a label, a count of wires, or a step. *)
Inductive reason :=
  | AnotherFormula | NoGap | TooClose (label : Z) | PricesFor (wires : Z)
  | TooManyWires (label : Z) | TakesBoth (label : Z) | GoodStatesLow | CeilingHigh | ValuesLow
  | NotDefinedInOrder | BadStep (d : derivation) (number : Z) | GoalMissed (d : derivation).

(** ** Conditions, one after the other *)

Definition outcome (A : Type) : Type := A + reason.
Notation "x <- first ;; rest" := (match first with inl x => rest | inr why => inr why end)
  (at level 61, first at next level, right associativity).

Definition require (condition : bool) (why : reason) : outcome unit := if condition then inl tt else inr why.
Definition require_each {A} (condition : A -> bool) (l : list A) (why : A -> reason) : outcome unit :=
  match find (fun x => negb (condition x)) l with None => inl tt | Some x => inr (why x) end.

(** A sequence succeeds only if both of its parts do. *)
Lemma passed {A B} (first : outcome A) (rest : A -> outcome B) result :
  (x <- first ;; rest x) = inl result -> exists x, first = inl x /\ rest x = inl result.
Proof. destruct first; [eauto | easy]. Qed.

(** What is required holds. *)
Lemma required condition why x : require condition why = inl x -> condition = true.
Proof. now destruct condition. Qed.

(** So does what is required of each. *)
Lemma required_each {A} condition (l : list A) why x :
  require_each condition l why = inl x -> forall y, In y l -> condition y = true.
Proof.
  unfold require_each. destruct (find _ l) eqn:none; [easy |]. intros _ y ?%(find_none _ _ none). now apply negb_false_iff.
Qed.

(** ** The map *)

Definition summarise (bounds : shape -> list bool -> Z * Z) (b : block) : summary :=
  let both := bounds (shape_of b) in
  {| variables := wires b;
     upper := fun values => fst (both values) + gains b values;
     lower := fun values => snd (both values) + gains b values |}.

Definition check_map (m : instance) (c : certificate) : outcome (list summary) :=
  let labels := numbered 0 (sites m) in
  let grid := grid_of labels in
  _ <- require_each (has_clear_contacts grid) labels (fun a => TooClose (fst a)) ;;
  let links := links_of grid labels in
  let home := get_or 0 (table_of (numbered 0 (block_of_label c))) in
  let price := get_or 0 (table_of (numbered 1 (prices c))) in
  let wire_count := count (all_wires links home) in
  _ <- require (count (prices c) =? wire_count) (PricesFor wire_count) ;;
  let blocks := blocks labels links home price in
  _ <- require_each (fun b => count (ports b) <=? max_wires) blocks (fun b => TooManyWires (base b)) ;;
  _ <- require_each has_two_valued_wires blocks (fun b => TakesBoth (base b)) ;;
  inl (map (summarise (all_bounds blocks)) blocks).

(** The optimum lies between the blocks' sums. *)
Theorem check_map_sound m c blocks : check_map m c = inl blocks ->
  (forall a, optimum_at_least m (radians (IZR (lower_sum blocks a)))) /\
  (forall f, valid (anchors m) f -> exists a, (total (anchors m) f <= radians (IZR (upper_sum blocks a)))%R).
Proof.
  intros (? & clear & (? & _ & (? & _ & (? & two_valued & [= <-])%passed)%passed)%passed)%passed.
  pose proof (links_faithful _ (required_each _ _ _ _ clear)) as true_links.
  assert (once : NoDup (map fst (numbered 0 (sites m)))).
  { rewrite label_numbers. apply Injective_map_NoDup; [exact Nat2Z.inj | apply seq_NoDup]. }
  set (home := get_or 0 _) in *. set (price := get_or 0 (table_of (numbered 1 _))) in *. split.
  - intros a. destruct (blocks_below _ _ home price true_links a) as (f & (F & is_valid & same)%in_radians & high).
    exists F. split; [assumption |]. rewrite same, <- radians_le. eapply Rle_trans, high. apply IZR_le.
    unfold lower_sum. rewrite sum_map. cbn [summarise lower variables].
    rewrite sum_add, gains_cancel, Z.add_0_r by assumption.
    apply sum_le. intros b _. now rewrite all_bounds_same.
  - intros F (f & is_lawful & ->)%in_ticks.
    destruct (blocks_above _ _ home price once true_links f is_lawful (required_each _ _ _ _ two_valued)) as [a low].
    exists a. rewrite <- radians_le. apply (Rle_trans _ _ _ low), IZR_le.
    unfold upper_sum. rewrite sum_map. cbn [summarise upper variables].
    rewrite sum_add, gains_cancel, Z.add_0_r by assumption.
    apply sum_le. intros b _. now rewrite all_bounds_same.
Qed.

(** ** The formula *)

Definition check_derivation (d : derivation) premises steps names goals : outcome unit :=
  match consequences premises steps with
  | inl all => require (reaches all names goals) (GoalMissed d)
  | inr number => inr (BadStep d number)
  end.

(** A derivation carries satisfiability from its premises to its goals. *)
Lemma check_derivation_sound d premises steps names goals x :
  check_derivation d premises steps names goals = inl x -> satisfiable premises -> satisfiable goals.
Proof.
  unfold check_derivation. destruct (consequences _ _) as [all |] eqn:derived; [| easy].
  intros found%required [a model].
  now apply (reaches_sound a _ _ _ found), (consequences_sound _ _ _ _ derived).
Qed.

Definition check_equivalence (states : cnf) (c : certificate) : outcome unit :=
  let own := own_formula c in
  let new := first_defined c in
  _ <- check_derivation StatesToFormula states (states_to_formula c) (wire_of_variable c) own ;;
  _ <- require (forallb (is_before new) own && are_in_order new (definitions c)) NotDefinedInOrder ;;
  check_derivation FormulaToStates (own ++ defining_all new (definitions c))
    (formula_to_states c) (literal_of_wire c) states.

(** The two derivations make the blocks' clauses as satisfiable as the formula. *)
Theorem check_equivalence_sound states c x :
  check_equivalence states c = inl x -> satisfiable states <-> satisfiable (own_formula c).
Proof.
  intros (? & forth & (? & [earlier ordered]%required%andb_prop & back)%passed)%passed.
  split; [exact (check_derivation_sound _ _ _ _ _ _ forth) |].
  intros some. now apply (check_derivation_sound _ _ _ _ _ _ back), definitions_sound.
Qed.

(** ** The claim *)

(** The threshold, plus so many quarters of the gap. *)
Definition level (m : instance) (quarters : Z) : Q := threshold m + (quarters # 4) * gap m.

(** The same among the reals. *)
Lemma level_exact m quarters : Q2R (level m quarters) = (Q2R (threshold m) + IZR quarters * Q2R (gap m) / 4)%R.
Proof. unfold level. rewrite Q2R_plus, Q2R_mult. change (Q2R (quarters # 4)) with (IZR quarters / 4)%R. lra. Qed.

Definition is_listed (wires : list Z) : positive -> bool :=
  let listed := table_of (map (fun w => (w, true)) wires) in fun w => get_or false listed (Zpos w).

(** If the certificate holds, a lower and an upper bound on the optimum, in ticks. *)
Definition check (what : claim) (m : instance) (formula : cnf) (c : certificate) : outcome (Z * Z) :=
  _ <- require (includes formula (own_formula c) && includes (own_formula c) formula) AnotherFormula ;;
  _ <- require (negb (Qle_bool (gap m) 0)) NoGap ;;
  blocks <- check_map m c ;;
  let top := ceiling blocks in
  let limit := ticks_below (level m (-3)) in
  let near := ticks_above (level m (-1)) in
  _ <- require ((top <=? limit) || (near <=? reached blocks top limit)) GoodStatesLow ;;
  _ <- require (top <=? ticks_below (level m 1)) CeilingHigh ;;
  _ <- check_equivalence (state_clauses blocks top limit) c ;;
  let found := lower_sum blocks (is_listed (true_wires c)) in
  match what with
  | Equivalent => inl (found, top)
  | AtThreshold => _ <- require (near <=? found) ValuesLow ;; inl (found, top)
  | BelowThreshold =>
      _ <- check_derivation Refutation (own_formula c) (refutation c) [] [[]] ;; inl (found, otherwise blocks top limit)
  end.

Local Open Scope R_scope.

(** If the checker accepts, the claim holds of the real squares at the map's
    anchors, and the optimum lies between the two bounds. *)
Theorem check_sound what m formula c low high : check what m formula c = inl (low, high) ->
  claim_holds what m formula /\ optimum_at_least m (radians (IZR low)) /\ optimum_at_most m (radians (IZR high)).
Proof.
  intros (? & [own given]%required%andb_prop & (? & has_gap%required & rest)%passed)%passed.
  apply passed in rest as (blocks & [below above]%check_map_sound & rest). cbv zeta in rest.
  apply passed in rest as (? & good%required & (? & capped%required%Z.leb_le & rest)%passed).
  apply passed in rest as (? & same%check_equivalence_sound & verdict).
  assert (same_formula : satisfiable formula <-> satisfiable (own_formula c)) by (split; now apply includes_sound).
  rewrite <- same_formula in same. set (limit := ticks_below (level m (-3))) in *.
  assert (positive : 0 < Q2R (gap m)).
  { rewrite <- RMicromega.Q2R_0. now destruct (Qle_bool_spec (gap m) 0). }
  assert (at_most : forall n bound,
    (forall a, upper_sum blocks a <= n)%Z -> radians (IZR n) <= bound -> optimum_at_most m bound).
  { intros n bound each small f [a ?]%above. pose proof (proj1 (radians_le _ _) (IZR_le _ _ (each a))). lra. }
  assert (near : forall a, (ticks_above (level m (-1)) <= lower_sum blocks a)%Z ->
    optimum_at_least m (Q2R (threshold m) - Q2R (gap m) / 4)).
  { intros a large%ticks_above_ge. rewrite level_exact in large.
    destruct (below a) as (f & ? & ?). exists f. split; [easy | lra]. }
  assert (low_sums := fun a (none : ~ satisfiable formula) =>
    unsatisfiable_low blocks _ limit a eq_refl (fun some => none (proj1 same some))).
  assert (equivalence : equivalent m formula).
  { split; [assumption |]. split; [intros [a [? ?]%model_reaches]%same; split | intros none].
    - apply (near a). lia.
    - apply (at_most _ _ (ceiling_above blocks)). apply ticks_below_le in capped. rewrite level_exact in capped. lra.
    - apply (at_most limit); [intros a; now apply low_sums |].
      pose proof (ticks_below_le (level m (-3)) limit (Z.le_refl _)) as small. rewrite level_exact in small. lra. }
  pose proof (at_most _ _ (ceiling_above blocks) (Rle_refl _)) as under_ceiling. unfold claim_holds. destruct what.
  - injection verdict as <- <-. auto.
  - apply passed in verdict as (? & (f & is_valid & ?)%required%Z.leb_le%near & [= <- <-]).
    enough (satisfiable formula) by auto. destruct (above f is_valid) as [a high_sum].
    apply same. exists a. apply high_model; [reflexivity |]. intros case [_ bad%Z.leb_le]%filter_In.
    apply (Z.le_lt_trans _ _ _ bad), Z.nle_gt. intros small%ticks_below_le. rewrite level_exact in small. lra.
  - apply passed in verdict as (? & refuted & [= <- <-]).
    assert (none : ~ satisfiable formula).
    { intros [a model]%same_formula%(check_derivation_sound _ _ _ _ _ _ refuted).
      now destruct (model [] (or_introl eq_refl)). }
    split; [| split]; auto. eapply at_most, Rle_refl. intros a. now apply low_sums.
Qed.
