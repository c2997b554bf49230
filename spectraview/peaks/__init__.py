"""Work on peak lists that needs no peptide."""
