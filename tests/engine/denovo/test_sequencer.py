"""Spectra here are simulated, except where a test takes `data`."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spectraview.chem.fragments import RADICAL_Z
from spectraview.chem.masses import ISOTOPE_STEP
from spectraview.chem.modifications import ModRule
from spectraview.chem.proforma import parse_peptide, parse_peptides
from spectraview.chem.tolerance import Tolerance
from spectraview.engine.denovo.sequencer import ONE_PEPTIDE, complete, sequence
from spectraview.engine.fragmentation.intensities import model_for, predict_peaks
from spectraview.errors import Cancelled, InputError
from spectraview.formats.runs import open_run
from spectraview.model.query import Envelope, Query
from spectraview.model.settings import EngineSettings
from spectraview.model.spectrum import Precursor
from spectraview.peaks.query import prepare
from spectraview.progress import Progress
from tests.simulated import simulate, spectrum_of

DEFAULTS = EngineSettings()
FINE, TOF, TRAP = Tolerance(20), Tolerance(0.05, "da"), Tolerance(0.5, "da")
FIRST, SECOND = "LVNELTEFAK/2", "YLGEDSVAPTR/2"
PAIR = f"{FIRST}+{SECOND}"


def query_of(proforma, tolerance=FINE, **changes):
    """The predicted spectrum, without its faintest peaks."""
    peptides, peaks = parse_peptides(proforma), {}
    for peptide, weight in zip(peptides, (1, 0.6), strict=False):
        for mz, height in zip(*predict_peaks(peptide, model_for(tolerance)), strict=True):
            if height > 4e-4 and mz > 100:
                peaks[round(mz, 4)] = peaks.get(round(mz, 4), 0) + weight * height
    precursors = tuple(Precursor(peptide.mz, peptide.charge) for peptide in peptides)
    return replace(Query(spectrum_of(peaks.items()), tolerance, precursors), **changes)


def best(query, settings=DEFAULTS, **options):
    return "+".join(map(str, sequence(query, settings, **options)[0].peptides))


def with_mods(fixed=(), variable=()):
    fixed, variable = (tuple(map(ModRule.parse, rules)) for rules in (fixed, variable))
    return EngineSettings(fixed_mods=fixed, variable_mods=variable)


@pytest.mark.parametrize("tolerance", [FINE, TOF, TRAP], ids=str)
def test_a_clean_spectrum_gives_its_peptide(tolerance):
    assert best(query_of(FIRST, tolerance)) == FIRST


@pytest.mark.parametrize(
    "peptide", ["AEFVEVTK/1", "HLVDEPQNLLK/3", "HPYFYAPELLHYANK/4", "HPDYSVHLLTHEAHK/5"]
)
def test_each_charge_is_sequenced(peptide):
    assert best(query_of(peptide)) == peptide


@pytest.mark.parametrize("peptide", ["AEFVEVTK/1", FIRST, "HLVDEPQNLLK/3"])
def test_an_unknown_charge_is_found(peptide):
    assert best(query_of(peptide, precursors=(Precursor(parse_peptide(peptide).mz),))) == peptide


def test_a_precursor_on_the_second_isotope_is_corrected():
    heavier = Precursor(parse_peptide(FIRST).mz + ISOTOPE_STEP / 2, 2)
    (hit,) = sequence(query_of(FIRST, precursors=(heavier,)), DEFAULTS)[0].hits
    assert (str(hit.peptide), hit.scores["isotope_error"]) == (FIRST, 1)
    assert hit.error_ppm == pytest.approx(0, abs=0.01)


def test_an_ion_traps_rough_precursor_is_mended_from_the_fragments():
    rough = Precursor(round(parse_peptide(FIRST).mz + 0.8, 2), 2)
    found = sequence(query_of(FIRST, TRAP, precursors=(rough,)), DEFAULTS)[0]
    assert str(found.peptides[0]) == FIRST
    assert "from the fragments" in found.note


@pytest.mark.parametrize("recorded", [True, False])
def test_ms1_overrules_a_recorded_precursor_that_it_does_not_show_but_not_a_users(recorded):
    query, wrong = query_of(FIRST), (Precursor(582.7, 2),)
    info = replace(query.spectrum.info, precursors=wrong * recorded)
    envelope = Envelope(query.precursors[0].mz, 2, (10, 6, 2), 0.9, 0.99)
    query = Query(replace(query.spectrum, info=info), FINE, wrong, (envelope,))
    assert (FIRST in [str(one.peptides[0]) for one in sequence(query, DEFAULTS)]) == recorded


def test_a_wide_precursor_tolerance_is_searched():
    off = Precursor(parse_peptide(FIRST).mz - 0.7, 2)
    wide = EngineSettings(precursor_tolerance=Tolerance(2, "da"))
    assert best(query_of(FIRST, precursors=(off,)), wide) == FIRST


@pytest.mark.parametrize(
    ("peptide", "chosen"),
    [
        ("TVM[Oxidation]ENFC[Carbamidomethyl]VDK/2", DEFAULTS),
        ("LVNES[Phospho]LEFAK/2", with_mods(variable=["Phospho@STY"])),
        ("[Acetyl]-TVNELTEFAK/2", with_mods(variable=["Acetyl@Protein N-term"])),
        ("[Gln->pyro-Glu]-QVNELTEFAK/2", with_mods(variable=["Gln->pyro-Glu@N-term:Q"])),
        ("[TMT6plex]-LVNELTEFAK[TMT6plex]/2", with_mods(["TMT6plex@N-term", "TMT6plex@K"])),
        ("LVNELTEFAK-[Amidated]/2", with_mods(variable=["Amidated@C-term"])),
    ],
)
def test_modifications_are_placed(peptide, chosen):
    assert best(query_of(peptide), chosen) == peptide


def test_a_modified_residue_with_a_plain_ones_mass_is_written_plain():
    found = sequence(query_of(FIRST), with_mods(variable=["Deamidated@NQ"]), top=10)
    assert not any(one.peptides[0].mods for one in found)


def test_no_answer_has_more_variable_modifications_than_allowed():
    query = query_of("TM[Oxidation]VM[Oxidation]ENFVDK/2")
    found = sequence(query, EngineSettings(max_variable_mods=1), top=20)
    assert max(str(one.peptides[0]).count("Oxidation") for one in found) == 1


@pytest.mark.parametrize(
    ("peptide", "chosen"),
    [
        ("SLFHKTVAEL/2", EngineSettings(specificity="none")),
        ("SLFHKTVAEL/2", DEFAULTS),
        ("LVKNTLSFAE/2", EngineSettings(enzyme="glu-c")),
    ],
)
def test_a_peptide_need_not_be_tryptic(peptide, chosen):
    assert best(query_of(peptide), chosen) == peptide


def test_etd_is_read_from_c_and_z_ions():
    spectrum = simulate("HLVDETFNALK/3", ("c", RADICAL_Z), activation="ETD")
    assert best(Query(spectrum, FINE, spectrum.info.precursors)) == "HLVDETFNALK/3"


def test_the_best_n_are_distinct_fit_the_precursor_and_fall_in_score():
    found = sequence(query_of(FIRST), DEFAULTS, top=10)
    assert len({one.peptides for one in found}) == 10
    assert all(abs(one.hits[0].error_ppm) <= 20.1 for one in found)
    assert [one.score for one in found] == sorted((one.score for one in found), reverse=True)


def test_residues_whose_order_no_peak_tells_are_uncertain():
    full = simulate(FIRST)
    bond = parse_peptide("LVNEL").mz - 18.0106, parse_peptide("TEFAK").mz
    kept = [(mz, 1) for mz in full.mz if min(abs(mz - lost) for lost in bond) > 0.1]
    query = Query(spectrum_of(kept), FINE, full.info.precursors)
    chances = sequence(query, DEFAULTS)[0].hits[0].confidence
    assert max(chances[4:6]) < 0.85 < min(chances[7:])


@pytest.mark.parametrize("peaks", [[], [(200.1, 5)], [(mz, 0) for mz in range(200, 300)]])
def test_an_empty_spectrum_gives_no_candidate(peaks):
    query = Query(spectrum_of(peaks), FINE, (Precursor(600.3, 2),))
    assert sequence(query, DEFAULTS) == sequence(query, DEFAULTS, pairs=True) == []


@pytest.mark.parametrize("tolerance", [FINE, TRAP], ids=str)
def test_noise_seldom_gives_a_candidate_and_never_a_confident_one(tolerance):
    rng, scores = np.random.default_rng(1), []
    for _ in range(20):
        noise = spectrum_of(zip(rng.uniform(150, 1200, 80), rng.uniform(1, 3, 80), strict=True))
        found = sequence(Query(noise, tolerance, (Precursor(650.335, 2),)), DEFAULTS, top=1)
        scores += [one.score for one in found]
    assert len(scores) <= 2
    assert max(scores, default=0) < 0.35


@pytest.mark.parametrize(
    ("precursors", "cause"),
    [((), "precursor"), ((Precursor(600, -2),), "negative"), ((Precursor(1900, 9),), "heavy")],
)
def test_what_cannot_be_sequenced_is_refused(precursors, cause):
    with pytest.raises(InputError, match=cause):
        sequence(query_of(FIRST, precursors=precursors), DEFAULTS)


@settings(max_examples=30)
@given(
    st.lists(st.tuples(st.floats(0, 3000), st.floats(0, 1e9)), max_size=40),
    st.floats(0, 1400),
    st.sampled_from([None, 1, 2, 4]),
    st.sampled_from([FINE, TRAP]),
    st.booleans(),
)
def test_any_peaks_give_well_formed_answers(peaks, mz, charge, tolerance, pairs):
    query = Query(spectrum_of(peaks), tolerance, (Precursor(mz, charge),))
    for candidate in sequence(query, DEFAULTS, pairs=pairs):
        assert all(len(hit.confidence) == len(hit.peptide) for hit in candidate.hits)
        assert 0 <= candidate.score <= 1


def test_cancelling_stops_the_work():
    progress = Progress()
    progress.cancel()
    with pytest.raises(Cancelled):
        sequence(query_of(PAIR), DEFAULTS, pairs=True, progress=progress)


@pytest.mark.parametrize("strategy", ["pooled", "joint", "sequential"])
def test_both_peptides_of_a_mixture_are_found(strategy):
    found = sequence(query_of(PAIR), DEFAULTS, pairs=True, strategy=strategy)[0]
    assert "+".join(map(str, found.peptides)) == PAIR
    assert found.alpha == pytest.approx(0.6, abs=0.1)


def test_a_pair_may_differ_in_charge_and_be_modified():
    pair = "TVM[Oxidation]ENFVDK/2+HLVDEPQNLLETR/3"
    assert best(query_of(pair), pairs=True) == pair


def test_the_second_precursor_comes_from_ms1():
    query = query_of(PAIR)
    envelopes = tuple(Envelope(one.mz, 2, (10, 6, 2), 0.5, 0.99) for one in query.precursors)
    query = replace(query, precursors=query.precursors[:1], envelopes=envelopes)
    found = sequence(query, DEFAULTS, pairs=True)[0]
    assert ("+".join(map(str, found.peptides)), "MS1" in found.note) == (PAIR, True)


def test_the_second_precursor_is_proposed_from_complementary_fragments():
    pair = "LVNELTEFAK/2+YLGEDSVPSK/2"
    query = query_of(pair)
    spectrum = replace(query.spectrum, info=replace(query.spectrum.info, isolation=(546, 584)))
    found = sequence(Query(spectrum, FINE, query.precursors[:1]), DEFAULTS, pairs=True)[0]
    assert ("+".join(map(str, found.peptides)), "complementary" in found.note) == (pair, True)


@pytest.mark.parametrize("others", [(), (Precursor(583.29, 2),)])
def test_one_peptide_is_called_one_peptide(others):
    query = query_of(FIRST)
    found = sequence(replace(query, precursors=query.precursors + others), DEFAULTS, pairs=True)[0]
    assert ([str(one) for one in found.peptides], found.note) == ([FIRST], ONE_PEPTIDE)


@pytest.mark.parametrize(
    ("template", "locked", "expected"),
    [
        ("LVNETLFEAK", [0, 1, 2, 8, 9], "LVNELTEFAK"),
        ("IVX[+456.222]EFAK", range(7), "IVNELTEFAK"),
        ("LVGFAK", [0, 1, 3, 4, 5], "LVNELTEFAK"),  # the open stretch makes up the mass
        ("LVNE", range(4), "LVNELTEFAK"),
        ("EFAK", range(4), "LVNELTEFAK"),
        ("VLNELTEFAK", [0], "VLNELTEFAK"),  # a lock holds against the evidence
        ("LVNELTEFAK", range(10), "LVNELTEFAK"),
        ("GGGG", [], "LVNELTEFAK"),
    ],
)
def test_locked_residues_stay_and_the_rest_is_filled_in(template, locked, expected):
    found = complete(query_of(FIRST), DEFAULTS, parse_peptide(template), locked)
    assert found[0].peptides[0].sequence == expected


def test_every_completion_keeps_a_locked_modification():
    peptide = "LVNES[Phospho]LEFAK/2"
    found = complete(query_of(peptide), DEFAULTS, parse_peptide("VLENS[Phospho]ELFAK"), [4])
    assert str(found[0].peptides[0]) == peptide
    assert all("S[Phospho]" in str(one.peptides[0]) for one in found)


def test_locks_that_outweigh_the_precursor_give_no_candidate():
    assert complete(query_of(FIRST), DEFAULTS, parse_peptide("WWWWWWWWK"), range(9)) == []


def test_the_second_peptide_of_a_pair_is_completed_beside_the_first():
    template, partner = parse_peptide("YLEGSDVAPTR/2"), parse_peptide(FIRST)
    found = complete(query_of(PAIR), DEFAULTS, template, [0, 1, 10], partner=partner)
    assert str(found[0].peptides[0]) == SECOND


def test_a_real_mixture_gives_a_stretch_of_both_peptides(data):
    with open_run(data / "runs/human/hek293_a.mzML") as run:
        query = prepare(run, run.scan(193).info.index)
    found = " ".join(one.sequence for one in sequence(query, DEFAULTS, pairs=True)[0].peptides)
    assert "VEEEFLALR" in found
    assert "SLEDLQAFEK" in found


def test_a_template_far_from_every_precursor_is_completed_on_the_right_ms1_ion(data):
    with open_run(data / "runs/human/hek293_a.mzML") as run:
        query = prepare(run, run.scan(193).info.index)
    template, partner = parse_peptides("KISLEDAAAAAK/3+KADVEEEFLALR/3")
    found = complete(query, DEFAULTS, template, range(6), partner=partner)
    assert str(found[0].peptides[0]) == "KISLEDLQAFEK/3"
