import random
from dataclasses import replace

import numpy as np
import pytest

from spectraview.engine.search import run as module
from spectraview.engine.search.confidence import assign_confidence
from spectraview.engine.search.database import open_database
from spectraview.engine.search.run import search_run
from spectraview.engine.search.spectrum import search_spectrum
from spectraview.errors import Cancelled
from spectraview.formats.runs import open_run
from spectraview.peaks.query import prepare
from spectraview.progress import Progress

SPECTRA, MIXTURES, NOISE = 260, 30, 100
SHIFT = 8e-6


def block(query, shift=0.0):
    lines = [f"PEPMASS={p.mz * (1 + shift)} 1 {p.charge}+" for p in query.precursors]
    peaks = zip(query.spectrum.mz * (1 + shift), query.spectrum.intensity, strict=True)
    return "\n".join(["BEGIN IONS", *lines, *(f"{a} {b}" for a, b in peaks), "END IONS\n"])


@pytest.fixture(scope="module")
def truth(database):
    """For each simulated spectrum its peptides: mixtures, then single ones, then pure noise."""
    rows, _ = database.peptides_between(1000, 1600, decoys=False)
    chosen = random.Random(3).sample(range(len(rows) - 9), SPECTRA)
    steps = [(0, 9) if n < MIXTURES else (0,) for n in range(SPECTRA)]
    return [
        [database.peptide(rows[at + step]).with_charge(2) for step in own]
        for at, own in zip(chosen, steps, strict=True)
    ]


@pytest.fixture(scope="module")
def run(truth, simulated, tmp_path_factory):
    path = tmp_path_factory.mktemp("run") / "simulated.mgf"
    with path.open("w") as stream:
        for n, peptides in enumerate(truth):
            amounts = (1, 0.5) if n < SPECTRA - NOISE else (0,)
            stream.write(block(simulated("+".join(map(str, peptides)), amounts, seed=n), SHIFT))
    with open_run(path) as opened:
        yield opened


@pytest.fixture(scope="module")
def result(run, database):
    return search_run(run, database)


def plain(text):
    return text.replace("I", "L")


def test_the_matches_that_pass_are_the_true_ones(result, truth):
    matches, _ = assign_confidence([result])
    passed = [m for m in matches if m.q_value <= 0.05 and not m.decoy and m.score > 0]
    right = [m for m in passed if plain(f"{m.peptide}/2") in map(plain, map(str, truth[m.index]))]
    assert len(right) >= 0.97 * len(passed)
    assert len(right) >= 0.97 * (SPECTRA - NOISE + MIXTURES)


def test_second_peptides_get_an_error_rate_of_their_own(result):
    matches, notes = assign_confidence([result])
    assert min(m.q_value for m in matches if m.slot == 1) < 0.01
    assert min(m.q_value for m in matches if m.slot == 2) >= 1 / MIXTURES
    assert [note for note in notes if "Too few good" in note] == [notes[-1]]
    assert "second peptides" in notes[-1]


def test_pooling_runs_reaches_lower_rates(result):
    other = replace(result, file="other.mgf")
    matches, _ = assign_confidence([result, other])
    assert {m.file for m in matches} == {"simulated.mgf", "other.mgf"}
    assert min(m.q_value for m in matches if m.slot == 2) < 1 / MIXTURES
    assert min(m.extra["peptide_q_value"] for m in matches) > 1 / (SPECTRA + MIXTURES)


def test_a_shift_of_the_masses_is_measured(result):
    assert "recalibrated precursors by -8 ppm and fragments by -8 ppm" in result.notes[0]


def test_threads_and_batches_do_not_change_the_result(run, database, result, monkeypatch):
    monkeypatch.setattr(module, "_BATCH", 17)
    other = search_run(run, database, threads=2)
    assert other.rows.tobytes() == result.rows.tobytes()
    assert np.array_equal(other.features, result.features)
    assert other.peptides == result.peptides


def test_both_rows_of_a_pair_carry_the_alpha_that_a_click_shows(run, database, result):
    first, second = result.matches()[:2]
    clicked = search_spectrum(prepare(run, 0), database)[0]
    assert (first.slot, second.slot) == (1, 2)
    assert first.alpha == second.alpha == pytest.approx(clicked.alpha, abs=0.02)
    assert first.cosine == second.cosine == pytest.approx(clicked.cosine, abs=0.02)


def test_lower_ranks_score_lower_and_have_no_q_value(run, database):
    matches, _ = assign_confidence([search_run(run, database, top=3, single=True)])
    assert {m.rank for m in matches} == {1, 2, 3} and {m.slot for m in matches} == {1}
    best = {m.index: m.score for m in matches if m.rank == 1}
    assert all(m.q_value is None and m.score <= best[m.index] for m in matches if m.rank > 1)


def test_provisional_matches_arrive_until_the_search_is_cancelled(run, database):
    arrived, progress = [], Progress()

    def take(matches):
        arrived.extend(matches)
        progress.cancel()

    with pytest.raises(Cancelled):
        search_run(run, database, threads=2, progress=progress, provisional=take)
    assert arrived and max(m.index for m in arrived) < SPECTRA / 2
    assert all(m.q_value is None and not m.decoy for m in arrived)


def test_spectra_that_cannot_be_searched_are_counted_and_hide_nothing(
    tmp_path, database, simulated
):
    good = block(simulated("GLILVGGYGTR"))
    path = tmp_path / "odd.mgf"
    path.write_text(good.replace("2+", "2-") + "BEGIN IONS\n100 1\nEND IONS\n" + good)
    with open_run(path) as run:
        result = search_run(run, database)
    assert [(m.index, m.peptide) for m in result.matches()] == [(2, "GLILVGGYGTR")]
    assert sum("1 of 3 spectra were not searched" in note for note in result.notes) == 2


def test_a_run_without_matches_gives_an_empty_table(tmp_path, database):
    path = tmp_path / "bare.mgf"
    path.write_text("BEGIN IONS\nPEPMASS=500\nEND IONS\n")
    with open_run(path) as run:
        assert assign_confidence([search_run(run, database)]).matches == []
    assert assign_confidence([]).matches == []


def test_on_spectra_of_another_organism_targets_and_decoys_win_equally(data):
    database = open_database([data / "fasta/yeast.fasta"])
    with open_run(data / "runs/ecoli_bruker.mgf") as run:
        matches, _ = assign_confidence([search_run(run, database)])
    assert 0.45 < np.mean([m.decoy for m in matches]) < 0.55


def test_an_ion_trap_run_gives_bsa_with_no_setting_changed(data):
    database = open_database([data / "fasta/ecoli.fasta"])
    with open_run(data / "runs/bsa_cid.mzML") as run:
        matches, _ = assign_confidence([search_run(run, database, threads=2)])
    passed = [m for m in matches if m.q_value <= 0.05 and not m.decoy]
    assert sum("ALBU_BOVIN" in m.proteins[0] for m in passed) > 60
