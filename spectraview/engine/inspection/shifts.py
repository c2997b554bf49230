"""What is this shift? Align a peptide's cleavage sites with a spectrum, and name the shifts.

The precursor gives the sum of the shifts. The alignment finds how it divides and roughly where;
each shift is then tried on the residues around, with the names that fit there.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from spectraview.annotation.precursor_fit import with_likely_charge
from spectraview.chem.masses import ISOTOPE_STEP, to_mass
from spectraview.chem.peptide import Peptide
from spectraview.engine.inspection.alignment import MAX_SHIFTS
from spectraview.engine.inspection.charges import singly_charged
from spectraview.engine.inspection.convolution import convolve, ladder, shared_peak_count
from spectraview.engine.inspection.shift_search import MOST_PROPOSALS, Proposal, ShiftSearch, Total
from spectraview.errors import InputError
from spectraview.model.query import Query
from spectraview.model.settings import EngineSettings
from spectraview.progress import Progress

MAX_RESIDUES = 60


_DOUBT = 3.0  # in log odds, about a precursor other than the recorded one
_OTHER_IONS = 3

_COARSE_PRECURSOR = 0.6  # Da: an ion trap may have measured the precursor too


class ShiftReport(NamedTuple):
    peptide: Peptide
    difference: float | None  # the likeliest precursor's mass less the peptide's
    shared: int
    proposals: list[Proposal]  # best first
    note: str


def explain_shift(
    query: Query,
    peptide: Peptide,
    settings: EngineSettings | None = None,
    shifts: int = 2,
    progress: Progress | None = None,
) -> ShiftReport:
    """Propose up to `shifts` changes to the peptide that make it fit the spectrum better."""
    progress, settings = progress or Progress(), settings or EngineSettings()
    if not 2 <= len(peptide) <= MAX_RESIDUES:
        raise InputError(f"shifts are placed in peptides of 2 to {MAX_RESIDUES} residues")
    if peptide.link:
        raise InputError("shifts cannot be placed in cross-linked chains")
    notes = [f"at most {MAX_SHIFTS} shifts are tried"] if shifts > MAX_SHIFTS else []
    if not query.precursors:
        notes.append("with no precursor, the sum of the shifts is read from the fragments")
    totals = list(_totals(query, peptide, settings))
    peaks = singly_charged(query.spectrum, query.tolerance)
    found: dict[Peptide, Proposal] = {}
    for n, total in enumerate(totals):
        progress.update(n / len(totals), "Aligning")
        search = ShiftSearch(query, peptide.with_charge(total.charge), total, peaks, progress)
        for steps in search.paths(min(max(shifts, 1), MAX_SHIFTS)):
            for one in search.proposals(steps):
                if one.peptide not in found or one.gain > found[one.peptide].gain:
                    found[one.peptide] = one
    ranked = sorted((one for one in found.values() if one.gain > 0), key=lambda one: -one.gain)
    difference = min((total.mass for total in totals if not total.isotope), key=abs, default=None)
    if ranked:
        difference = sum(shift.mass for shift in ranked[0].shifts)
    return ShiftReport(
        peptide,
        difference if query.precursors else None,
        shared_peak_count(ladder(peptide), peaks.mz, query.tolerance),
        ranked[:MOST_PROPOSALS],
        "; ".join(notes),
    )


def _totals(query: Query, peptide: Peptide, settings: EngineSettings) -> Iterator[Total]:
    """What the shifts may add up to."""
    if not query.precursors:
        found = convolve(query, peptide)
        for mass in (0.0, *(one.shift for one in found.shifts[:4])):
            if peptide.mass + mass > 0:
                yield Total(mass, 2 * found.width, 0, peptide.charge or 2, 0.0)
        return
    likely = with_likely_charge(peptide, query.spectrum.info).charge or 2
    ions = [(one.mz, abs(one.charge or likely)) for one in query.precursors]
    mz, charge = min(ions, key=lambda ion: abs(to_mass(*ion) - peptide.mass))
    mass = to_mass(mz, charge)
    width = settings.precursor_tolerance.width(mass)
    for isotope in sorted({0, *settings.isotope_errors}, key=abs):
        shift = mass - isotope * ISOTOPE_STEP - peptide.mass
        yield Total(shift, width, isotope, charge, _DOUBT * abs(isotope))
    if not query.tolerance.high_resolution and width < _COARSE_PRECURSOR:
        yield Total(mass - peptide.mass, _COARSE_PRECURSOR, 0, charge, 0.0)
    # The fragments may be those of another ion in the isolation window.
    others = [one for one in query.envelopes if one.charge == likely and one.mz != mz]
    for one in others[:_OTHER_IONS]:
        yield Total(to_mass(one.mz, likely) - peptide.mass, width, 0, likely, _DOUBT)
