"""Named arrays in one checksummed file of the cache folder, mapped into memory.

checksum (4 bytes) | length of the layout (4) | layout, as JSON | arrays, each at a multiple of 64
"""

from __future__ import annotations

import json
import os
import shutil
import time
import uuid
import zlib
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spectraview.errors import InputError

Arrays = dict[str, NDArray[Any]]
Layout = Mapping[str, tuple[str, int]]  # name: type and length
SUFFIX = ".index"
_KEPT_BYTES = 4_000_000_000  # of older files, beside the one just made
_MOST_IN_MEMORY = 1_000_000_000
_SPARE_DISK = 200_000_000
_ABANDONED_SECONDS = 24 * 3600


def load(path: Path) -> Arrays | None:
    """Read-only arrays, or None if the file is absent or damaged."""
    try:
        raw = np.asarray(np.memmap(path, np.uint8, "r"))
    except (OSError, ValueError):
        return None
    if len(raw) < 9 or int.from_bytes(raw[:4].tobytes(), "little") != zlib.crc32(raw[4:].data):
        return None
    with suppress(OSError):
        os.utime(path)  # the files used longest ago are the first to go
    size = int.from_bytes(raw[4:8].tobytes(), "little")
    return _views(raw, json.loads(raw[8 : 8 + size].tobytes()))


def build(path: Path, layout: Layout, fill: Callable[[Arrays], None]) -> Arrays:
    """Have `fill` write the arrays. Where the cache cannot take them, they stay in memory."""
    size = _offsets(layout)[-1]
    try:
        _write(path, layout, fill)
        if arrays := load(path):
            return arrays
        cause = "what was written did not read back"
    except OSError as error:
        cause = error.strerror or str(error)
    if size > _MOST_IN_MEMORY:
        raise InputError(
            f"cannot hold a peptide index of {size / 1e9:.1f} GB: {cause}", path.parent
        )
    raw = np.zeros(size, np.uint8)
    fill(_views(raw, layout))
    raw.flags.writeable = False
    return _views(raw, layout)


def _write(path: Path, layout: Layout, fill: Callable[[Arrays], None]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    _make_room(path.parent)
    size = _offsets(layout)[-1]
    # Writing to a mapped file on a full disk would end the process.
    if (free := shutil.disk_usage(path.parent).free) < size + _SPARE_DISK:
        raise OSError(f"only {free / 1e9:.1f} GB are free")
    scratch = path.with_name(f"{uuid.uuid4().hex}.part")
    try:
        _fill_file(scratch, layout, fill)
        scratch.replace(path)
    finally:
        with suppress(OSError):
            scratch.unlink()


def _fill_file(path: Path, layout: Layout, fill: Callable[[Arrays], None]) -> None:
    """On its own, so that the map is closed on return: Windows cannot rename a mapped file."""
    raw = np.asarray(np.memmap(path, np.uint8, "w+", shape=_offsets(layout)[-1]))
    fill(_views(raw, layout))
    text = json.dumps(layout).encode()
    raw[4 : 8 + len(text)] = list(len(text).to_bytes(4, "little") + text)
    raw[:4] = list(zlib.crc32(raw[4:].data).to_bytes(4, "little"))


def _offsets(layout: Layout) -> list[int]:
    offsets = [8 + len(json.dumps(layout))]
    for kind, length in layout.values():
        offsets[-1] += -offsets[-1] % 64
        offsets.append(offsets[-1] + np.dtype(kind).itemsize * length)
    return offsets


def _views(raw: NDArray[np.uint8], layout: Layout) -> Arrays:
    return {
        name: raw[at : at + np.dtype(kind).itemsize * length].view(kind)
        for at, (name, (kind, length)) in zip(_offsets(layout), layout.items(), strict=False)
    }


def _make_room(folder: Path) -> None:
    with suppress(OSError):  # another process may be at the same files
        for part in folder.glob("*.part"):
            if time.time() - part.stat().st_mtime > _ABANDONED_SECONDS:
                part.unlink()
        kept = 0
        for path in sorted(folder.glob(f"*{SUFFIX}"), key=os.path.getmtime, reverse=True):
            kept += path.stat().st_size
            if kept > _KEPT_BYTES:
                path.unlink()
