"""What is this shift? Align a peptide's cleavage sites with a spectrum, and name the shifts.

The precursor gives the sum of the shifts. The alignment finds how it divides and roughly where;
each shift is then tried on the residues around, with the names that fit there.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from spectraview.annotation.precursor_fit import with_likely_charge
from spectraview.chem.masses import ISOTOPE_STEP, PROTON, to_mass
from spectraview.chem.modifications import COMMON
from spectraview.chem.peptide import Peptide
from spectraview.engine.inspection.alignment import MAX_SHIFTS, Step, Table
from spectraview.engine.inspection.charges import singly_charged
from spectraview.engine.inspection.convolution import convolve, ladder, shared_peak_count
from spectraview.engine.inspection.readings import (
    USUAL_RESIDUES,
    Reading,
    readings,
    unnamed,
    with_pieces,
)
from spectraview.engine.scores.peak_odds import PeakOdds
from spectraview.errors import InputError
from spectraview.model.query import Query
from spectraview.model.settings import EngineSettings
from spectraview.model.spectrum import Floats
from spectraview.progress import Progress

MAX_RESIDUES = 60
_ANCHOR_PEAKS = 40  # that suggest offsets
_PATHS = 3  # for each number of shifts
_REACH = 12  # residues on either side of where the alignment put a shift
_NAMES_TRIED = 3  # at each residue
_DOUBT = 3.0  # in log odds, about a precursor other than the recorded one
_OTHER_IONS = 3
_SAME_EVIDENCE = 1.0
_COARSE_PRECURSOR = 0.6  # Da: an ion trap may have measured the precursor too
_MOST_PROPOSALS = 12
_USUAL_MASSES = np.array(sorted({mod.mass for mod in COMMON if mod.name in USUAL_RESIDUES}))


class Shift(NamedTuple):
    residue: int  # from 0, in the peptide that was asked about
    mass: float  # as measured
    name: str  # empty if nothing known fits
    span: tuple[int, int]  # the first and last residue where the peaks would allow it as well


class Proposal(NamedTuple):
    peptide: Peptide  # with the shifts applied
    shifts: tuple[Shift, ...]
    gain: float  # log odds over the peptide as it was, less what the shifts cost
    shared: int  # singly charged b and y ions that meet a peak
    isotope: int  # which isotope peak the precursor would have to be


class ShiftReport(NamedTuple):
    peptide: Peptide
    difference: float | None  # the likeliest precursor's mass less the peptide's
    shared: int
    proposals: list[Proposal]  # best first
    note: str


class _Total(NamedTuple):
    mass: float
    width: float
    isotope: int
    charge: int
    cost: float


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
        search = _Search(query, peptide.with_charge(total.charge), total, peaks.mz, progress)
        anchors = peaks.strongest(_ANCHOR_PEAKS).mz
        for steps in search.paths(anchors, min(max(shifts, 1), MAX_SHIFTS)):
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
        ranked[:_MOST_PROPOSALS],
        "; ".join(notes),
    )


def _totals(query: Query, peptide: Peptide, settings: EngineSettings) -> Iterator[_Total]:
    """What the shifts may add up to."""
    if not query.precursors:
        found = convolve(query, peptide)
        for mass in (0.0, *(one.shift for one in found.shifts[:4])):
            if peptide.mass + mass > 0:
                yield _Total(mass, 2 * found.width, 0, peptide.charge or 2, 0.0)
        return
    likely = with_likely_charge(peptide, query.spectrum.info).charge or 2
    ions = [(one.mz, abs(one.charge or likely)) for one in query.precursors]
    mz, charge = min(ions, key=lambda ion: abs(to_mass(*ion) - peptide.mass))
    mass = to_mass(mz, charge)
    width = settings.precursor_tolerance.width(mass)
    for isotope in sorted({0, *settings.isotope_errors}, key=abs):
        shift = mass - isotope * ISOTOPE_STEP - peptide.mass
        yield _Total(shift, width, isotope, charge, _DOUBT * abs(isotope))
    if not query.tolerance.high_resolution and width < _COARSE_PRECURSOR:
        yield _Total(mass - peptide.mass, _COARSE_PRECURSOR, 0, charge, 0.0)
    # The fragments may be those of another ion in the isolation window.
    others = [one for one in query.envelopes if one.charge == likely and one.mz != mz]
    for one in others[:_OTHER_IONS]:
        yield _Total(to_mass(one.mz, likely) - peptide.mass, width, 0, likely, _DOUBT)


class _Search:
    """For one sum of the shifts."""

    def __init__(
        self, query: Query, peptide: Peptide, total: _Total, peaks: Floats, progress: Progress
    ) -> None:
        self._peptide, self._total, self._peaks, self._progress = peptide, total, peaks, progress
        self._tolerance = query.tolerance
        self._mass = peptide.mass + total.mass
        self._odds = PeakOdds(query, self._mass, total.charge)
        self._before = self._odds.score([peptide]) + total.cost

    def paths(self, anchors: Floats, shifts: int) -> Iterator[list[Step]]:
        """The best few alignments for each number of shifts, each with other masses."""
        masses, total = np.array(self._peptide.residue_masses()), self._total.mass
        prefixes = np.cumsum(masses[:-1])
        seen = np.r_[anchors - PROTON, self._mass + PROTON - anchors] if shifts > 1 else anchors[:0]
        usual = np.r_[_USUAL_MASSES, total - _USUAL_MASSES]
        offsets = np.unique(np.r_[0.0, total, usual, np.subtract.outer(seen, prefixes).ravel()])
        gains = self._odds.at_sites(np.add.outer(prefixes, offsets), self._mass)
        room = masses + self._total.width + 0.01  # a whole residue may go
        table = Table(gains, offsets, room[:-1], shifts - 1, self._progress)
        # The last shift is added here, so that the runners-up differ in its mass.
        last = int(np.searchsorted(offsets, total))
        rest = np.r_[np.cumsum(gains[::-1, last])[::-1], 0.0]
        start = np.where(offsets == 0, 0.0, -np.inf)
        width = self._tolerance.width(self._mass)
        for k in range(shifts):
            scores = np.vstack([start, table.best[k]]) + rest[:, None]
            scores[np.add.outer(room, total - offsets) <= 0] = -np.inf
            scores[:, np.abs(offsets - total) <= (width if k else self._total.width)] = -np.inf
            # A labile modification shows in losses that the table knows nothing of, so the usual
            # ones get a trial of their own.
            named = np.where(np.isin(offsets, usual), scores, -np.inf)
            cells = [*_best_cells(scores, offsets, width), *_best_cells(named, offsets, width)]
            for row, column in dict.fromkeys(cells):
                steps = [
                    *table.steps(k, row - 1, column),
                    Step(row, total - float(offsets[column])),
                ]
                if len(steps) == k + 1 and all(abs(step.mass) > width or not k for step in steps):
                    yield steps

    def proposals(self, steps: Sequence[Step]) -> Iterator[Proposal]:
        """Settle each shift in turn, with the others held where they are."""
        width = self._total.width
        if len(steps) > 1:
            width = max(width, self._tolerance.width(self._mass))
        held = [
            (Shift(row, mass, "", (row, row)), unnamed(self._peptide, row, mass))
            for row, mass in steps
        ]
        for n in range(len(held)):
            tried = self._placements(held, n, width)
            if not tried:
                return
            held[n] = tried[0][1:]
        for gain, shift, reading in tried[: _MOST_PROPOSALS if len(held) == 1 else 2]:
            chosen = [*held[:-1], (shift, reading)]
            peptide = self._applied(chosen)
            shared = shared_peak_count(ladder(peptide), self._peaks, self._tolerance)
            shifts = tuple(shift for shift, _ in chosen)
            yield Proposal(peptide, shifts, gain, shared, self._total.isotope)

    def _placements(
        self, held: list[tuple[Shift, Reading]], n: int, width: float
    ) -> list[tuple[float, Shift, Reading]]:
        """Shift n on each residue between its neighbours, with each name. Best first."""
        shift, others = held[n][0], held[:n] + held[n + 1 :]
        first = held[n - 1][0].residue + 1 if n else 0
        end = held[n + 1][0].residue if n + 1 < len(held) else len(self._peptide)
        spent = self._before + sum(reading.cost for _, reading in others)
        masses = self._peptide.residue_masses()
        names, tried = 1 if others else _NAMES_TRIED, []
        evidence: dict[int, float] = {}
        for at in range(max(first, shift.residue - _REACH), min(end, shift.residue + _REACH + 1)):
            self._progress.check()
            if masses[at] + shift.mass < -width:
                continue
            for reading in readings(self._peptide, at, shift.mass, width)[:names]:
                moved = shift._replace(residue=at, name=reading.name)
                peptide = self._applied([*others, (moved, reading)])
                if len(peptide) > 1:
                    score = self._odds.score([peptide])
                    evidence[at] = max(score, evidence.get(at, 0.0))
                    tried.append((score - reading.cost - spent, moved, reading))
        tried.sort(key=lambda one: -one[0])
        return [(g, s._replace(span=_span(evidence, s.residue)), r) for g, s, r in tried]

    def _applied(self, chosen: Sequence[tuple[Shift, Reading]]) -> Peptide:
        return with_pieces(self._peptide, {s.residue: reading.piece for s, reading in chosen})


def _best_cells(scores: Floats, offsets: Floats, width: float) -> Iterator[tuple[int, int]]:
    """The row and column of the highest few scores, no two of them at the same offset."""
    tops = scores.max(axis=0)
    for _ in range(_PATHS):
        if tops[column := int(tops.argmax())] == -np.inf:
            return
        yield int(scores[:, column].argmax()), column
        tops[np.abs(offsets - offsets[column]) <= width] = -np.inf


def _span(evidence: dict[int, float], at: int) -> tuple[int, int]:
    """The run of residues around `at` that the peaks like about as much, or more."""
    first = last = at
    while evidence.get(first - 1, -np.inf) >= evidence[at] - _SAME_EVIDENCE:
        first -= 1
    while evidence.get(last + 1, -np.inf) >= evidence[at] - _SAME_EVIDENCE:
        last += 1
    return first, last
