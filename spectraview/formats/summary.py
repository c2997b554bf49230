"""What a run holds, in a few numbers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import Any

from spectraview.formats.runs import FileRun, readable_spectra
from spectraview.progress import Progress

CHECKED_FILE_BYTES = 2**25


def summarise(
    run: FileRun, check: bool | None = None, progress: Progress | None = None
) -> dict[str, Any]:
    """Plain values, fit for JSON. Times are in seconds, and `msn` counts MS level 2 and up.

    With `check`, every peak is read and damage goes to `run.problems`; without, the file's own
    counts are added up. By default, files that take only a moment are checked.
    """
    infos = run.infos
    if check is None:
        check = run.size <= CHECKED_FILE_BYTES or any(info.peak_count is None for info in infos)
    peaks = _read_peaks(run, progress) if check else sum(info.peak_count or 0 for info in infos)
    fragmented = [info for info in infos if info.ms_level > 1]
    precursors = [info.precursors[0] for info in fragmented if info.precursors]
    charges = Counter(precursor.charge or 0 for precursor in precursors)
    return {
        "file": run.name,
        "format": run.format,
        "spectra": len(infos),
        "msn": len(fragmented),
        "peaks": peaks,
        "checked": check,
        "ms_levels": _counts(info.ms_level for info in infos),
        "profile": sum(bool(info.profile) for info in infos),
        "scans": _range(info.scan for info in infos),
        "retention_time": _range(info.retention_time for info in infos),
        "precursor_mz": _range(precursor.mz for precursor in precursors),
        "charges": {_charge_name(charge): count for charge, count in sorted(charges.items())},
        "activations": _counts(info.activation for info in fragmented),
        "analyzers": _counts(info.analyzer for info in infos),
        "problems": [str(problem) for problem in run.problems],
    }


def _read_peaks(run: FileRun, progress: Progress | None) -> int:
    peaks = readable = 0
    for spectrum in readable_spectra(run):
        peaks += len(spectrum)
        readable += 1
        if progress:
            progress.update((spectrum.info.index + 1) / len(run), f"Reading {run.name}")
    if run.problems and not readable:
        raise run.problems[0]
    return peaks


def _charge_name(charge: int) -> str:
    return f"{abs(charge)}{'+' if charge > 0 else '-'}" if charge else "unknown"


def _counts(values: Iterable[int] | Iterable[str]) -> dict[str, int]:
    return {str(value): count for value, count in sorted(Counter(values).items()) if value}


def _range(values: Iterable[float | None]) -> list[float] | None:
    known = [value for value in values if value is not None]
    return [min(known), max(known)] if known else None
