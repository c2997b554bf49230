"""The scored graph of one spectrum and one precursor."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spectraview.chem.masses import AMMONIA, ISOTOPE_STEP, WATER
from spectraview.engine.denovo.alphabet import Tables
from spectraview.engine.denovo.arrays import Doubles, Ints, Singles
from spectraview.engine.denovo.edges import HALF, Edges, find_edges, link_sites, score_edges
from spectraview.engine.denovo.lattice import Lattice, completions, lattice_of
from spectraview.engine.denovo.network import Model, Network
from spectraview.engine.denovo.peak_table import PeakTable
from spectraview.engine.denovo.sites import Sites, find_sites
from spectraview.engine.denovo.target import Target
from spectraview.jit import kernel

# How far a prefix ion may lie above a suffix ion for one to be the other, its isotope or its loss.
_CLASHES = np.array([0, ISOTOPE_STEP, -ISOTOPE_STEP, WATER, -WATER, AMMONIA, -AMMONIA])
CLASH_OUTPUTS = 2 * HALF
OUTPUTS = CLASH_OUTPUTS + 2 * len(_CLASHES)
_SURE = 4.0  # the logit of a site that every path holds


class Pin(NamedTuple):
    """A site that every path must hold."""

    mass: float
    side: int  # the terminus that it was measured from
    token: int = -1  # the residue that must follow, if any


class Layout(NamedTuple):
    """A graph before the network has seen it."""

    sites: Sites
    edges: Edges
    rows: Singles
    links: Singles
    ions: Doubles
    clashing: Ints  # rows of prefix site, suffix site and which of the clashes


class Graph(NamedTuple):
    peaks: PeakTable
    target: Target
    layout: Layout
    lattice: Lattice
    log_total: float  # of exp(score) over all paths


def build_graph(
    peaks: PeakTable, target: Target, tables: Tables, model: Model, pins: Sequence[Pin] = ()
) -> Graph:
    layout = lay_out(peaks, target, tables, model.sieve, pins)
    lattice = score_layout(layout, model.graph(layout.rows, layout.links))
    total = max(completions(lattice, True)[0, -1], 1e-300)
    return Graph(peaks, target, layout, lattice, float(np.log(total)))


def lay_out(
    peaks: PeakTable, target: Target, tables: Tables, sieve: Network, pins: Sequence[Pin] = ()
) -> Layout:
    inner = [pin for pin in pins if pin.mass > 0]
    sites, features = find_sites(peaks, target, tables, [pin[:2] for pin in inner])
    logits = sieve(features)[:, 0]
    pinned = (sites.given >= 0) & (sites.given < 2 + len(inner))
    logits[pinned] = _SURE
    room = int(_room(peaks, target))
    kept = np.sort(np.argsort(-logits - 100 * (sites.given >= 0))[: room + len(inner)])
    sites, logits = sites.take(kept), logits[kept]
    locked = np.full(len(kept), -1, np.int64)
    for pin in pins:
        locked[sites.given == (2 + inner.index(pin) if pin.mass > 0 else 0)] = pin.token
    edges = find_edges(peaks, target, sites, tables, pinned[kept], locked)
    links, beside = link_sites(sites, edges, logits)
    ions = sites.masses * (1, -1) + (target.ions[0, 2], target.total + target.ions[1, 2])
    clashing = _clashing(ions, peaks.relative, min(peaks.absolute, 0.5))
    return Layout(sites, edges, np.hstack([features[kept], beside]), links, ions, clashing)


def score_layout(layout: Layout, outputs: Singles) -> Lattice:
    i, j, kind = layout.clashing.T
    clashes = np.zeros((len(outputs), len(outputs)))
    columns = CLASH_OUTPUTS + 2 * kind
    clashes[i, j] = (outputs[i, columns] + outputs[j, columns + 1]).clip(-30, 5)
    edges = layout.edges
    return lattice_of(layout.ions, edges.source, edges.sink, score_edges(edges, outputs), clashes)


def _room(peaks: PeakTable, target: Target) -> float:
    """How many sites the graph may have."""
    sites = min(24 + target.total / 24, 140)
    return sites * (1.6 if peaks.coarse else 1) * (1.25 if target.mixed else 1)


@kernel
def _clashing(ions: Doubles, relative: float, absolute: float) -> Ints:
    found = np.zeros((len(ions) * len(ions) // 2, 3), np.int64)
    count = 0
    for i in range(1, len(ions) - 1):
        width = ions[i, 0] * relative + absolute
        for j in range(i + 1, len(ions) - 1):
            apart = ions[i, 0] - ions[j, 1]
            if abs(apart) < 19:
                for kind in range(len(_CLASHES)):
                    if abs(apart - _CLASHES[kind]) <= width:
                        found[count, 0], found[count, 1], found[count, 2] = i, j, kind
                        count += 1
                        break
    return found[:count]
