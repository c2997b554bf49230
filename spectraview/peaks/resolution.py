"""Choose the fragment tolerance from the analyser and the peaks."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from spectraview.chem.masses import AMMONIA, CARBON_MONOXIDE, RESIDUE_MASS, WATER
from spectraview.chem.tolerance import Tolerance
from spectraview.errors import InputError
from spectraview.model.run import Run
from spectraview.model.spectrum import Floats, Spectrum
from spectraview.peaks.centroid import centroided

FINE = Tolerance(20, "ppm")
MEDIUM = Tolerance(0.05, "da")
COARSE = Tolerance(0.5, "da")
_BY_ANALYZER = {
    "orbitrap": FINE, "fticr": FINE, "tof": MEDIUM, "ion trap": COARSE, "quadrupole": COARSE,
}  # fmt: skip
_STEPS = np.array(
    sorted([WATER, AMMONIA, CARBON_MONOXIDE, *(RESIDUE_MASS[r] for r in "GASPVTLNDEFY")])
)
_SAMPLE = 40
_FEWEST_DISTANCES = 12


class ChosenTolerance(NamedTuple):
    tolerance: Tolerance
    reason: str  # completes "20 ppm, ..."


# For each kind of spectrum, with the length that the run had: it may still be growing.
_by_run: WeakKeyDictionary[Run, dict[object, tuple[int, ChosenTolerance]]] = WeakKeyDictionary()


def choose_tolerance(spectrum: Spectrum, run: Run | None = None) -> ChosenTolerance:
    """Given the run, all its spectra of one kind get the same answer, from a sample of them."""
    info = spectrum.info
    if run is None:
        return _choose(info.analyzer, [spectrum])
    known = _by_run.setdefault(run, {})
    kind = (info.ms_level, info.analyzer, info.activation)
    listed = len(run)
    if kind not in known or known[kind][0] < listed:
        alike = [i.index for i in run.infos if (i.ms_level, i.analyzer, i.activation) == kind]
        sample = []
        for index in alike[:: max(1, len(alike) // _SAMPLE)]:
            with suppress(InputError):  # reported when that spectrum itself is asked for
                sample.append(run[index])
        known[kind] = listed, _choose(info.analyzer, sample)
    return known[kind][1]


def _choose(analyzer: str, spectra: Iterable[Spectrum]) -> ChosenTolerance:
    misses = np.concatenate([np.empty(0), *(_misses(centroided(s)) for s in spectra)])
    measured = _measure(misses) if len(misses) >= _FEWEST_DISTANCES else None
    stated = _BY_ANALYZER.get(analyzer)
    # Hybrid instruments often name their Orbitrap for scans that the ion trap recorded.
    contradicted = {stated, measured} == {FINE, COARSE} and len(misses) >= 3 * _FEWEST_DISTANCES
    if stated and not contradicted:
        return ChosenTolerance(stated, f"from the analyser ({analyzer})")
    if measured:
        return ChosenTolerance(measured, "from the peaks")
    return ChosenTolerance(FINE, "assumed: too few peaks to tell")


def _measure(misses: Floats) -> Tolerance:
    """Distances between strong peaks crowd around residue masses as tightly as m/z is accurate."""

    def density(low: float, high: float) -> float:
        return (np.count_nonzero((misses >= low) & (misses < high)) + 1) / (high - low)

    background = density(0.09, 0.21)
    if density(0, 0.002) > max(4 * density(0.002, 0.012), 10 * background):
        return FINE
    return MEDIUM if density(0, 0.04) > 5 * background else COARSE


def _misses(spectrum: Spectrum) -> Floats:
    mz = np.sort(spectrum.mz[np.argsort(spectrum.intensity)[-50:]])
    gaps = (mz[None, :] - mz[:, None]).ravel()
    gaps = gaps[(gaps > _STEPS[0] - 0.3) & (gaps < _STEPS[-1] + 0.3)]
    misses = np.abs(gaps[:, None] - _STEPS).min(axis=1)
    return misses[misses < 0.3]
