"""A delimited file with a header, as engines write it or spreadsheets save it again."""

from __future__ import annotations

import csv
import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from spectraview.formats.identifications.scores import key

MAX_TITLE_ROWS = 200
_DELIMITERS = ("\t", ",", ";", "|", " ")
_MAX_CELL_LINES = 50
_NAME = re.compile(r"#?\w[\w/.#-]*")
_LITTLE_WORDS = {"a", "and", "by", "each", "for", "of", "per", "the", "with"}


class Header(NamedTuple):
    line: int  # from 1
    delimiter: str
    names: list[str]

    @property
    def keys(self) -> list[str]:
        return [key(name) for name in self.names]


def find_header(lines: Sequence[str], wanted: Callable[[set[str]], object]) -> Header | None:
    """The first line whose names are `wanted`, with the delimiter that makes them so."""
    for number, line in enumerate(lines[:MAX_TITLE_ROWS], 1):
        for delimiter in _DELIMITERS:
            if delimiter in line and not line.startswith("|"):
                header = Header(number, delimiter, _split(line, delimiter) or line.split(delimiter))
                if wanted(set(header.keys)) and not _is_prose(header, lines[number:-1]):
                    return _with_row_names(header, "".join(lines[number : number + 1]))
    return None


def _with_row_names(header: Header, first_row: str) -> Header:
    """R writes each row's number first, and no heading above it."""
    cells = _split(first_row, header.delimiter) or []
    numbered = re.match(r'"\d+"', first_row) and len(cells) == len(header.names) + 1
    return header._replace(names=["", *header.names]) if numbered and cells[-1] else header


def _is_prose(header: Header, following: Sequence[str]) -> bool:
    """A sentence about a scan and a peptide has the names, but no rows of its shape below."""
    if header.delimiter == "\t":
        return False
    rows = [line for line in following if line.strip() and not line.startswith("#")][:3]
    widths = [len(_split(row, header.delimiter) or row.split(header.delimiter)) for row in rows]
    if header.delimiter != " ":
        return bool(rows) and max(widths) < max(2, len(header.names) // 2)
    words = all(
        _NAME.fullmatch(name) and name.lower() not in _LITTLE_WORDS for name in header.names
    )
    named_rows = bool(rows) and rows[0].startswith('"1" ')
    return not words or any(width != len(header.names) + named_rows for width in widths[:1])


def records(lines: Iterator[str], header: Header) -> Iterator[tuple[int, list[str]]]:
    """The line number and the cells of each row after the header, padded to its width."""
    width, delimiter = len(header.names), header.delimiter
    numbered = enumerate(lines, header.line + 1)
    ahead: deque[tuple[int, str]] = deque()
    while item := (ahead.popleft() if ahead else next(numbered, None)):
        number, line = item
        cells = _split(line, delimiter)
        if cells is None:
            ahead.extend(islice(numbered, _MAX_CELL_LINES - len(ahead)))
            cells = _continued(line, ahead, header)
        comment = line.startswith("#") and len(cells) < width
        if any(cells) and not comment and cells != header.names:  # joined files repeat the header
            yield number, cells + [""] * (width - len(cells))


def _split(line: str, delimiter: str) -> list[str] | None:
    """None if a quotation mark is left open."""
    if '"' not in line:
        return line.split() if delimiter == " " else list(map(str.strip, line.split(delimiter)))
    try:
        cells = next(
            csv.reader([line.strip(" ")], delimiter=delimiter, strict=True, skipinitialspace=True)
        )
    except csv.Error:
        return None
    return list(map(str.strip, cells))


def _continued(line: str, ahead: deque[tuple[int, str]], header: Header) -> list[str]:
    """A cell may hold line breaks, but a stray quotation mark must not swallow the next rows."""
    width, joined = len(header.names), line
    for count, (_, following) in enumerate(ahead, 1):
        joined += "\n" + following
        cells = _split(joined, header.delimiter)
        if cells and len(cells) == width and joined.count(header.delimiter) < 2 * (width - 1):
            for _ in range(count):
                ahead.popleft()
            return cells
    return [cell.strip().strip('"') for cell in line.split(header.delimiter)]


def column(keys: Sequence[str], choices: Iterable[str]) -> int | None:
    """The position of the first of `choices` that the table has."""
    return next((keys.index(choice) for choice in choices if choice in keys), None)
