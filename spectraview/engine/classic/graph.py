"""The best antisymmetric path through the spectrum graph (Dančík et al. 1999).

A peak is either a b or a y ion, so it gives two vertices, of which a path may use one. Folding
the spectrum at its middle puts a peak, its complement and both vertices at one coordinate:

    start -> left vertices, read as b ->|
                                        | one closing edge
    end  <- right vertices, read as y <-|

Taking the coordinates in rising order and giving each to the left, the right or neither finds the
best path exactly.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spectraview.chem.masses import PROTON
from spectraview.engine.classic.alphabet import FIRST, INNER, LAST, LIGHTEST
from spectraview.engine.classic.gaps import spell_path, words
from spectraview.engine.classic.problem import Answer, Problem
from spectraview.engine.scores.ion_chances import ion_types, noise_chance, strong_peaks
from spectraview.model.spectrum import Floats
from spectraview.progress import Progress

_PATHS_TRIED = 60
_MOST_ANSWERS = 20


class Graph(NamedTuple):
    """Log weights, -inf for no edge. Vertex 0 of each side is its terminus.

    An edge's weight includes the vertex that it leads to; a closing edge leads to none.
    """

    left: Floats  # [from, to]
    right: Floats
    closing: Floats  # [left vertex, right vertex]


class Path(NamedTuple):
    score: float
    left: list[int]  # vertices from the terminus inwards, without vertex 0
    right: list[int]


class _Folded(NamedTuple):
    at: Floats  # the m/z of the light peak, seen or implied
    width: Floats
    light: Floats  # 1 where the light peak was seen
    heavy: Floats


def solve_graph(problem: Problem, progress: Progress) -> Iterator[Answer]:
    """The score is the log odds of the path's peaks against noise."""
    strong = problem.mz[strong_peaks(problem.intensity, problem.total)]
    folded = _fold(problem, strong)
    prefix, suffix = np.r_[0, folded.at - PROTON], np.r_[0, folded.at - problem.y_offset]
    width = np.r_[0, folded.width]
    graph = _graph(problem, strong, folded, prefix, suffix, width)
    answers = 0
    for path in best_paths(graph, _PATHS_TRIED, progress):
        progress.check()
        sites = np.r_[prefix[path.left], problem.total - suffix[path.right[::-1]], problem.total]
        widths = np.r_[width[path.left], width[path.right[::-1]], problem.slack]
        if spelled := spell_path(problem, sites, widths):
            peptide, gaps = spelled
            note = f"the order within {gaps} gap{'s' * (gaps > 1)} is a guess" if gaps else ""
            yield Answer(peptide, path.score, note)
            if (answers := answers + 1) == _MOST_ANSWERS:
                return


def best_paths(graph: Graph, count: int, progress: Progress) -> Iterator[Path]:
    """The best path through each closing edge, best first. None uses a vertex on both sides."""
    size = len(graph.left)
    best = np.full((size, size), -np.inf)  # [last left vertex, last right vertex]
    best[0, 0] = 0.0
    before = np.zeros((size, size), int)  # the vertex before the later of the two
    for new in range(1, size):
        progress.check()
        options = best[:new, :new] + graph.left[:new, new, None]
        best[new, :new], before[new, :new] = options.max(axis=0), options.argmax(axis=0)
        options = best[:new, :new] + graph.right[None, :new, new]
        best[:new, new], before[:new, new] = options.max(axis=1), options.argmax(axis=1)
    whole = (best + graph.closing).ravel()
    for cell in np.argsort(-whole, kind="stable")[:count].tolist():
        if whole[cell] == -np.inf:
            return
        path, (left, right) = Path(float(whole[cell]), [], []), divmod(cell, size)
        while left or right:
            if left > right:
                path.left.insert(0, left)
                left = int(before[left, right])
            else:
                path.right.insert(0, right)
                right = int(before[left, right])
        yield path


def _fold(problem: Problem, mz: Floats) -> _Folded:
    """Peaks that land within the tolerance of each other merge, weighted by their accuracy."""
    mirror = problem.total + problem.y_offset + PROTON
    mz = mz[np.minimum(mz, mirror - mz) > LIGHTEST]
    mz = mz[np.argsort(np.minimum(mz, mirror - mz))]
    at, heavy = np.minimum(mz, mirror - mz), mz > mirror / 2
    width = mz * problem.tolerance.relative + problem.tolerance.absolute
    apart = np.diff(at) > np.maximum(width[1:], width[:-1])
    group = np.cumsum(np.r_[False, apart][: len(at)])
    weight = np.bincount(group, width**-2.0)
    return _Folded(
        np.bincount(group, at * width**-2.0) / weight,
        np.sqrt(np.bincount(group) / weight),
        np.minimum(np.bincount(group, ~heavy), 1.0),
        np.minimum(np.bincount(group, heavy), 1.0),
    )


def _graph(
    problem: Problem, mz: Floats, folded: _Folded, prefix: Floats, suffix: Floats, width: Floats
) -> Graph:
    types, noise = ion_types(problem.tolerance, problem.charge), noise_chance(problem.tolerance)
    chances = np.array([one.chance for one in types])
    seen, unseen = np.log(chances / noise), np.log((1 - chances) / (1 - noise))
    mirror = problem.total + problem.y_offset + PROTON

    def vertices(b: Floats, has_b: Floats, has_y: Floats) -> Floats:
        present = [has_b > 0, has_y > 0]
        for series, loss, charge, _ in types[2:]:
            ion = ((b if series == "b" else mirror - b) - loss - PROTON) / charge + PROTON
            reach = ion * problem.tolerance.relative + problem.tolerance.absolute
            present.append(np.searchsorted(mz, ion + reach) > np.searchsorted(mz, ion - reach))
        return np.r_[0.0, np.where(np.array(present).T, seen, unseen).sum(axis=1)]

    reach = np.maximum.outer(width, width)

    def edges(masses: Floats, first: int) -> Floats:
        """A gap edge pays for each site that it jumps, as for a vertex with no ion at all."""
        length = words(problem.letters, INNER).shortest(masses, reach)
        length[0] = words(problem.letters, first).shortest(masses[0], reach[0])
        return (length - 1) * unseen.sum()

    middle = problem.total - np.add.outer(prefix, suffix)
    closing = words(problem.letters, INNER).shortest(middle, reach + problem.slack)
    closing[0] = words(problem.letters, FIRST).shortest(middle[0], width + problem.slack)
    closing[:, 0] = words(problem.letters, LAST).shortest(middle[:, 0], width + problem.slack)
    closing[0, 0] = np.inf
    return Graph(
        edges(prefix - prefix[:, None], FIRST) + vertices(folded.at, folded.light, folded.heavy),
        edges(suffix - suffix[:, None], LAST)
        + vertices(mirror - folded.at, folded.heavy, folded.light),
        (closing - 1) * unseen.sum(),
    )
