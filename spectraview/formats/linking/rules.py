"""The ways in which a match can point at a spectrum."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from spectraview.formats.identifications.references import clues, loose_title
from spectraview.formats.linking.agreement import AGREEMENT
from spectraview.model.match import Match
from spectraview.model.run import Run
from spectraview.model.spectrum import SpectrumInfo

Found = Sequence[SpectrumInfo]
_INDEX = re.compile(r"(?:index=|mzspec:.*:index:)(\d{1,12})(?::.*)?")
_NUMBERED = re.compile(r"(?:spectrum|mzMLid)=(\d{1,12})")


class Finder:
    """Looks up the fragment spectra of one run. Each table is made when it is first needed."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.infos = list(run.infos)
        self.tandem = [info for info in self.infos if info.ms_level != 1]

    def _by(self, keys: Callable[[SpectrumInfo], Iterable[Hashable]]) -> dict[Hashable, Found]:
        table: dict[Hashable, list[SpectrumInfo]] = defaultdict(list)
        for info in self.tandem:
            for key in keys(info):
                if key not in (None, ""):
                    table[key].append(info)
        return dict(table)

    @cached_property
    def native_ids(self) -> dict[Hashable, Found]:
        # An id of the form index=N is a position, and is judged as one, unless it is not.
        return self._by(lambda i: [] if i.native_id == f"index={i.index}" else [i.native_id])

    @cached_property
    def scans(self) -> dict[Hashable, Found]:
        return self._by(lambda i: [clues(i.title).scan if i.scan is None else i.scan])

    @cached_property
    def titles(self) -> dict[Hashable, Found]:
        return self._by(lambda i: [i.title.strip()])

    @cached_property
    def loose_titles(self) -> dict[Hashable, Found]:
        # msconvert appends File:"..." to a title, and many engines keep only what comes before.
        return self._by(
            lambda i: i.title and {*map(loose_title, {i.title, i.title.split(" File:")[0]})}
        )

    @cached_property
    def has_one_precursor(self) -> bool:
        mzs = [info.precursors[0].mz for info in self.tandem if info.precursors]
        return len(mzs) > 1 and max(mzs) - min(mzs) <= AGREEMENT

    def titled(self, title: str) -> Found:
        if exact := self.titles.get(title):
            return exact
        loose = self.loose_titles.get(loose_title(title), ())
        return loose if len(loose) == 1 else ()

    def at(self, position: int, tandem_only: bool = False) -> Found:
        infos = self.tandem if tandem_only else self.infos
        there = 0 <= position < len(infos) and infos[position].ms_level != 1
        return (infos[position],) if there else ()

    def row_of_table(self, key: tuple[int, int | None]) -> Found:
        return [info for info in self.at(key[0]) if key[1] in (None, info.scan)]


@dataclass(frozen=True, slots=True)
class Rule:
    name: str
    key: Callable[[Match], Any]  # None where the match offers nothing to this rule
    find: Callable[[Finder, Any], Found]
    literal: bool = True  # whether it takes the file at its word
    first: int | None = None  # for a position: where counting starts


def states_index(match: Match) -> bool:
    return _stated_index(match) is not None


def _own_index(match: Match) -> tuple[int, int | None] | None:
    return None if match.index is None else (match.index, match.scan)


def _stated_index(match: Match) -> int | None:
    found = _INDEX.fullmatch(match.reference)
    return int(found[1]) if found else None


def _scan(match: Match) -> int | None:
    if match.scan is not None:
        return match.scan
    return clues(match.reference).scan or clues(str(match.extra.get("title", ""))).scan


def _any_number(match: Match) -> int | None:
    found = _INDEX.fullmatch(match.reference) or _NUMBERED.fullmatch(match.reference)
    return int(found[1]) if found else _scan(match)


def _title(match: Match) -> str | None:
    return str(match.extra.get("title") or match.reference).strip() or None


def _position(first: int, tandem_only: bool) -> Rule:
    name = f"{first}-based position{' among MS/MS spectra' if tandem_only else ''}"
    return Rule(name, _any_number, lambda f, n: f.at(n - first, tandem_only), False, first)


# Of rules that do equally well, the earlier one is taken.
RULES = (
    Rule("0-based position", _own_index, Finder.row_of_table),
    Rule("native id", lambda m: m.reference or None, lambda f, key: f.native_ids.get(key, ())),
    Rule("title", _title, Finder.titled),
    Rule("0-based position", _stated_index, Finder.at),
    Rule("scan number", _scan, lambda f, key: f.scans.get(key, ())),
    _position(1, False),
    _position(0, False),
    _position(1, True),
    _position(0, True),
    Rule("scan number", _any_number, lambda f, key: f.scans.get(key, ()), literal=False),
)  # fmt: skip
