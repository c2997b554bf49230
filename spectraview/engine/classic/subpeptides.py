"""Sequencing from the whole-number masses of all linear sub-peptides.

A set of masses is the bits of one integer, so that adding a residue is a shift.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate, combinations
from typing import NamedTuple

from spectraview.progress import Progress

_WORK = 250_000  # players scored in one game
_FEWEST_PLAYERS = 20
_TYPICAL_RESIDUE = 110

Residues = tuple[int, ...]


class Game(NamedTuple):
    winners: list[Residues]  # of the full mass, best first
    board: int  # how many players a round could keep
    cut: bool  # whether any had to leave for want of room


def subpeptide_masses(residues: Sequence[int]) -> set[int]:
    return {end - start for start, end in combinations(accumulate(residues, initial=0), 2)}


def jaccard(first: set[int], second: set[int]) -> float:
    return len(first & second) / len(first | second)


def with_convolution(masses: set[int], lightest: int) -> set[int]:
    """Add the differences that occur twice or more: they are often the missing sub-peptides."""
    counts = Counter(high - low for low, high in combinations(sorted(masses), 2))
    return masses | {gap for gap, count in counts.items() if count >= 2 and gap >= lightest}


def branch_and_bound(
    masses: set[int], total: int, residues: Iterable[int], progress: Progress
) -> Game:
    """Every peptide whose sub-peptides are all in the list."""
    return _play(masses, total, residues, progress, None, strict=True)


def leaderboard(
    masses: set[int],
    total: int,
    residues: Iterable[int],
    progress: Progress,
    board: int | None = None,
) -> Game:
    """Grow peptides a residue a round, keeping those with the best Jaccard index to the list."""
    return _play(masses, total, residues, progress, board, strict=False)


def _play(
    masses: set[int],
    total: int,
    residues: Iterable[int],
    progress: Progress,
    board: int | None,
    strict: bool,
) -> Game:
    steps = sorted(set(residues))
    rounds = total / _TYPICAL_RESIDUE + 2
    # Longer integers cost more, too.
    board = board or max(_FEWEST_PLAYERS, int(_WORK / (len(steps) * rounds * (1 + total / 4000))))
    seen = sum(1 << mass for mass in masses if 0 < mass <= total)
    count, cut = seen.bit_count(), False
    # Score, residues, mass, the masses of its suffixes, those of all its sub-peptides.
    players: list[tuple[float, Residues, int, int, int]] = [(0.0, (), 0, 0, 0)]
    finished = []
    while players:
        progress.check()
        grown = []
        for _, word, mass, suffixes, parts in players:
            for step in steps:
                left = total - mass - step
                if left and left < steps[0]:
                    continue
                ends = (suffixes | 1) << step
                own = parts | ends
                size, shared = own.bit_count(), (own & seen).bit_count()
                if strict and shared < size:
                    continue
                score = shared / (count + size - shared)
                if left:
                    grown.append((score, (*word, step), mass + step, ends, own))
                else:
                    finished.append((score, (*word, step)))
        grown.sort(key=lambda player: -player[0])
        players, cut = grown[:board], cut or len(grown) > board
    finished.sort(key=lambda player: -player[0])
    return Game([word for _, word in finished], board, cut)
