(** Sums of integers over lists. *)
From Coq Require Import ZArith List Lia Permutation.
Local Open Scope Z_scope.

Fixpoint sum {A} (f : A -> Z) (l : list A) : Z :=
  match l with nil => 0 | x :: rest => f x + sum f rest end.

Section Sums.
  Context {A : Type}.
  Implicit Types (f g : A -> Z) (l : list A).

  (** A sum is monotone in its terms. *)
  Lemma sum_le f g l : (forall x, In x l -> f x <= g x) -> sum f l <= sum g l.
  Proof. induction l; simpl; intros; [lia | apply Z.add_le_mono; auto]. Qed.

  (** Equal terms give equal sums. *)
  Lemma sum_ext f g l : (forall x, In x l -> f x = g x) -> sum f l = sum g l.
  Proof. induction l; simpl; intros; [lia | f_equal; auto]. Qed.

  (** Terms that are all zero add up to zero. *)
  Lemma sum_zero f l : (forall x, In x l -> f x = 0) -> sum f l = 0.
  Proof. induction l as [| x l IH]; simpl; intros zero; [| rewrite IH, zero]; auto. Qed.

  (** A sum is additive in its terms. *)
  Lemma sum_add f g l : sum (fun x => f x + g x) l = sum f l + sum g l.
  Proof. induction l; simpl; lia. Qed.

  (** A common factor can be taken out. *)
  Lemma sum_scale c f l : sum (fun x => c * f x) l = c * sum f l.
  Proof. induction l; simpl; lia. Qed.

  (** A sum can be split where its list is. *)
  Lemma sum_app f l l' : sum f (l ++ l') = sum f l + sum f l'.
  Proof. induction l; simpl; lia. Qed.

  (** Terms that are left out count as zero. *)
  Lemma sum_filter f test l : sum f (filter test l) = sum (fun x => if test x then f x else 0) l.
  Proof. induction l as [| x l IH]; simpl; [| destruct (test x); simpl]; lia. Qed.

  (** The order of the terms does not matter. *)
  Lemma sum_permutation f l l' : Permutation l l' -> sum f l = sum f l'.
  Proof. induction 1; simpl; lia. Qed.

  (** A length is a sum of ones. *)
  Lemma sum_ones l : sum (fun _ => 1) l = Z.of_nat (length l).
  Proof. induction l; cbn [sum length]; lia. Qed.

  (** If no term passes its bound, the sum falls short by as much as any one term. *)
  Lemma sum_shortfall f g l x :
    (forall y, In y l -> f y <= g y) -> In x l -> sum f l <= sum g l - (g x - f x).
  Proof.
    intros bounded (before & after & ->)%in_split. rewrite !sum_app. simpl.
    assert (sum f before <= sum g before) by (apply sum_le; auto with datatypes).
    assert (sum f after <= sum g after) by (apply sum_le; auto with datatypes).
    lia.
  Qed.
End Sums.

(** A sum over images is a sum over their sources. *)
Lemma sum_map {A B} (f : B -> Z) (h : A -> B) l : sum f (map h l) = sum (fun x => f (h x)) l.
Proof. induction l; simpl; congruence. Qed.

(** A sum over a list in parts is the sum of the parts' sums. *)
Lemma sum_flat_map {A B} (f : B -> Z) (part : A -> list B) l :
  sum f (flat_map part l) = sum (fun x => sum f (part x)) l.
Proof. induction l; simpl; [| rewrite sum_app]; congruence. Qed.

(** A sum over pairs is a double sum. *)
Lemma sum_prod {A B} (f : A * B -> Z) l l' :
  sum f (list_prod l l') = sum (fun x => sum (fun y => f (x, y)) l') l.
Proof. induction l; simpl; [| rewrite sum_app, sum_map]; congruence. Qed.

(** The two sums of a double sum can change places. *)
Lemma sum_swap {A B} (f : A -> B -> Z) l l' :
  sum (fun x => sum (f x) l') l = sum (fun y => sum (fun x => f x y) l) l'.
Proof. induction l; simpl; [now rewrite sum_zero | rewrite sum_add; f_equal; assumption]. Qed.
