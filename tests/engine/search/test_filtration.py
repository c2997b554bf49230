import math

import numpy as np
import pytest

from spectraview.chem.peptide import Peptide
from spectraview.engine.search.filtration import common_residues, survivors
from spectraview.engine.search.spectrum import search_spectrum


@pytest.mark.parametrize(
    ("one", "other", "tolerance", "common"),
    [
        ("WPLVNYGTR", "GLILVGGYGTR", 0.1, 6),
        ("WPLVNYGTR", "GLILVGGYGTR", 0.01, 0),
        ("PEPTIDEK", "PEPTLDEK", 0.1, 8),
        ("APEPTIDEK", "PEPTIDEKA", 0.1, 0),
    ],
)
def test_common_residues_lie_at_the_same_mass(one, other, tolerance, common):
    first, second = (np.array(Peptide(letters).residue_masses()) for letters in (one, other))
    assert common_residues(first, second, tolerance) == common
    assert common_residues(second, first, tolerance) == common


def test_a_clear_leader_leaves_7_of_1853():
    common = np.full((1853, 2), 3)
    common[40] = (9, 8)
    kept, scores = survivors(common)
    assert (len(kept), kept[0]) == (7, 40)
    assert scores[0] == pytest.approx(math.log(17) * 9)


def test_without_a_clear_leader_all_with_three_common_residues_stay():
    kept, _ = survivors(np.array([[2, 2], [6, 0], [3, 1], [6, 3], [0, 0]]))
    assert kept.tolist() == [3, 1, 2]


def test_no_peptides_leave_none():
    assert len(survivors(np.zeros((0, 3), np.int64))[0]) == 0


def test_a_pair_is_found_through_the_de_novo_filter(database, simulated):
    query = simulated("GLILVGGYGTR+GPPGVFEFEK")
    candidate = search_spectrum(query, database, filter="denovo")[0]
    assert [peptide.sequence for peptide in candidate.peptides] == ["GLILVGGYGTR", "GPPGVFEFEK"]
