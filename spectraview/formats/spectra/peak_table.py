"""Columns of m/z and intensity that were typed, pasted or saved from a spreadsheet."""

from __future__ import annotations

import csv
import re
import unicodedata
from typing import NamedTuple

import numpy as np

from spectraview.formats.spectra.reader import BadRecord, Peaks
from spectraview.formats.text import parse_number, quoted

Line = tuple[int, str]  # its number from 0, and its text

_DATA = re.compile(r"""[\s;,|"']*[-+−]?[.,]?\d[\d.,']*(?:[eE][-+]?\d+)?(?:[\s;,|"]|$)""")
_NO_VALUE = r"(?:#[A-Z/0]+[!?]|#N/A|n/?a|nan|[-+]?inf(?:inity)?)(?:[\s;,|]|$)"
_COMMENT_OR_BLANK = re.compile(
    rf"""\s*(?!{_NO_VALUE})(?:#|//|!|```|;\s*[A-Z])|[\s;,|"=:\x1a-]*$""", re.I
)
# A first row with a spoilt m/z must not pass for a title.
_SPOILT_ROW = re.compile(rf"\s*(?:{_NO_VALUE}|[^\d#:=]{{1,8}}\d+[.,]\d\d+[\s;,]+)[\d.,]+\s*$", re.I)
_MZ_HEADING = re.compile(
    r"(?:(?:obs|exp|meas|centroid|peak|mono)\w*\W*)?(?:m\W?z|m_z|mass|mh|m\+h)"
)
_INTENSITY_HEADING = re.compile(
    r"(?:(?:abs|peak|rel)\w*\W*)?(?:int|abund|height|count|signal|area|i$)"
)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_MOST_TITLE_LINES = 50
MAX_ROWS = 1_000_000


class PeakTable(NamedTuple):
    peaks: Peaks  # in the order of the rows; intensities are 1 where there is no such column
    titles: list[str]  # the lines above the numbers
    faults: list[BadRecord]  # the rows that were left out


def is_peak_table(head: str) -> bool:
    if re.match(r'[\s\[]*\{\s*"', head):  # JSON has its arrays one number a line
        return False
    titles, rows = _split("\n".join(line[:1000] for line in head.split("\n", 200)[:200]))
    numeric = sum(bool(_DATA.match(text)) for _, text in rows)
    names_peptides = titles and re.search(r"(?i)peptide|sequence|protein", titles[-1])
    wide = titles and len(re.split(r"[\t;,]", titles[-1].strip("\t;, "))) > 2
    if names_peptides and wide and not re.search(r"(?i)intens|abund", titles[-1]):
        return False
    return 0 < len(rows) <= 2 * numeric and len(titles) <= _MOST_TITLE_LINES


def read_peak_table(text: str) -> PeakTable:
    if text.count("\n") > MAX_ROWS:
        raise BadRecord(f"has more rows than the limit of {MAX_ROWS:,} for a peak list")
    titles, lines = _split(text)
    if not lines:
        raise BadRecord("holds no lines of m/z and intensity")
    heading = titles[-1].lstrip("#/! ") if titles else ""
    delimiter = _delimiter(lines, heading)
    rows = [_cells(line, delimiter) for _, line in lines]
    columns = _columns(_cells(heading.lower(), delimiter), rows)
    grouping = _thousands_sign([row[columns[0]] for row in rows if len(row) > columns[0]])
    values, faults = [], []
    for (number, line), row in zip(lines, rows, strict=True):
        try:
            values.append([_number(row[column], grouping) for column in columns])
        except (ValueError, IndexError):
            wanted = "an m/z and an intensity" if len(columns) > 1 else "a mass"
            faults.append(BadRecord(f"{quoted(line)} is not {wanted}", number))
    table = np.array(values, np.float64).reshape(-1, len(columns))
    intensity = table[:, 1].copy() if len(columns) > 1 else np.ones(len(table))
    return PeakTable(Peaks(table[:, 0].copy(), intensity), titles, faults)


def _split(text: str) -> tuple[list[str], list[Line]]:
    """The lines above the first that starts with a number, and from there on those with content."""
    lines = unicodedata.normalize("NFKC", text).replace("\ufeff", "").split("\n")
    first = next((number for number, line in enumerate(lines) if _starts_table(line)), len(lines))
    titles = [line for line in lines[:first] if any(character.isalnum() for character in line)]
    rows = enumerate(lines[first:], first)
    return titles, [(number, line) for number, line in rows if not _COMMENT_OR_BLANK.match(line)]


def _starts_table(line: str) -> bool:
    """A title may start with a number too: `2024 digest`."""
    if _DATA.match(line):
        return not re.match(r"\W*\d+ +[A-Za-z]{2}", line)
    return bool(_SPOILT_ROW.match(line)) and "PEPMASS" not in line.upper()


def _delimiter(lines: list[Line], heading: str) -> str:
    """A comma may part columns or decimals, so it is the last to be believed."""
    sample = [line.strip() for _, line in lines[:200] if _DATA.match(line)]
    for delimiter in ";|":
        if 2 * sum(delimiter in line for line in sample) > len(sample):
            return delimiter
    if all("\t" in line for line in sample):
        return "\t"
    if not any("," in line for line in sample):
        return " "
    if any(re.match(r'[^\s,]*\.[^\s,]*\s*,|,|[^\s,]+,(?:\s|$)|.*",|.*,"', line) for line in sample):
        return ","
    if any(len(line.split()) > 1 for line in sample):
        return " "
    named = len(heading.split(",")) if _MZ_HEADING.search(heading.lower()) else 0
    if any("." in line for line in sample) or named == sample[0].count(",") + 1:
        return ","
    if named == 1 and len(heading.split()) == 1:
        return " "
    number, line = next((number, line) for number, line in lines if "," in line)
    cause = "could have decimal commas or commas between columns; write decimals with a point"
    raise BadRecord(f"{quoted(line)} {cause}", number)


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return line.replace('"', " ").split()
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [cell.strip() for cell in cells]


def _columns(heading: list[str], rows: list[list[str]]) -> list[int]:
    """The m/z column and any intensity column: by name, or else the first two with numbers."""
    width = max(map(len, rows[:200]))
    filled = [c for c in range(width) if 2 * _numbers_in(rows[:200], c) >= len(rows[:200])]
    if len(heading) >= max(filled, default=0) + 1 and len(heading) <= width:
        mz, intensity = (
            [column for column in filled if name.match(heading[column])][:1]
            for name in (_MZ_HEADING, _INTENSITY_HEADING)
        )
        if mz:
            after = filled[filled.index(mz[0]) + 1 :][:1] if len(filled) == 2 else []
            return mz + (intensity or after)
    if len(filled) > 1 and len(rows) > 1 and _is_row_number(rows, filled[0]):
        del filled[0]
    return filled[:2] or [0]


def _numbers_in(rows: list[list[str]], column: int) -> int:
    return sum(len(row) > column and bool(_DATA.match(row[column])) for row in rows)


def _is_row_number(rows: list[list[str]], column: int) -> bool:
    cells = ["".join(row[column : column + 1]).rstrip(".") for row in rows[:20]]
    return any(cells == [str(n) for n in range(first, first + len(cells))] for first in (0, 1))


def _thousands_sign(mz_cells: list[str]) -> str:
    """Whichever of point and comma the m/z column does not use for its decimals."""
    for cell in mz_cells:
        if not _THOUSANDS.fullmatch(cell) and (sign := re.search(r"[.,](?=\d*$)", cell)):
            return "," if sign[0] == "." else "."
    signs = {sign for cell in mz_cells for sign in ".," if sign in cell}
    return {frozenset("."): ",", frozenset(","): "."}.get(frozenset(signs), "")


def _number(cell: str, thousands_sign: str) -> float:
    grouped = _THOUSANDS.fullmatch(cell)
    if grouped and grouped[1] == thousands_sign:
        return float(cell.replace(thousands_sign, ""))
    return parse_number(cell.removesuffix("%"))
