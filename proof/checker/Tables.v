(** Tables with integer keys, and what is built on them: buckets, and a memory
    for the values of a function. *)
From Coq Require Import ZArith List Lia Permutation OrderedTypeEx.
From Coq Require FMapAVL FMapFacts.
Import ListNotations.
Local Open Scope Z_scope.

Module Tree := FMapAVL.Make Z_as_OT.
Module TreeFacts := FMapFacts.WFacts Tree.

Definition table (A : Type) : Type := Tree.t A.
Definition empty {A} : table A := Tree.empty A.
Definition get {A} (t : table A) (key : Z) : option A := Tree.find key t.
Definition set {A} (t : table A) (key : Z) (x : A) : table A := Tree.add key x t.

(** Setting a key changes that key alone. *)
Lemma get_set {A} (t : table A) key x other :
  get (set t key x) other = if Z.eq_dec key other then Some x else get t other.
Proof. apply TreeFacts.add_o. Qed.

Definition table_of {A} (entries : list (Z * A)) : table A :=
  fold_right (fun entry t => set t (fst entry) (snd entry)) empty entries.

(** A table gives only its entries. *)
Lemma get_table_of {A} (entries : list (Z * A)) key x : get (table_of entries) key = Some x -> In (key, x) entries.
Proof.
  induction entries as [| [k y] entries IH]; [easy |]. cbn [table_of fold_right fst snd In]. rewrite get_set.
  destruct (Z.eq_dec k key); [left; congruence | auto].
Qed.

Definition get_or {A} (default : A) (t : table A) (key : Z) : A :=
  match get t key with Some x => x | None => default end.

Definition contents {A} (t : table A) : list A := map snd (Tree.elements t).

(** The contents hold whatever has a key. *)
Lemma in_contents {A} (t : table A) key x : get t key = Some x -> In x (contents t).
Proof.
  intros ([k y] & [_ same] & listed)%Tree.find_2%Tree.elements_1%SetoidList.InA_alt.
  apply in_map_iff. now exists (k, y).
Qed.

(** The first occurrence of each number that is not [seen] yet. *)
Fixpoint distinct (seen : table unit) (l : list Z) : list Z :=
  match l with
  | [] => []
  | x :: rest => if get seen x then distinct seen rest else x :: distinct (set seen x tt) rest
  end.

(** None is lost. *)
Lemma in_distinct l x : forall seen, In x (distinct seen l) <-> In x l /\ get seen x = None.
Proof.
  induction l as [| y l IH]; intros seen; simpl; [tauto |].
  destruct (get seen y) eqn:known; simpl; rewrite IH, ?get_set; destruct (Z.eq_dec y x); intuition congruence.
Qed.

(** None is repeated. *)
Lemma distinct_once l : forall seen, NoDup (distinct seen l).
Proof.
  induction l as [| y l IH]; intros seen; simpl; [| destruct (get seen y); [auto |]]; constructor; [| auto].
  rewrite in_distinct, get_set. now destruct (Z.eq_dec y y).
Qed.

(** ** Buckets *)

Definition bucket {A} (t : table (list A)) (key : Z) : list A := get_or [] t key.
Definition push {A} (t : table (list A)) (key : Z) (x : A) : table (list A) :=
  set t key (x :: bucket t key).
Definition buckets {A} (key : A -> Z) (l : list A) : table (list A) :=
  fold_right (fun x t => push t (key x) x) empty l.

(** Pushing adds one element to one bucket. *)
Lemma bucket_push {A} (t : table (list A)) key x other :
  bucket (push t key x) other = if key =? other then x :: bucket t other else bucket t other.
Proof.
  unfold push, bucket, get_or. rewrite get_set. destruct (Z.eq_dec key other), (Z.eqb_spec key other); now subst.
Qed.

(** A bucket holds the elements with its key, in their order. *)
Lemma bucket_filter {A} (key : A -> Z) l k : bucket (buckets key l) k = filter (fun x => key x =? k) l.
Proof. induction l as [| y l IH]; [easy |]. cbn [buckets fold_right filter]. now rewrite bucket_push, <- IH. Qed.

(** So it holds just those. *)
Lemma in_buckets {A} (key : A -> Z) l k x : In x (bucket (buckets key l) k) <-> In x l /\ key x = k.
Proof. now rewrite bucket_filter, filter_In, Z.eqb_eq. Qed.

(** The buckets of all keys hold each element once. *)
Lemma buckets_partition {A} (key : A -> Z) keys l : NoDup keys -> (forall x, In x l -> In (key x) keys) ->
  Permutation (flat_map (bucket (buckets key l)) keys) l.
Proof.
  intros once. rewrite (flat_map_ext _ _ (bucket_filter key l)). induction l as [| x l IH]; intros known.
  - clear. now induction keys.
  - etransitivity; [| apply perm_skip, IH; auto with datatypes].
    specialize (known x (or_introl eq_refl)). clear IH.
    induction once as [| k keys new once IH]; [easy |]. simpl. destruct (Z.eqb_spec (key x) k) as [<- | other].
    + apply perm_skip, Permutation_app_head. clear - new. induction keys as [| k keys IH]; [easy |]. simpl in *.
      destruct (Z.eqb_spec (key x) k); [intuition congruence | apply Permutation_app_head; auto].
    + rewrite Permutation_middle. apply Permutation_app_head, IH. destruct known; congruence.
Qed.

(** ** Memoisation *)

Section Memory.
  Context {A B : Type} (hash : A -> Z) (same : forall x y : A, {x = y} + {x <> y}) (f : A -> B).

  Definition look_up (memory : table (list (A * B))) (x : A) : option (A * B) :=
    find (fun entry => if same (fst entry) x then true else false) (bucket memory (hash x)).
  Definition learn (x : A) memory :=
    if look_up memory x then memory else push memory (hash x) (x, f x).
  Definition recall memory (x : A) : B :=
    match look_up memory x with Some entry => snd entry | None => f x end.

  (** The function [f], worked out once for each of the [expected] arguments. *)
  Definition memoised (expected : list A) : A -> B := recall (fold_right learn empty expected).

  (** Memory holds only values of [f]. *)
  Lemma learnt_values expected key entry :
    In entry (bucket (fold_right learn empty expected) key) -> snd entry = f (fst entry).
  Proof.
    induction expected as [| x expected IH]; [easy |].
    cbn [fold_right]. unfold learn at 1. destruct (look_up _ x); [assumption |].
    rewrite bucket_push. destruct (_ =? _); [intros [<- | old] |]; auto.
  Qed.

  (** Memoisation changes no value. *)
  Theorem memoised_same expected x : memoised expected x = f x.
  Proof.
    unfold memoised, recall. destruct (look_up _ x) as [entry |] eqn:found; [| reflexivity].
    apply find_some in found as [->%learnt_values matches].
    now destruct (same (fst entry) x) as [-> |].
  Qed.
End Memory.

(** A hash of a list of integers. The proofs know nothing of it. *)
Definition hash_factor : Z := 1000003.
Definition hash_modulus : Z := 1099511627689.
Definition hash_list (l : list Z) : Z := fold_left (fun h x => (h * hash_factor + x) mod hash_modulus) l 1.
