"""Recognise a review's spectrum files by their content, and find them again."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from spectraview.errors import InputError
from spectraview.model.run import Run
from spectraview.review.records import ReviewError, RunRecord

_BLOCK = 2**18
_BLOCKS = 256


def fingerprint(path: Path) -> str:
    """The size and a hash: of everything up to 64 MiB, of evenly spread blocks beyond that."""
    digest = hashlib.sha256()
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            if size <= _BLOCK * _BLOCKS:
                starts = list(range(0, size, _BLOCK))
            else:
                starts = [n * (size - _BLOCK) // (_BLOCKS - 1) for n in range(_BLOCKS)]
            for start in starts:
                file.seek(start)
                digest.update(file.read(_BLOCK))
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", path) from error
    return f"{size}:{digest.hexdigest()}"


def describe(run: Run) -> RunRecord:
    """The record of a run, still without its id and relative path."""
    if run.path.is_file() or run.path.is_absolute():
        path = run.path.resolve()
        return RunRecord(0, run.name, str(path), "", fingerprint(path), "")
    text = "".join(_as_mgf(run))
    content = text.encode()
    return RunRecord(
        0, run.name, "", "", f"{len(content)}:{hashlib.sha256(content).hexdigest()}", text
    )


def relative(path: str | Path, review: Path | None) -> str:
    if path and review:
        with suppress(ValueError):  # on another drive
            return Path(os.path.relpath(path, review.parent)).as_posix()
    return ""


def places(record: RunRecord, review: Path | None) -> list[Path]:
    """Where the run was: seen from the review, which may have moved with it, and absolutely."""
    found = [review.parent / record.relative_path] if review and record.relative_path else []
    found += [Path(record.path)] if record.path else []
    return list(dict.fromkeys(Path(os.path.normpath(path)) for path in found))


class ChangedRunError(ReviewError):
    """The run is where it was, at `file`, but holds something else."""


def locate(record: RunRecord, review: Path | None) -> Path:
    """The file with the recorded content. Raises `ChangedRunError`, or `ReviewError` if gone."""
    present = [path for path in places(record, review) if os.path.isfile(path)]
    beside = [review.parent / record.name] if review else []
    for path in dict.fromkeys(present + beside):
        if os.path.isfile(path) and fingerprint(path) == record.fingerprint:
            return path
    if present:
        raise ChangedRunError("has changed since it was reviewed", present[0])
    raise ReviewError(
        "was not found: open it from where it is now, or put it beside the review", record.path
    )


def has_changed(record: RunRecord, review: Path | None) -> bool:
    try:
        locate(record, review)
    except InputError as error:
        return isinstance(error, ChangedRunError)
    return False


def _as_mgf(run: Run) -> Iterator[str]:
    for spectrum in run:
        yield "BEGIN IONS\n"
        for precursor in spectrum.info.precursors:
            charge = f" 0 {precursor.charge}" if precursor.charge else ""
            yield f"PEPMASS={precursor.mz}{charge}\n"
        for mz, intensity in zip(spectrum.mz.tolist(), spectrum.intensity.tolist(), strict=True):
            yield f"{mz} {intensity}\n"
        yield "END IONS\n"
