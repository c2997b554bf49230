"""The reviewer's changes, each written together with what undoes it."""

from __future__ import annotations

import json
from collections.abc import Mapping
from datetime import UTC, datetime
from sqlite3 import Connection
from typing import Any, NamedTuple, Self

from spectraview.review.records import Judgement

LabelEdits = Mapping[str, Any]  # JSON values, by label
Place = tuple[int, int]  # a run's id and a position in it


class Change(NamedTuple):
    """The values that one step sets."""

    judgements: Mapping[int, Judgement]  # by match id
    labels: Mapping[Place, LabelEdits]

    def to_json(self) -> str:
        judgements = [[id, *judgement] for id, judgement in self.judgements.items()]
        labels = [[*place, edits] for place, edits in self.labels.items()]
        return json.dumps({"judgements": judgements, "labels": labels}, separators=(",", ":"))

    @classmethod
    def from_json(cls, text: str) -> Self:
        data = json.loads(text)
        return cls(
            {id: Judgement(*values) for id, *values in data["judgements"]},
            {(run, position): edits for run, position, edits in data["labels"]},
        )


class Step(NamedTuple):
    description: str
    change: Change


def record(connection: Connection, description: str, before: Change, after: Change) -> None:
    """Make a change. What was undone can then no longer be redone."""
    connection.execute("DELETE FROM history WHERE undone = 1")
    connection.execute(
        "INSERT INTO history (description, before, after, undone) VALUES (?, ?, ?, 0)",
        (description, before.to_json(), after.to_json()),
    )
    _write(connection, after)


def next_step_query(columns: str, redo: bool) -> str:
    order = "undone = 1 ORDER BY step" if redo else "undone = 0 ORDER BY step DESC"
    return f"SELECT {columns} FROM history WHERE {order} LIMIT 1"


def travel(connection: Connection, redo: bool) -> Step | None:
    """Undo or redo one step, if there is one."""
    columns = f"step, description, {'after' if redo else 'before'}"
    found = connection.execute(next_step_query(columns, redo)).fetchone()
    if found is None:
        return None
    change = Change.from_json(found[2])
    _write(connection, change)
    connection.execute("UPDATE history SET undone = ? WHERE step = ?", (not redo, found[0]))
    return Step(found[1], change)


def _write(connection: Connection, change: Change) -> None:
    now = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    # An emptied judgement keeps its row, which shields its match for as long as history needs it.
    connection.executemany(
        "REPLACE INTO judgements VALUES (?, ?, ?, ?, ?)",
        ((id, *judgement, now) for id, judgement in change.judgements.items()),
    )
    connection.executemany(
        "REPLACE INTO labels VALUES (?, ?, ?)",
        ((*place, json.dumps(dict(edits))) for place, edits in change.labels.items()),
    )
