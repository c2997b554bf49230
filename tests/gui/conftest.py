import threading

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from spectraview.formats.example import example_files
from spectraview.gui.window import Window

PATIENCE = 240_000  # ms: with nothing cached, the engines are compiled first


class Driver:
    """Uses a window as a person does, and keeps the messages it shows."""

    def __init__(self, window, qtbot):
        self.window = window
        self.messages = []
        self._qtbot = qtbot
        window.bench.messages.posted.connect(self.messages.append)

    @property
    def complaints(self):
        return [message.text for message in self.messages if message.level != "info"]

    @property
    def scan(self):
        return self.window.bench.annotator.current.spectrum.info.scan

    @property
    def annotated(self):
        return [str(peptide) for peptide in self.window.bench.annotator.current.peptides]

    def settle(self):
        QApplication.processEvents()
        self._qtbot.waitUntil(lambda: self.window.bench.idle, timeout=PATIENCE)

    def open(self, *paths):
        self.window.bench.files.open(paths)
        self.settle()

    def select(self, scan=None, index=None, run=-1):
        run = self.window.bench.runs.all[run]
        self.window.bench.selection.select(run, run.scan(scan).info.index if scan else index)
        self.settle()

    def focus(self):
        front = QApplication.activeModalWidget() or self.window.shell
        if not QApplication.activePopupWidget():
            front.activateWindow()
            self._qtbot.waitUntil(front.isActiveWindow)
        return QApplication.activePopupWidget() or QApplication.focusWidget() or front

    def press(self, *keys):
        for key in keys:
            QTest.keySequence(self.focus(), QKeySequence(key))
            self.settle()

    def type(self, text):
        for character in text:
            QTest.keyClick(self.focus(), character)
        self.settle()

    def click(self, view, row, column=0, modifier=Qt.KeyboardModifier.NoModifier):
        index = view.model().index(row, column)
        view.scrollTo(index)
        at = view.visualRect(index).center()
        QTest.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, modifier, at)
        self.settle()


@pytest.fixture
def launch(qtbot, tmp_path, monkeypatch):
    """Call it for a `Driver` on a new window. A test's windows share a home that starts empty.

    The engines only answer with `engines=True`. A leaked thread or an unexpected error fails.
    """
    monkeypatch.setenv("SPECTRAVIEW_HOME", str(tmp_path / "home"))
    threads = set(threading.enumerate())
    drivers = []

    def start(engines=False):
        window = Window()
        if not engines:
            monkeypatch.setattr(window.bench.candidates, "_sources", {})
        drivers.append(Driver(window, qtbot))
        window.shell.resize(1366, 768)
        window.shell.show()
        qtbot.waitExposed(window.shell)
        return drivers[-1]

    yield start
    for driver in drivers:
        driver.window.shell.close()
        assert driver.window.bench.shut_down(PATIENCE / 1000)
        driver.window.shell.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert set(threading.enumerate()) <= threads
    bugs = [m.details for driver in drivers for m in driver.messages if m.level == "bug"]
    assert not bugs, "\n".join(bugs)


@pytest.fixture
def user(launch):
    return launch()


@pytest.fixture
def window(user):
    return user.window


@pytest.fixture
def example(user):
    """A `Driver` with the simulated run open, on its first MS/MS spectrum, scan 4."""
    user.open(example_files()[0])
    return user


@pytest.fixture
def peaks_file(tmp_path):
    """An MGF of PEPTIDEK/2 with y1 and b2, as scans 7 and 9."""
    block = (
        "BEGIN IONS\nTITLE=<b>{0}\nSCANS={0}\nPEPMASS=464.7347\nCHARGE=2+\n"
        "147.1128 10\n227.1026 20\nEND IONS\n"
    )
    (path := tmp_path / "two.mgf").write_text(block.format(7) + block.format(9))
    return path
