"""SpectraView: view, identify and validate tandem mass spectra."""
