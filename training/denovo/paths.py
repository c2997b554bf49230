"""The likelihood of the labelled path among all paths of a graph, and its gradient."""

from __future__ import annotations

import numpy as np

from spectraview.engine.denovo.edges import EDGE_FEATURES, GAP, HALF, PAIRED, WEIGHTS
from spectraview.engine.denovo.graph import CLASH_OUTPUTS, Layout, score_layout
from spectraview.engine.denovo.lattice import completions
from spectraview.engine.denovo.peak_table import PeakTable
from spectraview.engine.denovo.sites import Sites
from spectraview.engine.denovo.target import Target
from spectraview.jit import fast_kernel, kernel


def true_bonds(sites: Sites, peaks: PeakTable, target: Target, residues: np.ndarray) -> np.ndarray:
    """For each site, how many of the label's residues lie before it; -1 for a false site."""
    sums = np.concatenate([[0], np.cumsum(residues)])
    nearest = np.searchsorted((sums[1:] + sums[:-1]) / 2, sites.masses[:, 0])
    exact = np.stack([sums[nearest], sums[nearest] + target.total - sums[-1]], axis=1)
    ions = np.stack([sums[nearest], sums[-1] - sums[nearest]], axis=1) + 19
    near = np.abs(sites.masses - exact) <= 1.2 * (ions * peaks.relative + peaks.absolute)
    bonds = np.where((near & sites.seen).any(axis=1), nearest, -1)
    bonds[0], bonds[-1] = 0, len(residues)
    return bonds


@kernel
def true_path(edges, bonds, tokens, logits):
    """The edges through as many true sites as can be joined; none if they do not reach the end."""
    best = np.full(len(bonds), -1e9)
    best[0] = 0
    came = np.full(len(bonds), -1)
    for edge in range(len(edges.source)):
        i, j = edges.source[edge], edges.sink[edge]
        if bonds[i] < 0 or bonds[j] <= bonds[i] or best[i] < 0:
            continue
        wanted = tokens[bonds[i]] if bonds[j] == bonds[i] + 1 else GAP
        if edges.token[edge] == wanted and best[i] + 100 + logits[j] > best[j]:
            best[j], came[j] = best[i] + 100 + logits[j], edge
    path = np.zeros(len(tokens), np.int64)
    site, count = len(bonds) - 1, 0
    while came[site] >= 0:
        path[count] = came[site]
        site, count = edges.source[came[site]], count + 1
    return path[:count]


def path_loss(layout: Layout, path: np.ndarray, outputs: np.ndarray, gradient: np.ndarray) -> float:
    """Minus the log chance of the path. Adds the derivative by `outputs` to `gradient`."""
    lattice = score_layout(layout, outputs)
    table = completions(lattice, True)
    if not 1e-280 < table[0, -1] < 1e280:
        return 0.0
    edge_chances, state_chances = _marginals(lattice, table)
    edge_chances[path] -= 1
    _spread(layout.edges, outputs, edge_chances, gradient)
    held = np.zeros(len(outputs), bool)
    held[layout.edges.sink[path]] = True
    i, j, kind = layout.clashing.T
    both = held[i] & held[j]
    excess = (state_chances[i, j] - both).astype(np.float32)
    np.add.at(gradient, (i, CLASH_OUTPUTS + 2 * kind), excess)
    np.add.at(gradient, (j, CLASH_OUTPUTS + 2 * kind + 1), excess)
    return np.log(table[0, -1]) - lattice.scores[path].sum() - lattice.clashes[i, j][both].sum()


@kernel
def _marginals(lattice, table):
    ions, source, sink, scores, clashes, leaving, arriving, by_sink = lattice
    count = len(ions)
    weights, edges = np.exp(scores), np.zeros(len(scores))
    reached, states = np.zeros((count, count)), np.zeros((count, count))
    reached[0, count - 1] = 1 / table[0, count - 1]
    for i in range(count):
        for j in range(count - 1, i, -1):
            states[i, j] = reached[i, j] * table[i, j]
            if states[i, j] < 1e-7:
                continue
            here = reached[i, j] * np.exp(clashes[i, j])
            if ions[i, 0] <= ions[j, 1]:
                for edge in range(leaving[i], leaving[i + 1]):
                    reached[sink[edge], j] += here * weights[edge]
                    edges[edge] += here * weights[edge] * table[sink[edge], j]
            else:
                for place in range(arriving[j], arriving[j + 1]):
                    edge = by_sink[place]
                    reached[i, source[edge]] += here * weights[edge]
                    edges[edge] += here * weights[edge] * table[i, source[edge]]
    return edges, states


@fast_kernel
def _spread(edges, outputs, by_edge, gradient):
    """The chain rule through `score_edges`."""
    source, sink, _, labels, _, _, _, features = edges
    for edge in range(len(source)):
        i, j, share = source[edge], sink[edge], np.float32(by_edge[edge])
        if abs(share) < 1e-6:
            continue
        gradient[i, labels[edge]] += share
        gradient[j, HALF + labels[edge]] += share
        for n in range(EDGE_FEATURES):
            gradient[i, WEIGHTS + n] += share * features[edge, n]
            gradient[j, HALF + WEIGHTS + n] += share * features[edge, n]
        for n in range(PAIRED, HALF):
            gradient[i, n] += share * outputs[j, HALF + n]
            gradient[j, HALF + n] += share * outputs[i, n]
