"""Divide a known difference in mass into shifts, and place and name each of them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from spectraview.chem.masses import PROTON
from spectraview.chem.modifications import COMMON
from spectraview.chem.peptide import Peptide
from spectraview.engine.inspection.alignment import Step, Table
from spectraview.engine.inspection.charges import Peaks
from spectraview.engine.inspection.convolution import ladder, shared_peak_count
from spectraview.engine.inspection.readings import (
    USUAL_RESIDUES,
    Reading,
    readings,
    unnamed,
    with_pieces,
)
from spectraview.engine.scores.peak_odds import PeakOdds
from spectraview.model.query import Query
from spectraview.model.spectrum import Floats
from spectraview.progress import Progress

_ANCHOR_PEAKS = 40  # that suggest offsets
_PATHS = 3  # for each number of shifts
_REACH = 12  # residues on either side of where the alignment put a shift
_NAMES_TRIED = 3  # at each residue
_SAME_EVIDENCE = 1.0
MOST_PROPOSALS = 12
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


class Total(NamedTuple):
    """What the shifts add up to, given one reading of the precursor."""

    mass: float
    width: float
    isotope: int
    charge: int
    cost: float  # in log odds: how doubtful that reading is


class ShiftSearch:
    """For one sum of the shifts."""

    def __init__(
        self, query: Query, peptide: Peptide, total: Total, peaks: Peaks, progress: Progress
    ) -> None:
        self._peptide, self._total, self._peaks, self._progress = peptide, total, peaks, progress
        self._tolerance = query.tolerance
        self._mass = peptide.mass + total.mass
        self._odds = PeakOdds(query, self._mass, total.charge)
        self._before = self._odds.score([peptide]) + total.cost

    def paths(self, shifts: int) -> Iterator[list[Step]]:
        """The best few alignments for each number of shifts, each with other masses."""
        masses, total = np.array(self._peptide.residue_masses()), self._total.mass
        prefixes = np.cumsum(masses[:-1])
        usual = np.r_[_USUAL_MASSES, total - _USUAL_MASSES]
        between = np.r_[usual, self._suggested(prefixes)] if shifts > 1 else []
        offsets = np.unique(np.r_[0.0, total, between])
        gains = self._odds.at_sites(np.add.outer(prefixes, offsets), self._mass)
        room = masses + self._total.width + 0.01  # a whole residue may go
        table = Table(gains, offsets, room[:-1], shifts - 1, self._progress)
        # The last shift is added here, so that the runners-up differ in its mass.
        last = int(np.searchsorted(offsets, total))
        rest = np.r_[np.cumsum(gains[::-1, last])[::-1], 0.0]
        start = np.where(offsets == 0, 0.0, -np.inf)
        width = self._tolerance.width(self._mass)
        for k in range(shifts):
            # [residue of the last shift, offset before it]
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

    def _suggested(self, prefixes: Floats) -> Floats:
        """The offsets that would make a strong peak the b or the y ion of some site."""
        mz = self._peaks.strongest(_ANCHOR_PEAKS).mz
        return np.subtract.outer(np.r_[mz - PROTON, self._mass + PROTON - mz], prefixes).ravel()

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
        for gain, shift, reading in tried[: MOST_PROPOSALS if len(held) == 1 else 2]:
            chosen = [*held[:-1], (shift, reading)]
            peptide = self._applied(chosen)
            shared = shared_peak_count(ladder(peptide), self._peaks.mz, self._tolerance)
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
        return [
            (gain, moved._replace(span=_span(evidence, moved.residue)), reading)
            for gain, moved, reading in tried
        ]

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
