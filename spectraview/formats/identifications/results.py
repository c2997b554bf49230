"""Our own results table, read back as it was written."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

from spectraview.chem.proforma import format_peptides, parse_peptides
from spectraview.errors import InputError
from spectraview.formats.identifications import notation
from spectraview.formats.identifications.rows import (
    UNKNOWN,
    UNREADABLE,
    Identifications,
    attempt,
    charge_of,
    number,
    truth,
    whole,
)
from spectraview.formats.identifications.scores import key
from spectraview.formats.identifications.table import Header
from spectraview.formats.output import spreadsheet_text
from spectraview.formats.results_table import COLUMNS
from spectraview.formats.text import quoted
from spectraview.model.match import Match

FORMAT = "SpectraView results"
_TAG = re.compile(r"(?<=[A-Z])\[[^\[\]]*\]")
_SIGNATURE = {"file", "index", "scan", "slot", "rank", "peptide"}
_FIELDS = {key(name): name for name in (*COLUMNS, "reference", "problem")}
_NUMBERS: dict[str, Callable[[str], float | None]] = {
    "index": whole, "scan": whole, "slot": whole, "rank": whole, "charge": charge_of,
    "precursor_mz": number, "score": number, "q_value": number, "alpha": number, "cosine": number,
}  # fmt: skip


def recognises(keys: set[str]) -> bool:
    return keys >= _SIGNATURE


def read_results(
    path: Path, header: Header, records: Iterable[tuple[int, list[str]]]
) -> Identifications:
    names = [_FIELDS.get(key(name)) or unguarded(name) for name in header.names]
    found = Identifications([], format=FORMAT, score_name="score")
    for line, cells in records:
        values = {n: unguarded(c) for n, c in zip(names, cells, strict=False) if n and c}
        add_match(found, values, path, line)
    return found


def add_match(found: Identifications, values: dict[str, str], path: Path, line: int) -> None:
    """`values` has the cells that are not empty, by column. It is used up."""

    def complain(cause: str) -> None:
        found.problems.append(InputError(cause, path, f"line {line}"))

    if "peptide" not in values and "source" not in values:  # a review can judge a bare spectrum
        return complain("has no peptide, and is left out")
    read = {}
    for name, convert in _NUMBERS.items():
        if text := values.pop(name, ""):
            read[name] = convert(text)
            if read[name] is None and text.lower() not in UNKNOWN:
                complain(f"{quoted(text)} in the column '{name}' is not a fitting number")
    written = values.pop("peptide", "")
    peptide, fault = _checked(written) if written else ("", "")
    problem = values.pop("problem", "")
    if fault and UNREADABLE not in problem:
        complain(f"{quoted(written)} {fault}")
        problem = "; ".join(filter(None, (fault, problem)))
    found.matches.append(_match(peptide, problem, read, values))


def _match(peptide: str, problem: str, read: Mapping[str, Any], values: dict[str, str]) -> Match:
    index = read.get("index")
    return Match(
        values.pop("file", ""),
        index if index is None or index >= 0 else None,
        read.get("scan"),
        peptide,
        max(1, read.get("slot") or 1),
        max(1, read.get("rank") or 1),
        read.get("charge"),
        read.get("precursor_mz"),
        read.get("score"),
        read.get("q_value"),
        bool(truth(values.pop("decoy", ""))),
        tuple(filter(None, values.pop("proteins", "").split(";"))),
        read.get("alpha"),
        read.get("cosine"),
        values.pop("reference", ""),
        problem,
        {name: _value(text) for name, text in values.items()},
    )


def _checked(text: str) -> tuple[str, str]:
    """ProForma stays as it is. Anything else that a user has put there is translated."""
    if notation.is_plain(_TAG.sub("", text)) and all(map(_is_known, _TAG.findall(text))):
        return text, ""
    written = attempt(text, parse_peptides, text)
    if written.problem:
        written = attempt(text, notation.read_sequence, text)
    return (
        (text, written.problem) if written.problem else (format_peptides(written.chains, False), "")
    )


@lru_cache(1024)
def _is_known(tag: str) -> bool:
    return not attempt(tag, parse_peptides, f"G{tag}").problem


def unguarded(text: str) -> str:
    return text[1:] if text[:1] == "'" and spreadsheet_text(text[1:]) == text else text


def _value(text: str) -> float | str:
    """A number only if writing it gives the same text, so that a note such as 007 stays."""
    value = number(text)
    return value if value is not None and f"{value:.9g}" == text.replace(",", ".") else text
