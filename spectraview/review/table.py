"""A review's matches in memory, as columns that sort and filter in milliseconds."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from spectraview.review.filters import Filter, modification_test, residues, tags
from spectraview.review.records import VERDICTS, Entry, Judgement, Verdict

T = TypeVar("T", str, tuple[str, ...])
Mask = NDArray[np.bool_]
Rows = NDArray[np.intp]
_NUMBERS = (
    "source", "run", "position", "scan", "slot", "rank", "charge", "precursor_mz", "score",
    "q_value", "decoy", "manual",
)  # fmt: skip
SORT_KEYS = (*_NUMBERS, "peptide", "proteins", "verdict", "note")


class _Coded(Generic[T]):
    """A column that holds each distinct value once."""

    def __init__(self) -> None:
        self._known: dict[T, int] = {}
        self._codes = np.empty(0, np.intp)
        self._order: list[int] = []  # of the values, as far as they have been ranked
        self._ranks = np.empty(0)

    def extend(self, values: Iterable[T]) -> None:
        known = self._known
        codes = [known.setdefault(value, len(known)) for value in values]
        self._codes = np.append(self._codes, np.array(codes, np.intp))

    def where(self, test: Callable[[T], bool]) -> Mask:
        return np.fromiter(map(test, self._known), bool, len(self._known))[self._codes]

    def ranks(self) -> NDArray[np.float64]:
        """Numbers in the order of the values, and NaN for an empty one."""
        if len(self._order) < len(self._known):
            values = list(self._known)
            self._order += range(len(self._order), len(values))
            self._order.sort(key=values.__getitem__)  # quick where only a few are new
            self._ranks = np.empty(len(values))
            self._ranks[self._order] = np.arange(len(values))
            if not values[self._order[0]]:
                self._ranks[self._order[0]] = np.nan
        return self._ranks[self._codes]


class Table:
    """Rows are only ever added: a review that loses or relinks matches makes a new table."""

    def __init__(self, entries: Sequence[Entry], judgements: Mapping[int, Judgement]) -> None:
        self.entries: list[Entry] = []
        self.row_of: dict[int, int] = {}
        self.verdicts = np.empty(0, np.int8)  # positions in VERDICTS
        self._judged = np.empty(0, bool)  # has a verdict, a note or a correction
        self._notes: dict[int, str] = {}
        self._corrections: dict[int, str] = {}
        self._by_spectrum: dict[tuple[int | None, int | None], list[Entry]] = {}
        self._numbers = {name: np.empty(0) for name in _NUMBERS}
        self._residues: _Coded[str] = _Coded()
        self._peptides: _Coded[str] = _Coded()
        self._proteins: _Coded[str] = _Coded()
        self._tags: _Coded[tuple[str, ...]] = _Coded()
        self.extend(entries)
        self.mark(judgements)
        self._peptides.ranks()  # now, in the background, rather than on the first click

    def extend(self, entries: Sequence[Entry]) -> None:
        if not entries:
            return
        columns: dict[str, Any] = dict(zip(Entry._fields, zip(*entries, strict=True), strict=True))
        self.row_of.update((id, row) for row, id in enumerate(columns["id"], len(self.entries)))
        self.entries += entries
        for entry in entries:
            if entry.run is not None:
                self._by_spectrum.setdefault((entry.run, entry.position), []).append(entry)
        for name, old in self._numbers.items():
            self._numbers[name] = np.append(old, np.array(columns[name], float))
        self._peptides.extend(columns["peptide"])
        self._residues.extend(map(residues, columns["peptide"]))
        self._tags.extend(map(tags, columns["peptide"]))
        self._proteins.extend(map(str.lower, columns["proteins"]))
        self.verdicts = np.append(self.verdicts, np.zeros(len(entries), np.int8))
        self._judged = np.append(self._judged, np.zeros(len(entries), bool))

    def mark(self, judgements: Mapping[int, Judgement]) -> None:
        for id, judgement in judgements.items():
            row = self.row_of[id]
            self.verdicts[row] = VERDICTS.index(judgement.verdict)
            self._judged[row] = any(judgement)
            for texts, text in (
                (self._notes, judgement.note),
                (self._corrections, judgement.correction),
            ):
                if text:
                    texts[row] = text
                else:
                    texts.pop(row, None)

    def on_spectrum(self, run: int, position: int) -> list[Entry]:
        found = self._by_spectrum.get((run, position), ())
        return [e for e in found if not e.manual or self._judged[self.row_of[e.id]]]

    def distinct(self, name: str) -> set[int]:
        """The ids in the column `run` or `source`."""
        column = self._numbers[name][self._judged | (self._numbers["manual"] == 0)]
        return set(np.unique(column[~np.isnan(column)]).astype(int).tolist())

    def select(self, wanted: Filter, sort: str = "", descending: bool = False) -> Listing:
        """Ties, and everything if `sort` is empty, come in the order of the spectra."""
        present = self._judged | (self._numbers["manual"] == 0)
        scope = present & self._limits(wanted) & self._texts(wanted)
        shown = scope
        if wanted.verdicts:
            shown = scope & np.isin(self.verdicts, [VERDICTS.index(v) for v in wanted.verdicts])
        rows = np.flatnonzero(shown)
        keys = [self._numbers[name] for name in ("slot", "rank", "source", "position", "run")]
        if sort:
            keys.append(self._sort_key(sort) * (-1 if descending else 1))  # NaN stays last
        order = np.lexsort([key[rows] for key in keys])
        return Listing(self, rows[order], np.flatnonzero(scope), int(present.sum()))

    def _limits(self, wanted: Filter) -> Mask:
        column = self._numbers
        keep = np.ones(len(self.entries), bool)
        if not wanted.lower_ranks:
            keep &= (column["rank"] <= 1) | self._judged
        if not wanted.decoys:
            keep &= (column["decoy"] == 0) | self._judged
        if wanted.min_score is not None:
            keep &= column["score"] >= wanted.min_score
        if wanted.max_q_value is not None:
            keep &= column["q_value"] <= wanted.max_q_value
        if wanted.source is not None:
            keep &= column["source"] == wanted.source
        if wanted.run is not None:
            keep &= column["run"] == wanted.run
        if wanted.linked is not None:
            keep &= np.isnan(column["run"]) != wanted.linked
        return keep

    def _texts(self, wanted: Filter) -> Mask:
        keep = np.ones(len(self.entries), bool)
        if protein := wanted.protein.strip().lower():
            keep &= self._proteins.where(lambda names: protein in names)
        if part := residues(wanted.sequence.strip()):
            found = self._residues.where(lambda sequence: part in sequence)
            found[[row for row, text in self._corrections.items() if part in residues(text)]] = True
            keep &= found
        if wanted.modification.strip():
            test = modification_test(wanted.modification)
            found = self._tags.where(test)
            found[[row for row, text in self._corrections.items() if test(tags(text))]] = True
            keep &= found
        return keep

    def _sort_key(self, name: str) -> NDArray[np.float64]:
        if name == "verdict":
            return self.verdicts.astype(float)
        if name == "note":
            notes: _Coded[str] = _Coded()
            notes.extend(self._notes.get(row, "").lower() for row in range(len(self.entries)))
            return notes.ranks()
        if name in ("peptide", "proteins"):
            return (self._peptides if name == "peptide" else self._proteins).ranks()
        return self._numbers[name]


class Listing:
    """Matches in order. It keeps its rows as they are judged, and its counts follow."""

    def __init__(self, table: Table, rows: Rows, scope: Rows, total: int) -> None:
        self.total = total  # in the review, whatever the filter
        self._table = table
        self._rows = rows
        self._scope = scope

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, place: int) -> Entry:
        return self._table.entries[self._rows[place]]

    def __iter__(self) -> Iterator[Entry]:
        return map(self._table.entries.__getitem__, self._rows.tolist())

    def find(self, id: int) -> int | None:
        places = np.flatnonzero(self._rows == self._table.row_of.get(id, -1))
        return int(places[0]) if len(places) else None

    def counts(self) -> dict[Verdict, int]:
        """Among the matches that pass the filter but for its verdicts; "" counts what is left."""
        counts = np.bincount(self._table.verdicts[self._scope], minlength=len(VERDICTS))
        return dict(zip(VERDICTS, counts.tolist(), strict=True))

    def next_undecided(self, after: int) -> int | None:
        """The next place without a verdict, going on from the top after the last."""
        places = np.flatnonzero(self._table.verdicts[self._rows] == 0)
        if not len(places):
            return None
        return int(places[np.searchsorted(places, after, side="right") % len(places)])
