"""Seeded random use of the real window: no exception, hang, leaked thread or growing memory.

    python -m benchmarks.endurance [--actions 5000] [--seed 1]

Most actions do not wait for the last one's background work, so requests overtake each other. The
run ends by quitting in the middle of a search. The exit status is 1 if anything went wrong.
"""

from __future__ import annotations

import argparse
import faulthandler
import gc
import os
import random
import shutil
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QPoint, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractItemView, QApplication, QDialog, QMenu, QWidget

from benchmarks.common import DATA, print_table
from spectraview.formats.example import example_files
from spectraview.gui import application
from spectraview.gui.state.messages import Message
from spectraview.gui.window import Window

HANG_SECONDS = 300
MOST_GROWTH_MB = 50
SEQUENCES = (
    "KADVEEEFLALR", "GLILVGGYGTR+GPPGVFEFEK/2", "PEPTM[Oxidation]IDEK/3", "[Acetyl]-AS[+79.97]K",
    "AC[Disulfide#XL1]K//GC[#XL1]R", "SAMX[+210.14]EK", "K", "PEP[ph", "?!<b>", "A+C+D+E+F+G",
)  # fmt: skip
PASTED = ("147.1128 10\n227.1026 20", "prose", "", "mzspec:X:simulated_run:scan:10:ASIASSFR/2")
WEIGHTS = {
    "select": 25, "type": 10, "zoom": 10, "judge": 10, "undo": 5, "click": 10, "menu": 14,
    "filter": 2, "cancel": 2, "open": 4, "paste": 1, "close": 1, "wait": 6,
}  # fmt: skip
LEFT = Qt.MouseButton.LeftButton


class RandomUser:
    """Has a method for each of WEIGHTS. Dialogs and menus that open are closed again."""

    def __init__(self, window: Window, files: Sequence[Path], folder: Path, seed: int) -> None:
        self.window = window
        self.done: Counter[str] = Counter()
        self.longest = (0.0, "")
        self._random = random.Random(seed)
        (empty := folder / "empty.mzML").touch()
        self._doomed = folder / "doomed.mzML.gz"
        self._files = [*files, empty, self._doomed]
        self._closer = QTimer(interval=20)
        self._closer.timeout.connect(self._close_dialogs)

    def act(self, count: int) -> None:
        self._closer.start()
        for name in self._random.choices(list(WEIGHTS), list(WEIGHTS.values()), k=count):
            name = name if self.window.bench.runs.all else "open"
            started = time.perf_counter()
            getattr(self, name)()
            self._close_dialogs()
            QApplication.processEvents()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            self.done[name] += 1
            if name not in ("wait", "open"):
                self.longest = max(self.longest, (time.perf_counter() - started, name))
        self.wait()
        self._closer.stop()

    def select(self) -> None:
        keys = ["Down"] * 6 + ["Up", "Up", "PgDown", "PgUp", "Ctrl+End", "Ctrl+Home"]
        self._press(self.window.spectra.view, self._random.choice(keys))

    def type(self) -> None:
        field = self._random.choice(self.window.editor.lines[:2]).field
        field.selectAll()
        text = self._random.choice(SEQUENCES)
        field.insert(text[:-3])
        QTest.keyClicks(field, text[-3:])
        self._press(field, self._random.choice(["Return", "Backspace", "Ctrl+Z", "Shift+Home"]))

    def zoom(self) -> None:
        view = self.window.canvas.viewport()
        QTest.mousePress(view, LEFT, pos=self._point(view))
        QTest.mouseMove(view, end := self._point(view))
        QTest.mouseRelease(view, LEFT, pos=end)
        self._press(self.window.canvas, self._random.choice(["+", "-", "Left", "Home", "."]))

    def judge(self) -> None:
        self.window.shell.keys[self._random.choice("ARU")].trigger()

    def undo(self) -> None:
        self.window.shell.keys[self._random.choice(["Ctrl+Z", "Ctrl+Shift+Z", "Alt+Z"])].trigger()

    def click(self) -> None:
        window = self.window
        plots = [window.chromatogram, window.survey.window_plot]
        views = [
            v for v in (*plots, *window.shell.findChildren(QAbstractItemView)) if v.isVisible()
        ]
        if views:
            view = self._random.choice(views).viewport()
            QTest.mouseClick(view, LEFT, pos=self._point(view))

    def menu(self) -> None:
        shell = self.window.shell
        menus = [*shell.menus.values(), *shell.menuBar().findChildren(QMenu)]
        spared = {shell.keys["Ctrl+Q"], *(menu.menuAction() for menu in menus)}
        actions = dict.fromkeys(action for menu in menus for action in menu.actions())
        self._random.choice([a for a in actions if a.text() and a not in spared]).trigger()

    def filter(self) -> None:
        spectra = self.window.spectra
        spectra.filter.setText(self._random.choice(["", "", "", "z=3", "rt>", "nothing"]))
        spectra.level.setCurrentIndex(self._random.choice([0, 0, 1, 2]))
        self._press(spectra.filter, "Return")

    def cancel(self) -> None:
        self.window.shell.keys["Ctrl+."].trigger()

    def open(self) -> None:
        if self._doomed.exists() and self._random.random() < 0.3:
            self._doomed.write_bytes(b"overwritten while it was open")
        elif not self.window.bench.runs.find(self._doomed):
            shutil.copy(example_files()[0], self._doomed)
        self.window.bench.files.open(self._random.sample(self._files, 2))
        if not self.window.bench.runs.all:
            self.wait()

    def paste(self) -> None:
        QApplication.clipboard().setText(self._random.choice(PASTED))
        self.window.shell.keys["Ctrl+V"].trigger()

    def close(self) -> None:
        self.window.shell.keys["Ctrl+W"].trigger()

    def wait(self) -> None:
        while not self.window.bench.idle:
            QApplication.processEvents()
            time.sleep(0.002)

    def quit_during_a_search(self) -> bool:
        """Whether the search was running, and every thread then stopped."""
        bench = self.window.bench
        self._closer.start()
        bench.files.open(example_files())
        self.wait()
        bench.proteins.add(example_files()[1])
        self.wait()
        bench.run_search.start(bench.runs.all, pairs=True)
        searching = any(job.label for job in bench.jobs.pending)
        closed = self.window.shell.close()
        self._closer.stop()
        return bench.shut_down(HANG_SECONDS) and searching and closed

    def _press(self, widget: QWidget, key: str) -> None:
        combination = QKeySequence(key)[0]
        QTest.keyClick(widget, combination.key(), combination.keyboardModifiers())

    def _point(self, widget: QWidget) -> QPoint:
        return QPoint(*(self._random.randint(1, max(n - 1, 1)) for n in widget.size().toTuple()))

    def _close_dialogs(self) -> None:
        if popup := QApplication.activePopupWidget():
            popup.close()
        for widget in QApplication.topLevelWidgets():
            if isinstance(widget, QDialog) and widget.isVisible():
                widget.reject()


def footprint(window: Window) -> tuple[float, int, int]:
    """Resident megabytes, Python objects and Qt objects."""
    import resource

    gc.collect()
    statm = Path("/proc/self/statm")
    if statm.exists():  # without the pages of mapped files, which the system can take back
        _, resident, shared, *_ = map(int, statm.read_text().split())
        size = (resident - shared) * resource.getpagesize()
    else:
        size = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return size / 2**20, len(gc.get_objects()), len(window.shell.findChildren(QObject))


def endure(folder: Path, actions: int, seed: int) -> list[str]:
    """Prints the tables, and returns what went wrong."""
    window, faults, rows = application.start([]), [], []

    def note_fault(message: Message) -> None:
        if message.level == "bug":
            faults.append(message.details)
            print(message.details, file=sys.stderr, flush=True)

    window.bench.messages.posted.connect(note_fault)
    real = ("runs/human/hek293_a.mzML", "special/bsa_library.msp.gz", "special/disulfide.mgf")
    yeast = sorted((DATA / "formats/pairs/yeast").iterdir())
    fasta = Path(shutil.copy(example_files()[1], folder))  # a copy stays in use for real runs
    files = [example_files()[0], fasta, *(DATA / name for name in real), *yeast]
    user = RandomUser(window, files, folder, seed)
    user.wait()
    for part in range(1, 11):
        for _ in range(actions // 100):
            faulthandler.dump_traceback_later(HANG_SECONDS, exit=True)
            user.act(10)
        rows.append((part * (actions // 100) * 10, *footprint(window), len(faults)))
    if not user.quit_during_a_search():
        faults.append("quitting during a search did not stop everything")
    faulthandler.cancel_dump_traceback_later()
    faults += [f"leaked thread: {thread.name}" for thread in threading.enumerate()[1:]]
    # The first half loads libraries and kernels, and fills caches.
    growth = min(row[1] for row in rows[-2:]) - max(row[1] for row in rows[:5])
    if growth > MOST_GROWTH_MB:
        faults.append(f"memory grew by {growth:.0f} MB in the second half")
    print_table(["actions", "MB", "Python objects", "Qt objects", "exceptions"], rows)
    print_table(
        [*user.done, "slowest"], [[*user.done.values(), "{:.2f} s ({})".format(*user.longest)]]
    )
    return faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--actions", type=int, default=5000)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    faulthandler.enable()
    if not os.environ.get("DISPLAY"):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.environ["SPECTRAVIEW_HOME"] = folder
        _running = application.make_application()
        faults = endure(Path(folder), args.actions, args.seed)
    print("\n".join(dict.fromkeys(faults)) or "No exception, hang, leaked thread or memory growth.")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
