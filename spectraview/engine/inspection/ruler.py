"""What fits the distance between two peaks, and where a peak's complement lies."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations_with_replacement
from typing import Literal, NamedTuple

import numpy as np

from spectraview.chem.masses import AMMONIA, CARBON_MONOXIDE, ISOTOPE_STEP, WATER, to_mass, to_mz
from spectraview.chem.tolerance import Tolerance
from spectraview.engine.classic.alphabet import INNER, Letter, alphabet
from spectraview.engine.inspection.charges import strongest_near
from spectraview.engine.inspection.readings import modifications_near
from spectraview.model.query import Query
from spectraview.model.settings import EngineSettings

Kind = Literal["residue", "loss", "pair", "modification"]
_RANK = {"residue": 0.0, "loss": 0.5, "pair": 1.5, "modification": 2.5}
_LOSSES = {
    "isotope": ISOTOPE_STEP, "NH₃": AMMONIA, "H₂O": WATER, "CO": CARBON_MONOXIDE,
    "CH₄OS": 63.998285, "H₃PO₄": 97.976896,
}  # fmt: skip
_OTHER_IONS = 3
_NAMES = 3  # at each charge


class Fit(NamedTuple):
    label: str
    kind: Kind
    charge: int  # of both peaks
    error: float  # measured less calculated, in m/z
    letters: tuple[Letter, ...] = ()  # of a residue or pair; a pair's order is unknown

    def __str__(self) -> str:
        return self.label + (f" ({self.charge}+)" if self.charge > 1 else "")


class Complement(NamedTuple):
    mz: float
    charge: int
    own_charge: int  # that the chosen peak would have
    precursor_mz: float
    peak: int | None  # the peak that is there


def fits(
    first: float,
    second: float,
    tolerance: Tolerance,
    settings: EngineSettings | None = None,
    max_charge: int = 1,
    average: bool = False,
) -> list[Fit]:
    """Everything that fits between two peaks of one charge, likeliest first."""
    letters = [one for one in alphabet(settings or EngineSettings(), average) if one.places & INNER]
    distance, width = abs(second - first), tolerance.width(max(first, second))
    found = [
        fit
        for charge in range(1, max_charge + 1)
        for fit in _fits(distance, width, charge, letters)
        if abs(fit.error) <= width
    ]
    return sorted(found, key=lambda f: _RANK[f.kind] + 1.2 * (f.charge - 1) + abs(f.error) / width)


def highest_charge(query: Query) -> int:
    charges = [z for one in query.precursors for z in (one.charge, *one.possible_charges) if z]
    return max(map(abs, charges), default=3)


def complements(query: Query, mz: float) -> list[Complement]:
    """The other half of the peptide, for each precursor and way to share its charges.

    The strongest come first. For the other strong ions in MS1, only those that meet a peak.
    """
    found = []
    others = [one.precursor for one in query.envelopes[:_OTHER_IONS]]
    for precursor in dict.fromkeys((*query.precursors, *others)):
        for total in (precursor.charge,) if precursor.charge else (2, 3):
            most = max(total - 1, 1)
            for own in range(1, most + 1):
                rest = to_mass(precursor.mz, total) - to_mass(mz, own)
                for charge in range(1, max(total - own, 1) + 1) if rest > WATER else ():
                    at = to_mz(rest, charge)
                    # The error of the heavier of the two carries over.
                    reach = Tolerance(query.tolerance.width(max(at, mz)), "da")
                    peak = int(strongest_near(query.spectrum, np.array([at]), reach)[0])
                    if peak >= 0 or precursor in query.precursors:
                        met = peak if peak >= 0 else None
                        found.append(Complement(at, charge, own, precursor.mz, met))

    def doubt(one: Complement) -> tuple[float, int]:
        height = 0.0 if one.peak is None else query.spectrum.intensity[one.peak]
        return -height, one.charge + one.own_charge

    return sorted(found, key=doubt)


def _fits(distance: float, width: float, charge: int, letters: list[Letter]) -> Iterator[Fit]:
    for count in (1, 2):
        for word in combinations_with_replacement(letters, count):
            error = distance - sum(letter.mass for letter in word) / charge
            if abs(error) <= width:
                label = "+".join(str(letter.piece) for letter in word)
                yield Fit(label, "pair" if count > 1 else "residue", charge, error, word)
    for label, mass in _LOSSES.items():
        yield Fit(label, "loss", charge, distance - mass / charge)
    known = modifications_near(distance * charge, width * charge)
    for entry in [entry for entry in known if not entry.substitution][:_NAMES]:
        yield Fit(entry.name, "modification", charge, distance - entry.mass / charge)
