"""A quick look at every peptide of a window, to keep the few whose fragments meet most peaks.

The free peaks are painted into tables indexed by the mass of a prefix or a suffix, so that a
peptide costs two look-ups a bond. That is quick enough to need no index of fragments.
"""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spectraview.chem.masses import PROTON
from spectraview.engine.search.database import Database
from spectraview.engine.search.fdr import Flags, Ints
from spectraview.engine.search.likelihood import Instrument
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
from spectraview.engine.search.table import HEAVIEST, Table
from spectraview.engine.search.windows import Windows
from spectraview.jit import kernel
from spectraview.model.spectrum import Floats
from spectraview.progress import Progress

_STEPS = 8  # of a table's bytes, to one unit of log odds
_ROWS_AT_ONCE = 8_000_000  # between two chances to cancel
_NOTHING = -(2**40)


class Picks(NamedTuple):
    """Peptides worth a closer look."""

    window: Ints
    row: Ints  # of the database
    mirrored: Flags
    quick: Floats  # roughly in log odds

    def only(self, which: Flags | Ints) -> Picks:
        return Picks(self.window[which], self.row[which], self.mirrored[which], self.quick[which])


class Sweep(NamedTuple):
    """The constants of one call."""

    bits: int  # a table's cell is 2**bits UNITS wide
    gain: float  # added to a peak's rarity
    prefix_weight: float
    bond_cost: int
    prefix_offset: float
    suffix_offset: float
    mirrors: bool
    last_start: int  # of the peptides that take part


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
        10 if instrument.fine else 13,
        instrument.quick_gain,
        instrument.quick_prefix,
        round(instrument.quick_bond_cost * _STEPS),
        float(instrument.channels.offset[0]),
        float(instrument.channels.offset[1]),
        decoys and not proteins.has_decoys,
        int(proteins.starts[len(proteins) if decoys else proteins.targets]),
    )
    ranges = database.rows_between(chosen["low"], chosen["high"])
    jobs = np.column_stack([chosen["spectrum"], chosen["charge"] > 2, *ranges])
    best = np.full((len(which), size), _NOTHING)
    step = np.cumsum(ranges[1] - ranges[0]) // _ROWS_AT_ONCE
    for start, stop in pairwise([*np.flatnonzero(np.diff(step, prepend=-1)), len(jobs)]):
        progress.check()
        part = (jobs[start:stop], sweep, best[start:stop])
        _sweep(database.table, proteins.letters, database.sites, peaks, rarity, *part)
    window, place = np.nonzero(best > _NOTHING)
    score, found = np.divmod(best[window, place], 2**32)
    return Picks(which[window], found // 2, found % 2 == 1, score / _STEPS)


@kernel
def _sweep(
    table: Table,
    letters: Letters,
    sites: Sites,
    peaks: Peaks,
    rarity: Floats,
    jobs: Ints,
    sweep: Sweep,
    best: Ints,
) -> None:
    # Prefixes and suffixes: singly charged, then with doubly charged ions as well.
    tables = np.zeros((4, (HEAVIEST >> sweep.bits) + 1), np.uint8)
    shifts = np.zeros(LONGEST + 1, np.int64)
    for job in range(len(jobs)):
        spectrum, double, first, end = jobs[job, 0], jobs[job, 1], jobs[job, 2], jobs[job, 3]
        if not job or jobs[job - 1, 0] != spectrum:
            _paint(tables, peaks, rarity, spectrum, sweep, 1.0)
        prefixes, suffixes = tables[2 * double], tables[2 * double + 1]
        _scan(table, letters, sites, first, end, prefixes, suffixes, sweep, shifts, best[job])
        if job + 1 < len(jobs) and jobs[job + 1, 0] != spectrum:
            _paint(tables, peaks, rarity, spectrum, sweep, 0.0)


@kernel
def _paint(
    tables: NDArray[np.uint8], peaks: Peaks, rarity: Floats, spectrum: int, sweep: Sweep, ink: float
) -> None:
    """With no ink, it wipes what it painted."""
    cells = UNITS / (1 << sweep.bits)
    for peak in range(peaks.offsets[spectrum], peaks.offsets[spectrum + 1]):
        known = peaks.charge[peak]
        if not rarity[peak] or rarity[peak] + sweep.gain <= 0:
            continue
        for charge in range(max(known, 1), known + 1 if known else 3):
            guessed = charge > 1 and not known
            for side in range(2 if guessed else 0, 4):
                offset = sweep.suffix_offset if side % 2 else sweep.prefix_offset
                weight = (1 if side % 2 else sweep.prefix_weight) * (0.6 if guessed else 1)
                value = int(_STEPS * weight * (rarity[peak] + sweep.gain))
                mass = (peaks.mz[peak] - PROTON) * charge - offset
                reach = 0.7 * peaks.width[peak] * charge
                last = min(int((mass + reach) * cells), tables.shape[1] - 1)
                for cell in range(max(int((mass - reach) * cells), 0), last + 1):
                    tables[side, cell] = max(tables[side, cell], value) if ink else 0


@kernel
def _scan(
    table: Table,
    letters: Letters,
    sites: Sites,
    first: int,
    end: int,
    prefixes: NDArray[np.uint8],
    suffixes: NDArray[np.uint8],
    sweep: Sweep,
    shifts: Ints,
    best: Ints,
) -> None:
    """Keep `best` in falling order of  score << 32 | row << 1 | mirrored."""
    masses, bits = sites.fixed[RESIDUE], sweep.bits
    for row in range(first, end):
        start, bonds = table.starts[row], table.lengths[row] - 1
        if (row and table.keys[row] == table.keys[row - 1]) or start >= sweep.last_start:
            continue
        placed, total = table.mods[row], table.keys[row] >> 32
        while placed:
            residue = max((((placed & MOD_MASK) >> RULE_BITS) - 2), 0)
            shifts[min(residue, bonds)] += sites.shifts[placed & RULE_MASK]
            placed >>= MOD_BITS
        prefix = sites.fixed[N_TERM + (table.traits[row] & STARTS_PROTEIN), letters[start]]
        last = letters[start + bonds]
        tail = sites.fixed[C_TERM + (table.traits[row] & ENDS_PROTEIN) // ENDS_PROTEIN, last]
        # A prefix p of the peptide answers to the prefix `turn - p` of its mirror image.
        turn = prefix + masses[letters[start]] + shifts[0] + total
        turn -= masses[last] + shifts[bonds] + tail
        shifts[bonds] = 0
        own = mirror = -bonds * sweep.bond_cost
        for bond in range(np.uint64(bonds)):  # unsigned indices spare the test for negative ones
            prefix += masses[letters[np.uint64(start) + bond]] + shifts[bond]
            shifts[bond] = 0
            own += prefixes[np.uint64(prefix >> bits)] + 0
            own += suffixes[np.uint64((total - prefix) >> bits)] + 0
            mirror += prefixes[np.uint64((turn - prefix) >> bits)] + 0
            mirror += suffixes[np.uint64((total - turn + prefix) >> bits)] + 0
        for mirrored in range(2 if sweep.mirrors else 1):
            entry = (mirror if mirrored else own) << 32 | row << 1 | mirrored
            at = len(best) - 1
            if entry > best[at]:
                while at and entry > best[at - 1]:
                    best[at] = best[at - 1]
                    at -= 1
                best[at] = entry
