"""Paths through small random lattices, against listing them all."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spectraview.engine.denovo.beam import NO_EDGE, best_paths
from spectraview.engine.denovo.lattice import completions, lattice_of


def random_lattice(seed, count=9):
    """Sites lie 60 apart, so that a site and its mirror image have the same ion."""
    rng = np.random.default_rng(seed)
    joined = np.triu(rng.random((count, count)) < 0.5, 1) | np.eye(count, k=1, dtype=bool)
    source, sink = (ends.copy() for ends in np.nonzero(joined))
    masses = 60.0 * np.arange(count)
    clashes = np.zeros((count, count))
    for site in range(1, count // 2):
        clashes[site, count - 1 - site] = rng.normal(-2, 2)
    ions = np.stack([masses, masses[::-1]], axis=1)
    return lattice_of(ions, source, sink, rng.normal(0, 2, len(source)), clashes)


def every_path(lattice, site=0):
    if site == len(lattice.ions) - 1:
        yield []
    for edge in np.flatnonzero(lattice.source == site):
        yield from ([edge, *rest] for rest in every_path(lattice, lattice.sink[edge]))


def score(lattice, path):
    sites = lattice.sink[path]
    return lattice.scores[path].sum() + lattice.clashes[np.ix_(sites, sites)].sum()


@given(st.integers(0, 2**32))
def test_the_total_holds_each_path_once_with_its_clashes(seed):
    lattice = random_lattice(seed)
    total = sum(np.exp(score(lattice, path)) for path in every_path(lattice))
    assert completions(lattice, True)[0, -1] == pytest.approx(total)


@given(st.integers(0, 2**32))
def test_the_beam_gives_exactly_the_best_paths_of_one_lattice(seed):
    lattice = random_lattice(seed)
    expected = sorted(every_path(lattice), key=lambda path: -score(lattice, path))[:5]
    paths = best_paths([lattice], 5)
    assert [row[row != NO_EDGE].tolist() for row in paths.edges[0]] == expected
    assert paths.scores == pytest.approx([score(lattice, path) for path in expected])
