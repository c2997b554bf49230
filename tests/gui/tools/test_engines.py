"""The tools that work through the candidate list."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from spectraview.engine.classic import METHODS
from tests.linked_proteins import FASTA

FIRST, SECOND = "KADVEEEFLALR/3", "KISLEDIQAFEK/3"


@pytest.fixture
def user(launch):
    driver = launch(engines=True)
    driver.window.engines.sources.set_method("off")
    return driver


def choose_method(user, name):
    box = user.window.engines.method_box
    box.showPopup()
    user.click(box.view(), box.findText(name))
    QTest.keyClick(box.view(), Qt.Key.Key_Return)
    user.settle()
    assert user.window.engines.sources.method == name


@pytest.fixture
def clean(user, data):
    user.open(data / "labelled/train/hcd_hela_blib.mgf.gz")
    user.select(index=392)


def test_each_classic_sequencer_can_be_chosen(clean, user, window):
    for name in METHODS:
        choose_method(user, name)
        assert {card.candidate.source for card in window.candidates.cards} == {name}


def test_second_opinions_are_further_scores(clean, user, window):
    choose_method(user, "graph")
    for action in window.engines.column_actions.values():
        action.trigger()
    user.settle()
    scores = window.bench.candidates.scores("de novo", 0)
    assert list(scores) == ["Sp", "XCorr", "ΔCn", "SCOPE"]
    assert scores["XCorr"] > 1 and scores["SCOPE"] > 0


def test_other_candidates_are_mirrored_in_turn(clean, user, window):
    choose_method(user, "graph")
    user.press("1")
    captions = []
    for _ in range(2):
        user.press("G")
        captions.append(window.canvas.figure.mirror.caption)
    rivals = window.bench.candidates.all[1:3]
    assert captions == [f"Predicted for {one.peptides[0]}" for one in rivals]


def test_the_residual_goes_to_the_engine_and_its_answer_joins(mixture, user, hands, tmp_path):
    (tmp_path / "p.fasta").write_text(">one\nMGGRKADVEEEFLALRSTK\n>two\nMRKISLEDIQAFEKGGR\n")
    hands.write(FIRST)
    user.open(tmp_path / "p.fasta")
    user.press("Shift+X", "1")
    assert hands.peptides == [SECOND]
    user.press("X")
    assert hands.peptides == [FIRST, SECOND]
    assert user.window.bench.candidates.query is user.window.bench.selection.query


def test_a_linked_pair_is_found_and_annotated(user, window, data, tmp_path):
    (tmp_path / "p.fasta").write_text(FASTA)
    user.open(data / "special/disulfide.mgf", tmp_path / "p.fasta")
    user.select(index=1)
    user.press("S")
    annotation = window.canvas.figure.annotation
    assert [p.sequence for p in annotation.peptides] == ["GYSLGNWVCAAK", "CK"]
    assert "Cys30–LYSC_CHICK Cys115" in window.candidates.cards[0].candidate.note
    found = []
    window.bench.run_search.found.connect(lambda rows, _: found.extend(rows))
    user.press("Shift+S")
    assert len(found) >= 4 and all("//" in row.peptide for row in found)


@pytest.fixture
def fingerprinted(user, data, tmp_path, monkeypatch):
    entries = (data / "fasta/ecoli.fasta").read_text().split("\n>")
    chosen = entries[:60] + [entry for entry in entries if "ALBU_BOVIN" in entry]
    (tmp_path / "p.fasta").write_text("\n>".join(chosen))
    user.open(tmp_path / "p.fasta")
    masses = str(data / "special/bsa_fingerprint.mgf")
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (masses, ""))
    user.press("Shift+F")


def test_a_mass_list_ranks_bsa_first_and_labels_its_peaks(fingerprinted, user, window, tools):
    page = tools.fingerprint
    assert page.table.rows[0][0] == "sp|ALBU_BOVIN|"
    assert "438–451" in window.canvas.figure.peak_labels.values()
    assert page.sequence.toPlainText().count("MKWVTFISLL") == 1
    user.click(page.table, 1)
    assert "not significant" in window.canvas.figure.caption


def test_the_fingerprint_s_tolerance_is_typed_and_its_table_saved(
    fingerprinted, user, tools, hands, tmp_path, monkeypatch
):
    page, before = tools.fingerprint, int(tools.fingerprint.table.rows[0][2])
    for text in ("wide", "4 ppm"):
        page.tolerance.selectAll()
        QTest.keyClicks(page.tolerance, text)
        QTest.keyClick(page.tolerance, Qt.Key.Key_Return)
        user.settle()
        assert ("is not a tolerance" in page.status.text()) == (text == "wide")
    assert int(page.table.rows[0][2]) < before
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "f.tsv"), ""))
    hands.push(page.save_button)
    assert "1\tsp|ALBU_BOVIN|" in (tmp_path / "f.tsv").read_text()


def test_a_survey_scan_is_fingerprinted(fingerprinted, mixture, user, window, tools):
    assert "Select an MS1 spectrum" in tools.fingerprint.status.text()
    run = window.bench.runs.all[-1]
    user.select(index=next(info.index for info in run.infos if info.ms_level == 1))
    user.press("F")
    assert tools.fingerprint.result.hits and window.canvas.figure.peak_labels
