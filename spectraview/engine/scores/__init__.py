"""Scores of a peptide, or a mixture of peptides, against a spectrum."""
