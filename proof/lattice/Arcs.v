(** Labelings in whole steps, and the rules that they must obey. Nothing here
    mentions a real number; Rounding.v shows that these are the right rules. *)
From Coq Require Import ZArith List Bool Lia.
From MaxTotal Require Import Statement common.Sums common.Lists lattice.Cells.
Local Open Scope Z_scope.

(** An open arc, by its start and its size in steps. *)
Definition arc : Type := Z * Z.
Definition size (a : arc) : Z := snd a.
Definition holds (a : arc) (e : Z) : bool :=
  let past := (e - fst a) mod 12 in (0 <? past) && (past <? size a).

(** A plan is a labeling in whole steps. *)
Definition plan : Type := cell -> arc.
Definition worth (g : plan) (cells : list cell) : Z := sum (fun c => size (g c)) cells.

(** A neighbour is a hard conflict at its heading, and a soft one a quarter turn
    to either side. Side [true] is the counterclockwise one. *)
Definition soft (d : direction) (side : bool) : Z := if side then heading d + 3 else heading d - 3.
Definition takes (a : arc) (d : direction) (side : bool) : bool := holds a (soft d side).

(** No label holds a hard conflict, and no two hold the same soft one. *)
Record lawful (occupied : cell -> Prop) (g : plan) : Prop := {
  lawful_size : forall p, occupied p -> 0 <= size (g p) <= 12;
  lawful_hard : forall p d, occupied p -> occupied (neighbour p d) -> holds (g p) (heading d) = false;
  lawful_soft : forall p d side, occupied p -> occupied (neighbour p d) ->
    takes (g p) d side && takes (g (neighbour p d)) (opposite d) (negb side) = false
}.

Definition among (cells : list cell) (c : cell) : Prop := In c cells.

(** The rules for one link, whose source has the arc [a] and whose target has [b]. *)
Definition obeys (a b : arc) (d : direction) : Prop :=
  holds a (heading d) = false /\ forall side, takes a d side && takes b (opposite d) (negb side) = false.

(** In a lawful plan every link obeys them. *)
Lemma lawful_obeys occupied g p d :
  lawful occupied g -> occupied p -> occupied (neighbour p d) -> obeys (g p) (g (neighbour p d)) d.
Proof. intros [_ hard soft_]. split; auto. Qed.

(** Conversely, it is enough to look at each arc and each link. *)
Lemma lawful_by_links (occupied : cell -> Prop) g :
  (forall p, occupied p -> 0 <= size (g p) <= 12) ->
  (forall p d, occupied p -> occupied (neighbour p d) -> obeys (g p) (g (neighbour p d)) d) ->
  lawful occupied g.
Proof. intros sizes links. split; [assumption | |]; intros; now apply links. Qed.

(** An arc cannot tell events apart that differ by whole turns. *)
Lemma holds_turned a e e' : (e - e') mod 12 = 0 -> holds a e = holds a e'.
Proof.
  intros turns. unfold holds.
  now replace ((e - fst a) mod 12) with ((e' - fst a) mod 12) by (Z.div_mod_to_equations; lia).
Qed.

(** A soft conflict is on the other side when seen from the link's other end. *)
Lemma takes_opposite a d side : takes a (opposite d) (negb side) = takes a d side.
Proof. apply holds_turned. now destruct d, side. Qed.

(** A plan that is lawful on a map is so on any moved part of it. *)
Lemma lawful_move (occupied part : cell -> Prop) g by_ :
  (forall c, part c -> occupied (move by_ c)) -> lawful occupied g -> lawful part (fun c => g (move by_ c)).
Proof.
  intros inside [sizes hard soft_]. split; intros.
  - auto.
  - apply hard; [| rewrite neighbour_move]; auto.
  - rewrite <- neighbour_move. apply soft_; [| rewrite neighbour_move]; auto.
Qed.

(** ** There are finitely many arcs *)

Definition arcs : list arc := list_prod (below 12) (below 13).
Definition normal (a : arc) : arc := (fst a mod 12, size a).

(** The list has the arcs that start within the first turn. *)
Lemma in_arcs s w : In (s, w) arcs <-> 0 <= s < 12 /\ 0 <= w <= 12.
Proof. unfold arcs, arc. rewrite in_prod_iff, !in_below. lia. Qed.

(** Every arc has a normal form in the list. *)
Lemma normal_in_arcs a : 0 <= size a <= 12 -> In (normal a) arcs.
Proof. intros. apply in_arcs. auto using Z.mod_pos_bound with zarith. Qed.

(** It holds the same events. *)
Lemma holds_normal a e : holds (normal a) e = holds a e.
Proof. unfold holds. simpl. now rewrite Zminus_mod_idemp_r. Qed.

(** ** Deciding the rules *)

Definition link_is_lawful (a b : arc) (d : direction) : bool :=
  negb (holds a (heading d)) &&
  negb (takes a d true && takes b (opposite d) (negb true)) &&
  negb (takes a d false && takes b (opposite d) (negb false)).

Definition is_lawful (cells : list cell) (g : plan) : bool :=
  forallb (fun p =>
    (0 <=? size (g p)) && (size (g p) <=? 12) &&
    forallb (fun d => if occupies cells (neighbour p d) then link_is_lawful (g p) (g (neighbour p d)) d else true)
      directions) cells.

(** [is_lawful] decides whether a plan is lawful. *)
Theorem is_lawful_iff cells g : is_lawful cells g = true <-> lawful (among cells) g.
Proof.
  unfold is_lawful. rewrite forallb_forall. setoid_rewrite andb_true_iff. setoid_rewrite forallb_forall.
  split.
  - intros each.
    assert (links : forall p d, In p cells -> In (neighbour p d) cells ->
                      link_is_lawful (g p) (g (neighbour p d)) d = true).
    { intros p d [_ around]%each there%occupies_iff. specialize (around d (in_directions d)).
      now rewrite there in around. }
    unfold link_is_lawful in links. repeat setoid_rewrite andb_true_iff in links.
    setoid_rewrite negb_true_iff in links. split.
    + intros p [sizes%andb_true_iff _]%each. lia.
    + apply links.
    + intros p d []; apply links.
  - intros [sizes hard soft_] p here. split.
    + specialize (sizes p here). apply andb_true_iff. lia.
    + intros d _. destruct occupies eqn:there; [apply occupies_iff in there | reflexivity].
      unfold link_is_lawful. now rewrite hard, !soft_.
Qed.
