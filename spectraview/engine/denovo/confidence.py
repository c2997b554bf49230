"""The chance that each residue of an answer is right."""

from __future__ import annotations

import numpy as np

from spectraview.engine.denovo.arrays import Doubles, Ints, Singles
from spectraview.engine.denovo.network import Model
from spectraview.engine.denovo.solver import Ranking
from spectraview.engine.denovo.spelling import END
from spectraview.jit import kernel

CLUES = 12


def confidence(model: Model, ranking: Ranking, n: int, masses: Doubles, mixed: bool) -> Doubles:
    """For sequence `n`. Right means of the right mass (0.1 Da) at the right place (0.5 Da)."""
    logits = model.calibration(clues(ranking, n, masses, mixed))[:, 0]
    return 1 / (1 + np.exp(-logits.astype(np.float64).clip(-30, 30)))


def clues(ranking: Ranking, n: int, masses: Doubles, mixed: bool) -> Singles:
    """For each residue: what the ranker thinks of it, and how many rivals have it too."""
    length = len(ranking.tokens(n))
    logits = ranking.logits[n, :length].clip(-12, 12)
    found = np.zeros((length, CLUES), np.float32)
    for column, scores in enumerate((ranking.scores, ranking.scores / 2, ranking.by_graph)):
        weights = np.exp(scores - scores.max())
        shares = agreement(ranking.sequences[n : n + 1], ranking.sequences, weights, masses)
        shares = (shares[0, :length] / weights.sum()).clip(1e-3, 1 - 1e-3)
        found[:, column] = np.log(shares / (1 - shares))
    found[:, 3] = logits
    found[1:, 4], found[:-1, 5] = logits[:-1], logits[1:]
    found[:, 6] = logits.mean()
    found[:, 7] = max(ranking.by_graph[n], -30) / 3
    found[:2, 8] = found[-1, 9] = 3
    found[:, 10] = 3 * mixed
    found[:, 11] = length / 4 - 3
    return found / np.float32(3)


@kernel
def agreement(sequences: Ints, others: Ints, weights: Doubles, masses: Doubles) -> Doubles:
    """For each residue, the summed weight of the others that have it at the same mass."""
    shares = np.zeros(sequences.shape)
    for n in range(len(sequences)):
        for m in range(len(others)):
            i = j = 0
            before = other_before = 0.0
            while sequences[n, i] != END and others[m, j] != END:
                mass, other_mass = masses[sequences[n, i]], masses[others[m, j]]
                if abs(before - other_before) < 0.5 and abs(mass - other_mass) < 0.1:
                    shares[n, i] += weights[m]
                if before + mass < other_before + other_mass:
                    i, before = i + 1, before + mass
                else:
                    j, other_before = j + 1, other_before + other_mass
    return shares
