"""What the window has to tell the user."""

from __future__ import annotations

import traceback
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from PySide6.QtCore import QObject, Signal

from spectraview.errors import InputError

_MOST_DETAILS = 1000


class Message(NamedTuple):
    level: Literal["info", "warning", "error", "bug"]
    text: str  # always plain text
    details: str = ""


class Messages(QObject):
    """Information passes through the status bar; warnings and errors stand above the work."""

    posted = Signal(object)  # Message
    withdrawn = Signal(str)  # the text of a warning that no longer holds

    def info(self, text: str) -> None:
        self.posted.emit(Message("info", text))

    def warn(self, text: str, details: Iterable[object] = ()) -> None:
        self.posted.emit(Message("warning", text, "\n".join(map(str, details))))

    def warn_of(self, problems: Sequence[object]) -> None:
        """Of the records that a reader had to leave out, if there are any."""
        if problems[1:]:
            self.warn(f"{problems[0]} (and {len(problems) - 1:,} more)", problems[:_MOST_DETAILS])
        elif problems:
            self.warn(str(problems[0]))

    def error(self, text: str) -> None:
        self.posted.emit(Message("error", text))

    def report(self, error: BaseException) -> None:
        """Bad input becomes its one line. Anything else is our fault, and comes with a log."""
        if isinstance(error, InputError):
            self.error(str(error))
        elif isinstance(error, OSError):
            self.error(str(InputError(error.strerror or str(error), str(error.filename or ""))))
        elif isinstance(error, MemoryError):
            self.error("There is not enough memory for this.")
        else:
            log = "".join(traceback.format_exception(error))
            self.posted.emit(Message("bug", f"{type(error).__name__}: {error}", log))
