"""The masses of every protein's peptides, as arrays."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spectraview.chem.enzymes import find_enzyme
from spectraview.chem.masses import AVERAGE_RESIDUE_MASS, RESIDUE_MASS, WATER, formula_mass
from spectraview.chem.modifications import ModRule
from spectraview.engine.search.digestion import WEIGHABLE
from spectraview.engine.search.proteins import GAP, Letters, Proteins
from spectraview.model.settings import EngineSettings
from spectraview.model.spectrum import Floats
from spectraview.progress import Progress

Integers = NDArray[np.int64]
_BASE = 8  # `variant` holds one digit for each variable rule: how often it applies
_MOST_RULES = 20
_UNKNOWN_RESIDUE = 111.0  # only for a protein's mass


class Digest(NamedTuple):
    """One row for each peptide and number of variable modifications."""

    protein: Integers
    start: Integers  # in `Proteins.letters`
    end: Integers
    mass: Floats  # neutral
    variant: Integers

    def take(self, rows: NDArray[np.bool_] | NDArray[np.intp]) -> Digest:
        return Digest(
            self.protein[rows],
            self.start[rows],
            self.end[rows],
            self.mass[rows],
            self.variant[rows],
        )


def protein_masses(proteins: Proteins) -> Floats:
    """Average masses of the targets."""
    table = np.full(256, _UNKNOWN_RESIDUE)
    table[GAP] = 0.0
    for residue in WEIGHABLE:
        table[ord(residue)] = AVERAGE_RESIDUE_MASS[residue]
    starts = proteins.starts[: proteins.targets + 1]
    return np.add.reduceat(table[proteins.letters[: starts[-1]]], starts[:-1] - 1) + WATER


def digest_all(
    proteins: Proteins, settings: EngineSettings, average: bool, progress: Progress
) -> Digest:
    """Fully specific peptides of the targets, of any length."""
    letters = proteins.letters[: proteins.starts[proteins.targets]]
    table = np.zeros(256)
    for residue in WEIGHABLE:
        table[ord(residue)] = (AVERAGE_RESIDUE_MASS if average else RESIDUE_MASS)[residue]
    # Work on the pieces between neighbouring cuts, of which there are ten times fewer than letters.
    cuts = _cuts(letters, settings)
    sums = np.r_[0.0, np.cumsum(np.add.reduceat(table[letters], cuts[:-1]))]
    broken = _running(table[letters] == 0, cuts)
    first = np.concatenate([np.arange(len(cuts) - n) for n in _spans(settings)])
    last = np.concatenate([np.arange(n, len(cuts)) for n in _spans(settings)])
    whole = broken[first] == broken[last]
    first, last = first[whole], last[whole]
    owner = np.searchsorted(proteins.starts, cuts, side="right") - 1
    mass = sums[last] - sums[first] + formula_mass("H2O", average)

    def sites(rule: ModRule) -> Integers:
        progress.check()
        if rule.terminus:
            return _terminal(letters, cuts[first], cuts[last], rule).astype(np.int64)
        count = _running(_among(rule.residues)[letters], cuts)
        return count[last] - count[first]

    def shift(rule: ModRule) -> float:
        return rule.modification.average_mass if average else rule.modification.mass

    for rule in settings.fixed_mods:
        mass += sites(rule) * shift(rule)
    rows, used = np.arange(len(mass)), np.zeros(len(mass), np.int64)
    variant = used.copy()
    for n, rule in enumerate(settings.variable_mods[:_MOST_RULES]):
        room = np.minimum(sites(rule)[rows], settings.max_variable_mods - used)
        copies = [np.flatnonzero(room >= count) for count in range(int(room.max(initial=0)) + 1)]
        count = np.repeat(np.arange(len(copies)), list(map(len, copies)))
        source = np.concatenate(copies)
        rows, used = rows[source], used[source] + count
        mass, variant = mass[source] + count * shift(rule), variant[source] + count * _BASE**n
    return Digest(owner[first[rows]], cuts[first[rows]], cuts[last[rows]], mass, variant)


def variable_mods(variant: int, settings: EngineSettings) -> Iterator[tuple[ModRule, int]]:
    for rule in settings.variable_mods:
        variant, count = divmod(variant, _BASE)
        if count:
            yield rule, count


def _spans(settings: EngineSettings) -> range:
    return range(1, settings.missed_cleavages + 2)


def _among(residues: str) -> NDArray[np.bool_]:
    table = np.zeros(256, bool)
    table[list(residues.encode())] = True
    return table


def _cuts(letters: Letters, settings: EngineSettings) -> Integers:
    """Where a peptide may begin or end; also on both sides of a gap or a stop codon."""
    enzyme, edge = find_enzyme(settings.enzyme), chr(GAP) + "*"
    left, right = letters[:-1], letters[1:]
    cut = _among(enzyme.after)[left] & ~_among(enzyme.unless)[right]
    cut |= _among(edge)[left] | _among(enzyme.before + edge)[right]
    return np.r_[0, np.flatnonzero(cut) + 1, len(letters)]


def _running(flags: NDArray[np.bool_], cuts: Integers) -> Integers:
    """How many flags are set before each cut."""
    return np.searchsorted(np.flatnonzero(flags), cuts).astype(np.int64)


def _terminal(letters: Letters, start: Integers, end: Integers, rule: ModRule) -> NDArray[np.bool_]:
    inside, outside = (start, start - 1) if rule.terminus.endswith("N-term") else (end - 1, end)
    allowed = _among(rule.residues)[letters[inside]] | (not rule.residues)
    return allowed & (letters[outside] == GAP) if "Protein" in rule.terminus else allowed
