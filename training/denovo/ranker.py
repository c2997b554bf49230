"""Train the ranker against the graph's own wrong answers."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import torch
from torch.nn.functional import binary_cross_entropy_with_logits

from spectraview.chem.masses import ISOTOPE_STEP, WATER
from spectraview.chem.tolerance import Tolerance
from spectraview.engine.denovo.confidence import agreement
from spectraview.engine.denovo.evidence import (
    RESIDUE_FEATURES,
    RESIDUE_LINKS,
    describe,
    link_residues,
)
from spectraview.engine.denovo.network import model_from
from spectraview.engine.denovo.peak_table import ROOT, PeakTable, peak_table
from spectraview.engine.denovo.solver import GRAPH_WEIGHT, MEAN_WEIGHT, Effort, Solver
from spectraview.engine.denovo.spelling import END, MOST_RESIDUES
from spectraview.engine.denovo.target import Target
from training.denovo.graphs import Arrays
from training.denovo.learning import Network, fit, like_sized
from training.denovo.problems import Problem, Supply
from training.denovo.scans import Random

BATCH = 32
SHOWN = 10  # sequences of one contest in one step
_EFFORT = Effort(paths=60, ranked=40, margin=14)


class Entries(NamedTuple):
    """The sequences that were proposed for one guess at the precursor."""

    target: Target
    sequences: np.ndarray
    by_graph: np.ndarray


class Contest(NamedTuple):
    problem: Problem
    entries: list[Entries]


def contests(supply: Supply, arrays: Arrays) -> Iterator[Contest]:
    """Now and then a wrong isotope or charge competes, or is all there is; or noise is."""
    model, rng = model_from(arrays), supply.rng
    for problem in supply:
        solver, kind = Solver(model, problem.alphabet, 3, _EFFORT), rng.random()
        if kind > 0.988:
            problem = problem._replace(peaks=scrambled(problem.peaks, rng))
        targets = [problem.target] * (kind > 0.03)
        targets += [_mistaken(problem.target, rng)] * (kind < 0.15)
        entries = []
        for target in targets:
            sequences, by_graph = solver.propose(solver.graph(problem.peaks, target))
            if len(sequences):
                entries.append(Entries(target, sequences.astype(np.int8), by_graph))
        if sum(len(one.sequences) for one in entries) > 1:
            yield Contest(problem, entries)


def as_row(tokens: np.ndarray) -> np.ndarray:
    return np.append(tokens, np.full(MOST_RESIDUES + 1 - len(tokens), END))[None]


def scrambled(peaks: PeakTable, rng: Random) -> PeakTable:
    mz = np.sort(np.abs(peaks.mz[:-1] + rng.normal(0, 30, peaks.size)))
    tolerance = (
        Tolerance(peaks.relative * 1e6) if peaks.relative else Tolerance(peaks.absolute, "da")
    )
    return peak_table(mz, peaks.traits[:-1, ROOT].astype(float) ** 2, tolerance)


def _mistaken(target: Target, rng: Random) -> Target:
    if rng.random() < 0.7:
        return target._replace(total=target.total + ISOTOPE_STEP * rng.choice([-1, 1]))
    charge = 2 if target.charge != 2 else 3
    return target._replace(total=target.mass * charge / target.charge - WATER, charge=charge)


class _Shown(NamedTuple):
    rows: list[np.ndarray]
    right: np.ndarray  # [sequence, residue]
    lengths: np.ndarray
    by_graph: np.ndarray
    wanted: np.ndarray  # the share of the win that each sequence deserves


def _show(contest: Contest, rng: Random) -> _Shown:
    """The best sequence, the graph's favourites, and a few others."""
    problem, masses = contest.problem, contest.problem.alphabet.tables.masses
    sequences = np.vstack([one.sequences for one in contest.entries]).astype(np.int64)
    by_graph = np.concatenate([one.by_graph for one in contest.entries])
    owner = np.repeat(np.arange(len(contest.entries)), [len(e.by_graph) for e in contest.entries])
    place = np.concatenate([np.arange(len(one.by_graph)) for one in contest.entries])
    label = as_row(problem.tokens)
    right = agreement(sequences, label, np.ones(1), masses) > 0.5
    wrong = len(problem.tokens) - right.sum(axis=1) + 2 * (sequences != label).any(axis=1)
    chances = 1 / (place + 1)
    urge = rng.random(len(place)) / chances
    urge[np.argmin(wrong)] = 0
    order = np.argsort(urge)
    chosen = np.sort(order[:SHOWN])
    if len(order) > SHOWN:
        # A sequence stands for all like it that were not drawn. Without this the ranker learns
        # that one from far down the list is the answer, and a wider search does worse.
        by_graph = by_graph - np.log(np.minimum(chances * urge[order[SHOWN]], 1)) / GRAPH_WEIGHT
    rows = [
        describe(problem.peaks, one.target, problem.alphabet, sequences[chosen[owner[chosen] == n]])
        for n, one in enumerate(contest.entries)
        if n in owner[chosen]
    ]
    wanted = np.exp(-1.2 * wrong[chosen])
    lengths = (sequences[chosen] != END).sum(axis=1)
    return _Shown(rows, right[chosen], lengths, by_graph[chosen], wanted / wanted.sum())


def ranker_network() -> Network:
    network = Network(RESIDUE_FEATURES, 96, 3, 3, 48, RESIDUE_LINKS)
    network.leave.weight.data *= 0.2
    return network


def train_ranker(
    held: list[Contest], arrays: Arrays, epochs: float, rate: float, rng: Random
) -> Arrays:
    """Goes on from the ranker in `arrays`, if there is one."""
    network = ranker_network()
    if "ranker.enter.weight" in arrays:
        network.restore("ranker", arrays)
    drawn = (held[n] for _ in range(int(epochs) + 2) for n in rng.permutation(len(held)))
    batches = like_sized(drawn, lambda contest: contest.problem.target.total, BATCH, rng)
    shown = ([_show(contest, rng) for contest in batch] for batch in batches)
    fit(network, shown, _backward, int(epochs * len(held) / BATCH), rate)
    return network.arrays("ranker")


def _backward(network: Network, batch: list[_Shown]) -> float:
    room = max(shown.lengths.max() for shown in batch)
    rows = np.zeros((len(batch), SHOWN, room, RESIDUE_FEATURES), np.float32)
    right = np.zeros((len(batch), SHOWN, room), np.float32)
    lengths = np.zeros((len(batch), SHOWN), np.int64)
    by_graph, wanted = np.full(lengths.shape, -1e4, np.float32), np.zeros(lengths.shape, np.float32)
    for n, shown in enumerate(batch):
        count = 0
        for part in shown.rows:
            rows[n, count : count + len(part), : part.shape[1]] = part
            count += len(part)
        right[n, :count], lengths[n, :count] = shown.right[:, :room], shown.lengths
        by_graph[n, :count], wanted[n, :count] = shown.by_graph, shown.wanted
    links = torch.from_numpy(link_residues(lengths.ravel()))
    outputs = network(torch.from_numpy(rows).flatten(0, 1), links).view(*right.shape, 3)
    held = torch.from_numpy(np.arange(room) < lengths[:, :, None])
    sums = (outputs * held[..., None]).sum(2)
    scores = sums[..., 0] + MEAN_WEIGHT * sums[..., 1] / held.sum(2).clamp(min=1)
    scores = scores + GRAPH_WEIGHT * torch.from_numpy(by_graph)
    contest_loss = -(scores.log_softmax(1) * torch.from_numpy(wanted)).sum(1).mean()
    residue_loss = binary_cross_entropy_with_logits(
        outputs[..., 2][held], torch.tensor(right)[held]
    )
    (contest_loss + 4 * residue_loss).backward()
    return contest_loss.item()
