"""Have another process compile the engines' kernels, so that this one only loads them.

Compiling holds the GIL for long stretches: on a thread it would make the window stutter.
"""

from __future__ import annotations

import hashlib
import os
import sys
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from PySide6.QtCore import QObject, QProcess, Signal

import spectraview
from spectraview.paths import cache_dir
from spectraview.version import __version__


class Warmup(QObject):
    """Work that calls kernels waits while `running` is set.

    The search, with the predicted intensities, is compiled first and can be used meanwhile.
    """

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.running = False
        self.search_ready = True
        self.process = QProcess(self)
        self.process.readyReadStandardOutput.connect(self._first_line)
        self.process.finished.connect(self._release)
        self.process.errorOccurred.connect(self._release)

    def start(self) -> None:
        """Does nothing if this installation has been prepared."""
        if not _stamp().exists():
            program, *arguments = command()
            self.running, self.search_ready = True, False
            self.changed.emit()
            self.process.start(program, arguments)

    def shut_down(self) -> None:
        self.process.blockSignals(True)
        self.process.kill()
        self.process.waitForFinished(2000)

    def _first_line(self) -> None:
        if not self.search_ready:
            self.search_ready = True
            self.changed.emit()

    def _release(self) -> None:
        """Also after a failure: the engine thread then compiles for itself."""
        self.running, self.search_ready = False, True
        self.changed.emit()


def command() -> list[str]:
    """A standalone application is its own interpreter. -P keeps the current folder out of it."""
    module = [] if getattr(sys, "frozen", False) else ["-P", "-m", "spectraview"]
    return [sys.executable, *module, "--prepare-engine"]


def note_prepared() -> None:
    with suppress(OSError):
        cache_dir().mkdir(parents=True, exist_ok=True)
        _stamp().touch()


def _stamp() -> Path:
    """Named after everything that makes numba compile again."""
    numba = find_spec("numba")
    files = [Path(sys.executable), Path(numba.origin or "" if numba else "")]
    files += sorted((Path(spectraview.__file__).parent / "engine").rglob("*.py"))
    times = [(str(file), file.stat().st_mtime_ns) for file in files if file.is_file()]
    state = repr((__version__, os.environ.get("NUMBA_CACHE_DIR"), times))
    return cache_dir() / f"prepared-{hashlib.sha256(state.encode()).hexdigest()[:16]}"
