"""Evidence that the reduction is right: agreement, lemmas, certificates, campaigns and suites."""
