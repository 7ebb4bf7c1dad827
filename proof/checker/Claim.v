(** What a certificate claims. To believe the verified checker, read
    Statement.v, this file, and the last theorem of Checker.v. *)
From Coq Require Import Reals QArith List.
From MaxTotal Require Import Statement.
Local Open Scope R_scope.

(** A map's anchors, its threshold K and its gap are rational numbers. *)
Definition site : Type := Q * Q.
Record instance := { sites : list site; threshold : Q; gap : Q }.

Definition point_of (s : site) : point := (Q2R (fst s), Q2R (snd s)).
Definition anchors (m : instance) : list point := map point_of (sites m).

(** Bounds on the optimum, which is the greatest total of a valid labeling. *)
Definition optimum_at_least (m : instance) (bound : R) : Prop :=
  exists f, valid (anchors m) f /\ bound <= total (anchors m) f.
Definition optimum_at_most (m : instance) (bound : R) : Prop :=
  forall f, valid (anchors m) f -> total (anchors m) f <= bound.

(** Every certificate claims that the map is equivalent to the formula. *)
Definition equivalent (m : instance) (formula : cnf) : Prop :=
  let K := Q2R (threshold m) in
  let gap := Q2R (gap m) in
  0 < gap /\
  (satisfiable formula -> optimum_at_least m (K - gap / 4) /\ optimum_at_most m (K + gap / 4)) /\
  (~ satisfiable formula -> optimum_at_most m (K - 3 * gap / 4)).

(** A verdict adds which of the two cases holds. *)
Inductive claim := Equivalent | AtThreshold | BelowThreshold.

Definition claim_holds (c : claim) (m : instance) (formula : cnf) : Prop :=
  equivalent m formula /\
  match c with
  | Equivalent => True
  | AtThreshold => satisfiable formula
  | BelowThreshold => ~ satisfiable formula
  end.

(** The checker also gives bounds on the optimum, in ticks of 2 pi / 2^34. *)
Definition turn : Z := 17179869184.
Definition radians (ticks : R) : R := ticks * (2 * PI / IZR turn).
