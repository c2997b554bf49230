"""A job on one run."""

from __future__ import annotations

from pathlib import Path

from spectraview.engine.batch.jobs import Found, Worker
from spectraview.errors import InputError, warning_lines
from spectraview.formats.runs import open_run
from spectraview.progress import Progress


def find_in(path: Path, worker: Worker, progress: Progress) -> Found | InputError:
    """A run that cannot be used gives its error as the answer, so that the others go on."""
    try:
        with open_run(path, progress.part(0, 0.05)) as run:
            found = worker.find(run, progress.part(0.05, 1))
            run.check_unchanged()
    except InputError as error:
        return InputError(error.cause, error.file or path, error.place)
    return found._replace(notes=(*warning_lines(run.problems), *found.notes))
