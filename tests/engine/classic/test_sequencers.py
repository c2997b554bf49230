from dataclasses import replace

import numpy as np
import pytest

from spectraview.chem.modifications import ModRule
from spectraview.chem.proforma import parse_peptide
from spectraview.chem.tolerance import Tolerance
from spectraview.engine.classic import METHODS
from spectraview.engine.classic.alphabet import alphabet, spell
from spectraview.engine.classic.ladders import solve_ladder
from spectraview.engine.classic.problem import Problem
from spectraview.errors import Cancelled, InputError
from spectraview.model.query import Query
from spectraview.model.settings import EngineSettings
from spectraview.model.spectrum import Precursor
from spectraview.peaks.query import query_for
from spectraview.progress import Progress
from tests.simulated import simulate, spectrum_of

SETTINGS = EngineSettings()
EXACT = ("y-ladder", "sandwich", "graph")


def asked(spectrum, tolerance=Tolerance(20)):
    return Query(spectrum, tolerance, spectrum.info.precursors)


def sag(*peaks):
    return asked(spectrum_of(peaks, precursors=(Precursor(234.21, 1),)), Tolerance(0.1, "da"))


def test_y_ladder_scores_sag_615():
    query = sag((76.05, 210), (147.13, 405))
    best = METHODS["y-ladder"](query, SETTINGS, average=True)[0]
    assert (best.peptides[0].sequence, best.score) == ("SAG", 615)
    assert "widened" in best.note


def test_sandwich_scores_sag_925():
    query = sag((76.05, 210), (147.13, 405), (88.08, 150), (216.21, 160))
    best = METHODS["sandwich"](query, SETTINGS, average=True)[0]
    assert (best.peptides[0].sequence, best.score) == ("SAG", 925)


def all_words(letters, total, slack):
    for letter in letters:
        if abs(total - letter.mass) <= slack:
            yield (letter,)
        elif total > letter.mass:
            yield from ((letter, *rest) for rest in all_words(letters, total - letter.mass, slack))


@pytest.mark.parametrize("series", ["y", "by"])
@pytest.mark.parametrize("seed", range(6))
def test_ladders_find_the_optimum_of_brute_force(series, seed):
    """So many peaks and so wide a tolerance make b and y ions share peaks all the time."""
    random = np.random.default_rng(seed)
    letters = tuple(one for one in alphabet(SETTINGS) if one.piece.sequence in "GASPVEF")
    total = sum(letters[n].mass for n in random.integers(len(letters), size=5))
    mz = np.sort(random.uniform(50, total, 250))
    problem = Problem(
        mz,
        random.exponential(size=250) ** 3,
        Tolerance(1.0, "da"),
        total,
        1e-6,
        1,
        letters,
        2,
        False,
    )
    best = next(solve_ladder(problem, Progress(), series=series, beam=400))
    words = all_words(letters, total, 1e-6)
    assert best.score == pytest.approx(max(problem.explained(spell(w, 1), series) for w in words))
    assert not best.note


@pytest.mark.parametrize("method", EXACT)
def test_a_simulated_peptide_is_read_with_its_modifications(method):
    text = "SC[Carbamidomethyl]EM[Oxidation]PLVDFK/2"
    assert str(METHODS[method](asked(simulate(text)), SETTINGS)[0].peptides[0]) == text


@pytest.mark.parametrize("method", EXACT)
def test_terminal_modifications_stay_on_their_terminus(method):
    text = "[TMT6plex]-SEPLVDFK[TMT6plex]-[Amidated]/2"
    settings = EngineSettings(
        fixed_mods=tuple(map(ModRule.parse, ("TMT6plex@N-term", "TMT6plex@K"))),
        variable_mods=(ModRule.parse("Amidated@C-term"),),
    )
    assert str(METHODS[method](asked(simulate(text)), settings)[0].peptides[0]) == text


@pytest.mark.parametrize("method", METHODS)
def test_variable_modifications_keep_to_their_limit(method):
    query = asked(simulate("M[Oxidation]EM[Oxidation]PLK/2"))
    found = METHODS[method](query, replace(SETTINGS, max_variable_mods=1), top=20)
    assert max((str(one.peptides[0]).count("Oxidation") for one in found), default=0) <= 1


@pytest.mark.parametrize("method", EXACT)
def test_an_unknown_charge_is_found(method):
    spectrum = simulate("SEPLVDFWHK/3")
    query = Query(spectrum, Tolerance(20), (Precursor(spectrum.info.precursor.mz),))
    best = METHODS[method](query, SETTINGS, top=20)
    assert parse_peptide("SEPLVDFWHK/3") in [
        one.peptides[0] for one in best if one.score == best[0].score
    ]


@pytest.mark.parametrize("method", METHODS)
def test_a_cancelled_request_stops(method):
    progress = Progress(lambda *_: progress.cancel())
    with pytest.raises(Cancelled):
        METHODS[method](asked(simulate("PEPTIDEK/2")), SETTINGS, progress=progress)


@pytest.mark.parametrize("method", METHODS)
def test_a_spectrum_without_peaks_has_no_candidates(method):
    assert METHODS[method](asked(spectrum_of([], precursors=(Precursor(500, 2),))), SETTINGS) == []


@pytest.mark.parametrize(
    ("precursors", "cause"),
    [
        ((), "needs a precursor"),
        ((Precursor(3000, 5),), "8,000 Da"),
        ((Precursor(500, -2),), "negative"),
    ],
)
def test_what_cannot_be_sequenced_is_refused(precursors, cause):
    with pytest.raises(InputError, match=cause):
        METHODS["leaderboard"](asked(spectrum_of([(200, 1)], precursors=precursors)), SETTINGS)


@pytest.mark.parametrize("method", ["sandwich", "leaderboard"])
def test_a_large_mass_is_bounded_and_says_so(method):
    query = asked(simulate("SEPLVDFWHK" * 4 + "/4"), Tolerance(0.3, "da"))
    settings = replace(SETTINGS, precursor_tolerance=Tolerance(1, "da"))
    assert "kept the best" in METHODS[method](query, settings)[0].note


@pytest.mark.parametrize("method", EXACT)
def test_real_spectra_give_their_peptides(method, data):
    from spectraview.formats.runs import open_run

    with open_run(data / "labelled/train/hcd_hela_blib.mgf.gz") as run:
        spectra = [run[index] for index in range(0, 64, 8)]
    right = sum(
        one.peptides[0].sequence == parse_peptide(s.info.sequences[0]).sequence.replace("I", "L")
        for s in spectra
        for one in METHODS[method](query_for(s), SETTINGS, top=1)
    )
    assert right >= 1
