"""The peptide whose ions explain the most intensity: y ions alone, or b and y ions together.

The sandwich is the programme of Ma, Zhang and Liang (2003), which counts a peak once even where a
b and a y ion both fit it.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache, partial

import numpy as np
from numpy.typing import NDArray

from spectraview.engine.classic import ladder_kernel as states
from spectraview.engine.classic.alphabet import Letter, spell
from spectraview.engine.classic.problem import Answer, Problem
from spectraview.model.spectrum import Floats
from spectraview.progress import Progress

_WIDEST_BEAM = 96  # states kept for each dalton
_WORK = 4_000_000  # states times letters
_ROWS_AT_ONCE = 250
_FIT_LIMIT = 480.0  # above it, nearly every plausible mass is some sum of residues
_TIE = 1e-9  # of the total intensity: among equals, fewer residues and the enzyme's C-terminus win


def solve_ladder(
    problem: Problem, progress: Progress, *, series: str, beam: int | None = None
) -> Iterator[Answer]:
    """Exact unless a row of the table fills up, which the answers' note then says."""
    rows = int(problem.total) + 3
    beam = beam or int(np.clip(_WORK / (rows * len(problem.letters)), 4, _WIDEST_BEAM))
    table = np.zeros((rows, beam, states.FIELDS))
    counts, worst = np.zeros(rows, np.int64), np.full(rows, -np.inf)
    counts[0] = 1
    inputs = (
        _letter_table(problem),
        *_peak_table(problem),
        _fits(tuple(letter.mass for letter in problem.letters), problem.slack),
        problem.total,
        problem.slack,
        problem.y_offset,
        problem.max_variable,
        "b" in series,
    )
    for first in range(0, rows - 1, _ROWS_AT_ONCE):
        progress.check()
        end = min(first + _ROWS_AT_ONCE, rows - 1)
        states.extend_rows(table, counts, worst, first, end, *inputs)
    bounded = counts[:-1].max() == beam
    note = f"kept the best {beam} partial sequences for each dalton" if bounded else ""
    whole = table[-1, : counts[-1]]
    for state in whole[np.argsort(-whole[:, states.SCORE], kind="stable")]:
        peptide = spell(_trace(table, state, problem.letters), problem.charge)
        yield Answer(peptide, problem.explained(peptide, series), note)


solve_y_ladder = partial(solve_ladder, series="y")
solve_sandwich = partial(solve_ladder, series="by")


def _letter_table(problem: Problem) -> Floats:
    tie = _TIE * float(problem.intensity.sum())
    return np.array(
        [
            (one.mass, one.places, one.variable, tie * (one.cleavable * 1.5 - 1), -tie)
            for one in problem.letters
        ]
    )


def _peak_table(problem: Problem) -> tuple[Floats, NDArray[np.int64]]:
    relative, absolute = problem.tolerance.relative, problem.tolerance.absolute
    low, high = (problem.mz - absolute) / (1 + relative), (problem.mz + absolute) / (1 - relative)
    starts = np.searchsorted(high, np.arange(int(problem.total) + 30)).astype(np.int64)
    return np.column_stack([low, high, problem.intensity]), starts


@lru_cache(maxsize=8)
def _sums(masses: tuple[float, ...]) -> Floats:
    """Every mass up to the limit that one or more letters add up to."""
    found, last = [], np.zeros(1)
    while len(last):
        last = np.unique(np.add.outer(last, masses).round(4))
        last = last[last < _FIT_LIMIT]
        found.append(last)
    return np.unique(np.concatenate(found))


def _fits(masses: tuple[float, ...], slack: float) -> NDArray[np.bool_]:
    """Which open masses can still be filled; a state that cannot be finished wastes its place."""
    sums, reach = _sums(masses), slack + 0.001
    cells = np.arange(0, max(_FIT_LIMIT - reach - 1, 0), states.FIT_STEP)
    return np.searchsorted(sums, cells + states.FIT_STEP + reach) > np.searchsorted(
        sums, cells - reach
    )


def _trace(table: Floats, state: Floats, letters: tuple[Letter, ...]) -> list[Letter]:
    """Walk back from the middle of the peptide to its two ends."""
    flat = table.reshape(-1, states.FIELDS)
    word: list[Letter] = []
    while code := int(state[states.LETTER]):
        word.insert(0 if code > 0 else len(word), letters[abs(code) - 1])
        state = flat[int(state[states.PARENT])]
    return word
