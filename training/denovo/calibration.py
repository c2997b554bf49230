"""Learn the chance that a residue is right, from answers to problems that no network has seen."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

import numpy as np
import torch
from torch.nn.functional import binary_cross_entropy_with_logits

from spectraview.engine.denovo.confidence import CLUES, agreement, clues
from spectraview.engine.denovo.network import model_from
from spectraview.engine.denovo.pairs import solve_pair
from spectraview.engine.denovo.precursors import Guess
from spectraview.engine.denovo.solver import Ranking, Solver
from training.denovo.graphs import Arrays
from training.denovo.learning import Network
from training.denovo.problems import Problem, Supply
from training.denovo.ranker import as_row, scrambled

Graded = tuple[np.ndarray, np.ndarray]  # each residue's clues, and whether it is right


def train_calibration(supply: Supply, arrays: Arrays, singles: int, pairs: int) -> Arrays:
    supply.mixtures = 0
    graded = [*islice(_singles(supply, arrays), singles), *islice(_pairs(supply, arrays), pairs)]
    rows, right = (torch.from_numpy(np.concatenate(column)) for column in zip(*graded, strict=True))
    network = Network(CLUES, 12, 1)
    optimiser = torch.optim.AdamW(network.parameters(), 0.02, weight_decay=0.05)
    for _ in range(500):
        optimiser.zero_grad()
        loss = binary_cross_entropy_with_logits(network(rows)[:, 0], right.float())
        loss.backward()
        optimiser.step()
    print(f"calibration: loss {loss.item():.3f} on {len(right)} residues", flush=True)
    return network.arrays("calibration")


def _singles(supply: Supply, arrays: Arrays) -> Iterator[Graded]:
    model, rng = model_from(arrays), supply.rng
    for problem in supply:
        solver = Solver(model, problem.alphabet, 2)
        peaks = scrambled(problem.peaks, rng) if rng.random() < 0.03 else problem.peaks
        if ranking := solver.solve(solver.graph(peaks, problem.target)):
            yield _graded(problem, ranking, 0)
            if rng.random() < 0.25:
                yield _graded(problem, ranking, rng.integers(min(len(ranking.scores), 5)))


def _pairs(supply: Supply, arrays: Arrays) -> Iterator[Graded]:
    model = model_from(arrays)
    while True:
        problems = supply.pair()
        guesses = tuple([Guess(problem.target, 0.0)] for problem in problems)
        if pool := solve_pair(Solver(model, problems[0].alphabet, 2), problems[0].peaks, guesses):
            (best,) = pool.best(1)
            for slot, problem in enumerate(problems):
                yield _graded(problem, pool.ranking(slot, best[1 - slot]), best[slot])


def _graded(problem: Problem, ranking: Ranking, n: int) -> Graded:
    masses = problem.alphabet.tables.masses
    found = clues(ranking, n, masses, problem.target.mixed)
    right = agreement(ranking.sequences[n : n + 1], as_row(problem.tokens), np.ones(1), masses)
    return found, right[0, : len(found)] > 0.5
