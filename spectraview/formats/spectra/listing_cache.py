"""The list of a large run's spectra, kept so that the run opens at once the next time.

A cache file has a line that names the run, then lines of JSON with a batch of spectra each, then a
checksum. Whatever is wrong with one, the run is just listed again.
"""

from __future__ import annotations

import hashlib
import json
import os
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import NamedTuple

from spectraview.errors import InputError
from spectraview.formats.output import whole_file
from spectraview.formats.spectra.columns import pack_infos, unpack_infos
from spectraview.formats.spectra.source import Source, TextSource
from spectraview.model.spectrum import Precursor, SpectrumInfo
from spectraview.paths import cache_dir
from spectraview.version import __version__

Fault = tuple[int, str, str]  # the index of an unreadable spectrum or -1, the cause, the place

LEAST_FILE_BYTES = 2**24  # a smaller run is listed in a moment anyway
MOST_CACHE_BYTES = 2**29
_LAYOUT = 3  # raise it when a reader starts to describe spectra differently
_BATCH = 500


class Listing(NamedTuple):
    batches: Iterable[tuple[list[int], list[SpectrumInfo]]]  # three span numbers for each spectrum
    faults: list[Fault]


def load_listing(source: Source) -> Listing | None:
    if not _is_worth_keeping(source):
        return None
    path = _cache_path(source)
    try:
        body, _, checksum = path.read_bytes().rpartition(b"\n")
    except OSError:
        return None
    if not body.startswith(_identity(source) + b"\n") or checksum != b"%d" % zlib.crc32(body):
        return None
    with suppress(OSError):
        os.utime(path)  # the least recently used goes first
    _, faults, *batches = body.split(b"\n")
    return Listing(map(_read_batch, batches), json.loads(faults))


def save_listing(
    source: Source, spans: Sequence[int], infos: list[SpectrumInfo], faults: list[Fault]
) -> None:
    """Does nothing where the cache cannot be written."""
    if not _is_worth_keeping(source):
        return
    path = _cache_path(source)
    with suppress(OSError, InputError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with whole_file(path) as scratch, scratch.open("wb") as file:
            checksum = 0
            for part in _parts(source, spans, infos, faults):
                file.write(part)
                checksum = zlib.crc32(part, checksum)
            file.write(b"\n%d" % checksum)
        _trim(path.parent)


def _is_worth_keeping(source: Source) -> bool:
    return source.stamp.size >= LEAST_FILE_BYTES and not isinstance(source, TextSource)


def _cache_path(source: Source) -> Path:
    name = hashlib.sha256(os.fsencode(source.location)).hexdigest()[:32]
    return cache_dir() / "listings" / f"{name}.jsonl"


def _identity(source: Source) -> bytes:
    names = [field.name for kind in (SpectrumInfo, Precursor) for field in fields(kind)]
    return _json([_LAYOUT, __version__, names, str(source.location), source.stamp])


def _parts(
    source: Source, spans: Sequence[int], infos: list[SpectrumInfo], faults: list[Fault]
) -> Iterator[bytes]:
    yield _identity(source) + b"\n" + _json(faults)
    for start in range(0, len(infos), _BATCH):
        batch = infos[start : start + _BATCH]
        yield b"\n" + _json([list(spans[3 * start : 3 * (start + _BATCH)]), pack_infos(batch)])


def _read_batch(line: bytes) -> tuple[list[int], list[SpectrumInfo]]:
    spans, infos = json.loads(line)
    return spans, unpack_infos(infos)


def _json(value: object) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode()


def _trim(folder: Path) -> None:
    kept = 0
    for path in sorted(folder.iterdir(), key=lambda path: -path.stat().st_mtime_ns):
        kept += path.stat().st_size
        if kept > MOST_CACHE_BYTES:
            path.unlink()
