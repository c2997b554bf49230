"""What to draw under a spectrum, and how alike the two are."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spectraview.annotation.matching import annotate, fragment_cost
from spectraview.annotation.result import Annotation, Explanation
from spectraview.chem.fragments import Fragment
from spectraview.chem.peptide import Peptide
from spectraview.chem.proforma import format_peptides
from spectraview.chem.tolerance import Tolerance
from spectraview.engine.fragmentation.intensities import model_for, predict_spectrum
from spectraview.engine.inspection.charges import strongest_near
from spectraview.engine.scores.mixture import fit_mixture
from spectraview.errors import InputError
from spectraview.model.settings import AnnotationSettings
from spectraview.model.spectrum import Spectrum

_FAINTEST = 0.005  # of a peptide's strongest predicted ion; fainter ones only clutter the plot
_LEAST_WEIGHT = 0.02  # so that a peptide which the fit rejects can still be seen


class Mirror(NamedTuple):
    annotation: Annotation  # of the lower spectrum
    title: str
    angle: float  # normalised spectral angle: 1 for the same spectrum, 0 for nothing in common

    @property
    def caption(self) -> str:
        return f"{self.title}, spectral angle {self.angle:.2f}"


def spectral_angle(
    spectrum: Spectrum, other: Spectrum, tolerance: Tolerance, *, all_peaks: bool = True
) -> float:
    """1 - 2 arccos(cosine) / π, of the square roots of the intensities.

    Without `all_peaks`, the peaks of `spectrum` that `other` lacks are left out, as is usual when
    `other` is a prediction, which knows nothing of noise and isotopes.
    """
    peaks = strongest_near(spectrum, other.mz, tolerance)
    found = peaks >= 0
    on_peaks = np.bincount(peaks[found], other.intensity[found], len(spectrum))
    own = spectrum.intensity if all_peaks else spectrum.intensity[on_peaks > 0]
    lengths = math.sqrt(own.sum() * other.intensity.sum())
    cosine = float(np.sqrt(on_peaks * spectrum.intensity).sum()) / lengths if lengths else 0.0
    return 1 - 2 * math.acos(min(cosine, 1.0)) / math.pi


def predicted_mirror(shown: Annotation, peptides: Sequence[Peptide] = ()) -> Mirror:
    """The prediction for the shown peptides or for others: A + alpha B, fitted to the spectrum."""
    spectrum, tolerance = shown.spectrum, shown.tolerance
    title = f"Predicted for {format_peptides(peptides)}" if peptides else "Predicted"
    peptides = annotate(spectrum, peptides).peptides if peptides else shown.peptides
    if not peptides or min(map(len, peptides)) < 2:
        raise InputError("a predicted spectrum needs a peptide of two residues or more")
    weights: Sequence[float] = (1.0,)
    if len(peptides) > 1:
        fit = fit_mixture(spectrum, peptides, tolerance)
        weights = [max(weight, _LEAST_WEIGHT) for weight in fit.weights]
        if len(peptides) == 2 and fit.alpha is not None and not peptides[0].link:
            title += f", A + {fit.alpha:.2g} B"
    predicted = _predict(shown, tuple(peptides), weights)
    angle = spectral_angle(spectrum, predicted.spectrum, tolerance, all_peaks=False)
    return Mirror(predicted, title, angle)


def spectrum_mirror(
    shown: Annotation,
    other: Spectrum,
    title: str,
    peptides: Sequence[Peptide] = (),
    settings: AnnotationSettings | None = None,
) -> Mirror:
    """Another scan or a library entry, annotated with its own peptides."""
    settings = replace(settings or AnnotationSettings(), tolerance=shown.tolerance)
    lower = annotate(other, peptides, settings)
    return Mirror(lower, title, spectral_angle(shown.spectrum, lower.spectrum, shown.tolerance))


def _predict(
    shown: Annotation, peptides: tuple[Peptide, ...], weights: Sequence[float]
) -> Annotation:
    info = shown.spectrum.info
    model = model_for(shown.tolerance, info.activation)
    # An ion trap loses its lightest fragments, and any scan starts somewhere.
    lowest = min(float(shown.spectrum.mz[0]) - 1, 200) if len(shown.spectrum) else 0
    ions: dict[float, list[tuple[int, Fragment, float]]] = {}
    for slot, (peptide, weight) in enumerate(zip(peptides, weights, strict=True), 1):
        fragments, heights = predict_spectrum(peptide, model)
        for fragment, height in zip(fragments, heights.tolist(), strict=True):
            if height >= _FAINTEST * heights.max() and fragment.mz >= lowest:
                ions.setdefault(round(fragment.mz, 4), []).append((slot, fragment, weight * height))
    groups = [sorted(ions[mz], key=lambda ion: fragment_cost(ion[1])) for mz in sorted(ions)]
    intensity = np.array([sum(height for *_, height in group) for group in groups])
    intensity *= shown.spectrum.intensity.max(initial=1.0) / intensity.max(initial=1e-30)
    by_peak = {
        peak: tuple(Explanation(peak, slot, fragment, 0.0) for slot, fragment, _ in group)
        for peak, group in enumerate(groups)
    }
    by_slot = tuple(
        tuple(fragment for group in groups for at, fragment, _ in group if at == slot)
        for slot in range(1, len(peptides) + 1)
    )
    spectrum = Spectrum(info, np.array(sorted(ions), float), intensity)
    return Annotation(spectrum, peptides, shown.tolerance, shown.series, by_slot, by_peak)
