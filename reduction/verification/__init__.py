"""Evidence that the reduction is right: agreement, lemmas and campaigns."""
