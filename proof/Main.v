(** The two theorems. Statement.v says what they mean. *)
From Coq Require Import ZArith List.
From MaxTotal Require Import Statement.
From MaxTotal Require lattice.Membership tiles.Construction tiles.Data tiles.Reduction.

(** The reduction lays out the tiles of tiles.toml. *)
Definition reduce : nat -> cnf -> list cell * Z := Construction.reduce_with Data.product_design.

(** MaxTotal is NP-hard: [reduce] is a reduction from SAT, with the constant c = 100. *)
Theorem hardness : is_reduction reduce 100.
Proof.
  apply Reduction.checked_design_reduces.
  (* The one computation. The kernel does it at Qed. *)
  vm_cast_no_check (eq_refl true).
Qed.

(** On the lattice, MaxTotal is in NP. *)
Theorem membership : is_verifier Membership.accepts.
Proof. exact Membership.accepts_is_verifier. Qed.
