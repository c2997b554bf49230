"""Search spectra against a spectral library, for one peptide or a pair."""
