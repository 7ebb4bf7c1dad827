From MaxTotal Require Import checker.Checker.

Print Assumptions check_sound.
