"""The errors that reach a user as a message."""

from __future__ import annotations

from os import PathLike, fspath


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
