"""How well a mixture of predicted spectra fits an observed one (Liu 2015, section 4.3.2).

In the formulas M, A and B are unit vectors, and x = M.A, y = M.B, z = A.B. They hold square roots
of intensities, so that a few tall peaks do not decide. A unit vector then stands for a total
intensity of 1, and the alpha shown to users, a ratio of intensities, is the coefficient squared.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from spectraview.chem.peptide import Peptide
from spectraview.chem.tolerance import Tolerance
from spectraview.engine.fragmentation.intensities import model_for, predict_peaks
from spectraview.model.spectrum import Floats, Spectrum
from spectraview.peaks.centroid import centroided

_MOST_PEPTIDES = 8


class MixtureFit(NamedTuple):
    alpha: float | None  # intensity of the second peptide over the first's; None without both
    cosine: float
    weights: tuple[float, ...]  # each peptide's share of the fitted intensity


def mixture_coefficient(x: float, y: float, z: float) -> float:
    """Eq. 4.4: the a that brings A + a B nearest to M. At or under 0, B adds nothing."""
    below = x - y * z
    return (y - x * z) / below if below > 0 else float("inf") if y > x * z else 0.0


def pair_cosine(x: float, y: float, z: float, coefficient: float) -> float:
    """Eq. 4.2: the cosine of M and A + coefficient B."""
    if coefficient == float("inf"):
        return y
    return (x + coefficient * y) / (1 + 2 * coefficient * z + coefficient**2) ** 0.5


def fit_vectors(dots: Floats, gram: Floats) -> MixtureFit:
    """From each prediction's dot product with M, and theirs with each other."""
    if len(dots) == 2:
        x, y, z = float(dots[0]), float(dots[1]), float(gram[0, 1])
        a = max(mixture_coefficient(x, y, z), 0.0)
        if a == float("inf"):
            return MixtureFit(None, y, (0.0, 1.0))
        return MixtureFit(a**2, pair_cosine(x, y, z, a), (1 / (1 + a**2), a**2 / (1 + a**2)))
    coefficients = non_negative_fit(dots, gram)
    amounts = coefficients**2
    alpha = float(amounts[1] / amounts[0]) if len(dots) > 1 and amounts[0] else None
    shares = tuple((amounts / (amounts.sum() or 1)).tolist())
    return MixtureFit(alpha, float(coefficients @ dots) ** 0.5, shares)


def non_negative_fit(dots: Floats, gram: Floats) -> Floats:
    """Least squares with no coefficient under 0. So few peptides allow trying every subset."""
    best = np.zeros(len(dots))
    usable = range(min(len(dots), _MOST_PEPTIDES))
    for size in range(1, len(usable) + 1):
        for subset in map(list, combinations(usable, size)):
            trial = np.zeros(len(dots))
            trial[subset] = np.linalg.solve(
                gram[subset][:, subset] + 1e-9 * np.eye(size), dots[subset]
            )
            if (trial >= 0).all() and trial @ dots > best @ dots:
                best = trial
    return best


def fit_mixture(
    spectrum: Spectrum, peptides: Sequence[Peptide], tolerance: Tolerance
) -> MixtureFit:
    """Fit the peptides' predicted spectra to all peaks, the unexplained ones included."""
    spectrum = centroided(spectrum)
    if not len(spectrum) or not peptides:
        return MixtureFit(None, 0.0, (0.0,) * len(peptides))
    model = model_for(tolerance, spectrum.info.activation)
    on_peaks = np.array(
        [_on_peaks(spectrum, *predict_peaks(peptide, model), tolerance) for peptide in peptides]
    )
    gram = on_peaks @ on_peaks.T
    np.fill_diagonal(gram, 1.0)  # predicted ions that meet no peak count towards the length too
    return fit_vectors(on_peaks @ np.sqrt(spectrum.intensity / spectrum.intensity.sum()), gram)


def _on_peaks(spectrum: Spectrum, mz: Floats, intensity: Floats, tolerance: Tolerance) -> Floats:
    """The prediction's unit vector, as far as it falls on the spectrum's peaks."""
    width = mz * tolerance.relative + tolerance.absolute
    first = np.searchsorted(spectrum.mz, mz - width)
    last = np.searchsorted(spectrum.mz, mz + width, side="right")
    for n in np.flatnonzero(last - first > 1):
        first[n] += spectrum.intensity[first[n] : last[n]].argmax()
    found = last > first
    recordable = intensity[mz + width >= min(spectrum.mz[0], 200)].sum()
    return np.sqrt(np.bincount(first[found], intensity[found], len(spectrum)) / (recordable or 1))
