(** Turns the checker into OCaml. docs/verified-checker.md lists what this trusts. *)
From Coq Require Import ZArith Extraction ExtrOcamlBasic ExtrOcamlZBigInt.
From MaxTotal Require checker.Checker.

(** Coq's library maps integers and their arithmetic to Zarith, but not these three. *)
Extract Constant Z.land => "Big_int_Z.and_big_int".
Extract Constant Z.lor => "Big_int_Z.or_big_int".
Extract Constant Z.lxor => "Big_int_Z.xor_big_int".

Extraction "driver/proved.ml" Checker.check.
