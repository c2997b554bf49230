"""The ranges of mass in which a spectrum's peptides are sought, and how likely each one is."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spectraview.chem.masses import ISOTOPE_STEP, to_mass
from spectraview.engine.search.calibration import Accuracy
from spectraview.model.query import Query
from spectraview.model.settings import EngineSettings
from spectraview.model.spectrum import Precursor
from spectraview.peaks.window import isolation_window

Windows = NDArray[np.void]
WHOLE = -1  # as an `ion`: the whole isolation window
_FIELDS = np.dtype(
    [
        ("spectrum", "i8"),
        ("ion", "i8"),  # which of the spectrum's precursor ions it comes from
        ("charge", "i8"),
        ("low", "f8"),  # neutral mass
        ("high", "f8"),
        ("chance", "f8"),  # that a peptide of the spectrum lies in here
        ("mz", "f8"),  # as observed; NaN for the whole window
        ("isotope", "i8"),
        ("stated", "?"),
        ("share", "f8"),
        ("fit", "f8"),
    ]
)
_CHARGE_CHANCES = {1: 0.03, 2: 0.55, 3: 0.35, 4: 0.07}
_HIGHEST_CHARGE = 100
_MOST_ENVELOPES = 12
_CLEAR_FIT = 0.9
_SAME_ION = 10e-6
_WIDEST = 100.0  # m/z


class _Ion(NamedTuple):
    mz: float
    charge: int
    chance: float
    stated: bool
    share: float = 0.0
    fit: float = 0.0


def windows_for(queries: Sequence[Query], settings: EngineSettings, accuracy: Accuracy) -> Windows:
    """Narrow ones for each precursor and envelope, then the isolation window at likely charges."""
    rows: list[tuple[float, ...]] = []
    for spectrum, query in enumerate(queries):
        if not len(query.spectrum) or query.spectrum.info.negative:
            continue
        ions = list(_ions(query))
        for ion in ions:
            number = [other.mz for other in ions].index(ion.mz)  # one for all its possible charges
            for isotope, *masses in _around(ion, settings, accuracy):
                seen = (ion.mz, isotope, ion.stated, ion.share, ion.fit)
                rows.append((spectrum, number, ion.charge, *masses, *seen))
        for whole in _whole_window(query, ions):
            rows.append((spectrum, WHOLE, *whole, math.nan, 0, False, 0.0, 0.0))
    return np.array(rows, _FIELDS)


def _around(
    ion: _Ion, settings: EngineSettings, accuracy: Accuracy
) -> Iterator[tuple[int, float, float, float]]:
    """For each isotope that the ion may be: that, the lowest and highest mass, and the chance."""
    mass = to_mass(ion.mz, ion.charge)
    width = settings.precursor_tolerance.width(mass)
    # Where MS1 shows an envelope clearly, it also shows where that starts.
    for isotope in settings.isotope_errors if ion.stated or ion.fit < _CLEAR_FIT else (0,):
        centre = mass - accuracy.shift * width - isotope * ISOTOPE_STEP
        chance = ion.chance * (1 if not isotope else 0.03 if ion.fit else 0.1)
        yield isotope, centre - width, centre + width, chance


def _ions(query: Query) -> Iterator[_Ion]:
    stated = [ion for precursor in query.precursors for ion in _charged(precursor)]
    envelopes = [
        _Ion(e.mz, e.charge, min(0.8, 0.1 + 2 * e.share), False, e.share, e.fit)
        for e in query.envelopes[:_MOST_ENVELOPES]
    ]
    for ion in stated:
        if seen := next((envelope for envelope in envelopes if _same(ion, envelope)), None):
            envelopes.remove(seen)
            yield ion._replace(chance=0.9, share=seen.share, fit=seen.fit)
        else:
            yield ion._replace(chance=ion.chance * (0.5 if query.envelopes else 1))
    yield from envelopes
    for precursor in query.spectrum.info.precursors:  # in case that MS1 corrected it wrongly
        for ion in [] if precursor in query.precursors else _charged(precursor):
            if not any(_same(ion, other) for other in (*stated, *envelopes)):
                yield ion._replace(chance=0.1 * ion.chance, stated=False)


def _charged(precursor: Precursor) -> list[_Ion]:
    if precursor.charge:
        chances = {precursor.charge: 1.0}
    else:
        chances = dict.fromkeys(precursor.possible_charges, 0.5) or _CHARGE_CHANCES
    return [
        _Ion(precursor.mz, charge, 0.9 * chance, True)
        for charge, chance in chances.items()
        if 0 < charge <= _HIGHEST_CHARGE and 2 < precursor.mz < math.inf
    ]


def _same(one: _Ion, other: _Ion) -> bool:
    return one.charge == other.charge and abs(one.mz - other.mz) <= _SAME_ION * one.mz


def _whole_window(query: Query, ions: Sequence[_Ion]) -> Iterator[tuple[int, float, float, float]]:
    window = isolation_window(query.spectrum.info)
    if window is None or not 0 <= window[1] - window[0] <= _WIDEST:
        return
    chances = {2: 0.55, 3: 0.35}
    for ion in ions:
        if ion.stated and ion.chance > 0.4:
            # Singly charged spectra are full of losses, which wrong peptides match with ease.
            chances.setdefault(ion.charge, 0.2 if ion.charge > 1 else 0.004)
    unseen = 0.08 if query.envelopes else 0.3  # the chance of a peptide that is no listed ion
    for charge, chance in chances.items():
        # A peptide just below the window gets in by its second isotope.
        low = to_mass(window[0], charge) - ISOTOPE_STEP
        yield charge, low, to_mass(window[1], charge), chance * unseen
