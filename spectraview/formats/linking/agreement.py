"""How well a match agrees with the precursor of a spectrum."""

from __future__ import annotations

from collections.abc import Iterator
from enum import IntEnum

from spectraview.chem.masses import ISOTOPE_STEP, to_mz
from spectraview.chem.peptide import Peptide
from spectraview.errors import InputError
from spectraview.formats.identifications.checking import OUT_OF_REACH
from spectraview.formats.identifications.fixed import shift_of, usual_rules, usual_shifts
from spectraview.formats.identifications.notation import read_sequence
from spectraview.formats.identifications.rows import UNREADABLE
from spectraview.model.match import Match
from spectraview.model.spectrum import SpectrumInfo

AGREEMENT = 0.05  # m/z
_UNKNOWN_CHARGES = (2, 3, 1, 4)


class Fit(IntEnum):
    FAR = 0  # this ion was not isolated here
    UNKNOWN = 1  # the match or the spectrum has no precursor
    POSSIBLE = 2  # near enough to have been isolated along with the precursor
    LIKELY = 3  # an isotope of the precursor, or inside the recorded isolation window
    AGREES = 4


def peptide_of(match: Match) -> Peptide | None:
    try:
        return None if UNREADABLE in match.problem else read_sequence(match.peptide, True)[0]
    except InputError:
        return None


def charges(match: Match, info: SpectrumInfo) -> tuple[int, ...]:
    if match.charge:
        return (match.charge,)
    stated = (z for p in info.precursors for z in (p.charge, *p.possible_charges) if z and z > 0)
    return tuple(stated) or _UNKNOWN_CHARGES


def fit(match: Match, info: SpectrumInfo) -> Fit:
    """By the m/z that the match states, or else by its peptide's."""
    if not info.precursors:
        return Fit.UNKNOWN
    if match.precursor_mz:
        return _fit_of(match.precursor_mz, match.charge or 1, info)
    peptide = peptide_of(match)
    if peptide is None:
        return Fit.UNKNOWN
    # A second peptide, or one whose precursor was misjudged, has a charge of its own.
    mass = peptide.mass
    own = match.charge or max(1, round(mass / max(info.precursors[0].mz - 1, 1)))
    best = Fit.FAR
    for mz, charge, usual in _possible_ions(peptide, mass, {own, *charges(match, info)}):
        one = _fit_of(mz, charge, info)
        if one is Fit.AGREES:
            return one
        if usual and one is not Fit.FAR:  # an ion trap's precursor is no closer than this
            best = Fit.LIKELY
    return best


def _possible_ions(
    peptide: Peptide, mass: float, zs: set[int]
) -> Iterator[tuple[float, int, bool]]:
    """As written, then with each fixed modification that the file may have left out."""
    for shift in {0.0, shift_of(peptide, usual_rules()[1]) if "C" in peptide.sequence else 0.0}:
        yield from ((to_mz(mass + shift, z), z, True) for z in zs)
    for shift in set(usual_shifts(peptide)):
        yield from ((to_mz(mass + shift, z), z, False) for z in zs)


def _fit_of(mz: float, charge: int, info: SpectrumInfo) -> Fit:
    gap = min([abs(precursor.mz - mz) for precursor in info.precursors])
    if gap <= AGREEMENT:
        return Fit.AGREES
    step = ISOTOPE_STEP / charge
    if min(abs(gap - step), abs(gap - 2 * step)) <= 0.02:
        return Fit.LIKELY
    if info.isolation and info.isolation[0] - 2 * step <= mz <= info.isolation[1]:
        return Fit.LIKELY
    return Fit.POSSIBLE if gap <= OUT_OF_REACH else Fit.FAR
