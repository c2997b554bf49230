"""What a peptide's spectrum is expected to look like."""
