(** What the theorems rest on. The build fails unless this prints Assumptions.expected. *)
From Coq Require Import ZArith.
From MaxTotal Require Import Statement Main.

Check hardness.
Print Assumptions hardness.
Check membership.
Print Assumptions membership.

(** The two functions use no axiom at all, so they can be computed. *)
Print Assumptions reduce.
Print Assumptions Membership.accepts.
