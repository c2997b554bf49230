import json
import os
import subprocess
import sys

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QFileDialog,
    QHeaderView,
    QLineEdit,
)

from spectraview.formats.example import example_files
from spectraview.gui import theme
from spectraview.gui.frame.help import ShortcutSheet, shortcuts
from spectraview.gui.state import warmup
from spectraview.gui.state.preferences import Preferences
from spectraview.paths import data_dir


def test_the_window_fits_a_small_screen_and_the_canvas_gets_most_room(example):
    window = example.window
    least = window.shell.minimumSizeHint()
    assert least.width() <= 1366
    assert least.height() <= 700
    areas = [d.width() * d.height() for d in window.shell.docks.values() if d.isVisible()]
    assert window.survey.height() > window.survey.minimumSizeHint().height() + 30
    assert window.canvas.width() * window.canvas.height() > max(areas)


def test_the_fragment_table_is_filled_when_its_tab_comes_up(example, qtbot):
    example.press("E")
    example.type("GLILVGGYGTR")
    table = example.window.fragments
    assert not table.model().rowCount()
    example.press("Ctrl+5")
    qtbot.waitUntil(lambda: table.model().rowCount() > 0)
    assert table.hasFocus()


def test_the_shortcut_sheet_lists_every_key(user):
    shell = user.window.shell
    on_sheet = {key for keys in shortcuts(shell).values() for _, key in keys}
    native = {
        a.shortcut().toString(a.shortcut().SequenceFormat.NativeText) for a in shell.keys.values()
    }
    assert native <= on_sheet
    user.press("F1")
    sheet = shell.findChild(ShortcutSheet)
    QTest.keyClicks(sheet.search, "usi")
    assert 0 < sheet.tree.topLevelItemCount() < 4


def test_a_key_can_be_taken_only_once(window):
    with pytest.raises(ValueError, match="Open"):
        window.shell.add_action("File", "Other", "ctrl+o", print)


def test_every_input_has_a_name_for_screen_readers(window):
    unnamed = []
    for kind in (QLineEdit, QComboBox, QAbstractSpinBox, QAbstractItemView):
        for widget in window.shell.findChildren(kind):
            inner = isinstance(widget.parent(), QComboBox | QAbstractSpinBox)
            popup = widget.window() is not window.shell
            if not (inner or popup or isinstance(widget, QHeaderView) or widget.accessibleName()):
                unnamed.append((widget, widget.parent()))
    assert not unnamed


def test_layout_theme_and_style_are_remembered(launch):
    user = launch()
    user.open(example_files()[0])
    user.window.shell.docks["chromatogram"].close()
    dark = theme.is_dark()
    user.press("F12", "C", "Ctrl+W", "Ctrl+Q")
    theme.apply_theme("dark" if dark else "light")
    user = launch()
    user.open(example_files()[0])
    assert theme.is_dark() != dark
    assert user.window.canvas.figure_style.dark != dark
    assert user.window.canvas.figure_style.colour_by_series
    assert not user.window.chromatogram.isVisible()
    user.press("Ctrl+Alt+0", "F12")
    assert user.window.chromatogram.isVisible()


def test_panels_that_a_stored_layout_does_not_know_go_to_their_usual_place(launch):
    shell = launch().window.shell
    shell.set_empty(False)
    shell.docks.pop("fragments").setObjectName("of another release")
    shell.close()
    shell = launch().window.shell
    shell.set_empty(False)
    assert shell.docks["fragments"] in shell.tabifiedDockWidgets(shell.docks["ms1"])


@pytest.mark.parametrize(
    "text",
    ["", "[1]", '{"layout": "é", "recent": [1], "engine": {"min_length": "x"}, "de_novo": "new"}'],
)
def test_damaged_preferences_give_the_defaults(launch, text):
    data_dir().mkdir(parents=True)
    (data_dir() / "preferences.json").write_text(text, encoding="utf-8")
    user = launch()
    user.open(example_files()[0])
    assert user.window.bench.settings.engine.min_length == 7
    assert user.window.spectra.isVisible()


def test_preferences_keep_what_a_later_release_wrote(tmp_path):
    (path := tmp_path / "preferences.json").write_text('{"version": 9, "future": 1}')
    Preferences(path).set("theme", "dark")
    assert json.loads(path.read_text()) == {"version": 9, "future": 1, "theme": "dark"}


def test_an_unexpected_error_shows_a_log_to_copy(example):
    example.window.shell.add_action("Help", "Fail", "F35", lambda: 1 / 0).trigger()
    dialog = example.window.bugs.dialog
    assert dialog.isVisible()
    QTest.mouseClick(dialog.copy, Qt.MouseButton.LeftButton)
    assert "ZeroDivisionError" in QApplication.clipboard().text()
    assert "ZeroDivisionError" in (data_dir() / "errors.log").read_text()
    example.messages.clear()


def test_an_error_while_the_spectrum_is_drawn_is_reported_and_survived(example, monkeypatch):
    caught = []
    with monkeypatch.context() as patch:
        patch.setattr(sys, "excepthook", lambda kind, *_: caught.append(kind))
        patch.setattr(example.window.canvas, "_draw_over", lambda *_: 1 / 0)
        example.window.canvas.grab()
    assert caught == [ZeroDivisionError]


def test_the_fragment_table_and_the_figure_are_exported(example, tmp_path, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "t.tsv"), ""))
    example.press("E")
    example.type("GLILVGGYGTR")
    example.press("Ctrl+Shift+E", "Ctrl+Shift+C")
    assert "\ty7\t" in (tmp_path / "t.tsv").read_text()
    assert not QApplication.clipboard().image().isNull()
    QApplication.clipboard().clear()


def test_a_moved_label_keeps_its_place_after_another_spectrum(example):
    example.window.canvas.edit_label("175.1190", {"dx": 4, "dy": 9})
    example.press("Down")
    assert not example.window.canvas.figure.edits
    example.press("Up")
    assert example.window.canvas.figure.edits == {"175.1190": {"dx": 4, "dy": 9}}


def test_engines_wait_for_the_compiling_process_but_spectra_do_not(example, monkeypatch, qtbot):
    bench, asked = example.window.bench, []
    stages = "input(); print('search', flush=True); input(); exit(1)"
    monkeypatch.setattr(warmup, "command", lambda: [sys.executable, "-c", stages])
    bench.candidates.add_source("counted", asked.append)
    bench.warmup.start()
    QTest.keyClick(example.window.spectra.view, Qt.Key.Key_Down)
    qtbot.waitUntil(lambda: example.scan == 10 and bench.selection.query is not None)
    assert "Preparing the engine" in example.window.activity.label.text()
    assert not asked
    bench.warmup.process.write(b"\n")
    qtbot.waitUntil(lambda: bool(asked), timeout=30_000)
    assert bench.warmup.running
    bench.warmup.process.write(b"\n")
    example.settle()  # even after a failure


def test_a_prepared_installation_starts_no_process(window):
    warmup.note_prepared()
    window.bench.warmup.start()
    assert not window.bench.warmup.running


def test_information_can_be_read_again(example):
    example.press("Ctrl+U", "Ctrl+M")
    assert "Copied mzspec:" in QApplication.activeModalWidget().text.toPlainText()


LAUNCH = """
import sys
from PySide6.QtCore import QTimer
from spectraview.cli.main import main
from spectraview.gui import application

def start(paths, demo, start=application.start):
    window = start(paths, demo)
    def leave():
        print(window.bench.warmup.running, window.canvas.figure.file, "numba" in sys.modules)
        QTimer.singleShot(0, window.shell.close)
    window.bench.picture.changed.connect(leave)
    return window

application.start = start
sys.exit(main(["--demo"]))
"""


def test_a_first_launch_shows_a_spectrum_and_quits_without_waiting_for_the_compiler(tmp_path):
    env = {**os.environ, "SPECTRAVIEW_HOME": str(tmp_path)}
    done = subprocess.run([sys.executable, "-c", LAUNCH], env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.startswith("True simulated_run.mzML.gz False")
