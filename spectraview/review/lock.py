"""One writer for each review file."""

from __future__ import annotations

import sqlite3
from contextlib import suppress
from pathlib import Path

from spectraview.review.records import ReadOnlyError


def lock_path(review: Path) -> Path:
    return review.with_name(f"{review.name}-lock")


class WriterLock:
    """An open transaction on an empty database beside the review.

    SQLite locks the same way on every system, and the system lets go when the process dies, so a
    file left behind locks nothing. Locking the review itself would keep readers out as well.
    """

    def __init__(self, review: Path) -> None:
        self._path = lock_path(review)
        try:
            self._connection = sqlite3.connect(
                self._path, timeout=0, isolation_level=None, check_same_thread=False
            )
        except sqlite3.Error as error:
            raise _refusal(error, review) from error
        try:
            self._connection.execute("PRAGMA journal_mode = MEMORY")
            self._connection.execute("BEGIN EXCLUSIVE")
        except sqlite3.Error as error:
            self._connection.close()
            raise _refusal(error, review) from error

    def release(self) -> None:
        self._connection.close()
        with suppress(OSError):
            self._path.unlink()


def _refusal(error: sqlite3.Error, review: Path) -> ReadOnlyError:
    if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
        cause = "it is open in another window"
    elif error.sqlite_errorcode == sqlite3.SQLITE_FULL:
        cause = "the disk is full"
    elif not review.parent.is_dir():
        cause = "its folder does not exist"
    else:
        cause = "its folder is read-only"
    return ReadOnlyError(f"cannot be changed: {cause}", review)
