"""Do a job to many runs and pool what it finds."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from spectraview.engine.batch.checkpoints import Checkpoints
from spectraview.engine.batch.cluster import on_cluster
from spectraview.engine.batch.jobs import Found, Job
from spectraview.engine.batch.task import find_in
from spectraview.errors import InputError, warning_lines
from spectraview.formats.runs import start_run
from spectraview.model.match import Match
from spectraview.progress import Progress


class Outcome(NamedTuple):
    matches: list[Match]  # in the order of the files given
    results: list[Any]  # the job's own, for each run that worked
    failures: list[InputError]  # one for each run that did not


@contextmanager
def run_batch(
    job: Job,
    files: Sequence[str | Path],
    *,
    threads: int = 1,
    scheduler: str | None = None,
    say: Callable[[str], None] = lambda note: None,
    progress: Progress | None = None,
) -> Iterator[Outcome]:
    """Store the outcome inside the block: finished runs are kept for resuming until it ends well.

    A bad run does not stop the others. If no run is good, the first one's error is raised.
    """
    paths, progress = _distinct(files), progress or Progress()
    checkpoints = Checkpoints(job, paths)
    done: dict[Path, Found | InputError] = {}
    for path in paths:
        if stored := checkpoints.load(path):
            say(f"{path.name}: resumed from an earlier, unfinished batch")
        if settled := stored or _unopenable(path):
            done[path] = settled
    if todo := [path for path in paths if path not in done]:
        work = (
            partial(on_cluster, scheduler=scheduler)
            if scheduler
            else partial(_here, threads=threads)
        )
        for path, outcome in work(job, todo, say=say, progress=progress):
            done[path] = outcome
            if isinstance(outcome, Found) and len(paths) > 1:
                checkpoints.save(path, outcome)

    found = [one for path in paths if isinstance(one := done[path], Found)]
    failures = [one for path in paths if isinstance(one := done[path], InputError)]
    if not found:
        for failure in failures[1:]:
            say(str(failure))
        raise failures[0]
    results = [one.result for one in found]
    matches, notes = job.pool(results)
    for note in (*(note for one in found for note in one.notes), *notes):
        say(note)
    yield Outcome(matches, results, failures)
    if not failures:  # otherwise a second try needs to do only the mended files
        checkpoints.discard()


def _distinct(files: Sequence[str | Path]) -> list[Path]:
    """A results table knows a run by its name alone, so two runs may not share one."""
    by_name: dict[str, Path] = {}
    for path in map(Path, files):
        if by_name.setdefault(path.name, path).resolve() != path.resolve():
            other = by_name[path.name]
            raise InputError(f"has the same name as {other}: their rows would be mixed up", path)
    if not by_name:
        raise InputError("no spectrum file was given")
    return list(by_name.values())


def _unopenable(path: Path) -> InputError | None:
    """A mistyped name should not cost the time that indexing takes."""
    try:
        start_run(path).close()
    except InputError as error:
        return error
    return None


def _here(
    job: Job, paths: Sequence[Path], threads: int, say: Callable[[str], None], progress: Progress
) -> Iterator[tuple[Path, Found | InputError]]:
    worker = job.start(threads, progress.part(0, 0.1))
    for line in warning_lines(worker.problems):
        say(line)
    for n, path in enumerate(paths):
        name = f"{path.name} ({n + 1} of {len(paths)})" if len(paths) > 1 else path.name
        step = progress.part(0.1 + 0.9 * n / len(paths), 0.1 + 0.9 * (n + 1) / len(paths), name)
        yield path, find_in(path, worker, step)
    progress.update(1)
