(** A list sorted into buckets by a key, so that a search need not read all of it. *)
From Coq Require Import PArith List FMapPositive.
Import ListNotations.

Definition index (A : Type) : Type := PositiveMap.t (list A).

Definition bucket {A} (filed : index A) (key : positive) : list A :=
  match PositiveMap.find key filed with Some members => members | None => [] end.

Definition index_by {A} (key_of : A -> positive) (l : list A) : index A :=
  let file x filed := let key := key_of x in PositiveMap.add key (x :: bucket filed key) filed in
  fold_right file (PositiveMap.empty _) l.

(** Each member is in the bucket of its key. *)
Lemma in_bucket {A} (key_of : A -> positive) l x : In x l -> In x (bucket (index_by key_of l) (key_of x)).
Proof.
  induction l as [| y rest IH]; [easy |]. intros listed. simpl. unfold bucket at 1.
  destruct (Pos.eq_dec (key_of x) (key_of y)) as [same | differ].
  - rewrite same, PositiveMap.gss, <- same. destruct listed; simpl; auto.
  - rewrite PositiveMap.gso by assumption. destruct listed; [congruence | now apply IH].
Qed.
