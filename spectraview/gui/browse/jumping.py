"""Go to a spectrum by its scan number or USI."""

from __future__ import annotations

import re

from spectraview.chem.proforma import parse_peptides
from spectraview.errors import InputError
from spectraview.formats.text import quoted
from spectraview.formats.usi import find_usi, parse_usi
from spectraview.gui.state.runs import Runs
from spectraview.gui.state.selection import Selection
from spectraview.model.run import Run


def is_usi(text: str) -> bool:
    return "\n" not in text.strip() and bool(re.search("mzspec(:|%3a)", text, re.IGNORECASE))


def go_to(text: str, runs: Runs, selection: Selection) -> None:
    """A number means a scan of the current run, or a position if the run numbers no scans."""
    if is_usi(text):
        usi = parse_usi(text)
        run, index = find_usi(usi, runs.all)
        selection.select(run, index)  # even if its peptide turns out to be unreadable
        if usi.interpretation:
            selection.select(run, index, parse_peptides(usi.interpretation))
        return
    number = re.fullmatch(r"(?:scan\s*[=:]?\s*)?(\d{1,15})", text.strip(), re.IGNORECASE)
    if not number:
        raise InputError(f"{quoted(text)} is neither a scan number nor a USI")
    if not selection.place:
        raise InputError("Open a run first.")
    run = selection.place.run
    selection.select(run, _position(run, int(number[1]), runs.is_listed(run)))


def _position(run: Run, number: int, listed: bool) -> int:
    infos = run.infos[:]
    numbers = [info.scan for info in infos]
    if not any(scan is not None for scan in numbers):
        numbers = list(range(1, len(infos) + 1))
    if number in numbers:
        return numbers.index(number)
    known = [scan for scan in numbers if scan is not None]
    nearest = min(known, key=lambda scan: abs(scan - number))
    so_far = "" if listed else " so far"
    raise InputError(f"has no scan {number}{so_far}; the nearest is {nearest}", run.name)
