"""Where messages and the progress of jobs appear."""

from __future__ import annotations

import platform
import time
from collections import deque
from contextlib import suppress

from PySide6 import __version__ as qt_version
from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QFontDatabase, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QDialogButtonBox,
    QLabel,
    QPlainTextEdit,
    QProgressBar,
    QPushButton,
    QSizePolicy,
    QStatusBar,
    QWidget,
)

from spectraview.gui import theme
from spectraview.gui.jobs import Jobs
from spectraview.gui.state.messages import Message, Messages
from spectraview.gui.state.warmup import Warmup
from spectraview.gui.widgets import Caption, column, flat_button, named, row
from spectraview.paths import data_dir
from spectraview.version import __version__

_LINES = 2
_LONGEST_LINE = 220
_KEPT = 200
_READING_SECONDS = 15
_LARGEST_LOG = 1_000_000


def _shortened(text: str) -> str:
    """Cut at the end of a sentence, or else of a word."""
    if len(text) <= _LONGEST_LINE:
        return text
    start = text[:_LONGEST_LINE]
    sentences, words = start.rpartition(". ")[0], start.rpartition(" ")[0]
    return f"{sentences}." if sentences else f"{words or start} …"


class TextDialog(QDialog):
    """A sentence above a longer text that can be copied."""

    def __init__(self, parent: QWidget, title: str, sentence: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.text = named(QPlainTextEdit(readOnly=True), title)
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.copy = buttons.addButton("&Copy", QDialogButtonBox.ButtonRole.ActionRole)
        self.copy.clicked.connect(lambda: QApplication.clipboard().setText(self.text.toPlainText()))
        buttons.rejected.connect(self.reject)
        heading = QLabel(sentence, wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.setLayout(column(heading, self.text, buttons, margin=12, spacing=8))
        self.resize(720, 420)


class Banner(QWidget):
    """Warnings and errors, above the work and in nobody's way, until the user moves on."""

    toggled = Signal(bool)

    def __init__(self, messages: Messages) -> None:
        super().__init__()
        self._shown: list[Message] = []
        self._since = 0.0
        self._history: deque[str] = deque(maxlen=_KEPT)
        self.label = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.details = QPushButton("Details…")
        self.close_button = flat_button("✕", "Dismiss", tip="Dismiss (Esc)")
        layout = row(self.label, self.details, self.close_button, margin=6)
        layout.setStretch(0, 1)
        layout.setContentsMargins(12, 6, 6, 6)
        self.setLayout(layout)
        self.setAccessibleName("Message")
        self.hide()
        self.details.clicked.connect(self.show_history)
        self.close_button.clicked.connect(self.dismiss)
        messages.posted.connect(self._add)
        messages.withdrawn.connect(self._withdraw)

    def dismiss(self) -> None:
        self._shown.clear()
        self.hide()
        self.toggled.emit(False)

    def dismiss_if_read(self) -> None:
        if self._shown and time.monotonic() - self._since > _READING_SECONDS:
            self.dismiss()

    def show_history(self) -> None:
        dialog = TextDialog(self, "Messages", "The latest messages, newest first:")
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.text.setPlainText("\n\n".join(self._history))
        dialog.open()

    def paintEvent(self, event: QPaintEvent) -> None:
        grave = any(message.level == "error" for message in self._shown)
        colour = theme.alarm() if grave else theme.caution()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.faded(colour, 0.14))
            painter.fillRect(0, 0, 4, self.height(), colour)

    def _add(self, message: Message) -> None:
        self._history.appendleft(
            f"{time.strftime('%X')}  {message.text}\n{message.details}".strip()
        )
        if message.level not in ("warning", "error"):
            return
        self._since = time.monotonic()
        self._shown = [*(other for other in self._shown[-_KEPT:] if other != message), message]
        self._present()

    def _withdraw(self, text: str) -> None:
        self._shown = [message for message in self._shown if message.text != text]
        if self._shown:
            self._present()
        else:
            self.dismiss()

    def _present(self) -> None:
        lines = [_shortened(one.text) for one in self._shown[-_LINES:]]
        self.label.setText("\n".join(lines))
        cut = lines != [one.text for one in self._shown]
        self.details.setVisible(cut or any(one.details for one in self._shown))
        self.show()
        self.update()
        self.toggled.emit(True)


class BugReporter:
    """Shows an unexpected error with its log, which also goes to a file."""

    def __init__(self, parent: QWidget, messages: Messages) -> None:
        self.dialog: TextDialog | None = None
        self._parent = parent
        self._last = ""
        messages.posted.connect(self._report)

    def _report(self, message: Message) -> None:
        # An error in a paint event comes again with every frame.
        if message.level != "bug" or message.details == self._last:
            return
        self._last = message.details
        log = data_dir() / "errors.log"
        entry = (
            f"{time.strftime('%Y-%m-%d %H:%M:%S')}  SpectraView {__version__}, "
            f"Python {platform.python_version()}, Qt {qt_version}, {platform.platform()}\n"
            f"{message.details}\n"
        )
        with suppress(OSError):
            log.parent.mkdir(parents=True, exist_ok=True)
            full = log.exists() and log.stat().st_size > _LARGEST_LOG
            with log.open("w" if full else "a", encoding="utf-8") as stream:
                stream.write(entry)
        self.dialog = self.dialog or TextDialog(
            self._parent,
            "Unexpected error",
            "SpectraView ran into a fault of its own. Your files and verdicts are safe, and you "
            f"can carry on. Please include this log in a report; it is also kept in {log}.",
        )
        self.dialog.text.appendPlainText(entry)
        self.dialog.show()


class Activity(QWidget):
    """The status bar: passing information, and the oldest job that has a label."""

    def __init__(self, bar: QStatusBar, messages: Messages, jobs: Jobs, warmup: Warmup) -> None:
        super().__init__()
        self._bar = bar
        self._jobs = jobs
        self._warmup = warmup
        self.label = Caption()
        self.progress = named(QProgressBar(textVisible=False), "Progress")
        self.progress.setFixedSize(140, 12)
        self.cancel_button = flat_button("Cancel", tip="Stop (Ctrl+.)")
        self.setLayout(row(self.label, self.progress, self.cancel_button))
        bar.setMinimumHeight(self.sizeHint().height() + 6)  # so that the window never jumps
        bar.addPermanentWidget(self)
        self._tick = QTimer(self, interval=100)
        self._tick.timeout.connect(self._update)
        self.cancel_button.clicked.connect(self.cancel)
        jobs.changed.connect(self._update)
        warmup.changed.connect(self._update)
        messages.posted.connect(self._inform)
        self._update()

    def cancel(self) -> None:
        if job := next((job for job in self._jobs.pending if job.label), None):
            self._jobs.cancel(job)

    def _inform(self, message: Message) -> None:
        if message.level == "info":
            self._bar.showMessage(message.text, 12_000)

    def _update(self) -> None:
        jobs = [job for job in self._jobs.pending if job.label]
        self.setVisible(bool(jobs) or self._warmup.running)
        self.cancel_button.setVisible(bool(jobs))
        if not jobs:
            self._tick.stop()
            self.label.say("Preparing the engine (first launch only)")
            self.progress.setMaximum(0)
            return
        job, more = jobs[0], f" (and {len(jobs) - 1} more)" if jobs[1:] else ""
        self.label.say(f"{job.label}{job.stage and ': '}{job.stage}{more}")
        self.progress.setMaximum(1000 if job.fraction > 0 else 0)
        self.progress.setValue(int(1000 * min(job.fraction, 1)))
        if not self._tick.isActive():
            self._tick.start()
