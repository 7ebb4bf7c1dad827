(** The table of a block: for each state of its ports, the most that its labels
    can be worth with the ports' prices. Every lawful plan is within its row. *)
From Coq Require Import ZArith List Bool Lia.
From MaxTotal Require Import Statement common.Sums common.Lists.
From MaxTotal Require Import lattice.Cells lattice.Arcs lattice.Ports lattice.Sweep.
Import ListNotations.
Local Open Scope Z_scope.

Record block := { block_cells : list cell; block_ports : list port }.

(** A block's worth with its prices. *)
Definition priced (g : plan) (b : block) : Z := worth g (block_cells b) + sum (gain g) (block_ports b).

Section Table.
  (** [around] lists cells that are known to be on the map. *)
  Variables (around : list cell) (b : block).

  Definition links_into (cells : list cell) (p : cell) : list link :=
    filter (fun l => occupies cells (target l)) (map (pair p) directions).

  (** The events that a cell may not hold: its hard conflicts, and where it gives way at a port. *)
  Definition barriers (state : list stake) (p : cell) : list Z :=
    map (fun l => heading (snd l)) (links_into around p) ++
    map (fun '((_, d), side) => soft d (negb side)) (filter (fun s => cell_eqb p (source (fst s))) state).

  (** The arcs that avoid them, each with the soft conflicts that it takes inside the block. *)
  Definition cell_options (state : list stake) (p : cell) : list partial :=
    let avoided := barriers state p in
    let contested := list_prod (links_into (block_cells b) p) [false; true] in
    let option_of a :=
      {| value := size a; stakes := filter (fun '((_, d), side) => takes a d side) contested; chosen := [(p, a)] |} in
    prune dominates (map option_of (filter (fun a => forallb (fun e => negb (holds a e)) avoided) arcs)).

  (** The row of a table for these sides of the ports. Its stakes are the state. *)
  Definition row (sides : list bool) : partial :=
    let marked := combine (block_ports b) sides in
    let state := map (fun '((l, _), side) => (l, side)) marked in
    let found := greatest value nothing (sweep (fun p => [p]) (cell_options state) (block_cells b)) in
    {| value := value found + sum (fun '((_, price), side) => earned side price) marked;
       stakes := state;
       chosen := chosen found |}.

  Definition table : list partial := map row (words [false; true] (length (block_ports b))).

  Definition ports_have_two_sides : bool := forallb (fun p => has_two_sides around (fst p)) (block_ports b).

  Variable g : plan.
  Hypothesis rules : lawful (among around) g.

  Definition is_claimed (s : stake) : Prop := In (source (fst s)) around /\ claims g (fst s) (snd s) = true.
  Definition is_side (s : stake) : Prop := side_of g (fst s) = snd s.

  (** A soft conflict is not claimed from both ends. *)
  Lemma claimed_exclusive s : is_claimed s -> ~ is_claimed (rival s).
  Proof.
    destruct s as [[p d] side]. intros [here own] [there theirs].
    apply (eq_true_false_abs _ (andb_true_intro (conj own theirs))), rules; assumption.
  Qed.

  (** A link has one side only. *)
  Lemma side_exclusive s : is_side s -> ~ is_side (rival s).
  Proof. unfold is_side. simpl. rewrite side_of_reverse. intros ->. now destruct (snd s). Qed.

  Section State.
    Variable state : list stake.
    Hypothesis yields : forall l side, In (l, side) state -> claims g l (negb side) = false.

    (** A lawful arc avoids its barriers. *)
    Lemma barriers_avoided p e : In p around -> In e (barriers state p) -> holds (g p) e = false.
    Proof.
      intros here [hard | at_port]%in_app_or.
      - apply in_map_iff in hard as (l & <- & [(d & <- & _)%in_map_iff there%occupies_iff]%filter_In).
        now apply rules.
      - apply in_map_iff in at_port as ([[q d] side] & <- & [listed ->%cell_eqb_decides]%filter_In).
        exact (yields _ _ listed).
    Qed.

    (** So it is matched by one of its cell's options. *)
    Lemma cell_options_match p : In p around -> Exists (matches is_claimed (size (g p))) (cell_options state p).
    Proof.
      intros here. apply prune_matches, Exists_map, Exists_exists. exists (normal (g p)). split; [| split].
      - apply filter_In. split; [now apply normal_in_arcs, rules |].
        apply forallb_forall. intros e barrier. now rewrite holds_normal, barriers_avoided.
      - reflexivity.
      - intros [l side] [[[(d & <- & _)%in_map_iff _]%filter_In _]%in_prod_iff taken]%filter_In.
        unfold takes in taken. now rewrite holds_normal in taken.
    Qed.
  End State.

  (** A lawful plan is worth at most the row of its own sides. *)
  Theorem table_matches :
    incl (block_cells b) around -> ports_have_two_sides = true -> Exists (matches is_side (priced g b)) table.
  Proof.
    intros inside two_sides. apply Exists_map, Exists_exists.
    set (side (p : port) := side_of g (fst p)). exists (map side (block_ports b)). split.
    { apply in_words. split; [apply map_length | intros []; simpl; auto]. }
    unfold row. rewrite combine_map, map_map, sum_map. set (state := map _ (block_ports b)).
    assert (sides : forall s, In s state -> is_side s /\ has_two_sides around (fst s) = true).
    { intros s ([l price] & <- & listed)%in_map_iff. split; [reflexivity |].
      exact (proj1 (forallb_forall _ _) two_sides _ listed). }
    split; [| apply sides]. apply Z.add_le_mono; [| apply sum_le; now intros []].
    assert (found : Exists (matches is_claimed (worth g (block_cells b)))
                      (sweep (fun p => [p]) (cell_options state) (block_cells b))).
    { apply (sweep_matches _ _ _ claimed_exclusive). intros p here%inside. apply cell_options_match; [| assumption].
      intros l s [has_side ok]%sides. unfold is_side in has_side. simpl in *. subst s. now apply (gives_way around). }
    apply Exists_exists in found as (x & listed%(greatest_ge value nothing) & enough_ & _). lia.
  Qed.
End Table.
