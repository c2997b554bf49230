"""Finding a spectrum in a run: the list and the chromatogram."""
