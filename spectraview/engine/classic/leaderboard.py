"""Leaderboard sequencing of a spectrum: peaks to sub-peptide masses, and winners to peptides."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice, product

import numpy as np

from spectraview.chem.masses import PROTON
from spectraview.engine.classic import subpeptides
from spectraview.engine.classic.alphabet import FIRST, INNER, LAST, Letter, spell
from spectraview.engine.classic.problem import Answer, Problem
from spectraview.engine.classic.subpeptides import Residues, jaccard, subpeptide_masses
from spectraview.model.spectrum import Floats
from spectraview.progress import Progress

_UNIT = 1.000506  # what a peptide weighs for each nominal dalton
_AVERAGE_UNIT = 1.00112
_PEAKS_PER_DALTON = 0.025
_LONGEST_LIST = 1000
_WINNERS_SPELLED = 200
_SPELLINGS = 64  # of one winner: each K or Q doubles them
_MOST_ANSWERS = 40


def solve_leaderboard(problem: Problem, progress: Progress) -> Iterator[Answer]:
    """Peaks that are all whole numbers are taken as sub-peptide masses, the largest as the whole.

    Such a list says nothing of direction, nor of K against Q, so all those readings tie.
    """
    unit = _AVERAGE_UNIT if problem.average else _UNIT
    by_mass: dict[int, list[Letter]] = {}
    for letter in problem.letters:
        by_mass.setdefault(round(letter.mass / unit), []).append(letter)
    bare = bool(np.all(problem.mz == problem.mz.round())) and len(problem.mz) <= _LONGEST_LIST
    if bare:
        for mass, alike in by_mass.items():  # whole numbers cannot call for a modification
            by_mass[mass] = [letter for letter in alike if not letter.variable] or alike
        masses = {int(mass) for mass in problem.mz if mass <= 2 * problem.total}
        total = max(masses, default=0)
        completed = subpeptides.with_convolution(masses, min(by_mass))
        games = [subpeptides.branch_and_bound(masses, total, by_mass, progress)]
        lists = [masses, completed]
    else:
        total = round(problem.total / unit)
        masses = _readings(problem, unit)
        games, lists = [], [masses]
    games += [subpeptides.leaderboard(one, total, by_mass, progress) for one in lists]
    note = f"kept the best {games[-1].board} sequences a round" if games[-1].cut else ""
    winners = {
        reading: jaccard(subpeptide_masses(word), masses)
        for game in games
        for word in game.winners[:_WINNERS_SPELLED]
        for reading in (word, word[::-1])
    }
    answers: list[Answer] = []
    for word in sorted(winners, key=lambda word: -winners[word]):
        progress.check()
        if len(answers) >= _MOST_ANSWERS:
            break
        answers += [
            Answer(spell(letters, problem.charge), winners[word], note)
            for letters in _spellings(word, by_mass, problem.max_variable)
            if bare or abs(sum(one.mass for one in letters) - problem.total) <= problem.slack
        ]
    return iter(sorted(answers, key=lambda a: (-a.score, -problem.explained(a.peptide, "by"))))


def _readings(problem: Problem, unit: float) -> set[int]:
    """Strong peaks as b and as y ions, and the distances between them, as sub-peptide masses."""
    count = max(12, int(problem.total * _PEAKS_PER_DALTON))
    mz = problem.mz[np.argsort(-problem.intensity)[:count]]
    pieces = np.r_[mz - PROTON, mz - problem.y_offset]
    ends = _nominal(np.r_[pieces, problem.total - pieces, problem.total], problem, unit)
    return ends | _nominal((mz - mz[:, None]).ravel(), problem, unit)


def _nominal(masses: Floats, problem: Problem, unit: float) -> set[int]:
    lightest = min(letter.mass for letter in problem.letters)
    usable = masses[(masses > lightest - 0.5) & (masses < problem.total + 0.5)]
    return set((usable / unit).round().astype(int).tolist())


def _spellings(
    word: Residues, by_mass: dict[int, list[Letter]], max_variable: int
) -> Iterator[tuple[Letter, ...]]:
    if len(word) < 2:
        return
    places = [FIRST, *[INNER] * (len(word) - 2), LAST]
    options = [
        [letter for letter in by_mass[mass] if letter.places & place]
        for mass, place in zip(word, places, strict=True)
    ]
    for letters in islice(product(*options), _SPELLINGS):
        if sum(letter.variable for letter in letters) <= max_variable:
            yield letters
