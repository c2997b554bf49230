"""Spread runs over a Dask cluster, one task a run."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from spectraview.engine.batch.jobs import Found, Job
from spectraview.engine.batch.task import find_in
from spectraview.errors import InputError, warning_lines
from spectraview.progress import Progress
from spectraview.version import __version__

_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.1


def on_cluster(
    job: Job, paths: Sequence[Path], scheduler: str, say: Callable[[str], None], progress: Progress
) -> Iterator[tuple[Path, Found | InputError]]:
    """Each run as it finishes. The scheduler gives a lost worker's runs to another."""
    try:
        import distributed
    except ImportError:
        raise InputError("a cluster needs Dask: install SpectraView's [cluster] extra") from None
    try:
        client = distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers there: {error}", place=scheduler) from None
    job = replace(job, sources=tuple(path.resolve() for path in job.sources))
    with client:
        if not client.nthreads():
            say(f"{scheduler} has no workers yet: waiting for one")
        waiting = {
            path: client.submit(_task, job, path.resolve(), __version__, pure=False)
            for path in paths
        }
        told = False
        while waiting:
            progress.update(1 - len(waiting) / len(paths), f"{len(waiting)} runs on the cluster")
            time.sleep(_POLL_SECONDS)
            for path in [path for path, future in waiting.items() if future.done()]:
                try:
                    outcome, loading = waiting.pop(path).result()
                except distributed.KilledWorker:
                    outcome, loading = InputError("every worker that took it died", path), []
                except (distributed.CancelledError, OSError) as error:
                    raise InputError(f"the cluster was lost: {error}", place=scheduler) from None
                for line in () if told else loading:
                    say(line)
                told = told or bool(loading)
                yield path, outcome


def _task(job: Job, path: Path, version: str) -> tuple[Found | InputError, list[str]]:
    if version != __version__:
        raise InputError(f"a worker has SpectraView {__version__}, and this is {version}")
    worker = job.start(1, Progress())  # a Dask worker runs one task for each of its threads
    return find_in(path, worker, Progress()), warning_lines(worker.problems)
