from itertools import pairwise, product

import numpy as np
import pytest

from spectraview.chem.fragments import backbone_ions
from spectraview.chem.proforma import parse_peptide
from spectraview.chem.tolerance import Tolerance
from spectraview.engine.classic import METHODS
from spectraview.engine.classic.graph import Graph, best_paths
from spectraview.model.query import Query
from spectraview.model.settings import EngineSettings
from spectraview.model.spectrum import Precursor
from spectraview.progress import Progress
from tests.simulated import spectrum_of


def weight(graph, left, right):
    left, right = [0, *left], [0, *right]
    return (
        sum(graph.left[edge] for edge in pairwise(left))
        + sum(graph.right[edge] for edge in pairwise(right))
        + graph.closing[left[-1], right[-1]]
    )


@pytest.mark.parametrize("seed", range(15))
def test_the_path_is_the_best_that_uses_no_peak_as_both_b_and_y(seed):
    random = np.random.default_rng(seed)
    edges = random.normal(1, 2, (3, 7, 7))
    graph = Graph(*np.where(random.random(edges.shape) < 0.7, edges, -np.inf))
    best = next(best_paths(graph, 1, Progress()))
    assert not set(best.left) & set(best.right)
    assert weight(graph, best.left, best.right) == pytest.approx(best.score)
    assert best.score == pytest.approx(
        max(
            weight(graph, *([n for n, side in enumerate(sides, 1) if side == s] for s in "by"))
            for sides in product("by-", repeat=6)
        )
    )


def test_a_gap_edge_bridges_a_site_without_ions():
    peptide = parse_peptide("SEPLVDFK/2")
    ions = [ion for ion in backbone_ions(peptide, "by", 1, False) if ion.bond(8) != 4]
    precursors = (Precursor(peptide.mz, 2),)
    query = Query(spectrum_of((ion.mz, 1) for ion in ions), Tolerance(20), precursors)
    best = METHODS["graph"](query, EngineSettings())[0]
    assert best.peptides[0].sequence in ("SEPLVDFK", "SEPVLDFK")
    assert "1 gap" in best.note
