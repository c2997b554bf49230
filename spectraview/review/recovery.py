"""Unnamed reviews that a crash, or a user in a hurry, left behind."""

from __future__ import annotations

from contextlib import closing, suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from spectraview.review.database import Database
from spectraview.review.lock import lock_path
from spectraview.review.records import SUFFIX, ReviewError
from spectraview.review.review import unnamed_folder

_JUDGED = "SELECT count(*) FROM judgements WHERE verdict || note || correction != ''"
_OTHER_WORK = (
    "SELECT 1 FROM labels WHERE edits != '{}' UNION SELECT 1 FROM sources WHERE kind = 'search'"
)
_OTHER_WORK_KEPT = timedelta(days=30)


class Leftover(NamedTuple):
    path: Path
    changed: datetime
    judged: int  # matches with a verdict, a note or a correction
    runs: tuple[str, ...]
    crashed: bool


def leftovers() -> list[Leftover]:
    """Newest first, without those that a window has open.

    Those with no work are deleted, and after a month those with only search results or labels.
    """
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
    crashed = lock_path(path).exists()
    with closing(Database.open(path, read_only=False)) as database:
        ((judged,),) = database.rows(_JUDGED)
        changed = datetime.fromtimestamp(path.stat().st_mtime)
        recent = datetime.now() - changed < _OTHER_WORK_KEPT
        if not judged and not (recent and database.rows(_OTHER_WORK)):
            return None
        runs = tuple(name for (name,) in database.rows("SELECT DISTINCT name FROM runs"))
    return Leftover(path, changed, judged, runs, crashed)
