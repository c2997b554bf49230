"""Random access to the text of a spectrum file."""

from __future__ import annotations

import os
import tempfile
import threading
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from spectraview.errors import InputError
from spectraview.formats.text import HEAD_BYTES, find_encoding, read_pieces
from spectraview.formats.unpack import CutShort, Unpacker, unreadable
from spectraview.progress import Progress

_SPOOL_IN_MEMORY = 2**24


class Stamp(NamedTuple):
    """How a file was when it was opened. Times are in nanoseconds."""

    size: int
    modified: int = 0
    changed: int = 0  # moves even where an edit keeps the size and the date


class Source:
    """A file read where it lies. No handle is kept, so threads share nothing and nothing locks."""

    def __init__(self, path: Path, stamp: Stamp) -> None:
        self.path = path
        self.location = path.resolve()
        self.stamp = stamp
        self.damage: InputError | None = None  # why the text ends early, if it does

    def read(self, offset: int, size: int) -> bytes:
        self.check_unchanged()
        try:
            with open(self.location, "rb") as file:
                file.seek(offset)
                return file.read(size)
        except OSError as error:
            raise unreadable(error, self.path) from error

    def fraction(self, offset: int) -> float:
        """How much of the file lies before this offset."""
        return min(1.0, offset / max(1, self.stamp.size))

    def check_unchanged(self) -> None:
        try:
            now = os.stat(self.location)
        except FileNotFoundError:
            raise InputError("was deleted or moved after it was opened", self.path) from None
        except OSError as error:
            raise unreadable(error, self.path) from error
        if (now.st_size, now.st_mtime_ns) != (self.stamp.size, self.stamp.modified):
            raise InputError("was changed after it was opened; open it again", self.path)

    def prepare(self, progress: Progress) -> None:
        """Make every later read quick."""

    def close(self) -> None:
        """Let go of what was unpacked."""


class SpooledSource(Source):
    """Gzip, UTF-16 and the like, turned into plain UTF-8 in a temporary file as far as needed."""

    def __init__(self, path: Path, stamp: Stamp) -> None:
        super().__init__(path, stamp)
        self._lock = threading.Lock()
        self._unpacking = threading.Lock()
        self._spool = tempfile.SpooledTemporaryFile(_SPOOL_IN_MEMORY)  # noqa: SIM115
        self._length = 0
        self._fraction = 0.0
        self._refusal: InputError | None = None
        self._pieces = read_pieces(self.location, Progress(self._advance))

    def _advance(self, fraction: float, _: str) -> None:
        self._fraction = fraction

    def fraction(self, offset: int) -> float:
        return self._fraction * min(1.0, offset / max(1, self._length))

    def read(self, offset: int, size: int) -> bytes:
        self.check_unchanged()
        while self._length < offset + size and self._extend():
            pass
        with self._lock:
            self._check_open()
            self._spool.seek(offset)
            return self._spool.read(size)

    def prepare(self, progress: Progress) -> None:
        while self._extend():
            progress.update(0.99 * self._fraction, f"Unpacking {self.path.name}")

    def _extend(self) -> bool:
        """Unpack one more piece, if there is one. Readers of earlier pieces hardly wait."""
        with self._unpacking:
            self._check_open()
            if self._refusal:
                raise self._refusal
            try:
                self._append(next(self._pieces).encode())
            except StopIteration:
                return False
            except CutShort as error:
                self.damage = CutShort(error.cause, self.path)
                return False
            except InputError as error:
                self._refusal = InputError(error.cause, self.path)
                raise self._refusal from error
            return True

    def _append(self, data: bytes) -> None:
        try:
            with self._lock:
                self._spool.seek(self._length)
                self._spool.write(data)
                self._spool.flush()
        except OSError as error:
            folder = tempfile.gettempdir()
            raise InputError(f"cannot be unpacked into {folder}: {error.strerror}") from error
        self._length += len(data)

    def _check_open(self) -> None:
        if self._spool.closed:
            raise InputError("is closed", self.path)

    def close(self) -> None:
        with self._unpacking, self._lock, suppress(OSError):  # a full disk fails the last flush
            self._pieces.close()
            self._spool.close()


class TextSource(Source):
    """Text that is in no file."""

    def __init__(self, text: str, name: str) -> None:
        lines = text.replace("\r\n", "\n").replace("\r", "\n")
        self._data = (lines + "\n").encode(errors="replace")
        super().__init__(Path(name), Stamp(len(self._data)))

    def read(self, offset: int, size: int) -> bytes:
        return self._data[offset : offset + size]

    def check_unchanged(self) -> None:
        pass


def open_source(path: Path) -> Source:
    try:
        status = path.stat()
    except OSError as error:
        raise unreadable(error, path) from error
    with Unpacker(path) as file:
        head = file.read(HEAD_BYTES)
    lone_returns = head.count(b"\r", 0, -1) > head.count(b"\r\n")
    in_place = not file.packed and not lone_returns and find_encoding(head) == "utf-8"
    stamp = Stamp(status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    return (Source if in_place else SpooledSource)(path, stamp)
