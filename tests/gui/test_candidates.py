import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialogButtonBox

from spectraview.chem.proforma import parse_peptide, parse_peptides
from spectraview.errors import InputError
from spectraview.formats.example import example_files
from spectraview.gui.engines.cards import pieces
from spectraview.gui.state.candidates import Column
from spectraview.model.candidate import Candidate, Hit

PAIR = {"GLILVGGYGTR/2", "GPPGVFEFEK/2"}


def candidate(text):
    return Candidate((Hit(parse_peptide(text), 1.0),), "made up", 1.0)


def sources(user):
    return {card.candidate.source for card in user.window.candidates.cards}


@pytest.fixture
def made_up(example):
    """A source that proposes two peptides at once."""
    found = [candidate("GLILVGGYGTR/2"), candidate("GPPGVFEFEK/2")]
    example.window.bench.candidates.add_source("made up", lambda query: lambda _: found)
    example.select(4)
    return example


@pytest.fixture
def engines(launch):
    user = launch(engines=True)
    user.open(*example_files())
    return user


def test_the_top_candidate_is_annotated_and_a_click_or_a_key_takes_another(made_up):
    assert made_up.annotated == ["GLILVGGYGTR/2"]
    made_up.click(made_up.window.candidates.view, 2)
    assert made_up.annotated == ["GPPGVFEFEK/2"]
    assert [card.annotated for card in made_up.window.candidates.cards] == [False, True]
    made_up.press("1")
    assert made_up.annotated == ["GLILVGGYGTR/2"]


def test_a_weak_candidate_gives_way_to_a_later_source_or_is_called_weak(example):
    weak = [replace(candidate("WEAKK/2"), score=-3.0)]
    example.window.bench.candidates.add_source("first", lambda query: lambda _: weak)
    example.select(4)
    assert example.window.editor.summary.text().startswith("Weak candidate")
    example.window.bench.candidates.add_source("later", lambda q: lambda _: [candidate("FAIRK/2")])
    example.select(4)
    assert example.annotated == ["FAIRK/2"]


def test_two_candidates_are_joined_by_mouse_or_by_key(made_up):
    panel = made_up.window.candidates
    made_up.click(panel.view, 2, modifier=Qt.KeyboardModifier.ControlModifier)
    QTest.mouseClick(panel.join_button, Qt.MouseButton.LeftButton)
    assert made_up.annotated == ["GLILVGGYGTR/2", "GPPGVFEFEK/2"]
    made_up.press("2", "Alt+1")
    assert made_up.annotated == ["GPPGVFEFEK/2", "GLILVGGYGTR/2"]


def test_a_candidate_cannot_be_joined_to_half_of_a_cross_link(made_up):
    made_up.window.bench.peptides.edit(parse_peptides("AC[Disulfide#XL1]K//GC[#XL1]R/2"))
    linked = made_up.annotated
    made_up.press("Alt+1")
    assert made_up.annotated == linked
    assert "cannot be parted" in made_up.complaints[0]


def test_no_candidate_replaces_an_identification_or_what_the_user_typed(made_up):
    bench = made_up.window.bench
    bench.peptides.add_supplier(lambda run, index: [parse_peptide("KNOWNK/2")] * (index == 9))
    made_up.press("Down")
    assert made_up.annotated == ["KNOWNK/2"]
    made_up.press("Down", "E")
    made_up.type("K")
    bench.candidates.refresh()
    made_up.settle()
    assert made_up.annotated == ["GLILVGGYGTRK/2"]


def test_a_held_arrow_key_never_shows_another_spectrums_result(example, qtbot):
    window, go, asked, shown = example.window, threading.Event(), [], []

    def source(query):
        asked.append(scan := query.spectrum.info.scan)
        return lambda _: go.wait() and [candidate("A" * scan + "/2")]

    window.bench.candidates.add_source("slow", source)
    window.bench.annotator.changed.connect(lambda: shown.append((example.scan, example.annotated)))
    for scan in (10, 16, 22):
        QTest.keyClick(window.spectra.view, Qt.Key.Key_Down)
        qtbot.waitUntil(lambda scan=scan: scan in asked)
    go.set()
    example.settle()
    assert [one for one in shown if one[1]] == [(22, ["A" * 22 + "/2"])]


def test_a_source_that_cannot_take_a_spectrum_says_why_in_the_list(example):
    def refuse(_):
        raise InputError("no precursor is recorded")

    example.window.bench.candidates.add_source("picky", lambda query: refuse)
    example.select(4)
    assert example.window.candidates.view.item(0).text() == "Picky: no precursor is recorded"
    assert not example.complaints


def test_a_further_score_can_be_switched_on(made_up):
    column = Column("Length", "", lambda query, found, _: [len(c.peptides[0]) for c in found])
    made_up.window.bench.candidates.add_column(column)
    made_up.window.engines.column_actions["Length"].trigger()
    made_up.settle()
    assert [card.small_print[1] for card in made_up.window.candidates.cards] == [
        "Length 11",
        "Length 10",
    ]


def test_an_uncertain_stretch_is_drawn_in_brackets():
    hit = Hit(parse_peptide("PEM[Oxidation]TK"), 1.0, confidence=(0.2, 0.9, 0.3, 0.4, 0.9))
    assert "".join(piece.text for piece in pieces(hit)) == "(P)E(M[+16]T)K"


def test_the_example_gets_its_pair_from_the_search_and_candidates_de_novo(engines):
    assert set(engines.annotated) == PAIR
    cards = engines.window.candidates.cards
    assert "α" in cards[0].small_print[0]
    assert engines.window.canvas.figure.proteins[0] == cards[0].candidate.hits[0].proteins
    de_novo = [card.candidate for card in cards if card.candidate.source == "de novo"]
    assert {len(one.hits) for one in de_novo} == {1, 2}
    assert all(hit.confidence for one in de_novo for hit in one.hits)
    engines.press("Shift+P")
    assert {len(card.candidate.hits) for card in engines.window.candidates.cards} == {1}


def test_a_classic_method_can_be_chosen_and_is_remembered(launch):
    user = launch(engines=True)
    box = user.window.engines.method_box
    QTest.keyClicks(box, "sandwich")
    user = launch(engines=True)
    user.open(example_files()[0])
    assert sources(user) == {"sandwich"}


def test_locked_residues_stay_and_the_rest_is_filled_in(engines):
    engines.select(46)
    engines.press("Ctrl+Del", "E")
    engines.type("SAMPLEGGG")
    engines.press("Home", *["Shift+Right"] * 6, "Ctrl+L", "Ctrl+I")
    assert engines.annotated[0].startswith("SAMPLE")
    assert engines.window.bench.peptides.current[0].mz == pytest.approx(778.878, abs=0.01)


def test_a_click_on_an_envelope_makes_it_the_second_precursor(made_up):
    panel, selection = made_up.window.survey, made_up.window.bench.selection
    first, second = (parse_peptide(text).mz for text in ("GLILVGGYGTR/2", "GPPGVFEFEK/2"))
    assert "the peptide holds" in panel.purity.text()
    plot = panel.window_plot
    at = plot.mapFromScene(plot.getViewBox().mapViewToScene(QPointF(second, 1)))
    QTest.mouseClick(plot.viewport(), Qt.MouseButton.LeftButton, pos=at)
    assert [p.mz for p in selection.query.precursors] == pytest.approx([first, second], abs=0.01)
    made_up.click(panel.envelopes, 0)
    assert not selection.given_precursors


def test_an_envelope_takes_its_peptides_colour(made_up):
    made_up.press("2", "Alt+1")
    window = made_up.window
    for row, envelope in enumerate(window.survey.survey.envelopes):
        slot = 1 if envelope.mz == pytest.approx(parse_peptide("GPPGVFEFEK/2").mz, abs=0.01) else 2
        swatch = window.survey.envelopes.item(row).icon().pixmap(10).toImage().pixelColor(1, 1)
        assert swatch == window.bench.picture.slot_colour(slot)
    assert row == 1


def test_a_run_without_ms1_says_so(user, peaks_file):
    user.open(peaks_file)
    assert "no MS1" in user.window.survey.window_plot.notice


def test_the_user_can_give_the_precursors(example):
    example.press("P")
    dialog = QApplication.activeModalWidget()
    dialog.fields[1][0].selectAll()
    QTest.keyClicks(dialog.fields[1][0], "553.7769")
    example.press("Return")
    assert [p.charge for p in example.window.bench.selection.query.precursors] == [2, None]
    example.press("Down")
    assert not example.window.bench.selection.given_precursors
    example.press("Up")
    assert example.window.bench.selection.query.precursors[1].mz == 553.7769


def test_engine_settings_are_checked_used_and_remembered(launch):
    user = launch()
    user.open(example_files()[1])
    user.press("Ctrl+,")
    dialog = QApplication.activeModalWidget()
    ok = dialog.buttons.button(QDialogButtonBox.StandardButton.Ok)
    dialog.variable.text.setPlainText("Phospho")
    QTest.mouseClick(ok, Qt.MouseButton.LeftButton)
    assert "not a modification rule" in dialog.problem.text()
    dialog.variable.text.setPlainText("Phospho@STY")
    QTest.mouseClick(ok, Qt.MouseButton.LeftButton)
    user.settle()
    for settings in (
        user.window.bench.proteins.database.settings,
        launch().window.bench.settings.engine,
    ):
        assert list(map(str, settings.variable_mods)) == ["Phospho@STY"]


def test_searching_a_run_gives_matches_with_q_values(launch):
    user, found = launch(), []
    user.window.bench.run_search.found.connect(lambda matches, title: found.extend(matches))
    user.open(example_files()[0])
    user.press("Ctrl+Return")
    assert "open a FASTA" in user.complaints[0]
    user.open(example_files()[1])
    user.press("Ctrl+Return")
    assert {f"{m.peptide}/{m.charge}" for m in found if m.scan == 4} == PAIR
    assert all(match.q_value is not None and not match.decoy for match in found)


def test_a_long_search_lists_matches_before_it_ends(launch, qtbot, monkeypatch):
    from spectraview.engine.search import confidence

    may_end, assign = threading.Event(), confidence.assign_confidence
    monkeypatch.setattr(confidence, "assign_confidence", lambda *a: may_end.wait() and assign(*a))
    monkeypatch.setattr("spectraview.gui.state.run_search._FIRST_DELIVERY_MS", 50)
    user = launch()
    user.open(*example_files())
    review = user.window.review.session.review
    try:
        user.window.engines.search.trigger()
        qtbot.waitUntil(lambda: len(review.entries) >= 17, timeout=120_000)
        assert {entry.q_value for entry in review.entries} == {None}
    finally:
        may_end.set()
    user.settle()
    assert all(entry.q_value is not None for entry in review.entries)


def test_a_run_search_can_be_cancelled(launch):
    user, found = launch(), []
    user.window.bench.run_search.found.connect(found.append)
    user.open(*example_files())
    user.window.engines.search.trigger()
    QTest.mouseClick(user.window.activity.cancel_button, Qt.MouseButton.LeftButton)
    user.settle()
    assert not found
    assert user.messages[-1].text.endswith("cancelled")


def test_a_library_is_a_source_of_candidates(launch, data):
    user, found = launch(engines=True), []
    user.window.engines.sources.set_method("off")
    user.window.bench.run_search.found.connect(lambda matches, title: found.extend(matches))
    user.open(data / "runs/bsa_cid.mzML", data / "special/bsa_library.msp.gz")
    user.press("Ctrl+Return")
    best = max(found, key=lambda match: match.score)
    user.select(index=best.index)
    top = user.window.candidates.cards[0]
    assert (top.candidate.source, user.annotated[0]) == ("library", f"{best.peptide}/{best.charge}")
    assert " q " in top.small_print[0]
