"""The labels of a spectrum graph's edges: one residue, or a gap of two or three."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations_with_replacement, permutations
from typing import NamedTuple

import numpy as np

from spectraview.chem.peptide import Peptide
from spectraview.engine.classic.alphabet import FIRST, INNER, LAST, Letter, spell
from spectraview.engine.classic.problem import Problem
from spectraview.model.spectrum import Floats

LONGEST_GAP = 3
_SPELLINGS_KEPT = 24
_RESIDUE_COST = 2.0  # in squared tolerances
_CLEAVAGE_BONUS = 1.0

Word = tuple[Letter, ...]
_Spelling = tuple[float, float, int, tuple[Word, ...]]  # cost, mass, variable modifications, words


class Words(NamedTuple):
    """By rising mass. Only the letter on a terminus has a fixed position."""

    masses: Floats
    words: list[Word]
    by_length: tuple[Floats, ...]

    def shortest(self, masses: Floats, reach: Floats) -> Floats:
        """The fewest letters that add up to each mass; infinite where none do."""
        length = np.full(masses.shape, np.inf)
        for count in range(LONGEST_GAP, 0, -1):
            own = self.by_length[count - 1]
            fits = np.searchsorted(own, masses + reach) > np.searchsorted(own, masses - reach)
            length[fits] = count
        return length

    def near(self, mass: float, reach: float) -> Iterator[tuple[float, Word]]:
        first, end = np.searchsorted(self.masses, (mass - reach, mass + reach))
        return zip(self.masses[first:end].tolist(), self.words[first:end], strict=True)


@lru_cache(maxsize=12)
def words(letters: tuple[Letter, ...], place: int) -> Words:
    """The words that begin a peptide (FIRST), end it (LAST) or do neither (INNER)."""
    inner = [letter for letter in letters if letter.places & INNER]
    ends = [()] if place == INNER else [(one,) for one in letters if one.places & place]
    found = [
        (*rest, *end) if place == LAST else (*end, *rest)
        for end in ends
        for count in range(1 - len(end), LONGEST_GAP + 1 - len(end))
        for rest in combinations_with_replacement(inner, count)
    ]
    masses = np.array([sum(letter.mass for letter in word) for word in found])
    order = np.argsort(masses)
    masses, found = masses[order], [found[n] for n in order]
    lengths = np.array([len(word) for word in found])
    return Words(masses, found, tuple(masses[lengths == n + 1] for n in range(LONGEST_GAP)))


def spell_path(problem: Problem, sites: Floats, widths: Floats) -> tuple[Peptide, int] | None:
    """The peptide that passes closest to the prefix masses `sites`, and its number of gaps.

    None if the small errors of the edges add up to a peptide that misses the precursor.
    """
    beam: list[_Spelling] = [(0.0, 0.0, 0, ())]
    for n, (site, width) in enumerate(zip(sites.tolist(), widths.tolist(), strict=True)):
        last = n == len(sites) - 1
        choices = words(problem.letters, LAST if last else INNER if n else FIRST)
        grown: dict[float, _Spelling] = {}
        for cost, mass, variable, path in beam:
            for added, word in choices.near(site - mass, width if last else 1.5 * width):
                count = variable + sum(letter.variable for letter in word)
                price = cost + ((site - mass - added) / width) ** 2 + _RESIDUE_COST * len(word)
                price -= _CLEAVAGE_BONUS * (last and word[-1].cleavable)
                key = round(mass + added, 4)
                if count <= problem.max_variable and (key not in grown or price < grown[key][0]):
                    grown[key] = (price, mass + added, count, (*path, word))
        beam = sorted(grown.values(), key=lambda state: state[0])[:_SPELLINGS_KEPT]
    if not beam:
        return None
    path = beam[0][3]
    return _order_gaps(problem, list(path)), sum(len(word) > 1 for word in path)


def _order_gaps(problem: Problem, path: list[Word]) -> Peptide:
    """Let the peaks that were too weak to become vertices choose the order inside each gap."""

    def peptide(parts: Sequence[Word]) -> Peptide:
        return spell([letter for word in parts for letter in word], problem.charge)

    for n, word in enumerate(path):
        if len(word) > 1:
            places = [INNER] * len(word)
            places[0], places[-1] = INNER if n else FIRST, INNER if n < len(path) - 1 else LAST
            path[n] = max(
                (
                    order
                    for order in permutations(word)
                    if all(one.places & at for one, at in zip(order, places, strict=True))
                ),
                key=lambda order: problem.explained(
                    peptide([*path[:n], order, *path[n + 1 :]]), "by"
                ),
            )
    return peptide(path)
