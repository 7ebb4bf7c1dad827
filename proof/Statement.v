(** What is proved. To believe the theorems, read this file and Main.v. *)
From Coq Require Import Reals List.
Local Open Scope R_scope.

(** A label is a closed unit square. At angle 0 its anchor is its lower left
    corner, and it turns counterclockwise about that anchor. *)
Definition point : Type := R * R.
Definition covers (anchor : point) (angle : R) (p : point) : Prop :=
  exists u v, 0 <= u <= 1 /\ 0 <= v <= 1 /\
    fst p = fst anchor + u * cos angle - v * sin angle /\
    snd p = snd anchor + u * sin angle + v * cos angle.
Definition meet (p q : point) (angle : R) : Prop :=
  exists x, covers p angle x /\ covers q angle x.

(** An active range is an open arc. One of width 0 is never shown. *)
Record range := { start : R; width : R }.
Definition shown (r : range) (angle : R) : Prop :=
  exists turns : Z, start r < angle + 2 * PI * IZR turns < start r + width r.

(** A map is a list of anchors. A labeling gives a range to each, by index. *)
Definition labeling : Type := nat -> range.
Definition valid (anchors : list point) (f : labeling) : Prop :=
  (forall i, (i < length anchors)%nat -> 0 <= width (f i) <= 2 * PI) /\
  forall i j p q angle,
    i <> j -> nth_error anchors i = Some p -> nth_error anchors j = Some q ->
    shown (f i) angle ->
    ~ covers p angle q /\ (shown (f j) angle -> ~ meet p q angle).
Definition total (anchors : list point) (f : labeling) : R :=
  fold_right Rplus 0 (map (fun i => width (f i)) (seq 0 (length anchors))).

(** A CNF is a list of clauses. Variables are numbered from 1. *)
Inductive literal := Plain (v : positive) | Negated (v : positive).
Definition cnf : Type := list (list literal).
Definition variable (l : literal) := match l with Plain v | Negated v => v end.
Definition truth (a : positive -> bool) (l : literal) : bool :=
  match l with Plain v => a v | Negated v => negb (a v) end.
Definition satisfiable (formula : cnf) : Prop :=
  exists a, forall clause, In clause formula -> exists l, In l clause /\ truth a l = true.

(** The triangular lattice of pitch sqrt 2, and angles in steps of 30 degrees. *)
Definition cell : Type := Z * Z.
Definition anchor (c : cell) : point :=
  (sqrt 2 * (IZR (fst c) + IZR (snd c) / 2), sqrt 2 * (IZR (snd c) * sqrt 3 / 2)).
Definition steps (k : Z) : R := IZR k * PI / 6.

(** The theorem: [reduce] turns a formula over the variables 1..n into a small
    map and a number k, which the optimum reaches just if it is satisfiable. *)
Definition is_reduction (reduce : nat -> cnf -> list cell * Z) (c : Z) : Prop :=
  forall n formula cells k,
    (forall clause l, In clause formula -> In l clause -> (Pos.to_nat (variable l) <= n)%nat) ->
    reduce n formula = (cells, k) ->
    let anchors := map anchor cells in
    let N := Z.of_nat n in
    let M := Z.of_nat (length formula) in
    NoDup cells /\
    (forall p q, In p cells -> In q cells -> p <> q -> ~ meet (anchor p) (anchor q) 0) /\
    (forall f, valid anchors f -> total anchors f <= steps k) /\
    (satisfiable formula -> exists f, valid anchors f /\ total anchors f = steps k) /\
    (~ satisfiable formula -> forall f, valid anchors f -> total anchors f <= steps (k - 1)) /\
    (Z.of_nat (length cells) <= c * (N + 1) * (M + 1))%Z /\
    (forall a b, In (a, b) cells -> Z.max (Z.abs a) (Z.abs b) <= c * (N + M + 1))%Z.

(** Membership in NP. A witness gives each label a start and a width in steps.
    Starts count the direction of the diagonal, which is 45 degrees at angle 0. *)
Definition labeling_of (witness : list (Z * Z)) : labeling := fun i =>
  let (s, w) := nth i witness (0, 0)%Z in {| start := steps s - PI / 4; width := steps w |}.
Definition is_verifier (accepts : list cell -> list (Z * Z) -> bool) : Prop :=
  forall cells, NoDup cells ->
    let anchors := map anchor cells in
    (forall witness, accepts cells witness = true <-> valid anchors (labeling_of witness)) /\
    exists witness,
      length witness = length cells /\
      (forall s w, In (s, w) witness -> 0 <= s < 12 /\ 0 <= w <= 12)%Z /\
      accepts cells witness = true /\
      forall f, valid anchors f -> total anchors f <= total anchors (labeling_of witness).
