"""The best totals of a certificate's blocks. Stored proofs refer to the states found here, so these must not change."""
