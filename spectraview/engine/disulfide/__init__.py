"""Pairs of peptides that a disulfide bond links."""
