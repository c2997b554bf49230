"""A quick look at every peptide of a window, to keep the few whose fragments meet most peaks.

The free peaks are painted into tables indexed by the mass of a prefix or a suffix, so that a
peptide costs two look-ups a bond. In a wide window that is still too slow, and only the peptides
whose few stored marks do best get so far. No index of all fragments is needed.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spectraview.chem.masses import PROTON
from spectraview.engine.search.database import Database
from spectraview.engine.search.fdr import Flags, Ints
from spectraview.engine.search.likelihood import COMMON_BELOW, Instrument
from spectraview.engine.search.peaklist import Peaks
from spectraview.engine.search.proteins import Letters
from spectraview.engine.search.sites import (
    C_TERM,
    ENDS_PROTEIN,
    LONGEST,
    MOD_BITS,
    MOD_MASK,
    N_TERM,
    RESIDUE,
    RULE_BITS,
    RULE_MASK,
    STARTS_PROTEIN,
    UNITS,
    Sites,
)
from spectraview.engine.search.table import CELL_BITS, HEAVIEST, MARKS, Table
from spectraview.engine.search.windows import Windows
from spectraview.jit import bare_kernel, inner_kernel
from spectraview.model.spectrum import Floats
from spectraview.progress import Progress

_STEPS = 8  # of a table's bytes, to one unit of log odds
# About so many peptides of a window get past the first glance: more for a stated precursor.
_SCORED, _SCORED_IF_STATED = 400, 4000
_SAMPLING = 5
_ROWS_AT_ONCE = 20_000_000  # between two chances to cancel
_NOTHING = -(2**40)


class Picks(NamedTuple):
    """Peptides worth a closer look."""

    window: Ints
    row: Ints  # of the database
    mirrored: Flags
    quick: Floats  # roughly in log odds

    @classmethod
    def joined(cls, parts: Iterable[Picks]) -> Picks:
        return cls._make(map(np.concatenate, zip(*parts, strict=True)))

    def only(self, which: Flags | Ints) -> Picks:
        return Picks(self.window[which], self.row[which], self.mirrored[which], self.quick[which])


class Sweep(NamedTuple):
    """The constants of one call."""

    gain: float  # added to a peak's rarity
    slope: float  # with the log mass of light ions
    prefix_weight: float
    bond_cost: int
    prefix_offset: float
    suffix_offset: float
    mirrors: bool
    last_start: int  # of the peptides that take part


class _Room(NamedTuple):
    tables: NDArray[np.uint8]  # prefixes and suffixes: singly charged, then doubly charged too
    glances: NDArray[np.uint8]  # for each row of a window, of the peptide and of its mirror image
    counts: Ints  # of each value of those
    shifts: Ints  # on each residue of one peptide


def shortlist(
    database: Database,
    windows: Windows,
    which: Ints,
    peaks: Peaks,
    rarity: Floats,
    instrument: Instrument,
    *,
    size: int,
    decoys: bool,
    progress: Progress,
) -> Picks:
    """The best `size` of each of the windows `which`, given in rising order."""
    chosen, proteins = windows[which], database.proteins
    sweep = Sweep(
        instrument.quick_gain,
        instrument.odds.chance_slope / 2,
        instrument.quick_prefix,
        round(instrument.quick_bond_cost * _STEPS),
        float(instrument.channels.offset[0]),
        float(instrument.channels.offset[1]),
        decoys and not proteins.has_decoys,
        int(proteins.starts[len(proteins) if decoys else proteins.targets]),
    )
    ranges = database.rows_between(chosen["low"], chosen["high"])
    scored = np.where(chosen["stated"], _SCORED_IF_STATED, _SCORED) + (ranges[1] - ranges[0]) // 200
    jobs = np.column_stack([chosen["spectrum"], chosen["charge"] > 2, *ranges, scored])
    best = np.full((len(which), size), _NOTHING)
    step = np.cumsum(ranges[1] - ranges[0]) // _ROWS_AT_ONCE
    for start, stop in pairwise([*np.flatnonzero(np.diff(step, prepend=-1)), len(jobs)]):
        progress.check()
        room = _Room(
            np.zeros((4, (HEAVIEST >> CELL_BITS) + 1), np.uint8),
            np.zeros((int((ranges[1] - ranges[0]).max()), 2), np.uint8),
            np.zeros(256, np.int64),
            np.zeros(LONGEST + 1, np.int64),
        )
        part = (jobs[start:stop], sweep, room, best[start:stop])
        _sweep(database.table, proteins.letters, database.sites, peaks, rarity, *part)
    window, place = np.nonzero(best > _NOTHING)
    score, found = np.divmod(best[window, place], 2**32)
    return Picks(which[window], found // 2, found % 2 == 1, score / _STEPS)


@bare_kernel
def _sweep(
    table: Table,
    letters: Letters,
    sites: Sites,
    peaks: Peaks,
    rarity: Floats,
    jobs: Ints,
    sweep: Sweep,
    room: _Room,
    best: Ints,
) -> None:
    """A job is: spectrum, whether its ions may have two charges, first row, end, rows to score."""
    painted = -1
    for job in range(len(jobs)):
        spectrum, double, first, end = jobs[job, 0], jobs[job, 1], jobs[job, 2], jobs[job, 3]
        if painted != spectrum:
            if painted >= 0:
                _paint(room.tables, peaks, rarity, painted, sweep, 0.0)
            _paint(room.tables, peaks, rarity, spectrum, sweep, 1.0)
            painted = spectrum
        prefixes, suffixes = room.tables[2 * double], room.tables[2 * double + 1]
        least, scored = 0, jobs[job, 4]
        if end - first > scored:
            least = _glance(table.marks[first:end], suffixes, scored, room)
        for row in range(first, end):
            own, mirror = room.glances[row - first, 0], room.glances[row - first, 1]
            if own < least and mirror < least:
                continue
            if row and table.keys[row] == table.keys[row - 1]:
                continue
            if table.starts[row] < sweep.last_start:
                scores = _score(table, letters, sites, row, prefixes, suffixes, room.shifts)
                cost = sweep.bond_cost * (table.lengths[row] - 1)
                if own >= least:
                    _insert(best[job], scores[0] - cost << 32 | row << 1)
                if mirror >= least and sweep.mirrors:
                    _insert(best[job], scores[1] - cost << 32 | row << 1 | 1)


@inner_kernel
def _insert(best: Ints, entry: int) -> None:
    """Keep `best` in falling order."""
    at = len(best) - 1
    if entry > best[at]:
        while at and entry > best[at - 1]:
            best[at] = best[at - 1]
            at -= 1
        best[at] = entry


@inner_kernel
def _glance(
    marks: NDArray[np.uint16], suffixes: NDArray[np.uint8], wanted: int, room: _Room
) -> int:
    """Score the marks of every row. Returns the score that about `wanted` of them reach."""
    for row in range(len(marks)):
        own = mirror = 0
        for mark in range(MARKS):
            own += suffixes[marks[row, mark]]
            mirror += suffixes[marks[row, MARKS + mark]]
        room.glances[row, 0], room.glances[row, 1] = own >> 1, mirror >> 1
    for row in range(0, len(marks), _SAMPLING):
        room.counts[room.glances[row, 0]] += _SAMPLING
        room.counts[room.glances[row, 1]] += _SAMPLING
    least = above = 0
    for score in range(len(room.counts) - 1, -1, -1):
        above += room.counts[score]
        room.counts[score] = 0
        if above > wanted and not least:
            least = score + 1
    return least


@inner_kernel
def _paint(
    tables: NDArray[np.uint8], peaks: Peaks, rarity: Floats, spectrum: int, sweep: Sweep, ink: float
) -> None:
    """With no ink, it wipes what it painted."""
    cells = UNITS / (1 << CELL_BITS)
    for peak in range(peaks.offsets[spectrum], peaks.offsets[spectrum + 1]):
        known = peaks.charge[peak]
        worth = rarity[peak] + sweep.gain
        if peaks.mz[peak] < COMMON_BELOW and known < 2:
            worth += sweep.slope * np.log(peaks.mz[peak] / COMMON_BELOW)
        if not rarity[peak] or worth <= 0:
            continue
        for charge in range(max(known, 1), known + 1 if known else 3):
            guessed = charge > 1 and not known
            for side in range(2 if guessed else 0, 4):
                offset = sweep.suffix_offset if side % 2 else sweep.prefix_offset
                weight = (1 if side % 2 else sweep.prefix_weight) * (0.6 if guessed else 1)
                value = int(_STEPS * weight * worth)
                mass = (peaks.mz[peak] - PROTON) * charge - offset
                reach = 0.7 * peaks.width[peak] * charge
                last = min(int((mass + reach) * cells), tables.shape[1] - 1)
                for cell in range(max(int((mass - reach) * cells), 0), last + 1):
                    tables[side, cell] = max(tables[side, cell], value) if ink else 0


@inner_kernel
def _cell(mass: int) -> np.uint64:
    """Unsigned, which spares each look-up the test for a negative index."""
    return np.uint64(mass >> CELL_BITS)


@inner_kernel
def _score(
    table: Table,
    letters: Letters,
    sites: Sites,
    row: int,
    prefixes: NDArray[np.uint8],
    suffixes: NDArray[np.uint8],
    shifts: Ints,
) -> tuple[int, int]:
    """Of the peptide and of its mirror image. `shifts` comes and goes as zeros."""
    start, bonds, traits = table.starts[row], table.lengths[row] - 1, table.traits[row]
    placed, total, masses = table.mods[row], table.keys[row] >> 32, sites.fixed[RESIDUE]
    while placed:
        residue = max(((placed & MOD_MASK) >> RULE_BITS) - 2, 0)
        shifts[min(residue, bonds)] += sites.shifts[placed & RULE_MASK]
        placed >>= MOD_BITS
    first, last = letters[start], letters[start + bonds]
    prefix = sites.fixed[N_TERM + (traits & STARTS_PROTEIN), first]
    tail = sites.fixed[C_TERM + (traits & ENDS_PROTEIN) // ENDS_PROTEIN, last]
    # A prefix p of the peptide answers to the prefix `turn - p` of its mirror image.
    turn = total + (prefix + masses[first] + shifts[0]) - (tail + masses[last] + shifts[bonds])
    shifts[bonds] = own = mirror = 0
    residues = letters[start:]
    for bond in range(bonds):
        prefix += masses[residues[bond]] + shifts[bond]
        shifts[bond] = 0
        own += prefixes[_cell(prefix)] + suffixes[_cell(total - prefix)]
        mirror += prefixes[_cell(turn - prefix)] + suffixes[_cell(total - turn + prefix)]
    return own, mirror
