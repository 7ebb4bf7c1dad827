(** Lists: numbering, extremes, sorting, and sums of reals. *)
From Coq Require Import Reals List Lia Lra Permutation.
From MaxTotal Require Import common.Sums.
Import ListNotations.
Local Open Scope Z_scope.

Definition count {A} (l : list A) : Z := Z.of_nat (length l).

Fixpoint numbered {A} (k : Z) (l : list A) : list (Z * A) :=
  match l with [] => [] | x :: rest => (k, x) :: numbered (k + 1) rest end.

(** The numbers are the places in the list, counted from [k]. *)
Lemma in_numbered {A} (l : list A) : forall k i x,
  In (i, x) (numbered k l) <-> k <= i /\ nth_error l (Z.to_nat (i - k)) = Some x.
Proof.
  induction l as [| y l IH]; intros k i x; simpl.
  - destruct (Z.to_nat _); simpl; intuition discriminate.
  - rewrite IH, pair_equal_spec. destruct (Z.to_nat (i - k)) as [| n] eqn:place; simpl.
    + split; [intros [[-> ->] | [later _]] | intros [first [= ->]]; left]; split; auto; lia.
    + replace (Z.to_nat (i - (k + 1))) with n by lia. intuition lia.
Qed.

(** The numbers count up. *)
Lemma numbered_numbers {A} (l : list A) : forall k,
  map fst (numbered (Z.of_nat k) l) = map Z.of_nat (seq k (length l)).
Proof. induction l as [| x l IH]; intros k; simpl; [| rewrite <- IH; do 3 f_equal; lia]; reflexivity. Qed.

(** What has a number is an element. *)
Lemma numbered_in {A} (l : list A) k i x : In (i, x) (numbered k l) -> In x l.
Proof. intros [_ place]%in_numbered. eapply nth_error_In, place. Qed.

(** Every element has a number. *)
Lemma has_number {A} (l : list A) x : In x l -> forall k, exists i, In (i, x) (numbered k l).
Proof.
  induction l as [| y l IH]; [easy |]. intros [-> | later] k; simpl; [eauto |].
  destruct (IH later (k + 1)). eauto.
Qed.

(** No number is given twice. *)
Lemma numbered_once {A} (l : list A) k i x y :
  In (i, x) (numbered k l) -> In (i, y) (numbered k l) -> x = y.
Proof. rewrite !in_numbered. intuition congruence. Qed.

(** Two lists that are made from one pair up as its elements do. *)
Lemma combine_maps {A B C} (f : A -> B) (g : A -> C) l :
  combine (map f l) (map g l) = map (fun x => (f x, g x)) l.
Proof. induction l; simpl; congruence. Qed.

(** ** Extremes *)

Definition maximum (least : Z) (l : list Z) : Z := fold_right Z.max least l.
Definition minimum (most : Z) (l : list Z) : Z := fold_right Z.min most l.

(** No element is above the maximum. *)
Lemma maximum_above least l x : In x l -> x <= maximum least l.
Proof. induction l; simpl; intuition lia. Qed.

(** No element is below the minimum. *)
Lemma minimum_below most l x : In x l -> minimum most l <= x.
Proof. induction l; simpl; intuition lia. Qed.

(** A list that is not empty has an element with the least key. *)
Lemma least_by {A} (key : A -> Z) l : forall x, In x l -> exists y, In y l /\ forall z, In z l -> key y <= key z.
Proof.
  induction l as [| x [| second rest] IH]; [easy | |]; intros _ _.
  - exists x. simpl. intuition (subst; lia).
  - destruct (IH second (or_introl eq_refl)) as (y & listed & least).
    destruct (Z_le_gt_dec (key x) (key y)); [exists x | exists y];
      (split; [auto with datatypes | intros z [<- | ?%least]; lia]).
Qed.

(** ** Insertion sort, for the few neighbours of a label *)

Fixpoint insert {A} (key : A -> Z) (x : A) (l : list A) : list A :=
  match l with
  | y :: rest => if key y <? key x then y :: insert key x rest else x :: l
  | [] => [x]
  end.
Definition sort {A} (key : A -> Z) (l : list A) : list A := fold_right (insert key) [] l.

(** Sorting keeps the elements. The proofs need no more. *)
Lemma in_sort {A} (key : A -> Z) x l : In x (sort key l) <-> In x l.
Proof.
  induction l as [| y l IH]; simpl; [reflexivity |]. rewrite <- IH. clear IH.
  induction (sort key l) as [| z sorted]; simpl; [| destruct (_ <? _); simpl]; tauto.
Qed.

(** ** All values of some wires. The first wire changes fastest. *)

Fixpoint settings {A} (wires : list A) : list (list bool) :=
  match wires with
  | [] => [[]]
  | _ :: rest => flat_map (fun values => [false :: values; true :: values]) (settings rest)
  end.

(** None is missing. *)
Lemma in_settings {A} (value : A -> bool) wires : In (map value wires) (settings wires).
Proof.
  induction wires as [| w wires IH]; simpl; [auto |].
  apply in_flat_map. exists (map value wires). destruct (value w); simpl; auto.
Qed.

(** ** Sums of reals *)

Local Open Scope R_scope.

Definition real_sum {A} (f : A -> R) (l : list A) : R := fold_right Rplus 0 (map f l).

(** If no term is more than [loss] above its mate, the sum is at most that much above for each term. *)
Lemma real_sum_le {A} (f g : A -> R) loss l :
  (forall x, In x l -> f x <= g x + loss) -> real_sum f l <= real_sum g l + loss * IZR (count l).
Proof.
  unfold real_sum, count. rewrite <- INR_IZR_INZ. induction l as [| x l IH]; intros each.
  - simpl. lra.
  - cbn [length]. rewrite S_INR. simpl in *.
    pose proof (each x (or_introl eq_refl)). specialize (IH (fun y listed => each y (or_intror listed))). lra.
Qed.

(** A sum is monotone in its terms. *)
Lemma real_sum_monotone {A} (f g : A -> R) l : (forall x, In x l -> f x <= g x) -> real_sum f l <= real_sum g l.
Proof. unfold real_sum. induction l; simpl; intros; [lra | apply Rplus_le_compat; auto]. Qed.

(** A sum over images is a sum over their sources. *)
Lemma real_sum_map {A B} (f : B -> R) (h : A -> B) l : real_sum f (map h l) = real_sum (fun x => f (h x)) l.
Proof. unfold real_sum. now rewrite map_map. Qed.

(** A sum over a list in parts is the sum of the parts' sums. *)
Lemma real_sum_flat_map {A B} (f : B -> R) (part : A -> list B) l :
  real_sum f (flat_map part l) = real_sum (fun x => real_sum f (part x)) l.
Proof. unfold real_sum. induction l as [| x l IH]; simpl; [| rewrite <- IH; induction (part x); simpl]; lra. Qed.

(** The order of the terms does not matter. *)
Lemma real_sum_permutation {A} (f : A -> R) l l' : Permutation l l' -> real_sum f l = real_sum f l'.
Proof. unfold real_sum. induction 1; simpl; lra. Qed.

(** A sum of integers is the same among the reals. *)
Lemma real_sum_IZR {A} (f : A -> Z) l : IZR (sum f l) = real_sum (fun x => IZR (f x)) l.
Proof. unfold real_sum. induction l; simpl; rewrite ?plus_IZR; lra. Qed.
