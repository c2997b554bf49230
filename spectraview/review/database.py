"""The SQLite file under a review: opening, transactions, copying, and what can go wrong."""

from __future__ import annotations

import os
import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any, Self

from spectraview.formats.output import whole_file
from spectraview.review import schema
from spectraview.review.lock import WriterLock
from spectraview.review.records import ReadOnlyError, ReviewError

_PATIENCE = 10.0  # seconds that a reader and the writer wait for each other
_CAUSES = {
    sqlite3.SQLITE_FULL: "the disk is full",
    sqlite3.SQLITE_IOERR: "the disk failed, is full or was removed",
    sqlite3.SQLITE_READONLY: "the file or its folder is read-only",
    sqlite3.SQLITE_READONLY_DBMOVED: "the file was moved or deleted while it was open",
    sqlite3.SQLITE_CANTOPEN: "the file or its folder is out of reach",
    sqlite3.SQLITE_BUSY: "another program is holding it",
    sqlite3.SQLITE_NOTADB: "it is not a SpectraView review",
    sqlite3.SQLITE_CORRUPT: "the file is damaged",
}


class Database:
    """Any thread may use it. `path` is None while it lives in memory."""

    def __init__(
        self, connection: sqlite3.Connection, path: Path | None, lock: WriterLock | None
    ) -> None:
        self.path = path
        self.guard = threading.RLock()
        self._connection = connection
        self._lock = lock

    @classmethod
    def in_memory(cls) -> Self:
        database = cls(_connect(None), None, None)
        with database.transaction() as connection:
            schema.upgrade(connection)
        return database

    @classmethod
    def open(cls, path: Path, read_only: bool) -> Self:
        """Raises `ReadOnlyError` if it can only be opened with `read_only`."""
        if not path.is_file():
            raise ReviewError("it is a folder" if path.is_dir() else "no such file", path)
        path = path.resolve()
        with _explained("cannot be opened", path), ExitStack() as undo:
            connection = undo.enter_context(closing(_connect(path)))
            outdated = _check(connection, path) < len(schema.STEPS)
            lock = None
            if not read_only:
                if not os.access(path, os.W_OK):
                    raise ReadOnlyError("cannot be changed: the file is read-only", path)
                lock = WriterLock(path)
                undo.callback(lock.release)
            elif outdated:
                original, connection = connection, _connect(None)
                original.backup(connection)
                original.close()
            if outdated:
                with _atomic(connection, "BEGIN IMMEDIATE"):
                    schema.upgrade(connection)
            undo.pop_all()
        return cls(connection, path, lock)

    @property
    def read_only(self) -> bool:
        return self.path is not None and self._lock is None

    def rows(self, query: str, *values: object) -> list[Any]:
        with self.guard, _explained("cannot be read", self.path):
            return self._connection.execute(query, values).fetchall()

    @contextmanager
    def snapshot(self) -> Iterator[None]:
        """Read several tables as they were at one moment."""
        with (
            self.guard,
            _explained("cannot be read", self.path),
            _atomic(self._connection, "BEGIN"),
        ):
            yield

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        """All of the block is on the disk when it ends well, and none of it otherwise."""
        if self.read_only:
            raise ReadOnlyError(
                "is open for reading only: save it under another name to make changes",
                self.path or "",
            )
        with (
            self.guard,
            _explained("the change was not saved", self.path),
            _atomic(self._connection, "BEGIN IMMEDIATE"),
        ):
            yield self._connection

    def move_to(self, path: Path, adjust: Callable[[sqlite3.Connection], object]) -> None:
        """Go on in a copy, which `adjust` may change before it appears. The old file stays."""
        path = path.resolve()
        with self.guard, _explained("cannot be saved", path), ExitStack() as undo:
            lock = self._lock if path == self.path else None
            if lock is None:
                lock = WriterLock(path)
                undo.callback(lock.release)
            with whole_file(path) as scratch, closing(_connect(scratch)) as copy:
                self._connection.backup(copy)
                with _atomic(copy, "BEGIN IMMEDIATE"):
                    adjust(copy)
                # SQLite would play a journal left by the replaced file back into this one.
                path.with_name(f"{path.name}-journal").unlink(missing_ok=True)
            connection = _connect(path)
            undo.pop_all()
            self._connection.close()
            if self._lock and self._lock is not lock:
                self._lock.release()
            self._connection, self.path, self._lock = connection, path, lock

    def close(self) -> None:
        with self.guard:
            self._connection.close()
            if self._lock:
                self._lock.release()
                self._lock = None


def _connect(path: Path | None) -> sqlite3.Connection:
    # Readers ask for write access too, to roll back what a killed writer left half done.
    connection = sqlite3.connect(
        path or ":memory:", timeout=_PATIENCE, isolation_level=None, check_same_thread=False
    )
    try:
        # The default rollback journal keeps a review in one file and works on network drives.
        for setting in ("synchronous = EXTRA", "fullfsync = ON", "trusted_schema = OFF"):
            connection.execute(f"PRAGMA {setting}")
        # A dangling reference would make the file unopenable, so such a change must fail instead.
        connection.execute("PRAGMA foreign_keys = ON")
    except sqlite3.Error:
        connection.close()
        raise
    return connection


def _check(connection: sqlite3.Connection, path: Path) -> int:
    """The file's format version, if it is a sound review that this release can read."""
    version = schema.version_of(connection)
    marked = connection.execute("PRAGMA application_id").fetchone()[0] == schema.APPLICATION_ID
    if not marked or version < 1:
        raise ReviewError("cannot be opened: it is not a SpectraView review", path)
    if version > len(schema.STEPS):
        raise ReviewError(
            f"was saved by a newer SpectraView (format {version}; this one reads up to "
            f"{len(schema.STEPS)}): update SpectraView to open it",
            path,
        )
    sound = connection.execute("PRAGMA quick_check(1)").fetchone()[0] == "ok"
    if not sound or connection.execute("PRAGMA foreign_key_check").fetchone():
        raise ReviewError("cannot be opened: the file is damaged", path)
    return version


@contextmanager
def _atomic(connection: sqlite3.Connection, begin: str) -> Iterator[None]:
    connection.execute(begin)
    try:
        yield
        connection.execute("COMMIT")
    finally:
        if connection.in_transaction:
            connection.execute("ROLLBACK")


@contextmanager
def _explained(failure: str, path: Path | None) -> Iterator[None]:
    try:
        yield
    except (sqlite3.Error, OverflowError, UnicodeError) as error:
        code = getattr(error, "sqlite_errorcode", 0)
        cause = _CAUSES.get(code) or _CAUSES.get(code & 0xFF) or str(error)
        raise ReviewError(f"{failure}: {cause}", path or "") from error
