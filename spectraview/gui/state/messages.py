"""What the window has to tell the user."""

from __future__ import annotations

import traceback
from collections.abc import Iterable
from typing import Literal, NamedTuple

from PySide6.QtCore import QObject, Signal

from spectraview.errors import InputError


class Message(NamedTuple):
    level: Literal["info", "warning", "error", "bug"]
    text: str  # always plain text
    details: str = ""


class Messages(QObject):
    """Information passes through the status bar; warnings and errors stay until dismissed."""

    posted = Signal(object)  # Message

    def info(self, text: str) -> None:
        self.posted.emit(Message("info", text))

    def warn(self, text: str, details: Iterable[object] = ()) -> None:
        self.posted.emit(Message("warning", text, "\n".join(map(str, details))))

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
