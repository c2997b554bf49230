"""Unnamed reviews that a crash, or a user in a hurry, left behind."""

from __future__ import annotations

from contextlib import closing, suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from spectraview.review.database import Database
from spectraview.review.records import SUFFIX, ReviewError
from spectraview.review.review import unnamed_folder

_HAS_WORK = """SELECT EXISTS (SELECT * FROM judgements WHERE verdict || note || correction != '')
    OR EXISTS (SELECT * FROM labels WHERE edits != '{}')
    OR EXISTS (SELECT * FROM sources WHERE kind = 'search')"""


class Leftover(NamedTuple):
    path: Path
    changed: datetime
    verdicts: int
    runs: tuple[str, ...]


def leftovers() -> list[Leftover]:
    """Newest first, without those that a window has open. Any that hold no work are deleted."""
    found = []
    for path in unnamed_folder().glob(f"[0-9]*{SUFFIX}"):
        with suppress(ReviewError, OSError):
            if leftover := _examine(path):
                found.append(leftover)
            else:
                path.unlink()
    return sorted(found, key=lambda leftover: leftover.changed, reverse=True)


def discard(path: Path) -> None:
    """Delete a leftover, unless a window has taken it up meanwhile."""
    Database.open(path, read_only=False).close()
    try:
        path.unlink()
    except OSError as error:
        raise ReviewError(f"cannot be deleted: {error.strerror}", path) from error


def _examine(path: Path) -> Leftover | None:
    with closing(Database.open(path, read_only=False)) as database:
        if not database.rows(_HAS_WORK)[0][0]:
            return None
        ((verdicts,),) = database.rows("SELECT count(*) FROM judgements WHERE verdict != ''")
        runs = tuple(name for (name,) in database.rows("SELECT DISTINCT name FROM runs"))
    return Leftover(path, datetime.fromtimestamp(path.stat().st_mtime), verdicts, runs)
