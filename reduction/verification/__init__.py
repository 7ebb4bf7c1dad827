"""Evidence that the reduction is right: agreement, lemmas, certificates and campaigns."""
