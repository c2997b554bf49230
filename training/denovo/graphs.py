"""Train the sieve and the graph network."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

import numpy as np
import torch
from torch.nn.functional import binary_cross_entropy_with_logits

from spectraview.engine.denovo import network as engine
from spectraview.engine.denovo.alphabet import KINDS
from spectraview.engine.denovo.edges import LINKS
from spectraview.engine.denovo.graph import OUTPUTS, Layout, lay_out
from spectraview.engine.denovo.sites import SITE_FEATURES, find_sites
from training.denovo.learning import Network, fit, like_sized, padded
from training.denovo.paths import path_loss, true_bonds, true_path
from training.denovo.problems import Problem, Supply

BATCH = 32
Arrays = dict[str, np.ndarray]


def train_sieve(supply: Supply, steps: int) -> Arrays:
    """Also counts which bonds tend to leave no site."""
    bonds = np.zeros((2, KINDS, KINDS))

    def batches() -> Iterator[tuple[np.ndarray, np.ndarray]]:
        while True:
            rows, truths = [], []
            for problem in islice(supply, 16):
                sites, features = find_sites(problem.peaks, problem.target, problem.alphabet.tables)
                found = true_bonds(sites, problem.peaks, problem.target, problem.residues)
                _count_missing(problem, found[(sites.peaks[:, :2] >= 0).any(axis=1)], bonds)
                rows.append(features[1:-1])
                truths.append(found[1:-1] >= 0)
            yield np.concatenate(rows), np.concatenate(truths).astype(np.float32)

    def backward(network: Network, batch: tuple[np.ndarray, np.ndarray]) -> float:
        rows, truths = map(torch.from_numpy, batch)
        loss = binary_cross_entropy_with_logits(network(rows)[:, 0], truths)
        loss.backward()
        return loss.item()

    network = Network(SITE_FEATURES, 48, 1)
    network.leave.bias.data.fill_(-3.5)
    fit(network, batches(), backward, steps, 2e-2)
    return network.arrays("sieve") | {"bonds": _log_odds(bonds, next(supply))}


def _count_missing(problem: Problem, found: np.ndarray, counts: np.ndarray) -> None:
    kinds = problem.alphabet.tables.kinds[problem.tokens]
    for bond in set(range(1, len(kinds) - 1)) - set(found.tolist()):
        counts[int(bond > 1), kinds[bond - 1], kinds[bond]] += 1


def _log_odds(counts: np.ndarray, problem: Problem) -> np.ndarray:
    """Against residues drawn at random, smoothed towards what rows and columns alone say."""
    tables = problem.alphabet.tables
    usual = np.bincount(tables.kinds, np.exp(tables.priors[0] - 0.0105 * tables.masses), KINDS)
    usual /= usual.sum()
    odds = []
    for table in counts + 0.05:
        smooth = table + 4000 * np.outer(table.sum(1), table.sum(0)) / table.sum() ** 2
        odds.append(np.log(smooth / smooth.sum() / np.outer(usual, usual)))
    return np.array(odds, np.float32)


def graph_network() -> Network:
    network = Network(SITE_FEATURES + 2 * KINDS + 2, 128, OUTPUTS, 3, 48, LINKS)
    network.leave.weight.data *= 0.3
    return network


def labelled_layouts(problems: Iterator[Problem], arrays: Arrays) -> Iterator[tuple[Layout, ...]]:
    sieve = engine.model_from(arrays).sieve
    for problem in problems:
        peaks, target, alphabet, tokens = problem
        layout = lay_out(peaks, target, alphabet.tables, sieve)
        bonds = true_bonds(layout.sites, peaks, target, problem.residues)
        path = true_path(layout.edges, bonds, tokens, layout.rows[:, -1].copy())
        if len(path) > 2:
            yield layout, path


def train_graph(supply: Supply, arrays: Arrays, steps: int, rate: float) -> Arrays:
    """Goes on from the graph network in `arrays`, if there is one."""
    network = graph_network()
    if "graph.enter.weight" in arrays:
        network.restore("graph", arrays)
    layouts = labelled_layouts(supply, arrays)
    batches = like_sized(layouts, lambda item: len(item[0].rows), BATCH, supply.rng)
    fit(network, batches, _backward, steps, rate)
    return network.arrays("graph")


def _backward(network: Network, batch: list[tuple[Layout, np.ndarray]]) -> float:
    rows = padded([layout.rows for layout, _ in batch], 8)
    outputs = network(rows, padded([layout.links for layout, _ in batch], 8))
    values = outputs.detach().numpy()
    gradient = np.zeros_like(values)
    losses = [
        path_loss(layout, path, values[n, : len(layout.rows)], gradient[n])
        for n, (layout, path) in enumerate(batch)
    ]
    outputs.backward(torch.from_numpy(gradient / len(batch)))
    return float(np.mean(losses))
