"""Simulated spectra for unit tests."""

import numpy as np

from spectraview.chem.fragments import backbone_ions
from spectraview.chem.proforma import parse_peptides
from spectraview.model.spectrum import Precursor, Spectrum, SpectrumInfo


def spectrum_of(peaks, **info):
    """From (m/z, intensity) pairs."""
    mz, intensity = np.array(sorted(peaks), dtype=float).reshape(-1, 2).T.copy()
    return Spectrum(SpectrumInfo(**info), mz, intensity)


def simulate(proforma, series="by", weights=(1.0, 0.6, 0.4), **info):
    """Every singly charged ion of the series, for one peptide or several joined by +."""
    peptides = [p.with_charge(p.charge or 2) for p in parse_peptides(proforma)]
    peaks = {}
    for peptide, weight in zip(peptides, weights, strict=False):
        for ion in backbone_ions(peptide, series, 1, losses=False):
            mz = round(ion.mz, 6)
            peaks[mz] = peaks.get(mz, 0) + weight * (1000 if ion.kind == "y" else 400)
    info.setdefault("precursors", tuple(Precursor(p.mz, p.charge) for p in peptides))
    return spectrum_of(peaks.items(), **info)
