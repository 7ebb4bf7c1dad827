"""From angles to finitely many choices (Lemma 4)."""
