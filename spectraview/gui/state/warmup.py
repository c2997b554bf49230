"""Have another process compile the engines' kernels, so that this one only loads them.

Compiling holds the GIL for long stretches: on a thread it would make the window stutter.
"""

from __future__ import annotations

import hashlib
import sys
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QObject, QProcess, Signal

import spectraview
from spectraview.paths import cache_dir
from spectraview.version import __version__


class Warmup(QObject):
    """Work that calls kernels waits while `running` is set."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.running = False
        self.process = QProcess(self)
        self.process.finished.connect(self._finished)
        self.process.errorOccurred.connect(self._release)

    def start(self) -> None:
        """Does nothing if this installation has been prepared."""
        if not _stamp().exists():
            program, *arguments = command()
            self.running = True
            self.changed.emit()
            self.process.start(program, arguments)

    def shut_down(self) -> None:
        self.process.blockSignals(True)
        self.process.kill()
        self.process.waitForFinished(2000)

    def _finished(self, code: int, status: QProcess.ExitStatus) -> None:
        if code == 0 and status == QProcess.ExitStatus.NormalExit:
            with suppress(OSError):
                cache_dir().mkdir(parents=True, exist_ok=True)
                _stamp().touch()
        self._release()

    def _release(self) -> None:
        """Also after a failure: the engine thread then compiles for itself."""
        self.running = False
        self.changed.emit()


def command() -> list[str]:
    """A standalone application is its own interpreter."""
    module = [] if getattr(sys, "frozen", False) else ["-m", "spectraview"]
    return [sys.executable, *module, "--prepare-engine"]


def _stamp() -> Path:
    """Named after everything that makes numba compile again."""
    engine = Path(spectraview.__file__).parent / "engine"
    files = [Path(sys.executable), *sorted(engine.rglob("*.py"))]
    state = [__version__, *((str(file), file.stat().st_mtime_ns) for file in files)]
    return cache_dir() / f"prepared-{hashlib.sha256(repr(state).encode()).hexdigest()[:16]}"
