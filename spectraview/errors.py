"""The errors that reach a user as a message."""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike, fspath

_MOST_WARNINGS = 20


class InputError(ValueError):
    """Something the user gave cannot be used. Reads as "file, place: cause", on one line."""

    def __init__(self, cause: str, file: str | PathLike[str] = "", place: str = "") -> None:
        super().__init__(cause, file, place)
        self.cause = cause
        self.file = fspath(file)
        self.place = place

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.file, self.place) if part)
        return " ".join((f"{where}: {self.cause}" if where else self.cause).splitlines())


class Cancelled(Exception):
    """The user stopped the work."""


def warning_lines(problems: Sequence[object]) -> list[str]:
    """A line for each of the first few, and one that counts the rest."""
    lines = [f"warning: {problem}" for problem in problems[:_MOST_WARNINGS]]
    more = len(problems) - len(lines)
    return lines + [f"warning: and {more} more"] * bool(more)
