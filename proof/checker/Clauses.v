(** Clausal proofs with hints, whose only rule is reverse unit propagation.

    The invariant: every clause that has a number is true whenever the premises are. *)
From Coq Require Import ZArith List Bool Lia.
From MaxTotal Require Import Statement common.Sums checker.Lists checker.Tables.
Import ListNotations.
Local Open Scope Z_scope.

Definition clause : Type := list literal.
Definition satisfies (a : positive -> bool) (c : clause) : Prop := exists l, In l c /\ truth a l = true.
Definition models (a : positive -> bool) (formula : cnf) : Prop := forall c, In c formula -> satisfies a c.

Definition negate (l : literal) : literal := match l with Plain v => Negated v | Negated v => Plain v end.
Definition code (l : literal) : Z := match l with Plain v => Zpos v | Negated v => Zneg v end.
Definition same_literal (l k : literal) : bool := code l =? code k.
Definition occurs (c : clause) (l : literal) : bool := existsb (same_literal l) c.

(** A negated literal has the other value. *)
Lemma truth_negate a l : truth a (negate l) = negb (truth a l).
Proof. destruct l; simpl; now rewrite ?negb_involutive. Qed.

(** A code stands for one literal. *)
Lemma code_once l k : code l = code k -> l = k.
Proof. destruct l, k; simpl; congruence. Qed.

(** [occurs] finds only what is there. *)
Lemma occurs_in c l : occurs c l = true -> In l c.
Proof. now intros (k & listed & ->%Z.eqb_eq%code_once)%existsb_exists. Qed.

(** ** One step *)

Record step := { number : Z; derived : clause; hints : list Z }.

Definition falsify (false_ones : table unit) (l : literal) : table unit := set false_ones (code l) tt.
Definition is_open (false_ones : table unit) (l : literal) : bool := if get false_ones (code l) then false else true.

(** Each hinted clause has one literal left, which is then true, until one has none. *)
Fixpoint contradicts (known : table clause) (false_ones : table unit) (hints : list Z) : bool :=
  match hints with
  | [] => false
  | hint :: later =>
      match option_map (filter (is_open false_ones)) (get known hint) with
      | None => false
      | Some [] => true
      | Some (l :: others) => forallb (same_literal l) others && contradicts known (falsify false_ones (negate l)) later
      end
  end.

(** The [clauses] with all that the steps derive, or else the number of the first step that fails. *)
Fixpoint derive (known : table clause) (clauses : cnf) (steps : list step) : cnf + Z :=
  match steps with
  | [] => inl clauses
  | s :: later =>
      let is_new := if get known (number s) then false else true in
      if is_new && contradicts known (fold_left falsify (derived s) empty) (hints s)
      then derive (set known (number s) (derived s)) (derived s :: clauses) later
      else inr (number s)
  end.
Definition consequences (premises : cnf) (steps : list step) : cnf + Z :=
  derive (table_of (numbered 1 premises)) premises steps.

Section Sound.
  Variable a : positive -> bool.

  Definition all_true (known : table clause) : Prop := forall n c, get known n = Some c -> satisfies a c.
  Definition all_false (false_ones : table unit) : Prop := forall l, truth a l = true -> is_open false_ones l = true.

  (** A false literal may join the false ones. *)
  Lemma falsify_sound false_ones l : all_false false_ones -> truth a l = false -> all_false (falsify false_ones l).
  Proof.
    intros old is_false k is_true. unfold is_open, falsify. rewrite get_set.
    destruct (Z.eq_dec _ _) as [->%code_once |]; [congruence | now apply old].
  Qed.

  (** True clauses and false literals give no contradiction. *)
  Lemma contradicts_sound known hints : all_true known ->
    forall false_ones, all_false false_ones -> contradicts known false_ones hints = true -> False.
  Proof.
    intros true_ones. induction hints as [| hint later IH]; intros false_ones sound; simpl; [easy |].
    destruct (get known hint) as [c |] eqn:found; [simpl | easy].
    destruct (true_ones _ _ found) as (l & listed & is_true).
    assert (left : In l (filter (is_open false_ones) c)) by (apply filter_In; auto).
    destruct (filter _ c) as [| k others]; [easy |]. intros [alone rest]%andb_prop. rewrite forallb_forall in alone.
    assert (k = l) as -> by (destruct left as [| ?%alone%Z.eqb_eq%code_once]; assumption).
    apply IH in rest; [assumption |]. apply falsify_sound; [assumption | now rewrite truth_negate, is_true].
  Qed.

  (** A clause is true, or else all its literals are false. *)
  Lemma true_or_false c : forall false_ones, all_false false_ones ->
    satisfies a c \/ all_false (fold_left falsify c false_ones).
  Proof.
    induction c as [| l c IH]; intros false_ones sound; [now right |]. unfold satisfies in *. simpl.
    destruct (truth a l) eqn:value; [eauto |].
    destruct (IH _ (falsify_sound _ _ sound value)) as [(k & ? & ?) |]; eauto.
  Qed.

  (** The steps keep the invariant. *)
  Lemma derive_sound steps all : forall known clauses,
    derive known clauses steps = inl all -> all_true known -> models a clauses -> models a all.
  Proof.
    induction steps as [| s later IH]; intros known clauses; simpl; [now intros [= <-] |].
    destruct (_ && _) eqn:checked; [| easy]. apply andb_prop in checked as [_ follows]. intros rest true_ones model.
    destruct (true_or_false (derived s) empty) as [new | none]; [easy | | now apply contradicts_sound in follows].
    apply (IH _ _ rest); [| intros c [<- |]; auto]. intros n c. rewrite get_set.
    destruct (Z.eq_dec _ _); [now intros [= <-] | apply true_ones].
  Qed.

  (** The consequences are true whenever the premises are. *)
  Theorem consequences_sound premises steps all :
    consequences premises steps = inl all -> models a premises -> models a all.
  Proof.
    intros derived model. apply (derive_sound _ _ _ _ derived); [intros n c ?%get_table_of%numbered_in |]; auto.
  Qed.
End Sound.

(** ** Finding clauses *)

(** The same for any order of the literals, and with any repeats. *)
Definition hash_clause (c : clause) : Z := sum (fun x => x * (x + hash_factor) * x) (distinct empty (map code c)).
Definition index (clauses : cnf) : table cnf := buckets hash_clause clauses.
Definition is_among (known : table cnf) (goal : clause) : bool :=
  existsb (fun c => forallb (occurs goal) c && forallb (occurs c) goal) (bucket known (hash_clause goal)).

(** What is among true clauses is true. *)
Lemma is_among_sound a clauses goal : models a clauses -> is_among (index clauses) goal = true -> satisfies a goal.
Proof.
  intros model (c & [(l & listed & ?)%model _]%in_buckets & [part _]%andb_prop)%existsb_exists.
  rewrite forallb_forall in part. exists l. auto using occurs_in.
Qed.

Definition includes (formula part : cnf) : bool := forallb (is_among (index formula)) part.

(** A part of a satisfiable formula is satisfiable. *)
Theorem includes_sound formula part : includes formula part = true -> satisfiable formula -> satisfiable part.
Proof.
  unfold includes. rewrite forallb_forall. intros found [a model]. exists a. intros c ?%found.
  now apply (is_among_sound a formula).
Qed.

(** ** Goals *)

Definition rename (names : table literal) (l : literal) : literal :=
  let name v := get_or (Plain v) names (Zpos v) in
  match l with Plain v => name v | Negated v => negate (name v) end.

Definition is_tautology (c : clause) : bool := existsb (fun l => occurs c (negate l)) c.

(** With the k-th name for its variable k, each goal is known or trivial; or else the empty clause is known. *)
Definition reaches (all : cnf) (names : list literal) (goals : cnf) : bool :=
  let known := index all in
  let names := table_of (numbered 1 names) in
  is_among known [] || forallb (fun goal => let c := map (rename names) goal in
  is_among known c || is_tautology c) goals.

(** Then the goals are satisfiable: each variable gets the value of its name. *)
Theorem reaches_sound a all names goals : reaches all names goals = true -> models a all -> satisfiable goals.
Proof.
  intros [refuted | each]%orb_prop model; [now destruct (is_among_sound _ _ _ model refuted) |].
  set (named := table_of _) in each. rewrite forallb_forall in each.
  exists (fun v => truth a (rename named (Plain v))). intros goal found%each.
  assert (satisfies a (map (rename named) goal)) as (? & (l & <- & listed)%in_map_iff & is_true).
  { apply orb_prop in found as [| (l & ? & ?%occurs_in)%existsb_exists]; [eauto using is_among_sound |].
    destruct (truth a l) eqn:value; [now exists l | exists (negate l); now rewrite truth_negate, value]. }
  exists l. split; [assumption |]. destruct l; simpl in *; now rewrite <- ?truth_negate.
Qed.

(** ** Definitions *)

Definition is_before (new : positive) (c : clause) : bool := forallb (fun l => (variable l <? new)%positive) c.

(** The variable [new] is the conjunction of the literals. *)
Definition defining (new : positive) (literals : clause) : cnf :=
  map (fun l => [Negated new; l]) literals ++ [Plain new :: map negate literals].

Fixpoint defining_all (new : positive) (definitions : list clause) : cnf :=
  match definitions with [] => [] | d :: later => defining new d ++ defining_all (Pos.succ new) later end.
Fixpoint are_in_order (new : positive) (definitions : list clause) : bool :=
  match definitions with [] => true | d :: later => is_before new d && are_in_order (Pos.succ new) later end.

Definition agree_before (new : positive) (a b : positive -> bool) : Prop :=
  forall l, (variable l < new)%positive -> truth b l = truth a l.

(** A definition holds if its variable has the value of the conjunction. *)
Lemma defining_holds a new d : a new = forallb (truth a) d -> models a (defining new d).
Proof.
  intros value c [(l & <- & listed)%in_map_iff | [<- | []]]%in_app_or; destruct (a new) eqn:defined; symmetry in value.
  - rewrite forallb_forall in value. exists l. simpl. auto.
  - exists (Negated new). simpl. rewrite defined. auto.
  - exists (Plain new). simpl. auto.
  - enough (satisfies a (map negate d)) as (l & ? & ?) by (exists l; simpl; auto).
    induction d as [| l d IH]; [easy |]. apply andb_false_elim in value as [is_false | (k & ? & ?)%IH].
    + exists (negate l). simpl. rewrite truth_negate, is_false. auto.
    + exists k. simpl. auto.
Qed.

(** Any values of the earlier variables extend to the defined ones. *)
Lemma definitions_hold definitions : forall new a, are_in_order new definitions = true ->
  exists b, agree_before new a b /\ models b (defining_all new definitions).
Proof.
  induction definitions as [| d later IH]; intros new a; [now exists a |]. intros [earlier ordered]%andb_prop.
  destruct (IH _ (fun v => if (v =? new)%positive then forallb (truth a) d else a v) ordered) as (b & agrees & model).
  assert (kept : agree_before new a b).
  { intros l before. rewrite agrees by lia. destruct l; simpl in *; destruct (Pos.eqb_spec v new); easy || lia. }
  exists b. split; [assumption |]. intros c [first | ?]%in_app_or; [| auto]. revert c first. apply defining_holds.
  change (b new) with (truth b (Plain new)). rewrite agrees by (simpl; lia).
  simpl. rewrite Pos.eqb_refl. clear - earlier kept.
  induction d as [| l d IH]; [easy |]. apply andb_prop in earlier as [?%Pos.ltb_lt ?]. simpl. now rewrite kept, IH.
Qed.

(** So definitions keep a formula satisfiable. *)
Theorem definitions_sound formula new definitions :
  forallb (is_before new) formula = true -> are_in_order new definitions = true ->
  satisfiable formula -> satisfiable (formula ++ defining_all new definitions).
Proof.
  intros earlier ordered [a model]. destruct (definitions_hold _ _ a ordered) as (b & agrees & defined).
  exists b. intros c [listed | ?%defined]%in_app_or; [| assumption].
  destruct (model c listed) as (l & member & is_true).
  rewrite forallb_forall in earlier. apply earlier in listed.
  unfold is_before in listed. rewrite forallb_forall in listed.
  exists l. rewrite agrees; [easy | now apply Pos.ltb_lt, listed].
Qed.
