"""Match the fragments of peptides to the peaks of a spectrum."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from spectraview.annotation.precursor_fit import with_likely_charge
from spectraview.annotation.result import Annotation, Explanation
from spectraview.chem import fragments as ions
from spectraview.chem.fragments import RADICAL_Z, Fragment
from spectraview.chem.masses import HEAVY_PER_DALTON, ISOTOPE_STEP, ppm
from spectraview.chem.peptide import Peptide
from spectraview.chem.tolerance import Tolerance
from spectraview.errors import InputError
from spectraview.model.settings import AnnotationSettings
from spectraview.model.spectrum import Spectrum
from spectraview.peaks.centroid import centroided
from spectraview.peaks.resolution import choose_tolerance

_SERIES_BY_ACTIVATION = {"ETD": ("c", "y", RADICAL_Z), "EThcD": ("b", "c", "y", RADICAL_Z)}
# How unlikely each kind of ion is. Losses, isotopes and charges add to it.
_COST = {
    "reporter": -1.0, "y": 0.0, "b": 0.1, "c": 0.1, RADICAL_Z: 0.1, "precursor": 0.0,
    "diagnostic": 0.5, "immonium": 1.0, "a": 2.0, "z": 3.0, "internal": 3.5, "x": 4.0,
}  # fmt: skip
_MAX_ISOTOPE = 3


def default_series(activation: str) -> tuple[str, ...]:
    return _SERIES_BY_ACTIVATION.get(activation, ("a", "b", "x", "y"))


def annotate(
    spectrum: Spectrum, peptides: Sequence[Peptide], settings: AnnotationSettings | None = None
) -> Annotation:
    """Give each fragment the strongest peak within the tolerance. `peptides` may be empty."""
    settings = settings or AnnotationSettings()
    info = spectrum.info
    if peptides and (info.negative or any((p.charge or 0) < 0 for p in info.precursors)):
        raise InputError("negative-ion spectra cannot be annotated", place=info.label)
    spectrum = centroided(spectrum)
    tolerance = settings.tolerance or choose_tolerance(spectrum).tolerance
    series = default_series(info.activation) if settings.series is None else settings.series
    charged = tuple(with_likely_charge(peptide, info) for peptide in peptides)
    fragments = tuple(tuple(_fragments(p, series, settings)) for p in charged)

    found: dict[int, list[Explanation]] = defaultdict(list)
    for slot, wanted in enumerate(fragments, 1):
        matched = _match(spectrum, slot, wanted, tolerance)
        if settings.isotopes and not settings.average:
            matched += _isotopes(spectrum, slot, matched, tolerance)
        for one in matched:
            found[one.peak].append(one)
    by_peak = {peak: tuple(sorted(found[peak], key=_unlikeliness)) for peak in sorted(found)}
    return Annotation(spectrum, charged, tolerance, series, fragments, by_peak)


def fragment_cost(fragment: Fragment) -> float:
    """Lower is likelier: 0 for a plain y ion, about 2 for a loss, 4 and up for the exotic."""
    extra_charge = 0 if fragment.kind == "precursor" else fragment.charge - 1
    changes = 1.8 * bool(fragment.loss) + 0.6 * bool(fragment.isotope)
    return _COST[fragment.kind] + 0.7 * extra_charge + changes


def _unlikeliness(one: Explanation) -> tuple[float, float]:
    return fragment_cost(one.fragment), abs(one.error_ppm)


def _fragments(
    peptide: Peptide, series: tuple[str, ...], settings: AnnotationSettings
) -> Iterator[Fragment]:
    charge = peptide.charge or 1
    top = min(charge, settings.max_charge or charge)
    yield from ions.backbone_ions(peptide, series, top, settings.losses, settings.average)
    if settings.precursor:
        yield from ions.precursor_ions(
            peptide, range(charge, 0, -1), settings.losses, settings.average
        )
    if settings.immonium:
        yield from ions.immonium_ions(peptide)
    if settings.internal:
        yield from ions.internal_ions(peptide, settings.average)
    if settings.reporters:
        yield from ions.reporter_ions(peptide)


def _match(
    spectrum: Spectrum, slot: int, fragments: Sequence[Fragment], tolerance: Tolerance
) -> list[Explanation]:
    wanted = np.array([fragment.mz for fragment in fragments])
    width = wanted * tolerance.relative + tolerance.absolute
    first = np.searchsorted(spectrum.mz, wanted - width)
    last = np.searchsorted(spectrum.mz, wanted + width, side="right")
    found = []
    for n in np.flatnonzero(last > first).tolist():
        fragment, peak, end = fragments[n], int(first[n]), int(last[n])
        if end - peak > 1 and fragment.kind == "reporter":  # channels lie 6 mDa apart
            peak += int(np.abs(spectrum.mz[peak:end] - fragment.mz).argmin())
        elif end - peak > 1:
            peak += int(spectrum.intensity[peak:end].argmax())
        found.append(Explanation(peak, slot, fragment, ppm(float(spectrum.mz[peak]), fragment.mz)))
    return found


def _isotopes(
    spectrum: Spectrum, slot: int, monoisotopic: list[Explanation], tolerance: Tolerance
) -> list[Explanation]:
    """An isotope peak needs the one before it, and may not tower over it."""
    found: list[Explanation] = []
    lighter = [one for one in monoisotopic if one.fragment.kind != "reporter"]
    for isotope in range(1, _MAX_ISOTOPE + 1):
        parents = {
            f._replace(mz=f.mz + ISOTOPE_STEP / f.charge, isotope=isotope): peak
            for peak, _, f, _ in lighter
        }
        lighter = []
        for one in _match(spectrum, slot, list(parents), tolerance):
            parent = parents[one.fragment]
            expected = one.fragment.mz * one.fragment.charge * HEAVY_PER_DALTON / isotope
            # Generous, as the isolation window may have cut the precursor's lightest isotope.
            limit = (0.5 + 3 * expected) * spectrum.intensity[parent]
            if one.peak > parent and spectrum.intensity[one.peak] <= limit:
                lighter.append(one)
        found += lighter
    return found
