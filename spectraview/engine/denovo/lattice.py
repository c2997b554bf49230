"""A graph read from both ends at once, always extending the lighter one.

A state (i, j) has a prefix up to site i and a suffix down to site j. Their b and y ions grow in
step, so two sites that would explain the same peak, one as b and one as y, meet in one state.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from spectraview.engine.denovo.arrays import Doubles, Ints
from spectraview.jit import bare_kernel


class Lattice(NamedTuple):
    ions: Doubles  # [site, side]: the mass of its prefix ion and of its suffix ion
    source: Ints  # of each edge, rising
    sink: Ints
    scores: Doubles
    clashes: Doubles  # [i, j]: added to a path that holds both sites
    leaving: Ints  # the edges from site i are leaving[i] to leaving[i + 1]
    arriving: Ints  # likewise into a site, as places in `by_sink`
    by_sink: Ints


def lattice_of(
    ions: Doubles, source: Ints, sink: Ints, scores: Doubles, clashes: Doubles
) -> Lattice:
    by_sink = np.argsort(sink.astype(np.uint16), kind="stable")
    sites = np.arange(len(ions) + 1)
    leaving, arriving = np.searchsorted(source, sites), np.searchsorted(sink[by_sink], sites)
    return Lattice(ions, source, sink, scores, clashes, leaving, arriving, by_sink)


def completions(lattice: Lattice, summed: bool) -> Doubles:
    """For each state, exp(score) of its best completion or of all together, with its own clash."""
    table = np.zeros(lattice.clashes.shape)  # stays 0 where the ends have crossed
    _complete(lattice, np.exp(lattice.scores), summed, table)
    return table


@bare_kernel
def _complete(lattice: Lattice, weights: Doubles, summed: bool, table: Doubles) -> None:
    ions, source, sink, _, clashes, leaving, arriving, by_sink = lattice
    count = len(ions)
    for i in range(count - 1, -1, -1):
        table[i, i] = 1.0
        for j in range(i + 1, count):
            total = best = 0.0
            if ions[i, 0] <= ions[j, 1]:
                for edge in range(leaving[i], leaving[i + 1]):
                    value = weights[edge] * table[sink[edge], j]
                    total, best = total + value, max(best, value)
            else:
                for place in range(arriving[j], arriving[j + 1]):
                    edge = by_sink[place]
                    value = weights[edge] * table[i, source[edge]]
                    total, best = total + value, max(best, value)
            table[i, j] = min(total if summed else best, 1e290)
            if clashes[i, j]:
                table[i, j] *= np.exp(clashes[i, j])
