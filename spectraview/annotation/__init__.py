"""Peptides matched against a spectrum."""
