"""Sequences for one precursor: proposed by the graph, then judged as wholes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from spectraview.engine.denovo.alphabet import NEVER, Alphabet
from spectraview.engine.denovo.arrays import Doubles, Ints, Singles
from spectraview.engine.denovo.beam import best_paths
from spectraview.engine.denovo.edges import GAP
from spectraview.engine.denovo.evidence import describe, link_residues
from spectraview.engine.denovo.graph import Graph, Pin, build_graph
from spectraview.engine.denovo.network import Model
from spectraview.engine.denovo.peak_table import PeakTable
from spectraview.engine.denovo.spelling import (
    END,
    MOST_RESIDUES,
    Rules,
    distinct,
    fillings,
    graph_scores,
    keys,
    spell,
)
from spectraview.engine.denovo.target import Target
from spectraview.progress import Progress

GRAPH_WEIGHT = 0.4
MEAN_WEIGHT = 8.0  # of the ranker's output that is averaged over the residues, not summed
_SURE = 3.0  # a residue with a higher logit is not solved again
_LONGEST_STRETCH = 4
_MOST_STRETCHES = 12


class Effort(NamedTuple):
    paths: int = 70
    ranked: int = 32  # sequences that the ranker sees at first
    variants: int = 14  # and in each further round
    rounds: int = 2
    margin: float = 8.0  # how far below the graph's best a sequence may lie
    fewest: int = 1  # sequences that are wanted even from beyond the margin


class Ranking(NamedTuple):
    """Sequences, best first."""

    sequences: Ints  # [sequence, residue], each followed by END
    scores: Doubles
    by_graph: Doubles  # log chances
    logits: Singles  # [sequence, residue]: the ranker's view of whether the residue is right

    def take(self, chosen: Ints | slice) -> Ranking:
        return Ranking(*(column[chosen] for column in self))  # type: ignore[arg-type]

    def tokens(self, n: int) -> Ints:
        return self.sequences[n][self.sequences[n] != END]

    def joined(self, other: Ranking) -> Ranking:
        both = Ranking(*map(np.concatenate, zip(self, other, strict=True)))  # type: ignore[arg-type]
        return both.take(np.argsort(-both.scores, kind="stable"))


@dataclass(frozen=True, slots=True)
class Solver:
    model: Model
    alphabet: Alphabet
    most_variable: int
    effort: Effort = field(default_factory=Effort)
    progress: Progress = field(default_factory=Progress)

    def graph(self, peaks: PeakTable, target: Target, pins: Sequence[Pin] = ()) -> Graph:
        self.progress.check()
        return build_graph(peaks, target, self.alphabet.tables, self.model, pins)

    def solve(self, graph: Graph) -> Ranking | None:
        """None if no sequence has the precursor's mass."""
        sequences, by_graph = self.propose(graph)
        if not len(sequences):
            return None
        ranking = self.rank(graph.peaks, graph.target, sequences, by_graph)
        for _ in range(self.effort.rounds):
            self.progress.check()
            best = ranking.tokens(0)
            sequences, by_graph = self.variants(graph, ranking)
            if len(sequences):
                ranking = ranking.joined(self.rank(graph.peaks, graph.target, sequences, by_graph))
            if np.array_equal(best, ranking.tokens(0)):
                break
        return ranking

    def propose(self, graph: Graph) -> tuple[Ints, Doubles]:
        """The graph's likeliest sequences, and their log chances."""
        sequences = np.zeros((0, MOST_RESIDUES + 1), np.int64)
        effort, most = self.effort, max(self.effort.ranked, self.effort.fewest)
        for wider in (1, 8):  # at low resolution the best paths may all miss an exact precursor
            paths = best_paths([graph.lattice], wider * effort.paths, margin=wider * effort.margin)
            if len(paths.scores):
                sequences = spell(graph, self.rules(graph), paths.edges[0], paths.scores, 2 * most)
            if len(sequences) >= effort.fewest:
                break
        scores = graph_scores(graph, self.rules(graph), sequences)
        floor = scores.max(initial=NEVER) - effort.margin
        return _likeliest(sequences, scores, floor, effort.fewest, most)

    def variants(self, graph: Graph, ranking: Ranking) -> tuple[Ints, Doubles]:
        """The best sequence with one uncertain stretch solved again, without those already seen."""
        best, rules = ranking.tokens(0), self.rules(graph)
        starts, ends = _uncertain(ranking.logits[0, : len(best)])
        if not len(starts):
            return ranking.sequences[:0], ranking.by_graph[:0]
        sums = np.append(0, np.cumsum(rules.tables.masses[best]))
        masses = sums[ends] - sums[starts] + (rules.total - sums[-1])
        stretches = masses, np.full(len(masses), rules.slack), starts == 0, ends == len(best)
        options, chances = fillings(rules, *stretches, np.full(len(masses), GAP), fewest=1)
        stretch, option = np.nonzero(chances > NEVER)
        sequences = _spliced(best, starts[stretch], ends[stretch], options[stretch, option])
        mods = (rules.tables.variable[sequences] * (sequences != END)).sum(axis=1)
        fresh = (keys(sequences)[:, None] != keys(ranking.sequences)).all(axis=1)
        sequences = distinct(sequences[fresh & (mods <= rules.most_variable)])
        scores = graph_scores(graph, rules, sequences)
        floor = ranking.by_graph[0] - self.effort.margin
        return _likeliest(sequences, scores, floor, 0, self.effort.variants)

    def rank(self, peaks: PeakTable, target: Target, sequences: Ints, by_graph: Doubles) -> Ranking:
        scores, logits = self.judge(describe(peaks, target, self.alphabet, sequences), sequences)
        ranking = Ranking(sequences, scores + GRAPH_WEIGHT * by_graph, by_graph, logits)
        return ranking.take(np.argsort(-ranking.scores, kind="stable"))

    def judge(self, rows: Singles, sequences: Ints) -> tuple[Doubles, Singles]:
        """The ranker's score for each sequence, and its logit for each residue."""
        held = sequences[:, : rows.shape[1]] != END
        lengths = held.sum(axis=1)
        outputs = self.model.ranker(rows, link_residues(lengths)) * held[:, :, None]
        sums = outputs.sum(axis=1, dtype=np.float64)
        logits = np.zeros(sequences.shape, np.float32)
        logits[:, : rows.shape[1]] = outputs[:, :, 2]
        return sums[:, 0] + MEAN_WEIGHT * sums[:, 1] / lengths, logits

    def rules(self, graph: Graph) -> Rules:
        total, slack = graph.target.total, graph.target.slack
        return Rules(self.alphabet.tables, self.model.bonds, total, slack, self.most_variable)


def _likeliest(
    sequences: Ints, scores: Doubles, floor: float, fewest: int, most: int
) -> tuple[Ints, Doubles]:
    order = np.argsort(-scores, kind="stable")[
        : min(max(int((scores > floor).sum()), fewest), most)
    ]
    order = order[scores[order] > NEVER / 2]
    return sequences[order], scores[order]


def _uncertain(logits: Singles) -> tuple[Ints, Ints]:
    """Where the stretches start and end that most need another look."""
    doubts = np.append(0, np.cumsum(1 / (1 + np.exp(logits.clip(-20, 20)))))
    unsure = np.flatnonzero(logits < _SURE)
    sizes = unsure - unsure[:, None] + 1
    first, last = np.nonzero((sizes > 0) & (sizes <= _LONGEST_STRETCH) & (sizes < len(logits)))
    starts, ends = unsure[first], unsure[last] + 1
    order = np.argsort(-(doubts[ends] - doubts[starts]) / (ends - starts + 0.5))[:_MOST_STRETCHES]
    return starts[order], ends[order]


def _spliced(tokens: Ints, starts: Ints, ends: Ints, middles: Ints) -> Ints:
    """Copies of `tokens`, each with its stretch replaced. Those that grow too long are left out."""
    sizes = (middles == END).argmax(axis=1)
    inside = np.arange(MOST_RESIDUES + 1) - starts[:, None]
    taken = np.where(inside < 0, inside + starts[:, None], inside + (ends - sizes)[:, None])
    copies = np.append(tokens, END)[taken.clip(0, len(tokens))]
    new = np.take_along_axis(middles, inside.clip(0, middles.shape[1] - 1), axis=1)
    copies = np.where((inside >= 0) & (inside < sizes[:, None]), new, copies)
    return copies[copies[:, -1] == END]
