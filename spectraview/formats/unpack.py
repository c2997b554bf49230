"""The bytes of a file that may be gzipped, with a guard against files that unpack without end."""

from __future__ import annotations

import gzip
import os
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Self

from spectraview.errors import InputError

MAX_UNPACKED_BYTES = 64 * 2**30
# Real files shrink up to about 30-fold. A small one may do better, and does no harm.
MAX_RATIO = 200
ANY_RATIO_BYTES = 128 * 2**20
CHUNK_BYTES = 2**20
_ODD_RATIO = 50
_GZIP = b"\x1f\x8b"


class CutShort(InputError):
    """The file ends, or turns into noise, before its content does. What came before is good."""


def unreadable(error: OSError, path: str | Path) -> InputError:
    if os.path.isdir(path):
        return InputError("is a folder, not a file", path)
    if isinstance(error, FileNotFoundError):
        return InputError("no such file", path)
    return InputError(f"cannot be read: {error.strerror or error}", path)


class Unpacker:
    """Reads a file once from its start. Gzip is recognised by content, whatever the name."""

    def __init__(self, path: str | Path, look_ahead: bool = True) -> None:
        self.path = path
        self._look_ahead = look_ahead
        self._unpacked = 0
        self._damage: CutShort | None = None
        try:
            self._file = open(path, "rb")  # noqa: SIM115
            self._size = os.fstat(self._file.fileno()).st_size  # 0 for a pipe
            self.packed = self._file.peek(2)[:2] == _GZIP
        except OSError as error:
            raise unreadable(error, path) from error
        self._stream = gzip.GzipFile(fileobj=self._file) if self.packed else self._file

    @property
    def fraction(self) -> float:
        return min(1.0, self._file.tell() / self._size) if self._size else 0.0

    def read(self, size: int = CHUNK_BYTES) -> bytes:
        """Up to `size` bytes, and none at the end. Damage is raised once the good part is out."""
        parts: list[bytes] = []
        try:
            while size > 0 and not self._damage and (part := self._stream.read1(size)):
                parts.append(part)
                size -= len(part)
                self._unpacked += len(part)
        except EOFError:
            self._damage = CutShort("the gzip file is cut short; copy it again", self.path)
        except (gzip.BadGzipFile, zlib.error):
            self._damage = CutShort("the gzip file is damaged; copy it again", self.path)
        except OSError as error:
            raise unreadable(error, self.path) from error
        if self._damage and not parts:
            raise self._damage
        if self.packed:
            self._check_growth()
        return b"".join(parts)

    def _check_growth(self) -> None:
        if self._unpacked > MAX_UNPACKED_BYTES:
            raise InputError(
                f"unpacks to over the limit of {MAX_UNPACKED_BYTES >> 30} GB", self.path
            )
        used = self._file.tell() if self._size else MAX_UNPACKED_BYTES
        if self._unpacked > max(ANY_RATIO_BYTES, MAX_RATIO * used):
            cause = f"unpacks to over the limit of {MAX_RATIO} times its size"
            raise InputError(f"{cause}; if it is real data, unpack it first", self.path)
        if self._look_ahead and self._unpacked > max(CHUNK_BYTES // 2, _ODD_RATIO * used):
            # Reaching the limit takes a moment, where parsing all that text could take minutes.
            self._look_ahead = False
            with Unpacker(self.path, look_ahead=False) as scout, suppress(CutShort):
                for _ in range(ANY_RATIO_BYTES // CHUNK_BYTES + 1):
                    scout.read()

    def close(self) -> None:
        self._stream.close()
        self._file.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
