"""Every peptide of the proteins, in order of mass.

A first pass counts the peptides of each mass bucket, a second writes each straight into its
bucket, and then a few buckets at a time are sorted. So the table may lie on disk and be larger
than memory.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from spectraview.chem.enzymes import find_enzyme
from spectraview.engine.search.digestion import STOP
from spectraview.engine.search.fdr import Flags, Ints
from spectraview.engine.search.proteins import GAP, Letters
from spectraview.engine.search.sites import (
    C_TERM,
    ENDS_PROTEIN,
    LONGEST,
    MISSED,
    MOD_BITS,
    MOD_MASK,
    MOST_MODS,
    N_TERM,
    RAGGED,
    RESIDUE,
    RULE_BITS,
    RULE_MASK,
    STARTS_PROTEIN,
    UNITS,
    Sites,
    sites_for,
)
from spectraview.errors import InputError
from spectraview.jit import bare_kernel, inner_kernel
from spectraview.model.settings import EngineSettings
from spectraview.progress import Progress

MOST_PEPTIDES = 500_000_000
HEAVIEST = 15_000 * UNITS
CELL_BITS = 11  # a fragment's mass is looked up in cells of 2**11 UNITS: 0.02 Da
MARKS = 6  # the cells of y3 to y8 are kept in the table, for a first glance at a peptide
_SHORTEST_MARK = 3
_BUCKET_BITS = 17
_LETTERS_AT_ONCE = 100_000
_SORTED_AT_ONCE = 1_000_000
_METHIONINE = ord("M")
Whole = TypeVar("Whole", int, Ints)


class Table(NamedTuple):
    """A key is the mass of the residues, in UNITS, above 32 bits of hash of the fragment masses.

    So the occurrences of one peptide, however it spells I and L, are neighbours with equal keys.
    They are in the order of the proteins, and the first stands for all.
    """

    keys: Ints
    mods: Ints
    starts: NDArray[np.int32]  # in the proteins' letters
    lengths: NDArray[np.uint8]
    traits: NDArray[np.uint8]
    marks: NDArray[np.uint16]  # [row, 2 * MARKS]: short suffixes, then those of the mirror image


# The type of each column, and how many values it has to a row.
COLUMNS = {
    "keys": ("<i8", 1), "mods": ("<i8", 1), "starts": ("<i4", 1), "lengths": ("u1", 1),
    "traits": ("u1", 1), "marks": ("<u2", 2 * MARKS),
}  # fmt: skip
ROW_BYTES = sum(np.dtype(kind).itemsize * count for kind, count in COLUMNS.values())


def table_of(flat: Mapping[str, NDArray[Any]]) -> Table:
    *plain, marks = (flat[name] for name in COLUMNS)
    return Table._make([*plain, marks.reshape(-1, 2 * MARKS)])


@inner_kernel
def stir(prefix: Whole) -> Whole:
    """A prefix mass's part of the hash. The parts add up, so arrays can be hashed as well."""
    mixed = prefix * 0x5851F42D4C957F2D
    return ((mixed ^ (mixed >> 29)) * 0x2545F4914F6CDD1D >> 32) & 0xFFFFFFFF


class Digestion:
    """Counts the peptides when it is made, and refuses too many."""

    def __init__(self, letters: Letters, settings: EngineSettings, progress: Progress) -> None:
        self._letters = letters
        self._sites = sites_for(settings)
        self._cuts = _cuts(letters, settings.enzyme)
        free_ends = {"full": 0, "semi": 1, "none": 2}[settings.specificity]
        missed = LONGEST if free_ends == 2 else settings.missed_cleavages
        lengths = (settings.min_length, settings.max_length)
        self._limits = (*lengths, missed, free_ends, settings.max_variable_mods)
        self._counts = np.zeros((HEAVIEST >> _BUCKET_BITS) + 1, np.int64)
        nowhere = table_of({name: np.empty(0, kind) for name, (kind, _) in COLUMNS.items()})
        for done in self._pass(self._counts, nowhere):
            progress.update(done, "Counting peptides")
            # A tenth of the proteins tells a hopeless size well enough.
            if self.size > MOST_PEPTIDES * (min(1.15 * done, 1) if done > 0.1 else 1):
                raise InputError(
                    f"the search space is too large: about {self.size / done / 1e6:,.0f} million "
                    f"peptides ({self.size / done * ROW_BYTES / 1e9:,.0f} GB), and the limit is "
                    f"{MOST_PEPTIDES / 1e6:,.0f} million. Use fewer proteins or variable "
                    "modifications, shorter peptides, or a more specific digestion"
                )

    @property
    def size(self) -> int:
        return int(self._counts.sum())

    def write(self, table: Table, progress: Progress) -> None:
        """Fill columns of `size` rows of zeros."""
        ends = np.cumsum(self._counts)
        for done in self._pass(ends - self._counts, table):
            progress.update(0.6 * done, "Digesting proteins")
        first = 0
        while first < len(table.keys):
            last = int(ends[ends[:-1].searchsorted(first + _SORTED_AT_ONCE)])
            order = np.argsort(table.keys[first:last], kind="stable")
            for column in table:
                column[first:last] = column[first:last].take(order, axis=0)
            first = last
            progress.update(0.6 + 0.4 * first / len(table.keys), "Sorting peptides")

    def _pass(self, cursors: Ints, table: Table) -> Iterator[float]:
        room = np.zeros((3, (LONGEST + 2) << RULE_BITS), np.int64)
        at, end = 1, len(self._letters) - 1
        while at < end:
            stop = min(at + _LETTERS_AT_ONCE, end)
            at = _digest(
                self._letters, self._cuts, at, stop, self._limits, self._sites, room, cursors, table
            )
            yield at / end


def _cuts(letters: Letters, enzyme_name: str) -> Flags:
    """Whether a peptide may start at each position, or end ahead of it."""
    enzyme = find_enzyme(enzyme_name)

    def among(residues: str) -> Flags:
        return np.isin(np.arange(256), list(residues.encode()))

    left, right = letters[:-1], letters[1:]
    ends = chr(GAP) + STOP
    cut = among(enzyme.after)[left] & ~among(enzyme.unless)[right]
    return np.r_[True, cut | among(enzyme.before + ends)[right] | among(ends)[left]]


@bare_kernel
def _digest(
    letters: Letters,
    cuts: Flags,
    first: int,
    stop: int,
    limits: tuple[int, int, int, int, int],
    sites: Sites,
    room: Ints,
    cursors: Ints,
    table: Table,
) -> int:
    """Take the peptides that start from `first` on. Returns how far it got: `stop`, or less."""
    shortest, longest, most_missed, free_ends, most_mods = limits
    made = 0
    for start in range(first, stop):
        leads = letters[start - 1] == GAP or (
            letters[start - 1] == _METHIONINE and letters[start - 2] == GAP
        )
        ragged = 0 if leads or cuts[start] else 1
        if ragged > free_ends:
            continue
        missed = 0
        for end in range(start + 1, start + longest + 1):
            if not sites.fixed[RESIDUE, letters[end - 1]] or missed > most_missed:
                break
            loose = ragged + (0 if cuts[end] else 1)
            if end - start >= shortest and loose <= free_ends:
                traits = STARTS_PROTEIN * leads + ENDS_PROTEIN * (letters[end] == GAP)
                if free_ends < 2:
                    traits += RAGGED * loose + MISSED * min(missed, 31)
                made += _forms(
                    letters, start, end - start, traits, most_mods, sites, room, cursors, table
                )
            missed += cuts[end]
        if made > 20_000_000:
            return start + 1
    return stop


@inner_kernel
def _offer(options: Ints, count: int, site: int, rules: int) -> int:
    """Add an option for each rule whose bit is set. Returns how many there are now."""
    option = site + 1 << RULE_BITS
    while rules:
        options[count] = option
        count, option, rules = count + (rules & 1), option + 1, rules >> 1
    return count


@inner_kernel
def _forms(
    letters: Letters,
    start: int,
    length: int,
    traits: int,
    most_mods: int,
    sites: Sites,
    room: Ints,
    cursors: Ints,
    table: Table,
) -> int:
    """Count each modified form of one peptide, and write it if the table has rows."""
    masses, options, stack = room[0], room[1], room[2]
    first, last = letters[start], letters[start + length - 1]
    n_term, c_term = N_TERM + (traits & STARTS_PROTEIN), C_TERM + (traits & ENDS_PROTEIN > 0)
    masses[0], masses[length + 1] = sites.fixed[n_term, first], sites.fixed[c_term, last]
    mass = masses[0] + masses[length + 1]
    count = _offer(options, 0, 0, sites.allowed[n_term, first])
    residues, weights, rules = letters[start:], sites.fixed[RESIDUE], sites.allowed[RESIDUE]
    for n in range(length):
        masses[n + 1] = weights[residues[n]]
        mass += weights[residues[n]]
        count = _offer(options, count, n + 1, rules[residues[n]])
    count = _offer(options, count, length + 1, sites.allowed[c_term, last])

    # Depth first through the choices of options, each at a later site than the one before.
    made = depth = option = placed = 0
    while True:
        made += 1
        if 0 < mass <= HEAVIEST:
            row = cursors[mass >> _BUCKET_BITS]
            cursors[mass >> _BUCKET_BITS] += 1
            if len(table.keys):
                prefix, mixed = masses[0], 0
                for site in range(1, length):
                    prefix += masses[site]
                    mixed += stir(prefix)
                table.keys[row] = mass << 32 | mixed & 0xFFFFFFFF
                table.mods[row], table.starts[row] = placed, start
                table.lengths[row], table.traits[row] = length, traits
                own = mirror = masses[length] + masses[length + 1]
                for size in range(2, _SHORTEST_MARK + MARKS):
                    if size >= length:
                        break
                    own, mirror = own + masses[length + 1 - size], mirror + masses[size]
                    if size >= _SHORTEST_MARK:
                        table.marks[row, size - _SHORTEST_MARK] = own >> CELL_BITS
                        table.marks[row, size - _SHORTEST_MARK + MARKS] = mirror >> CELL_BITS
        while depth == min(most_mods, MOST_MODS) or option == count:
            if not depth:
                return made
            depth -= 1
            last, option, placed = placed & MOD_MASK, stack[depth] + 1, placed >> MOD_BITS
            masses[(last >> RULE_BITS) - 1] -= sites.shifts[last & RULE_MASK]
            mass -= sites.shifts[last & RULE_MASK]
        last = options[option]
        stack[depth], placed = option, placed << MOD_BITS | last
        depth += 1
        masses[(last >> RULE_BITS) - 1] += sites.shifts[last & RULE_MASK]
        mass += sites.shifts[last & RULE_MASK]
        while option < count and options[option] >> RULE_BITS == last >> RULE_BITS:
            option += 1
