"""Peptide mass fingerprinting: which protein's digest explains a list of masses."""
