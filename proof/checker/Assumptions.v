(** What the checker's theorem says and rests on. The build fails unless this prints Assumptions.expected. *)
From Coq Require Import ZArith Reals.
From MaxTotal Require Import Statement checker.Claim checker.Checker.

Check check_sound.
Print Assumptions check_sound.

(** The function uses no axiom at all, so extraction has none to fill in. *)
Print Assumptions check.
