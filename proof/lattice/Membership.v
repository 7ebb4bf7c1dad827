(** Membership in NP, on the lattice. A witness is a list of arcs. The best of
    the finitely many lawful ones is an optimum over all real labelings. *)
From Coq Require Import Reals List.
From MaxTotal Require Import Statement common.Sums common.Lists.
From MaxTotal Require Import lattice.Cells lattice.Events lattice.Arcs lattice.Rounding.

Definition plan_of (cells : list cell) (witness : list arc) : plan :=
  fun c => nth (position cell_eqb c cells) witness (0, 0)%Z.

Definition accepts (cells : list cell) (witness : list arc) : bool := is_lawful cells (plan_of cells witness).

Section Map.
  Variable cells : list cell.
  Hypothesis unique : NoDup cells.
  Let anchors := map anchor cells.

  (** A witness's labeling follows its plan. *)
  Lemma plan_of_follows witness : follows cells (labeling_of witness) (plan_of cells witness).
  Proof.
    intros i c here. unfold plan_of, labeling_of, arc.
    rewrite (position_nth _ cell_eqb_decides c cells i) by assumption. now destruct nth.
  Qed.

  (** [accepts] decides whether a witness's labeling is valid. *)
  Theorem accepts_iff witness : accepts cells witness = true <-> valid anchors (labeling_of witness).
  Proof. unfold accepts. rewrite is_lawful_iff. apply lawful_iff_valid; auto using plan_of_follows. Qed.

  Let accepted := filter (accepts cells) (words arcs (length cells)).

  (** Every valid labeling is matched by one of the accepted witnesses. *)
  Lemma accepted_matches f : valid anchors f ->
    exists witness, In witness accepted /\ (total anchors f <= total anchors (labeling_of witness))%R.
  Proof.
    intros (g & rules & matched & listed)%discretisation; [| assumption].
    pose proof (witness_follows cells g) as same. exists (map g cells). split.
    - apply filter_In. rewrite in_words, map_length, accepts_iff. split; [split |].
      + reflexivity.
      + intros ? (c & <- & here)%in_map_iff. auto.
      + now apply (lawful_valid cells unique _ g).
    - unfold anchors. now rewrite <- (total_is_worth cells _ g same) in matched.
  Qed.

  (** Some labeling is valid: the one that shows nothing. *)
  Lemma valid_exists : exists f, valid anchors f.
  Proof.
    set (nothing := fun _ : cell => (0, 0)%Z).
    assert (never : forall e, holds (0, 0)%Z e = false).
    { intros e. apply Bool.not_true_is_false. intros [turns between]%holds_iff; [| easy].
      cbn [size fst snd] in between. auto with zarith. }
    exists (labeling_of (map nothing cells)). apply (lawful_valid cells unique _ nothing (witness_follows _ _)).
    split; intros; unfold takes, nothing; now rewrite ?never.
  Qed.

  (** One of the accepted witnesses is an optimum. *)
  Theorem optimum_in_steps :
    exists witness, In witness accepted /\
      forall f, valid anchors f -> (total anchors f <= total anchors (labeling_of witness))%R.
  Proof.
    destruct valid_exists as (_ & (some & listed & _)%accepted_matches).
    set (value witness := worth (plan_of cells witness) cells).
    exists (greatest value some accepted). split; [now apply greatest_in |].
    intros f (witness & also_listed & matched)%accepted_matches.
    apply (Rle_trans _ _ _ matched). unfold anchors.
    rewrite !(total_is_worth cells _ _ (plan_of_follows _)). now apply steps_le, (greatest_ge value).
  Qed.
End Map.

(** [accepts] is a verifier in the sense of Statement.v. *)
Theorem accepts_is_verifier : is_verifier accepts.
Proof.
  intros cells unique. split; [now apply accepts_iff |].
  destruct (optimum_in_steps cells unique) as (witness & [[sized spelled]%in_words accepted]%filter_In & optimal).
  exists witness. split; [exact sized |]. split; [| now split]. intros s w listed. now apply in_arcs, spelled.
Qed.
