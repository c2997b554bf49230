import csv
from pathlib import Path

from pypdf import PdfReader
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog

from spectraview.chem.tolerance import Tolerance
from spectraview.formats.identifications import read_matches
from spectraview.formats.libraries import read_library
from spectraview.formats.runs import open_run
from spectraview.review.recovery import leftovers
from tests.gui.review.seeing import current_row, drawn, listed, panel
from tests.review.making import SEQUENCES, write_run


def next_window(user, launch):
    user.window.shell.close()
    again = launch()
    again.settle()
    return again


def rows(path):
    with path.open(newline="", encoding="utf-8") as stream:
        return list(csv.DictReader(stream, delimiter="\t"))


def test_a_real_search_is_imported_judged_reopened_and_exported(user, launch, save, data, tmp_path):
    folder = data / "formats/pairs/yeast"
    user.open(folder / "SmallCalibratible_Yeast.mzID", *folder.glob("*.mzML"))
    seen = []
    for key in "ARUA":
        seen.append(drawn(user).partition("/")[0])
        assert user.window.canvas.figure.annotation.explained_intensity() > 0
        user.press(key)
    user.press("K", "N")
    user.type("=1+1")
    save(user, "Ctrl+S", tmp_path / "yeast")

    user = next_window(user, launch)
    user.open(tmp_path / "yeast.svreview")
    assert (listed(user)[:5], current_row(user)) == (["✓", "✗", "?", "✓", ""], 4)
    for key, name in {"T": "v.tsv", "B": "v.mzTab", "M": "a.mgf", "Y": "a.mzSpecLib.txt"}.items():
        save(user, f"Ctrl+Shift+{key}", tmp_path / name)
    judged = [row for row in rows(tmp_path / "v.tsv") if row["verdict"]]
    assert [row["peptide"] for row in judged] == seen
    assert [row["verdict"] for row in judged] == ["accepted", "rejected", "unsure", "accepted"]
    assert judged[3]["note"] == "'=1+1"
    assert sum("verdict" in m.extra for m in read_matches(tmp_path / "v.mzTab").matches) >= 4
    with open_run(tmp_path / "a.mgf") as written:
        assert [info.sequences[0] for info in written.infos] == [seen[0], seen[3]]
    assert len(read_library(tmp_path / "a.mzSpecLib.txt").entries) == 2
    assert user.complaints == []


def test_unnamed_work_is_offered_at_the_next_start(reviewer, launch):
    reviewer.press("A", "N")
    reviewer.type("half a thought")
    again = next_window(reviewer, launch)
    dialog = again.window.review.files.dialog
    assert "2 matches judged · run.mgf" in dialog.list.item(0).text()
    QTest.keyClick(dialog, Qt.Key.Key_Return)
    again.settle()
    assert (listed(again)[0], listed(again, "note")[1]) == ("✓", "half a thought")
    assert drawn(again) == "AM[Oxidation]SLEEK/2"


def test_work_put_off_is_not_offered_again_but_can_be_recovered_or_deleted(reviewer, launch):
    reviewer.press("A")
    second = next_window(reviewer, launch)
    second.window.review.files.dialog.reject()
    third = next_window(second, launch)
    assert third.window.review.files.dialog is None
    third.press("Ctrl+Shift+R")
    for left in (1, 0):
        third.window.review.files.dialog.delete.click()
        assert len(leftovers()) == left


def test_a_new_review_keeps_the_unnamed_one(reviewer):
    reviewer.press("A", "Ctrl+N")
    assert (listed(reviewer), [one.judged for one in leftovers()]) == ([], [1])
    reviewer.press("U")
    assert listed(reviewer) == ["?"]


def test_settings_filter_and_labels_come_back_from_a_moved_folder(reviewer, launch, save, files):
    edit = {"dx": 2.0, "dy": 3.0, "colour": "#123456"}
    reviewer.window.canvas.label_edited.emit("147.1128", edit)
    reviewer.window.bench.settings.set_tolerance(Tolerance(0.3, "da"))
    reviewer.press("J", "K", "Ctrl+Shift+F")
    reviewer.type("EK\r")
    assert reviewer.window.canvas.figure.edits == {"147.1128": edit}
    save(reviewer, "Ctrl+S", files[0].with_name("a.svreview"))
    again = next_window(reviewer, launch)
    reviewer.window.bench.runs.shut_down()
    again.open(files[0].parent.rename(files[0].parent.with_name("moved")) / "a.svreview")
    figure = again.window.canvas.figure
    assert (figure.edits, str(figure.annotation.tolerance)) == ({"147.1128": edit}, "0.3 Da")
    assert listed(again, "scan") == ["11", "12", "13"]
    again.press("Ctrl+Z")
    assert again.window.canvas.figure.edits == {}


def test_a_second_window_can_only_read_until_it_saves_a_copy(reviewer, launch, save, tmp_path):
    reviewer.press("A")
    save(reviewer, "Ctrl+S", tmp_path / "a.svreview")
    second = launch()
    second.open(tmp_path / "a.svreview")
    second.press("R")
    assert "open in another window" in second.complaints[0]
    assert "reading only" in second.complaints[1]
    assert (listed(second)[:2], current_row(second)) == (["✓", ""], 1)
    save(second, "Ctrl+S", tmp_path / "b.svreview")
    second.press("R")
    assert (listed(second)[:2], listed(reviewer)[:2]) == (["✓", "✗"], ["✓", ""])


def test_a_changed_run_is_noticed_and_linked_again_on_request(reviewer, files):
    reviewer.press("A", "A")
    write_run(files[0], SEQUENCES[1:], first_scan=12)
    reviewer.press("Ctrl+R")
    assert any("has changed since it was reviewed" in text for text in reviewer.complaints)
    assert reviewer.window.review.cursor.entry is None
    reviewer.press("Ctrl+Shift+L")
    assert listed(reviewer, "scan") == ["12", "13", "13", "14", "11"]
    assert listed(reviewer, "peptide")[-1] == "⚠ PEPTIDEK"
    assert listed(reviewer) == ["✓", "", "", "", "✓"]


def test_a_bad_file_leaves_the_review_open(reviewer, save, tmp_path):
    save(reviewer, "Ctrl+S", tmp_path / "a.svreview")
    (tmp_path / "cut.svreview").write_bytes((tmp_path / "a.svreview").read_bytes()[:9000])
    reviewer.open(tmp_path / "cut.svreview")
    reviewer.press("A")
    assert "damaged" in reviewer.complaints[0]
    assert panel(reviewer).tally.text().startswith("4 of 5 left")


def test_a_cancelled_import_does_not_hold_up_the_next(user, files):
    user.open(files[0])
    user.window.review.session.import_file(files[1])
    user.press("Ctrl+.")
    user.open(files[1])
    assert len(listed(user)) == 5


def test_figures_and_fragments_are_exported_for_the_selection(reviewer, save, tmp_path):
    def answer():
        dialog = QApplication.activeModalWidget()
        dialog.form.format.setCurrentIndex(dialog.form.format.findData("pages"))
        dialog.destination.setText(str(tmp_path / "all.pdf"))
        dialog.buttons.accepted.emit()

    reviewer.press("Down", "Shift+Down", "Shift+Down")
    save(reviewer, "Ctrl+Shift+D", tmp_path / "f.tsv")
    assert {row["scan"] for row in rows(tmp_path / "f.tsv")} == {"12", "13"}
    QTimer.singleShot(0, answer)
    reviewer.window.shell.keys["Ctrl+Shift+P"].trigger()
    reviewer.settle()
    assert len(PdfReader(tmp_path / "all.pdf").pages) == 2


def test_a_review_of_the_example_is_not_offered_a_place_in_the_installation(example, monkeypatch):
    offered = []
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *args: (offered.append(args[2]), ""))
    example.press("Ctrl+S")
    assert offered == [str(Path.home() / "simulated_run.svreview")]
