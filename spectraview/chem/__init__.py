"""Masses, modifications, peptides, enzymes and fragment ions."""
