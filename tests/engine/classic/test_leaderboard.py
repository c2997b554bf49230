from itertools import product

import numpy as np
import pytest

from spectraview.chem.masses import RESIDUE_MASS
from spectraview.chem.tolerance import Tolerance
from spectraview.engine.classic import METHODS
from spectraview.engine.classic.subpeptides import (
    branch_and_bound,
    jaccard,
    leaderboard,
    subpeptide_masses,
    with_convolution,
)
from spectraview.engine.inspection.convolution import shared_peak_count
from spectraview.model.query import Query
from spectraview.model.settings import EngineSettings
from spectraview.model.spectrum import Precursor
from spectraview.progress import Progress
from tests.simulated import simulate, spectrum_of


def parts(sequence):
    return subpeptide_masses([int(RESIDUE_MASS[residue]) for residue in sequence])


TYROCIDINE = parts("VKLFPWFNQY")
NOISY = TYROCIDINE - {917, 114, 244, 405, 241, 99} | {211, 652, 691, 359, 354}


def winners(masses):
    precursors = (Precursor(1341.7, 1),)
    query = Query(spectrum_of((mass, 1) for mass in masses), Tolerance(0.5, "da"), precursors)
    found = METHODS["leaderboard"](query, EngineSettings(), top=40)
    return found[0].score, {
        one.peptides[0].sequence for one in found if one.score == found[0].score
    }


def test_tyrocidine_b1_is_among_the_winners_of_its_noisy_list():
    assert len(NOISY) == 49
    score, sequences = winners(NOISY)
    assert score == pytest.approx(0.8182, abs=1e-4)
    assert "VKLFPWFNQY" in sequences
    assert len(sequences) == 8  # two directions, and K or Q twice


def test_a_perfect_list_scores_one():
    score, sequences = winners(TYROCIDINE)
    assert score == 1
    assert "VKLFPWFNQY" in sequences


def test_the_convolution_restores_missing_masses():
    assert {114, 244, 405, 241, 99} <= with_convolution(NOISY, 57)


@pytest.mark.parametrize(("other", "shared"), [("PRTEYN", 11), ("PWTEYN", 5)])
def test_the_shared_peak_count_falls_quickly_with_substitutions(other, shared):
    first, second = (np.array(sorted(parts(one)), float) for one in ("PRTEIN", other))
    assert shared_peak_count(first, second, Tolerance(0.1, "da")) == shared


@pytest.mark.parametrize("seed", range(6))
def test_an_uncut_board_and_branch_and_bound_agree_with_brute_force(seed):
    random, residues = np.random.default_rng(seed), (57, 71, 114, 128)
    word = random.choice(residues, 4).tolist()
    total, masses = sum(word), subpeptide_masses(word) | set(random.integers(57, 300, 40).tolist())
    words = [w for n in range(1, 9) for w in product(residues, repeat=n) if sum(w) == total]
    masses = {mass for mass in masses if mass <= total}
    game = leaderboard(masses, total, residues, Progress(), board=10_000)
    assert not game.cut
    assert jaccard(subpeptide_masses(game.winners[0]), masses) == max(
        jaccard(subpeptide_masses(w), masses) for w in words
    )
    consistent = branch_and_bound(masses, total, residues, Progress()).winners
    assert set(consistent) == {w for w in words if subpeptide_masses(w) <= masses}


def test_b_and_y_ions_are_turned_into_sub_peptides():
    spectrum = simulate("SEPLVDFK/2")
    query = Query(spectrum, Tolerance(20), spectrum.info.precursors)
    found = METHODS["leaderboard"](query, EngineSettings(), top=40)
    assert "SEPLVDFK" in [one.peptides[0].sequence for one in found]
