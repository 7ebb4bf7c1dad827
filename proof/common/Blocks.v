(** The argument about blocks, which is Lagrangian decomposition.

    The labels are split into blocks. Each wire between two blocks has a price,
    which one block gains and the other pays, so the prices change no total. If
    no block can pass its best with the prices included, then the whole cannot
    pass the sum of the bests, and it loses whatever any one block loses. *)
From Coq Require Import Reals List Lia Lra Permutation.
From MaxTotal Require Import Statement common.Sums.
Local Open Scope Z_scope.

(** Gains cancel if each end of a wire has a mate that pays what it gains. *)
Lemma prices_cancel {End} (gain : End -> Z) (mate : End -> End) (ends : list End) :
  Permutation (map mate ends) ends ->
  (forall e, In e ends -> gain (mate e) = - gain e) ->
  sum gain ends = 0.
Proof.
  intros paired opposite. apply (sum_permutation gain) in paired.
  rewrite sum_map, (sum_ext _ (fun e => -1 * gain e)), sum_scale in paired.
  - lia.
  - intros e listed. rewrite opposite by assumption. lia.
Qed.

Section Bounds.
  Context {Block : Type} (blocks : list Block) (own gain best : Block -> Z).
  Hypothesis bounded : forall b, In b blocks -> own b + gain b <= best b.

  (** The whole cannot pass the sum of the bests. *)
  Theorem blocks_bound : sum own blocks + sum gain blocks <= sum best blocks.
  Proof. rewrite <- sum_add. now apply sum_le. Qed.

  (** The whole loses whatever one block loses. *)
  Theorem blocks_loss b : In b blocks ->
    sum own blocks + sum gain blocks <= sum best blocks - (best b - (own b + gain b)).
  Proof. rewrite <- sum_add. now apply (sum_shortfall (fun b => own b + gain b)). Qed.

  (** So if the whole is at its best, every block is. *)
  Corollary blocks_tight : sum own blocks + sum gain blocks = sum best blocks ->
    forall b, In b blocks -> own b + gain b = best b.
  Proof. intros tight b listed. pose proof (blocks_loss b listed). pose proof (bounded b listed). lia. Qed.
End Bounds.

(** ** From real widths to whole units of angle *)

Local Open Scope R_scope.

(** The total of some of the labels. *)
Definition subtotal (f : labeling) (labels : list nat) : R :=
  fold_right Rplus 0 (map (fun i => width (f i)) labels).

(** A subtotal can be split where its list is. *)
Lemma subtotal_app f l l' : subtotal f (l ++ l') = subtotal f l + subtotal f l'.
Proof. unfold subtotal. induction l; simpl; lra. Qed.

(** The order of the labels does not matter. *)
Lemma subtotal_permutation f l l' : Permutation l l' -> subtotal f l = subtotal f l'.
Proof. unfold subtotal. induction 1; simpl; lra. Qed.

Section Partition.
  Context {Block : Type} (blocks : list Block) (labels : Block -> list nat).
  Variables (anchors : list point) (f : labeling) (unit : R) (bound : Block -> Z).
  Hypothesis partition : Permutation (flat_map labels blocks) (seq 0 (length anchors)).

  (** The total is that of all the blocks' labels. *)
  Lemma total_by_blocks : total anchors f = subtotal f (flat_map labels blocks).
  Proof. symmetry. now apply subtotal_permutation. Qed.

  (** Upper bounds on the blocks add up to one on the total. *)
  Theorem total_at_most :
    (forall b, In b blocks -> subtotal f (labels b) <= IZR (bound b) * unit) ->
    total anchors f <= IZR (sum bound blocks) * unit.
  Proof.
    rewrite total_by_blocks. clear partition. induction blocks as [| b rest IH]; simpl; intros each.
    - unfold subtotal. simpl. lra.
    - rewrite subtotal_app, plus_IZR, Rmult_plus_distr_r. apply Rplus_le_compat; auto.
  Qed.

  (** So do lower bounds. *)
  Theorem total_at_least :
    (forall b, In b blocks -> IZR (bound b) * unit <= subtotal f (labels b)) ->
    IZR (sum bound blocks) * unit <= total anchors f.
  Proof.
    rewrite total_by_blocks. clear partition. induction blocks as [| b rest IH]; simpl; intros each.
    - unfold subtotal. simpl. lra.
    - rewrite subtotal_app, plus_IZR, Rmult_plus_distr_r. apply Rplus_le_compat; auto.
  Qed.
End Partition.
