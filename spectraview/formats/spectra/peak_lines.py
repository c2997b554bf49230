"""Lines of m/z and intensity, as text formats hold them."""

from __future__ import annotations

import re
from collections.abc import Callable

import numpy as np

from spectraview.formats.spectra.reader import BadRecord, Peaks, check_peak_count
from spectraview.formats.text import decode, parse_number, quoted

_COMMENT_STARTS = ("#", ";", "!", "/")
# A line that starts with a number, or a word and a number, which is a peak with a spoilt m/z.
_FIRST_PEAK = re.compile(
    rb"\n[ \t]*+(?:[-+]?\.?\d[^=\n]*+(?!=)|(?![#;!/])[^\s=]{2,}+[ \t]+[\d.]+[ \t\r]*(?=\n|\Z))"
)
_PEAK_LINE = re.compile(rb"\n[ \t]*[-+.\d]")


def split_header(record: bytes) -> tuple[bytes, bytes]:
    """The lines before the first peak, and the rest."""
    peak = _FIRST_PEAK.search(record)
    return (record[: peak.start()], record[peak.start() :]) if peak else (record, b"")


def ends_whole(record: bytes) -> bool:
    """For formats with no closing line: whether the text ends after a line or a whole peak."""
    last = record.rpartition(b"\n")[2].strip(b"\x1a \t\r")
    return not last or (not last[:1].isalpha() and len(re.split(rb"[\s;,]+", last)) > 1)


def count_peaks(block: bytes) -> int:
    """How many lines start with a number. The block starts at the line end before the first."""
    block = block.rstrip()
    if block.translate(None, b"0123456789.+-eE \t\r\n") or b"\n\n" in block or b"\n\r" in block:
        return check_peak_count(len(_PEAK_LINE.findall(block)))
    return check_peak_count(block.count(b"\n"))


def parse_peaks(block: bytes, first_line: int, is_other: Callable[[str], bool]) -> Peaks:
    """The first two numbers of each line. `is_other` knows lines that are not peaks."""
    lines = decode(block).split("\n")
    if not block.strip():
        return Peaks(np.empty(0), np.empty(0))
    try:
        table = np.loadtxt(lines, usecols=(0, 1), ndmin=2, comments=None)
    except ValueError:
        rows = [
            _peak(line, number)
            for number, line in enumerate(map(str.strip, lines), first_line)
            if line and not line.startswith(_COMMENT_STARTS) and not is_other(line)
        ]
        table = np.array(rows, np.float64).reshape(-1, 2)
    return Peaks(table[:, 0].copy(), table[:, 1].copy())


def _peak(line: str, number: int) -> tuple[float, float]:
    fields = re.sub(r",\s|;", " ", line.partition("#")[0]).split()
    if len(fields) == 1 and "." in line:
        fields = fields[0].split(",")
    try:
        return parse_number(fields[0]), parse_number(fields[1]) if len(fields) > 1 else 1.0
    except (ValueError, IndexError):
        raise BadRecord(f"{quoted(line)} is not an m/z and an intensity", number) from None
