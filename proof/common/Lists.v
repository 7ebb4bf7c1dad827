(** Small algorithms on lists, each with the one fact that the proofs need. *)
From Coq Require Import ZArith List Bool Lia Permutation.
Import ListNotations.
Local Open Scope Z_scope.

(** ** Boolean tests *)

Definition decides {A} (eqb : A -> A -> bool) : Prop := forall x y, eqb x y = true <-> x = y.

Definition pair_eqb {A B} (first : A -> A -> bool) (second : B -> B -> bool) (x y : A * B) : bool :=
  if first (fst x) (fst y) then second (snd x) (snd y) else false.

(** Pairs are equal if their parts are. *)
Lemma pair_eqb_decides {A B} first second :
  decides first -> decides second -> decides (@pair_eqb A B first second).
Proof.
  intros first_ok second_ok [a b] [a' b']. unfold pair_eqb. simpl.
  now rewrite <- andb_lazy_alt, andb_true_iff, (first_ok a), (second_ok b), pair_equal_spec.
Qed.

Section Membership.
  Context {A : Type} (eqb : A -> A -> bool).
  Hypothesis eqb_ok : decides eqb.

  Definition member (x : A) (l : list A) : bool := existsb (eqb x) l.
  Definition subset (l l' : list A) : bool := forallb (fun x => member x l') l.
  Fixpoint distinct (l : list A) : bool :=
    match l with [] => true | x :: rest => negb (member x rest) && distinct rest end.
  Fixpoint position (x : A) (l : list A) : nat :=
    match l with [] => 0 | y :: rest => if eqb x y then 0 else S (position x rest) end.

  (** [member] decides membership. *)
  Lemma member_iff x l : member x l = true <-> In x l.
  Proof.
    unfold member. rewrite existsb_exists. split.
    - now intros (y & listed & ->%eqb_ok).
    - exists x. now rewrite (eqb_ok x).
  Qed.

  (** [subset] confirms an inclusion. *)
  Lemma subset_sound l l' : subset l l' = true -> incl l l'.
  Proof. unfold subset. rewrite forallb_forall. intros each x listed. now apply member_iff, each. Qed.

  (** [distinct] confirms that nothing is listed twice. *)
  Lemma distinct_sound l : distinct l = true -> NoDup l.
  Proof.
    induction l as [| x rest IH]; simpl; [constructor |].
    intros [fresh%negb_true_iff others]%andb_true_iff. constructor; auto.
    rewrite <- member_iff. congruence.
  Qed.

  (** A member stands at its position. *)
  Lemma nth_position x l : In x l -> nth_error l (position x l) = Some x.
  Proof.
    induction l as [| y rest IH]; simpl; [easy |]. destruct (eqb x y) eqn:same.
    - apply eqb_ok in same. now subst.
    - intros [-> | later]; [| now apply IH]. now rewrite (proj2 (eqb_ok x x)) in same.
  Qed.

  (** In a list without repeats it stands nowhere else. *)
  Lemma position_nth x l i : NoDup l -> nth_error l i = Some x -> position x l = i.
  Proof.
    intros unique found. symmetry. apply (proj1 (NoDup_nth_error l) unique).
    - apply nth_error_Some. congruence.
    - rewrite nth_position; eauto using nth_error_In.
  Qed.
End Membership.

(** Parts without repeats that share no member make a list without repeats. *)
Lemma NoDup_flat_map {A B} (part : A -> list B) l :
  NoDup l -> (forall x, NoDup (part x)) ->
  (forall x x' y, In x l -> In x' l -> In y (part x) -> In y (part x') -> x = x') ->
  NoDup (flat_map part l).
Proof.
  intros unique each apart. induction unique as [| x rest fresh _ IH]; simpl; [constructor |].
  assert (new : forall y, In y (part x) -> ~ In y (flat_map part rest)).
  { intros y here (x' & later & there)%in_flat_map. rewrite (apart x x' y) in fresh; simpl; auto. }
  assert (others : NoDup (flat_map part rest)) by (apply IH; simpl in apart; eauto).
  clear IH apart. induction (each x) as [| y ys once _ IH]; simpl in *; [assumption |].
  constructor; [rewrite in_app_iff; intros [| later]; [| apply (new y)] |]; auto.
Qed.

(** Lists without repeats give pairs without repeats. *)
Lemma NoDup_prod {A B} (l : list A) (l' : list B) : NoDup l -> NoDup l' -> NoDup (list_prod l l').
Proof.
  intros unique unique'.
  replace (list_prod l l') with (flat_map (fun x => map (pair x) l') l)
    by (clear; induction l as [| x l IH]; simpl; now rewrite ?IH).
  apply NoDup_flat_map; [assumption | |].
  - intros x. apply FinFun.Injective_map_NoDup; [now intros y y' [=] | assumption].
  - now intros x x' ? _ _ (y & <- & _)%in_map_iff (y' & [=] & _)%in_map_iff.
Qed.

(** An involution permutes a list without repeats that it maps into itself. *)
Lemma involution_permutes {A} (mate : A -> A) l :
  (forall x, mate (mate x) = x) -> NoDup l -> incl (map mate l) l -> Permutation (map mate l) l.
Proof.
  intros twice unique closed. apply NoDup_Permutation_bis; [| now rewrite map_length | assumption].
  apply FinFun.Injective_map_NoDup; [| assumption]. intros x y same. now rewrite <- (twice x), same.
Qed.

(** A list beside its images is a list of pairs. *)
Lemma combine_map {A B} (f : A -> B) l : combine l (map f l) = map (fun x => (x, f x)) l.
Proof. induction l; simpl; congruence. Qed.

(** ** The integers from 0 up *)

Definition below (n : nat) : list Z := map Z.of_nat (seq 0 n).

(** [below n] holds the integers in [0, n). *)
Lemma in_below n i : In i (below n) <-> 0 <= i < Z.of_nat n.
Proof.
  unfold below. rewrite in_map_iff. split.
  - intros (k & <- & within%in_seq). lia.
  - exists (Z.to_nat i). rewrite in_seq. lia.
Qed.

(** It holds each once. *)
Lemma NoDup_below n : NoDup (below n).
Proof. apply FinFun.Injective_map_NoDup; [exact Nat2Z.inj | apply seq_NoDup]. Qed.

(** ** All words of a length *)

Fixpoint words {A} (alphabet : list A) (n : nat) : list (list A) :=
  match n with
  | O => [[]]
  | S n => flat_map (fun rest => map (fun x => x :: rest) alphabet) (words alphabet n)
  end.

(** [words] misses none, and has no others. *)
Lemma in_words {A} (alphabet : list A) n word :
  In word (words alphabet n) <-> length word = n /\ incl word alphabet.
Proof.
  revert word. induction n as [| n IH]; intros word; simpl.
  - rewrite length_zero_iff_nil. split; [now intros [<- | []] | intros [-> _]; auto].
  - rewrite in_flat_map. split.
    + intros (rest & [<- spelled]%IH & (x & <- & letter)%in_map_iff). auto using incl_cons.
    + destruct word as [| x rest]; [easy |]. intros [[= size] [letter spelled]%incl_cons_inv].
      exists rest. rewrite IH, in_map_iff. eauto.
Qed.

(** ** The member of the greatest value *)

Section Greatest.
  Context {A : Type} (value : A -> Z) (default : A).

  Definition greatest (l : list A) : A :=
    fold_right (fun x top => if value top <? value x then x else top) default l.

  (** No member has a greater value. *)
  Lemma greatest_ge l x : In x l -> value x <= value (greatest l).
  Proof.
    induction l as [| y rest IH]; simpl; [easy |].
    destruct (Z.ltb_spec (value (greatest rest)) (value y)); intros [<- | later%IH]; lia.
  Qed.

  (** It is a member, if the default is. *)
  Lemma greatest_in l : In default l -> In (greatest l) l.
  Proof.
    enough (greatest l = default \/ In (greatest l) l) as [-> |] by tauto.
    induction l as [| y rest IH]; simpl; [| destruct (_ <? _)]; tauto.
  Qed.
End Greatest.

(** ** Dropping what is dominated *)

Section Prune.
  Context {A : Type} (dominates : A -> A -> bool).

  Definition offer (x : A) (kept : list A) : list A :=
    if existsb (fun y => dominates y x) kept then kept
    else x :: filter (fun y => negb (dominates x y)) kept.
  Definition prune (l : list A) : list A := fold_right offer [] l.

  (** If whatever dominates a good member is good, then pruning leaves a good one. *)
  Lemma prune_keeps (good : A -> Prop) l :
    (forall x y, dominates x y = true -> good y -> good x) -> Exists good l -> Exists good (prune l).
  Proof.
    intros upward. induction l as [| x rest IH]; [easy |]. simpl. unfold offer.
    intros [here | later%IH]%Exists_cons; destruct existsb eqn:beaten; auto.
    - apply existsb_exists in beaten as (y & kept & better). apply Exists_exists. eauto.
    - apply Exists_exists in later as (y & kept & fine). destruct (dominates x y) eqn:better.
      + left. eauto.
      + right. apply Exists_exists. exists y. now rewrite filter_In, better.
  Qed.
End Prune.

(** ** Depth-first order, which keeps the frontier of a search small *)

Section DepthFirst.
  Context {A : Type} (touch : A -> A -> bool).

  Fixpoint visit (fuel : nat) (waiting : list A) : list A :=
    match fuel, waiting with
    | S fuel, x :: rest => let (near, far) := partition (touch x) rest in x :: visit fuel (near ++ far)
    | _, _ => waiting
    end.
  Definition depth_first (l : list A) : list A := visit (length l) l.

  (** Splitting a list by a test loses nothing. *)
  Lemma partition_permutation test (l : list A) :
    Permutation l (fst (partition test l) ++ snd (partition test l)).
  Proof.
    induction l as [| x rest IH]; simpl; [constructor |].
    destruct (partition test rest), (test x); simpl; auto using Permutation_cons_app.
  Qed.

  (** The depth-first order is an order of the same members. *)
  Lemma depth_first_permutation l : Permutation l (depth_first l).
  Proof.
    unfold depth_first. generalize (length l). intros fuel. revert l.
    induction fuel as [| fuel IH]; intros [| x rest]; simpl; auto.
    pose proof (partition_permutation (touch x) rest). destruct partition. apply perm_skip. now rewrite <- IH.
  Qed.
End DepthFirst.
