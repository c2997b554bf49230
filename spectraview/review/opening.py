"""Open a review for work, with the runs that it refers to."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from spectraview.errors import InputError
from spectraview.model.run import Run
from spectraview.progress import Progress
from spectraview.review.records import ReadOnlyError, ReviewError
from spectraview.review.review import Review
from spectraview.review.run_files import ChangedRunError, locate
from spectraview.review.selection import open_recorded


class Opened(NamedTuple):
    review: Review
    paths: list[Path]  # of the runs to open
    pasted: list[Run]  # the runs that the review holds itself
    problems: list[InputError]


def open_with_runs(path: Path, open_runs: Iterable[Run], progress: Progress) -> Opened:
    """A review that cannot be changed is opened for reading, and `problems` says why."""
    try:
        opened = Opened(Review.open(path), [], [], [])
    except ReadOnlyError as error:
        advice = (
            f"{error.cause}. It is shown for reading; save it under another name to work on it."
        )
        opened = Opened(Review.open(path, read_only=True), [], [], [ReviewError(advice, path.name)])
    try:
        _find_runs(opened, open_runs, progress)
    except BaseException:
        opened.review.close()
        raise
    return opened


def _find_runs(opened: Opened, open_runs: Iterable[Run], progress: Progress) -> None:
    review = opened.review
    present = {review.attach(run).id for run in open_runs}
    wanted = [record for record in review.used_runs() if record.id not in present]
    for done, record in enumerate(wanted):
        progress.update(done / len(wanted), f"Looking for {record.name}")
        try:
            if record.pasted:
                opened.pasted.append(open_recorded(review, record))
            else:
                opened.paths.append(locate(record, review.path))
        except ChangedRunError as error:  # its matches can be linked again once it is open
            opened.paths.append(Path(error.file))
        except InputError as error:
            opened.problems.append(error)
    progress.check()
