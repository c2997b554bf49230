import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from spectraview.chem.masses import PROTON
from spectraview.chem.modifications import ModRule
from spectraview.chem.proforma import parse_peptide
from spectraview.engine.fingerprint import mowse, ranking
from spectraview.engine.fingerprint.digest import digest_all
from spectraview.engine.fingerprint.masses import list_spectrum, peptide_masses
from spectraview.engine.search.proteins import Proteins
from spectraview.errors import Cancelled
from spectraview.formats.fasta import Protein, read_fasta
from spectraview.formats.masslist import MassList, read_masses
from spectraview.model.settings import EngineSettings
from spectraview.progress import Progress
from tests.simulated import spectrum_of

SETTINGS = EngineSettings(precursor_tolerance=ranking.TOLERANCE, missed_cleavages=1)


def proteins_of(*sequences):
    return Proteins.of(Protein(f"P{n}", "", text) for n, text in enumerate(sequences, 1))


def masses_of(*texts):
    return sorted(parse_peptide(text).mass for text in texts)


@pytest.fixture(scope="module")
def bsa(data):
    masses = peptide_masses(list_spectrum(read_masses(data / "special/bsa_fingerprint.mgf")))
    return masses, Proteins.of(read_fasta(data / "fasta/ecoli.fasta").proteins)


def test_the_digest_has_missed_cleavages_and_modifications_but_no_unknown_residue():
    found = digest_all(proteins_of("CKPRMMK", "AXKGG*SR"), SETTINGS, False, Progress())
    first, ox = "C[Carbamidomethyl]KPR", "M[Oxidation]"
    second = ["MMK", f"{ox}MK", f"{ox}{ox}K"]
    expected = masses_of(first, *second, *(first + one for one in second), "GG", "SR")
    assert sorted(found.mass) == pytest.approx(expected)


def test_a_protein_terminal_modification_goes_on_the_first_peptide_only():
    rules = (ModRule.parse("Acetyl@Protein N-term"),)
    settings = replace(SETTINGS, variable_mods=rules, missed_cleavages=0)
    found = digest_all(proteins_of("AKGR"), settings, False, Progress())
    assert sorted(found.mass) == pytest.approx(masses_of("AK", "[Acetyl]-AK", "GR"))


def test_a_rare_mass_weighs_more_in_mowse():
    matrix = mowse.FactorMatrix(np.array([650.0] * 10 + [2050.0]), np.full(11, 25_000.0))
    assert matrix.weight(np.array([610.0, 2010.0]), np.array(25_000.0)) == pytest.approx([0, 1])
    assert mowse.log_mowse(1.0, 25_000) == pytest.approx(math.log10(50_000 / (25_000 * 0.1)))


def test_the_chance_of_a_score_is_the_sum_over_all_ways_to_reach_it():
    random = np.random.default_rng(0)
    steps, chances = random.integers(1, 20, 7), random.random(7) / 2
    matched = np.array([1, 0, 1, 0, 0, 1, 0])
    expected = sum(
        np.where(way, chances, 1 - chances).prod()
        for way in product([0, 1], repeat=7)
        if steps @ way >= steps @ matched
    )
    assert mowse.chance_of(matched[None], steps[None] * 0.05, chances[None]) == pytest.approx(
        [expected]
    )


def test_bsa_comes_first_and_alone_is_significant(bsa):
    result = ranking.rank_proteins(*bsa, SETTINGS)
    first, second, *_ = result.hits
    assert "ALBU_BOVIN" in first.protein.identifier
    assert first.score > result.threshold > second.score
    assert 0.35 < first.coverage < 0.6
    assert "VPQVSTPTLVEVSR" in [match.sequence for match in first.matches]


def test_shifted_masses_seldom_pass_the_threshold(bsa):
    masses, proteins = bsa
    shifted = (masses._replace(neutral=masses.neutral + n * 1.0005) for n in (3, 5, 7, 9))
    results = [ranking.rank_proteins(one, proteins, SETTINGS, top=1) for one in shifted]
    assert sum(result.hits[0].score > result.threshold for result in results) <= 1


def test_bsa_is_significant_in_a_database_of_its_own(bsa):
    masses, proteins = bsa
    alone = Proteins.of(one for one in proteins if "ALBU_BOVIN" in one.identifier)
    result = ranking.rank_proteins(masses, alone, SETTINGS)
    assert result.hits[0].score > 2 * result.threshold


def test_no_match_gives_no_protein():
    masses = peptide_masses(spectrum_of([(900.9, 1)]))
    assert ranking.rank_proteins(masses, proteins_of("AKGR"), SETTINGS).hits == []


def test_ranking_can_be_cancelled():
    progress = Progress(lambda *_: progress.cancel())
    with pytest.raises(Cancelled):
        ranking.rank_proteins(
            peptide_masses(spectrum_of([(900.9, 1)])),
            proteins_of("AK"),
            SETTINGS,
            progress=progress,
        )


def test_a_survey_scan_is_reduced_to_neutral_monoisotopic_masses():
    masses = peptide_masses(spectrum_of([(600.3, 10), (600.8017, 6), (601.3034, 2), (900.5, 3)]))
    assert masses.neutral == pytest.approx([900.5 - PROTON, 2 * (600.3 - PROTON)])


def test_a_list_of_neutral_masses_is_searched_as_it_stands():
    listed = MassList(np.array([1000.5]), np.ones(1), 0, [])
    assert peptide_masses(list_spectrum(listed)).neutral == pytest.approx([1000.5])
