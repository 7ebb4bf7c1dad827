(** Choices of ranges for some labels, and two ways to drop those that are no use.

    The invariant of both: a list of choices goes on holding one that is as good
    as any that it held. *)
From Coq Require Import Reals ZArith List Bool Lia Lra.
From MaxTotal Require Import checker.Lists checker.Tables.
Import ListNotations.
Local Open Scope Z_scope.

(** Sets of numbers, as the bits of an integer. *)
Definition has (bits k : Z) : Prop := Z.testbit bits k = true.
Definition without (bits dropped : Z) : Z := Z.lxor bits (Z.land bits dropped).
Definition is_disjoint (a b : Z) : bool := Z.land a b =? 0.
Definition is_subset (a b : Z) : bool := Z.land a b =? a.

(** The empty set. *)
Lemma has_nothing k : ~ has 0 k.
Proof. unfold has. now rewrite Z.bits_0. Qed.

(** A union. *)
Lemma has_union a b k : has (Z.lor a b) k <-> has a k \/ has b k.
Proof. unfold has. now rewrite Z.lor_spec, orb_true_iff. Qed.

(** An intersection. *)
Lemma has_both a b k : has (Z.land a b) k <-> has a k /\ has b k.
Proof. unfold has. now rewrite Z.land_spec, andb_true_iff. Qed.

(** A difference. *)
Lemma has_without a b k : has (without a b) k -> has a k.
Proof. unfold has, without. rewrite Z.lxor_spec, Z.land_spec. now destruct (Z.testbit a k). Qed.

(** Sets with no common member are disjoint. *)
Lemma is_disjoint_intro a b : (forall k, has a k -> has b k -> False) -> is_disjoint a b = true.
Proof. intros apart. apply Z.eqb_eq, Z.bits_inj_0. intros k. apply not_true_is_false. intros []%has_both. eauto. Qed.

(** [taken] are the rules whose intervals the ranges hit. [arcs] gives each label its start and length. *)
Record choice := { taken : Z; worth : Z; arcs : list (Z * (Z * Z)) }.

Definition nothing : choice := {| taken := 0; worth := 0; arcs := [] |}.
Definition join (c d : choice) : choice :=
  {| taken := Z.lor (taken c) (taken d); worth := worth c + worth d; arcs := arcs c ++ arcs d |}.
Definition forget (dropped : Z) (c : choice) : choice :=
  {| taken := without (taken c) dropped; worth := worth c; arcs := arcs c |}.

(** Some choice takes only what is [allowed], and is worth the [goal]. *)
Definition offers (choices : list choice) (allowed : Z -> Prop) (goal : R) : Prop :=
  exists c, In c choices /\ (forall k, has (taken c) k -> allowed k) /\ (goal <= IZR (worth c))%R.

Definition as_good (d c : choice) : bool := (worth c <=? worth d) && is_subset (taken d) (taken c).

(** A list offers whatever another does, if it has a choice as good as each. *)
Lemma offers_as_good choices kept allowed goal :
  (forall c, In c choices -> exists d, In d kept /\ as_good d c = true) ->
  offers choices allowed goal -> offers kept allowed goal.
Proof.
  intros each (c & (d & listed & [more%Z.leb_le%IZR_le fewer%Z.eqb_eq]%andb_prop)%each & only & enough).
  exists d. repeat split; [assumption | | lra]. rewrite <- fewer. intros k []%has_both. auto.
Qed.

(** ** Few choices: compare each with each *)

Definition consider (c : choice) (kept : list choice) : list choice :=
  if existsb (fun d => as_good d c) kept then kept else c :: filter (fun d => negb (as_good c d)) kept.
Definition prune (choices : list choice) : list choice := fold_right consider [] choices.

(** A choice is as good as itself. *)
Lemma as_good_refl c : as_good c c = true.
Proof. unfold as_good, is_subset. rewrite Z.land_diag. lia. Qed.

(** To consider a choice loses nothing. *)
Lemma consider_offers c kept allowed goal : offers (c :: kept) allowed goal -> offers (consider c kept) allowed goal.
Proof.
  apply offers_as_good. intros d listed. unfold consider. pose proof as_good_refl. destruct (existsb _ _) eqn:beaten.
  - apply existsb_exists in beaten. destruct listed as [<- |]; eauto.
  - destruct (as_good c d) eqn:better; [exists c | exists d]; simpl;
      rewrite filter_In, ?better; simpl in listed; intuition.
Qed.

(** Pruning loses nothing. *)
Theorem prune_offers choices allowed goal : offers choices allowed goal -> offers (prune choices) allowed goal.
Proof.
  induction choices as [| c rest IH]; [easy |]. intros (d & [<- | later] & good); apply consider_offers.
  - exists c. auto with datatypes.
  - destruct IH as (e & ? & ?); [exists d | exists e]; auto with datatypes.
Qed.

(** ** Many choices: keep the best for each set of rules *)

Definition enter (best : table choice) (c : choice) : table choice :=
  match get best (taken c) with
  | Some d => if as_good d c then best else set best (taken c) c
  | None => set best (taken c) c
  end.
Definition merge (choices : list choice) : list choice := contents (fold_left enter choices empty).

Definition has_entry (best : table choice) (c : choice) : Prop :=
  exists d, get best (taken c) = Some d /\ taken d = taken c /\ worth c <= worth d.
Definition well_keyed (best : table choice) : Prop := forall key d, get best key = Some d -> taken d = key.

(** Entering a choice gives it an entry, and lowers none. *)
Lemma enter_entries best c : well_keyed best ->
  well_keyed (enter best c) /\ forall d, c = d \/ has_entry best d -> has_entry (enter best c) d.
Proof.
  intros keyed. unfold enter, well_keyed, has_entry, as_good, is_subset.
  destruct (get best (taken c)) as [old |] eqn:found;
    [pose proof (keyed _ _ found) as same; rewrite same, Z.land_diag, Z.eqb_refl, andb_true_r;
     destruct (Z.leb_spec (worth c) (worth old)) |].
  1: split; [assumption |]; intros d [<- |]; eauto.
  all: split; [intros key d; rewrite get_set; destruct (Z.eq_dec _ _); [congruence | auto] |].
  all: intros d known; rewrite get_set; destruct (Z.eq_dec _ _) as [key | other]; [exists c | intuition congruence].
  all: destruct known as [<- | (e & entry & _ & more)]; [easy |]; rewrite <- key, found in entry; inversion entry.
  subst. repeat split; lia.
Qed.

(** Merging loses nothing. *)
Theorem merge_offers choices allowed goal : offers choices allowed goal -> offers (merge choices) allowed goal.
Proof.
  assert (all : forall best d, well_keyed best -> In d choices \/ has_entry best d ->
    has_entry (fold_left enter choices best) d).
  { induction choices as [| c rest IH]; simpl; [tauto |]. intros best d [keyed entries]%(enter_entries best c) known.
    apply IH; intuition. }
  apply offers_as_good. intros c listed.
  destruct (all empty c) as (d & kept%in_contents & same & more); [easy | auto |].
  exists d. split; [assumption |]. unfold as_good, is_subset. rewrite same, Z.land_diag. lia.
Qed.
