"""Start Qt, show the window, and leave again."""

from __future__ import annotations

import gc
import os
import signal
import sys
import threading
from collections.abc import Sequence
from types import TracebackType

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from spectraview.gui.window import Window

# How long a worker may keep the interpreter while the window waits for it. Python's 5 ms would be
# paid again after every call into Qt.
_SWITCH_SECONDS = 0.0005


class _Guard(QObject):
    """Brings uncaught errors, and files opened from the Finder, to the window."""

    _failed = Signal(object)

    def __init__(self, window: Window) -> None:
        super().__init__()
        self._window = window
        self._failed.connect(window.bench.messages.report, Qt.ConnectionType.QueuedConnection)
        sys.excepthook = self._caught
        threading.excepthook = lambda thread: self._failed.emit(thread.exc_value)

    def _caught(
        self, _kind: type[BaseException], error: BaseException, _trace: TracebackType | None
    ) -> None:
        self._failed.emit(error)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self._window.bench.files.open([event.file()])
        return False


def start(paths: Sequence[str], demo: bool = False) -> Window:
    """Show a window in the running application, as a launch does."""
    sys.setswitchinterval(_SWITCH_SECONDS)
    window = Window()
    guard = _Guard(window)
    guard.setParent(window.shell)
    if sys.platform == "darwin" and (application := QApplication.instance()):
        application.installEventFilter(guard)
    window.shell.show()
    window.bench.warmup.start()
    if demo:
        window.opening.open_example()
    window.bench.files.open(paths)
    QTimer.singleShot(0, gc.freeze)  # what exists by now lasts, so no collection need look at it
    return window


def make_application() -> QApplication:
    application = QApplication(sys.argv[:1])
    application.setApplicationName("SpectraView")
    application.setDesktopFileName("spectraview")
    application.setStyle("Fusion")
    return application


def run(paths: Sequence[str], demo: bool = False) -> int:
    application = make_application()
    window = start(paths, demo)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: QTimer.singleShot(0, application.closeAllWindows))
    status = application.exec()
    sys.excepthook = sys.__excepthook__
    if not window.bench.shut_down(patience=1.0):
        # A thread is inside the compiler or a kernel. All is saved, and Python would wait or crash.
        os._exit(status)
    return status
