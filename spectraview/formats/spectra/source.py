"""Random access to the text of a spectrum file."""

from __future__ import annotations

import os
import stat
import tempfile
import threading
from pathlib import Path

from spectraview.errors import InputError
from spectraview.formats.text import HEAD_BYTES, find_encoding, read_pieces
from spectraview.formats.unpack import CutShort, Unpacker, unreadable
from spectraview.progress import Progress

_SPOOL_IN_MEMORY = 2**24


class Source:
    """A file read where it lies. No handle is kept, so threads share nothing and nothing locks."""

    def __init__(self, path: Path, status: os.stat_result) -> None:
        self.path = path
        self.location = path.resolve()
        self.status = status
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
        return min(1.0, offset / max(1, self.status.st_size))

    def check_unchanged(self) -> None:
        try:
            now = os.stat(self.location)
        except FileNotFoundError:
            raise InputError("was deleted or moved after it was opened", self.path) from None
        except OSError as error:
            raise unreadable(error, self.path) from error
        if (now.st_size, now.st_mtime_ns) != (self.status.st_size, self.status.st_mtime_ns):
            raise InputError("was changed after it was opened; open it again", self.path)

    def close(self) -> None:
        pass


class SpooledSource(Source):
    """Gzip, UTF-16 and the like, turned into plain UTF-8 in a temporary file as far as needed."""

    def __init__(self, path: Path, status: os.stat_result) -> None:
        super().__init__(path, status)
        self._lock = threading.Lock()
        self._spool = tempfile.SpooledTemporaryFile(_SPOOL_IN_MEMORY)  # noqa: SIM115
        self._length = 0
        self._fraction = 0.0
        self._refusal: InputError | None = None
        self._pieces = read_pieces(path, Progress(self._advance))

    def _advance(self, fraction: float, _: str) -> None:
        self._fraction = fraction

    def fraction(self, offset: int) -> float:
        return self._fraction * min(1.0, offset / max(1, self._length))

    def read(self, offset: int, size: int) -> bytes:
        self.check_unchanged()
        try:
            while self._length < offset + size and self._extend():
                pass
            with self._lock:
                self._check_open()
                self._spool.seek(offset)
                return self._spool.read(size)
        except OSError as error:
            cause = f"cannot be unpacked into {tempfile.gettempdir()}: {error.strerror}"
            self._refusal = InputError(cause, self.path)
            raise self._refusal from error

    def _extend(self) -> bool:
        with self._lock:
            self._check_open()
            if self._refusal:
                raise self._refusal
            try:
                piece = next(self._pieces, None)
            except CutShort as error:
                self.damage = error
                return False
            except InputError as error:
                self._refusal = error
                raise
            if piece is None:
                return False
            self._spool.seek(self._length)
            self._length += self._spool.write(piece.encode())
            return True

    def _check_open(self) -> None:
        if self._spool.closed:
            raise InputError("is closed", self.path)

    def close(self) -> None:
        with self._lock:
            self._pieces.close()
            self._spool.close()


def open_source(path: Path) -> Source:
    try:
        status = path.stat()
    except OSError as error:
        raise unreadable(error, path) from error
    if not stat.S_ISREG(status.st_mode):
        raise InputError("is not an ordinary file; save the spectra to one first", path)
    with Unpacker(path) as file:
        head = file.read(HEAD_BYTES)
    lone_returns = head.count(b"\r", 0, -1) > head.count(b"\r\n")
    in_place = not file.packed and not lone_returns and find_encoding(head) == "utf-8"
    return (Source if in_place else SpooledSource)(path, status)
