import shutil
import threading
from pathlib import Path

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog

from spectraview.formats.example import example_files
from spectraview.formats.runs import FileRun


def names(user):
    return [run.name for run in user.window.bench.runs.all]


def test_an_empty_window_offers_the_example_and_says_that_it_is_simulated(user):
    window = user.window
    assert window.welcome.isVisible()
    assert not window.spectra.isVisible()
    QTest.mouseClick(window.welcome.example_button, Qt.MouseButton.LeftButton)
    user.settle()
    assert window.spectra.isVisible()
    assert user.scan == 4
    assert len(window.bench.proteins.database)
    assert any("simulated" in message.text for message in user.messages)
    assert not window.bench.files.recent


def test_the_dialog_opens_several_runs_and_a_key_goes_between_them(user, peaks_file, monkeypatch):
    chosen = [str(example_files()[0]), str(peaks_file)]
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: (chosen, ""))
    user.press("Ctrl+O")
    assert names(user) == ["simulated_run.mzML.gz", "two.mgf"]
    user.press("Down", "Alt+Right")
    assert user.scan == 4
    user.press("Alt+Right")
    assert user.scan == 9
    assert "two.mgf" in user.window.shell.windowTitle()


def test_a_dropped_file_opens_and_is_never_moved(user, peaks_file):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(peaks_file)])
    actions = Qt.DropAction.MoveAction | Qt.DropAction.CopyAction
    shift = Qt.KeyboardModifier.ShiftModifier
    drop = QDropEvent(QPointF(9, 9), actions, data, Qt.MouseButton.LeftButton, shift)
    user.window.shell.dropEvent(drop)
    user.settle()
    assert names(user) == ["two.mgf"]
    assert drop.dropAction() == Qt.DropAction.CopyAction


def test_pasted_peak_lists_become_runs_of_their_own(user):
    QApplication.clipboard().setText("147.1128\t10\n227.1026\t20\n")
    user.press("Ctrl+V", "Ctrl+V")
    assert names(user) == ["Pasted peaks", "Pasted peaks 2"]
    user.press("E")
    user.type("PEPTIDEK")
    assert user.window.bench.annotator.current.explained_intensity() == 1


def test_pasted_prose_gets_a_message(user):
    QApplication.clipboard().setText("Dear colleague")
    user.press("Ctrl+V")
    assert len(user.complaints) == 1
    assert not names(user)


def test_the_next_launch_offers_recent_files(launch, peaks_file):
    launch().open(peaks_file)
    user = launch()
    QTest.mouseClick(user.window.welcome.recent[0], Qt.MouseButton.LeftButton)
    user.settle()
    assert names(user) == ["two.mgf"]


@pytest.mark.parametrize("content", [b"", b"<mzML><run><spectrumList><spec", b"\x89PNG\0\0", None])
def test_a_bad_file_gets_a_message_and_what_was_open_stays(example, tmp_path, peaks_file, content):
    bad = tmp_path / "bad.mzML"
    if content is not None:
        bad.write_bytes(content)
    example.open(bad)
    banner = example.window.stage.banner
    assert banner.isVisible()
    assert "bad.mzML" in banner.label.text()
    assert (names(example), example.scan) == (["simulated_run.mzML.gz"], 4)
    example.press("Esc")
    assert not banner.isVisible()
    example.open(bad, peaks_file)
    assert names(example)[1:] == ["two.mgf"]


def test_a_truncated_file_shows_its_whole_spectra_with_a_warning(user, peaks_file):
    peaks_file.write_text(peaks_file.read_text() + "BEGIN IONS\nPEPMASS=464")
    user.open(peaks_file)
    assert user.window.spectra.model.rowCount() == 2
    assert "cut short" in user.complaints[0]


def test_peaks_that_are_left_out_are_reported_once(user, peaks_file):
    start, _, end = peaks_file.read_text().rpartition("227.1026 20")
    peaks_file.write_text(f"{start}227.1026 nan{end}")
    user.open(peaks_file)
    user.press("Down", "Up", "Down")
    assert ["left out 1" in text for text in user.complaints] == [True]


@pytest.mark.parametrize("real", ["run", "fasta"])
def test_the_examples_proteins_never_enter_a_real_search(user, peaks_file, tmp_path, real):
    (fasta := tmp_path / "real.fasta").write_text(">p\nPEPTIDEKAAAAAAAAK\n")
    user.press("Ctrl+D")
    user.open(peaks_file if real == "run" else fasta)
    assert user.window.bench.proteins.paths == (() if real == "run" else (fasta,))


def test_a_bad_fasta_leaves_the_good_one_in_use(user, tmp_path):
    (bad := tmp_path / "bad.fasta").write_text(">only a header\n")
    good = Path(shutil.copy(example_files()[1], tmp_path))
    user.open(good)
    user.open(bad)
    assert "bad.fasta" in user.complaints[0]
    assert user.window.bench.proteins.database.paths == (good,)


@pytest.fixture
def stalled(user, peaks_file, monkeypatch, qtbot):
    """A file is being opened, and its listing hangs behind the first spectrum until `set`."""
    go, records = threading.Event(), FileRun._records

    def slowly(run, progress):
        for record in records(run, progress):
            yield record
            while not go.wait(0.005):
                progress.update(0.5)

    monkeypatch.setattr(FileRun, "_records", slowly)
    user.window.bench.files.open([peaks_file])
    qtbot.waitUntil(lambda: user.window.canvas.figure is not None)
    return go


def test_the_first_spectrum_is_shown_while_the_list_fills_in(user, stalled):
    assert user.window.spectra.count.text() == "1 spectrum so far"
    assert user.window.activity.label.text() == "Opening two.mgf"
    stalled.set()
    user.settle()
    assert (user.window.spectra.count.text(), user.scan) == ("2 spectra", 7)


def test_opening_can_be_cancelled(user, stalled):
    QTest.mouseClick(user.window.activity.cancel_button, Qt.MouseButton.LeftButton)
    user.settle()
    assert not names(user)
    assert not user.complaints
    assert user.window.welcome.isVisible()


@pytest.mark.parametrize("fate", ["deleted", "changed"])
def test_a_run_that_is_deleted_or_changed_gets_a_message(user, peaks_file, fate):
    user.open(peaks_file)
    peaks_file.unlink() if fate == "deleted" else peaks_file.write_text("changed")
    user.press("Down")
    assert "two.mgf" in user.complaints[0]
    assert user.window.canvas.figure is None


def test_a_changed_run_can_be_read_again(user, peaks_file):
    user.open(peaks_file)
    peaks_file.write_text(peaks_file.read_text().replace("SCANS=7", "SCANS=123"))
    user.press("Ctrl+R")
    assert user.scan == 123


def test_opening_an_open_run_goes_to_it(example, peaks_file):
    example.open(peaks_file)
    example.open(example_files()[0])
    assert (len(names(example)), example.scan) == (2, 4)


def test_closing_runs_goes_to_the_one_before_and_then_to_the_empty_page(example, peaks_file):
    example.open(peaks_file)
    example.press("Ctrl+W")
    assert example.scan == 4
    example.press("Ctrl+W")
    assert example.window.welcome.isVisible()
