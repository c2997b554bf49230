from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spectraview.chem.fragments import backbone_ions
from spectraview.chem.masses import AMMONIA, ISOTOPE_STEP, WATER
from spectraview.chem.modifications import ModRule
from spectraview.chem.proforma import parse_peptide
from spectraview.chem.tolerance import Tolerance
from spectraview.engine.fragmentation.context import pack
from spectraview.engine.scores.mixture import mixture_coefficient, pair_cosine
from spectraview.engine.scores.opinions import score_peptides
from spectraview.engine.search.claims import are_copies
from spectraview.engine.search.database import open_database
from spectraview.engine.search.ions import Ladders
from spectraview.engine.search.pairs import fit_all
from spectraview.engine.search.spectrum import search_spectrum
from spectraview.errors import Cancelled, InputError
from spectraview.formats.runs import open_run
from spectraview.model.query import Envelope, Query
from spectraview.model.settings import EngineSettings
from spectraview.model.spectrum import Precursor, Spectrum
from spectraview.peaks.query import query_for
from spectraview.progress import Progress
from tests.simulated import simulate, spectrum_of

PAIR = "GLILVGGYGTR/2+GPPGVFEFEK/2"
TOLERANCES = pytest.mark.parametrize("tolerance", [Tolerance(20), Tolerance(0.5, "da")], ids=str)


def best(query, database, **options):
    return "+".join(map(str, search_spectrum(query, database, **options)[0].peptides))


def with_peaks(query, mz, intensity):
    spectrum = query.spectrum
    mz, intensity = np.r_[spectrum.mz, mz], np.r_[spectrum.intensity, intensity]
    order = np.argsort(mz)
    return replace(query, spectrum=Spectrum(spectrum.info, mz[order], intensity[order]))


@TOLERANCES
def test_one_peptide_is_not_given_a_partner(database, simulated, tolerance):
    candidates = search_spectrum(simulated("GLILVGGYGTR", tolerance=tolerance), database)
    (hit,) = candidates[0].hits
    assert (str(hit.peptide), hit.proteins) == ("GLILVGGYGTR/2", ("known0",))
    assert abs(hit.error_ppm) < 0.1
    assert all(len(candidate.hits) == 1 for candidate in candidates)


@TOLERANCES
@pytest.mark.parametrize("stated", [1, 2])
def test_a_second_peptide_is_found_with_or_without_its_precursor(
    database, simulated, tolerance, stated
):
    candidate = search_spectrum(simulated(PAIR, tolerance=tolerance, stated=stated), database)[0]
    assert "+".join(map(str, candidate.peptides)) == PAIR
    assert (candidate.hits[1].precursor_mz is None) == (stated == 1)
    assert ("no precursor ion" in candidate.note) == (stated == 1)


@pytest.mark.parametrize("alpha", [0.15, 0.4, 0.7])
def test_alpha_is_that_of_the_mixture(database, simulated, alpha):
    candidate = search_spectrum(simulated(PAIR, (1, alpha)), database)[0]
    assert candidate.alpha == pytest.approx(alpha, rel=0.25)
    assert candidate.cosine > 0.9


def test_each_peptide_of_a_pair_is_also_offered_alone_and_no_decoy_is(database, simulated):
    candidates = search_spectrum(simulated(PAIR), database, top=8)
    assert ["+".join(map(str, c.peptides)) for c in candidates[:3]] == [PAIR, *PAIR.split("+")]
    assert [c.score for c in candidates] == sorted((c.score for c in candidates), reverse=True)
    assert all(database.proteins.find(p.sequence) for c in candidates for p in c.peptides)


def test_single_leaves_the_second_peptide_out(database, simulated):
    assert best(simulated(PAIR), database, single=True) == "GLILVGGYGTR/2"


def test_the_window_is_searched_when_the_recorded_precursor_is_wrong(database, simulated):
    query = simulated(PAIR)
    wrong = (Precursor(553.05, 3),)
    spectrum = replace(query.spectrum, info=replace(query.spectrum.info, precursors=wrong))
    assert best(Query(spectrum, query.tolerance, wrong), database) == PAIR


def test_an_envelope_gives_a_peptide_its_own_precursor(database, simulated):
    query = simulated(PAIR, stated=1)
    envelope = Envelope(553.7795, 2, (10.0, 6.0), 0.3, 0.99)
    second = search_spectrum(replace(query, envelopes=(envelope,)), database)[0].hits[1]
    assert second.precursor_mz == 553.7795


def test_an_isotope_error_and_an_unknown_charge_are_allowed_for(database, simulated):
    query = simulated("LSAETPYSGDVK/3")
    true = query.precursors[0].mz
    query = replace(query, precursors=(Precursor(true + ISOTOPE_STEP / 3),))
    (hit,) = search_spectrum(query, database)[0].hits
    assert (hit.peptide.charge, hit.precursor_mz) == (3, pytest.approx(true))


def test_a_third_peptide_is_found(database, simulated):
    three = "YSDFEKPR/2+GAIAAAHYIR/2+FHLGNLGVR/2"
    assert best(simulated(three), database) == three


def test_a_near_copy_is_no_second_peptide(database, simulated):
    query = simulated("GLILVGGYGTR+GLILVGGFGTR")
    assert best(query, database) == "GLILVGGYGTR/2"


@pytest.mark.parametrize(
    ("other", "copy"),
    [
        ("AMDEFMGIYTEK", True),
        ("AM[Oxidation]DEFMGLYTEK", True),
        ("AMDEFM[+1.003]GLYTEK", True),
        ("AMDEMFGLYTEK", True),
        ("AMDEFMGLYTEKAAK", True),
        ("FMGLYTEK", True),
        ("AETYLGMFEDMK", False),
        ("AMSAETPYSGEK", False),
    ],
)
def test_what_counts_as_a_near_copy(other, copy):
    peptides = [parse_peptide("AMDEFMGLYTEK"), parse_peptide(other)]
    codes, _, offsets, _ = pack(peptides)
    masses = [peptide.residue_masses() for peptide in peptides]
    ladders = Ladders(offsets, codes, np.hstack(masses), np.hstack(list(map(np.cumsum, masses))))
    assert are_copies(ladders, np.array([0, 1]), np.array([1, 0])).tolist() == [copy, copy]


@pytest.mark.parametrize("shift", [-WATER, -AMMONIA, ISOTOPE_STEP])
def test_losses_and_isotopes_of_the_first_are_no_evidence_for_a_second(index_of, simulated, shift):
    """The rival's y ions lie exactly on those peaks, and its own precursor is stated."""
    rule = ModRule.parse(f"{shift + 28.006148:+.6f}@K")  # K then weighs as R does, and the shift
    database = index_of(">a\nGLILVGGYGTR\n>b\nWHVGGYGTK\n", fixed_mods=(rule,))
    first, rival = (database.peptide(row).with_charge(2) for row in (1, 0))
    assert rival.sequence == "WHVGGYGTK"
    query = simulated(str(first))
    query = replace(query, precursors=(*query.precursors, Precursor(rival.mz, 2)))
    ions = [ion.mz for ion in backbone_ions(rival, "y", 1, losses=False)][:7]
    query = with_peaks(query, ions, np.full(7, 0.01))
    assert all(len(c.hits) == 1 for c in search_spectrum(query, database))


def test_the_placement_of_a_modification_is_scored(database, simulated):
    query = simulated("AMDEFM[Oxidation]GLYTEK")
    (hit,) = search_spectrum(query, database, top=1)[0].hits
    assert hit.peptide.proforma(False) == "AMDEFM[Oxidation]GLYTEK"
    assert hit.scores["site_probability"] > 0.99


def test_a_placement_that_no_peak_decides_is_even(index_of):
    database = index_of(">p\nLAEDSSPYGDVK\n", variable_mods=(ModRule.parse("Phospho@S"),))
    one, other = (simulate(p) for p in ("LAEDS[Phospho]SPYGDVK", "LAEDSS[Phospho]PYGDVK"))
    common = np.isin(one.mz.round(3), other.mz.round(3))
    spectrum = Spectrum(one.info, one.mz[common], one.intensity[common])
    query = Query(spectrum, Tolerance(20), one.info.precursors)
    assert 0.2 < search_spectrum(query, database)[0].hits[0].scores["site_probability"] < 0.9


def test_etd_spectra_are_matched_by_c_and_z_ions(database):
    spectrum = simulate("LSAETPYSGDVK/3", ("c", "z•"), activation="ETD")
    query = Query(spectrum, Tolerance(20), spectrum.info.precursors)
    assert best(query, database) == "LSAETPYSGDVK/3"


def test_a_semi_specific_peptide_needs_that_setting(fasta, database, simulated):
    query = simulated("LILVGGYGTR")
    semi = open_database([fasta], EngineSettings(specificity="semi"))
    assert best(query, semi) == "LILVGGYGTR/2"
    assert all("LILVGGYGTR/2" not in map(str, c.peptides) for c in search_spectrum(query, database))


def test_another_score_ranks_the_shortlist(database, simulated):
    query = simulated(PAIR)
    candidate = search_spectrum(query, database, score="xcorr")[0]
    assert "+".join(map(str, candidate.peptides)) == PAIR
    assert candidate.hits[0].score == score_peptides("xcorr", query, candidate.peptides)[0]


def test_noise_gives_nothing_that_convinces(database, simulated):
    for seed in range(5):
        for candidate in search_spectrum(simulated(PAIR, (0, 0), seed=seed), database):
            assert candidate.score < 0 and candidate.note.startswith("Weak")


@pytest.mark.parametrize("peaks", [[], [(200, 0)], [(1e-9, 1), (300, 1e300), (1e30, 5)]])
@pytest.mark.parametrize("precursor", [Precursor(500, 2), Precursor(1e9, 90), Precursor(0.5)])
def test_odd_spectra_give_no_candidates(database, peaks, precursor):
    query = Query(spectrum_of(peaks, precursors=(precursor,)), Tolerance(20), (precursor,))
    assert search_spectrum(query, database) == []


@pytest.mark.parametrize(
    ("info", "cause"),
    [({}, "no precursor"), ({"precursors": (Precursor(500, -2),)}, "negative ions")],
)
def test_what_cannot_be_searched_says_why(database, info, cause):
    spectrum = spectrum_of([(200, 1)], scan=7, **info)
    with pytest.raises(InputError, match=f"scan 7: .*{cause}"):
        search_spectrum(Query(spectrum, Tolerance(20), spectrum.info.precursors), database)


def test_a_search_can_be_cancelled(database, simulated):
    progress = Progress()
    progress.cancel()
    with pytest.raises(Cancelled):
        search_spectrum(simulated(PAIR), database, progress=progress)


@given(st.floats(0.3, 0.7), st.floats(0.3, 0.7), st.floats(0, 0.3))
def test_the_fit_of_many_pairs_at_once_is_lius_equations(x, y, z):
    cosine, (coefficients,) = fit_all(np.array([[x, y]]), np.array([[[1, z], [z, 1]]]))
    alpha = mixture_coefficient(x, y, z)
    assert coefficients[1] / coefficients[0] == pytest.approx(alpha)
    assert cosine[0] == pytest.approx(pair_cosine(x, y, z, alpha))


def test_a_real_mixture_whose_recorded_precursor_is_neither_peptide(data):
    database = open_database([data / "fasta/human.fasta.gz"])
    with open_run(data / "runs/human/hek293_a.mzML") as run:
        candidate = search_spectrum(query_for(run.scan(193), run=run), database)[0]
    assert set(map(str, candidate.peptides)) == {"KADVEEEFLALR/3", "KISLEDIQAFEK/3"}
    assert all(abs(hit.error_ppm) < 10 for hit in candidate.hits)
