"""A review: matches, what the reviewer says about them, and the file that keeps both."""

from __future__ import annotations

import json
import os
import uuid
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from sqlite3 import Connection
from typing import Any, Self
from weakref import WeakKeyDictionary

from spectraview.chem.proforma import parse_peptides
from spectraview.model.match import Match
from spectraview.model.run import Run
from spectraview.paths import data_dir
from spectraview.progress import Progress
from spectraview.review import history, run_files
from spectraview.review.database import Database
from spectraview.review.filters import Filter
from spectraview.review.history import Change, LabelEdits, Place, Step
from spectraview.review.records import (
    SUFFIX,
    Entry,
    Judgement,
    ReviewError,
    RunRecord,
    Source,
    as_entry,
)
from spectraview.review.table import Listing, Table

MANUAL = Source("manual", "Added by hand")
_UNJUDGED = Judgement()
_PUT_MATCH = f"REPLACE INTO matches VALUES ({', '.join('?' * len(Entry._fields))})"


def unnamed_folder() -> Path:
    return data_dir().resolve() / "reviews"


class Review:
    """A change is on the disk when its method returns; if that raises, nothing has changed.

    Any thread may call it. `Review()` is a new one, which gets a file of its own in the user's data
    folder with its first match or change.
    """

    def __init__(self, database: Database | None = None) -> None:
        self._database = database or Database.in_memory()
        self.runs: dict[int, RunRecord] = {}
        self.sources: dict[int, Source] = {}
        self._judgements: dict[int, Judgement] = {}
        self._labels: dict[Place, LabelEdits] = {}
        self._settings: dict[str, Any] = {}
        self._table = Table((), {})
        self._attached: WeakKeyDictionary[Run, int] = WeakKeyDictionary()
        self._load()

    @classmethod
    def open(cls, path: str | Path, read_only: bool = False) -> Self:
        """With `read_only` it opens even while a window has the file."""
        database = Database.open(Path(path), read_only)
        try:
            return cls(database)
        except BaseException:
            database.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def path(self) -> Path | None:
        return self._database.path

    @property
    def named(self) -> bool:
        return self.path is not None and self.path.parent != unnamed_folder()

    @property
    def read_only(self) -> bool:
        return self._database.read_only

    @property
    def has_work(self) -> bool:
        """Whether it holds anything that opening the same files again would not bring back."""
        searched = any(source.kind == "search" for source in self.sources.values())
        return searched or any(self._labels.values()) or any(map(any, self._judgements.values()))

    def save_as(self, path: str | Path) -> None:
        """Go on in another file. An unnamed review leaves nothing behind."""
        path = Path(path).resolve()
        if path == self.path and path.exists() and not self.read_only:
            return
        with self._database.guard:
            unnamed = None if self.named or self.read_only else self.path
            runs = {id: self._seen_from(path, run) for id, run in self.runs.items()}

            def adjust(copy: Connection) -> None:
                _put_runs(copy, *runs.values())
                _put_settings(copy, self._settings)  # a read-only review holds them in memory

            self._database.move_to(path, adjust)
            self.runs = runs
            if unnamed and unnamed != path:
                with suppress(OSError):
                    unnamed.unlink()

    def close(self, discard: bool = False) -> None:
        """An unnamed review is kept for recovery if it has work, unless told to `discard` it."""
        unwanted = not (self.named or self.read_only) and (discard or not self.has_work)
        self._database.close()
        if unwanted and self.path:
            with suppress(OSError):
                self.path.unlink()

    # Matches

    @property
    def entries(self) -> Sequence[Entry]:
        return self._table.entries

    def entry(self, id: int) -> Entry | None:
        table = self._table
        return table.entries[table.row_of[id]] if id in table.row_of else None

    def select(
        self, wanted: Filter | None = None, sort: str = "", descending: bool = False
    ) -> Listing:
        """The matches that pass a filter, ordered by one of `table.SORT_KEYS`."""
        return self._table.select(wanted or Filter(), sort, descending)

    def on_spectrum(self, run: int, position: int) -> list[Entry]:
        return self._table.on_spectrum(run, position)

    def group(self, entry: Entry) -> list[Entry]:
        """The match with those that were fragmented together with it, one for each slot."""
        by_slot = {entry.slot: entry}
        if entry.run is not None and entry.position is not None:
            for other in self.on_spectrum(entry.run, entry.position):
                if (other.source, other.rank) == (entry.source, entry.rank):
                    by_slot.setdefault(other.slot, other)
        return [by_slot[slot] for slot in sorted(by_slot)]

    def file_of(self, entry: Entry) -> str:
        return entry.file if entry.run is None else self.runs[entry.run].name

    def put(
        self,
        id: int | None,
        source: Source,
        entries: Sequence[Entry],
        progress: Progress | None = None,
    ) -> int:
        """Make `entries` the matches of a source, a new one if `id` is None, and return its id.

        An entry with id 0 is new. Matches of the source that were ever judged stay in any case.
        """
        with self._database.guard:
            id = id or max(self.sources, default=0) + 1
            placed = self._numbered(entries, id)
            kept = {e.id: e for e in self.entries if e.source != id or self._is_reviewers(e)}
            kept.update((entry.id, entry) for entry in placed)
            gone = [(entry.id,) for entry in self.entries if entry.id not in kept]
            table = Table(sorted(kept.values()), self._judgements)
            changed = [e for e in placed if e != self.entry(e.id)] if self.entries else placed
            with self._changing() as connection:
                _put_source(connection, id, source)
                connection.executemany("DELETE FROM matches WHERE id = ?", gone)
                connection.executemany(_PUT_MATCH, changed)
                if progress:
                    progress.check()  # the last moment at which it can be called off
            self.sources = {**self.sources, id: source}
            self._table = table
        return id

    def add_manual(self, run: int, match: Match, beside: Entry | None = None) -> Entry:
        """Add the reviewer's own match, alone or as a partner of another. It counts once judged."""
        with self._database.guard:
            own = (id for id, source in self.sources.items() if source.kind == "manual")
            id = beside.source if beside else next(own, max(self.sources, default=0) + 1)
            source = self.sources.get(id, MANUAL)
            (entry,) = self._numbered([as_entry(match, 0, id, "", run, match.file, True)], id)
            with self._changing() as connection:
                _put_source(connection, id, source)
                connection.execute(_PUT_MATCH, entry)
            self.sources = {**self.sources, id: source}
            self._table.extend([entry])
        return entry

    # Judgements and labels, which can be undone

    def judgement(self, id: int) -> Judgement:
        return self._judgements.get(id, _UNJUDGED)

    def judge(self, judgements: Mapping[int, Judgement], description: str = "judge") -> None:
        """Set the judgements of matches, by id, as one step."""
        with self._database.guard:  # or an import could remove a match that was just checked
            changed = {id: new for id, new in judgements.items() if new != self.judgement(id)}
            for id, new in changed.items():
                if self.entry(id) is None:
                    raise ReviewError(f"match {id} is no longer in the review", self.path or "")
                if new.correction:
                    parse_peptides(new.correction)
            before = {id: self.judgement(id) for id in changed}
            if changed:
                self._record(description, Change(before, {}), Change(changed, {}))

    def labels(self, run: int, position: int) -> LabelEdits:
        """The moved and recoloured labels of a spectrum."""
        return self._labels.get((run, position), {})

    def set_labels(self, run: int, position: int, edits: LabelEdits) -> None:
        place, edits = (run, position), json.loads(json.dumps(dict(edits)))
        if edits != (before := self.labels(*place)):
            self._record("change a label", Change({}, {place: before}), Change({}, {place: edits}))

    def undo(self) -> Step | None:
        return self._travel(redo=False)

    def redo(self) -> Step | None:
        return self._travel(redo=True)

    def upcoming(self, redo: bool = False) -> str:
        """The description of what `undo` or `redo` would change; empty if nothing."""
        found = self._database.rows(history.next_step_query("description", redo))
        return found[0][0] if found else ""

    # Runs and settings

    def attach(self, run: Run) -> RunRecord:
        """Recognise a run by its content, or record it. Reads up to 64 MiB of the file."""
        if id := self.id_of(run):
            return self.runs[id]
        found = run_files.describe(run)
        with self._database.guard:
            found = found._replace(relative_path=run_files.relative(found.path, self.path))
            same = (r.id for r in self.runs.values() if r.fingerprint == found.fingerprint)
            found = found._replace(id=next(same, max(self.runs, default=0) + 1))
            if found != self.runs.get(found.id) and not self.read_only:
                with self._database.transaction() as connection:
                    _put_runs(connection, found)
            self.runs = {**self.runs, found.id: found}
            self._attached[run] = found.id
        return found

    def id_of(self, run: Run) -> int | None:
        """None until the run has been attached."""
        return self._attached.get(run)

    def used_runs(self) -> list[RunRecord]:
        """Those that have matches or changed labels."""
        labelled = {run for (run, _), edits in list(self._labels.items()) if edits}
        used = self._table.distinct("run") | labelled
        return [run for run in self.runs.values() if run.id in used]

    def used_sources(self) -> dict[int, Source]:
        used = self._table.distinct("source")
        return {id: source for id, source in self.sources.items() if id in used}

    def setting(self, name: str) -> Any:
        """A JSON value, or None."""
        return self._settings.get(name)

    def set_setting(self, name: str, value: object) -> None:
        value = json.loads(json.dumps(value))  # as it would be read back
        with self._database.guard:
            if value != self.setting(name) and not self.read_only:
                with self._database.transaction() as connection:
                    _put_settings(connection, {name: value})
            self._settings[name] = value

    def _load(self) -> None:
        def read(table: str, *columns: str) -> list[Any]:
            return self._database.rows(f"SELECT {', '.join(columns)} FROM {table}")

        with self._database.snapshot():
            runs = read("runs", *RunRecord._fields)
            sources = read("sources", "id", *Source._fields)
            matches = read("matches ORDER BY id", *Entry._fields)
            judgements = read("judgements", "match_id", *Judgement._fields)
            labels = read("labels", "run", "position", "edits")
            settings = read("settings", "name", "value")
        try:
            self.runs = {row[0]: RunRecord(*row) for row in runs}
            self.sources = {id: Source(*rest) for id, *rest in sources}
            self._judgements = {id: Judgement(*rest) for id, *rest in judgements}
            self._labels = {(r, p): json.loads(e) for r, p, e in labels}
            self._settings = {name: json.loads(value) for name, value in settings}
            self._table = Table(list(map(Entry._make, matches)), self._judgements)
        except (ValueError, TypeError, KeyError) as error:
            raise ReviewError("cannot be opened: the file is damaged", self.path or "") from error

    @contextmanager
    def _changing(self) -> Iterator[Connection]:
        with self._database.guard:
            if self.path is None:
                with suppress(OSError):  # saving says what is wrong with the folder
                    unnamed_folder().mkdir(parents=True, exist_ok=True)
                name = f"{datetime.now():%Y-%m-%d-%H%M}-{uuid.uuid4().hex[:8]}{SUFFIX}"
                self.save_as(unnamed_folder() / name)
            with self._database.transaction() as connection:
                yield connection

    def _record(self, description: str, before: Change, after: Change) -> None:
        with self._database.guard:
            with self._changing() as connection:
                history.record(connection, description, before, after)
            self._remember(after)

    def _travel(self, redo: bool) -> Step | None:
        with self._database.guard:
            with self._database.transaction() as connection:
                step = history.travel(connection, redo)
            if step:
                self._remember(step.change)
        return step

    def _remember(self, change: Change) -> None:
        self._judgements.update(change.judgements)
        self._labels.update(change.labels)
        self._table.mark(change.judgements)

    def _is_reviewers(self, entry: Entry) -> bool:
        return entry.manual or entry.id in self._judgements

    def _numbered(self, entries: Sequence[Entry], source: int) -> list[Entry]:
        first = self.entries[-1].id + 1 if self.entries else 1
        return [Entry(e.id or id, source, *e[2:]) for id, e in enumerate(entries, first)]

    def _seen_from(self, review: Path, run: RunRecord) -> RunRecord:
        """The record as a review at another place needs it."""
        present = (str(path) for path in run_files.places(run, self.path) if os.path.isfile(path))
        path = run.path if os.path.isfile(run.path) else next(present, run.path)
        return run._replace(path=path, relative_path=run_files.relative(path, review))


def _put_runs(connection: Connection, *runs: RunRecord) -> None:
    connection.executemany("REPLACE INTO runs VALUES (?, ?, ?, ?, ?, ?)", runs)


def _put_settings(connection: Connection, settings: Mapping[str, object]) -> None:
    rows = [(name, json.dumps(value)) for name, value in settings.items()]
    connection.executemany("REPLACE INTO settings VALUES (?, ?)", rows)


def _put_source(connection: Connection, id: int, source: Source) -> None:
    connection.execute("REPLACE INTO sources VALUES (?, ?, ?, ?, ?, ?, ?)", (id, *source))
