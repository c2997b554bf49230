"""Two peptides from one spectrum: found together and one after the other, then ranked as pairs."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from spectraview.engine.denovo.arrays import Doubles, Ints, Singles
from spectraview.engine.denovo.beam import Sharing, best_paths
from spectraview.engine.denovo.evidence import describe
from spectraview.engine.denovo.graph import Graph
from spectraview.engine.denovo.peak_table import PeakTable
from spectraview.engine.denovo.precursors import Guess
from spectraview.engine.denovo.single import Solved, beside, in_mixture, solve_guesses
from spectraview.engine.denovo.solver import GRAPH_WEIGHT, Ranking, Solver
from spectraview.engine.denovo.spelling import END, distinct, graph_scores, spell
from spectraview.engine.denovo.target import Target

Strategy = Literal["pooled", "joint", "sequential"]
_BEAM = 300
_JOINT_PAIRS = 6
_TAKEN = 3  # sequences that each attempt adds to the pool
_ALONE = 0.2  # how much of a peptide's score ignores its partner
_FAR_BELOW = 25.0  # the most that the graph can hold against a sequence, beside its best


class Side(NamedTuple):
    """One of the two precursors, solved while the other's sequence was not known."""

    guess: Guess
    graph: Graph
    ranking: Ranking


class Pool(NamedTuple):
    """Sequences for each precursor, and every combination of them."""

    guesses: tuple[Guess, Guess]
    sequences: tuple[Ints, Ints]
    by_graph: tuple[Doubles, Doubles]
    logits: tuple[Singles, Singles]  # [partner, sequence, residue]
    scores: Doubles  # [first, second]

    def best(self, most: int) -> list[tuple[int, int]]:
        order = np.argsort(-self.scores, axis=None, kind="stable")[:most]
        return [divmod(place, self.scores.shape[1]) for place in order.tolist()]

    def ranking(self, slot: int, partner: int) -> Ranking:
        """One precursor's sequences in the pool's order, each scored over all its partners."""
        scores = np.logaddexp.reduce(self.scores, axis=1 - slot)
        return Ranking(
            self.sequences[slot], scores, self.by_graph[slot], self.logits[slot][partner]
        )


def solve_pair(
    solver: Solver,
    peaks: PeakTable,
    guesses: tuple[Sequence[Guess], Sequence[Guess]],
    strategy: Strategy = "pooled",
) -> Pool | None:
    """None if one of the precursors cannot be spelled."""
    solved = []
    for own, other in (guesses, guesses[::-1]):
        rival = max(other, key=lambda guess: guess.prior).target
        seen = peaks.with_rival(rival.mass, rival.slack)
        if not (one := solve_guesses(solver, seen, _apart_from(rival, own))):
            return None
        solved.append(one)
    sides = [_side(one) for one in solved]
    found: tuple[list[Ints], list[Ints]] = [], []
    if strategy != "sequential":
        _add_joint(solver, sides, found)
    if strategy != "joint" or not found[0]:
        stronger = int(solved[1].expected_right > solved[0].expected_right)
        for first in (stronger, 1 - stronger) if strategy == "pooled" else (stronger,):
            found[first].append(sides[first].ranking.sequences[:_TAKEN])
            _add_given(solver, sides, 1 - first, sides[first].ranking.sequences[0], found)
    pool = _judge(solver, sides, found)
    if strategy == "pooled":  # each of the best pair once more, now that it knows its partner
        (best,), attempts = pool.best(1), sum(map(len, found))
        for slot in range(2):
            partner = pool.sequences[1 - slot][best[1 - slot]]
            if not np.array_equal(partner, sides[1 - slot].ranking.sequences[0]):
                _add_given(solver, sides, slot, partner, found)
        if sum(map(len, found)) > attempts:
            return _judge(solver, sides, found)
    return pool


def _apart_from(rival: Target, guesses: Sequence[Guess]) -> list[Guess]:
    """The stated guess and the best other, unless the rival's fragments are what suggests it."""
    stated = max(guesses, key=lambda guess: guess.prior)
    others = (one for one in guesses if one is not stated)
    other = next((one for one in others if abs(one.target.total - rival.total) > 0.5), None)
    return [in_mixture(one) for one in guesses if one is stated or one is other]


def _side(solved: Solved) -> Side:
    own = np.flatnonzero([guess is solved.guess for guess, _ in solved.sources])
    return Side(solved.guess, solved.graph, solved.ranking.take(own))


def _add_given(
    solver: Solver, sides: list[Side], slot: int, partner: Ints, found: Sequence[list[Ints]]
) -> None:
    own = sides[slot]
    peaks = beside(solver, own.graph.peaks, sides[1 - slot].guess, partner[partner != END])
    ranking = solver.solve(solver.graph(peaks, own.guess.target)) or own.ranking
    found[slot].append(ranking.sequences[:_TAKEN])


def _add_joint(solver: Solver, sides: list[Side], found: Sequence[list[Ints]]) -> None:
    graphs = [side.graph for side in sides]
    explained = np.concatenate([graph.layout.sites.peaks for graph in graphs])
    sharing = Sharing(explained, _sharing_costs(graphs[0].peaks))
    lattices = [graph.lattice for graph in graphs]
    paths = best_paths(lattices, _BEAM, sharing, 15.0, solver.progress)
    spelled = []
    for graph, edges in zip(graphs, paths.edges, strict=True):
        most = 10 * _JOINT_PAIRS
        sequences = spell(graph, solver.rules(graph), edges[:most], paths.scores[:most], 24)
        if not len(sequences):
            return
        by_graph = graph_scores(graph, solver.rules(graph), sequences)
        spelled.append(solver.rank(graph.peaks, graph.target, sequences, by_graph))
    for own, ranking in zip(found, spelled, strict=True):
        own.append(ranking.sequences[:_JOINT_PAIRS])


def _sharing_costs(peaks: PeakTable) -> Doubles:
    """Minus the log chance that both peptides have an ion there. Most tryptic ones share y1."""
    most = 1.5 if peaks.coarse else 3.5
    return np.interp(peaks.mz, (180, 200, 450), (0, most / 2, most))


def _judge(solver: Solver, sides: list[Side], found: Sequence[list[Ints]]) -> Pool:
    """Each peptide is judged alone and beside each partner. A pair's score is the sum of two."""
    first, second = sequences = tuple(distinct(np.concatenate(own)) for own in found)
    by_graph, logits, scores = [], [], []
    for slot, (guess, graph, ranking) in enumerate(sides):
        solver.progress.check()
        own, others = sequences[slot], sequences[1 - slot]
        views = [beside(solver, graph.peaks, sides[1 - slot].guess, o[o != END]) for o in others]
        rows = [
            describe(view, guess.target, solver.alphabet, own) for view in (graph.peaks, *views)
        ]
        judged, residues = solver.judge(np.concatenate(rows), np.tile(own, (len(rows), 1)))
        judged = judged.reshape(len(rows), -1)
        chances = graph_scores(graph, solver.rules(graph), own)
        by_graph.append(np.maximum(chances, ranking.by_graph.max() - _FAR_BELOW))
        logits.append(residues.reshape(len(rows), len(own), -1)[1:])
        both = _ALONE * judged[0] + (1 - _ALONE) * judged[1:]
        scores.append(both + GRAPH_WEIGHT * by_graph[-1])
    return Pool(
        (sides[0].guess, sides[1].guess),
        (first, second),
        (by_graph[0], by_graph[1]),
        (logits[0], logits[1]),
        scores[0].T + scores[1],
    )
