"""Find, read and write peptide-spectrum matches."""

from __future__ import annotations

import logging
import os
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path

from spectraview.api.settings import Settings, for_engine
from spectraview.api.sources import File, Files, open_run, paths, warn
from spectraview.engine.batch.jobs import DenovoJob, Job, search_job
from spectraview.engine.batch.runner import run_batch
from spectraview.errors import InputError
from spectraview.formats import identifications, match_output
from spectraview.formats.linking import link
from spectraview.model.match import Match

_log = logging.getLogger("spectraview")


def denovo(
    files: Files,
    *,
    pairs: bool = False,
    method: str = "learned",
    top: int = 1,
    scans: Iterable[int] = (),
    settings: Settings | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
) -> list[Match]:
    """Sequence every MS2 spectrum, or those of `scans`, without a database."""
    job = DenovoJob(
        settings=for_engine(settings),
        top=top,
        pairs=pairs,
        method=None if method == "learned" else method,
        average=bool(settings and settings.average),
        scans=tuple(scans),
    )
    return _matches(job, files, threads, scheduler)


def search(
    files: Files,
    *,
    fasta: Files = (),
    library: Files = (),
    single: bool = False,
    top: int = 1,
    filter: str = "fragments",
    score: str | None = None,
    disulfide: bool = False,
    settings: Settings | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
) -> list[Match]:
    """Search against proteins or a library. The q-values are pooled; decoys are in the list."""
    job = search_job(
        for_engine(settings),
        paths(fasta),
        paths(library),
        top=top,
        single=single,
        filter=filter,
        score=score,
        disulfide=disulfide,
    )
    return _matches(job, files, threads, scheduler)


def read_matches(file: File, *, spectra: Files = ()) -> list[Match]:
    """Any engine's identifications, linked to `spectra` if those are given."""
    found = identifications.read_matches(Path(file))
    warn(found.problems)
    with ExitStack() as stack:
        runs = [stack.enter_context(open_run(path)) for path in paths(spectra)]
        matches, reports = link(found.matches, runs) if runs else (found.matches, [])
    for note in (*found.notes, *reports):
        _log.info("%s", note)
    return matches


def write_matches(matches: Sequence[Match], file: File) -> None:
    """The results table or, for a name that ends in .mzTab or .csv, that format."""
    match_output.write_matches(list(matches), Path(file))


def _matches(job: Job, files: Files, threads: int | None, scheduler: str | None) -> list[Match]:
    if job.top < 1 or (threads is not None and threads < 1):
        raise InputError("top and threads must be at least 1")
    threads = threads or os.cpu_count() or 1
    with run_batch(job, paths(files), threads=threads, scheduler=scheduler, say=_say) as outcome:
        warn(outcome.failures)
        return outcome.matches


def _say(note: str) -> None:
    if note.startswith("warning: "):
        warn([note.removeprefix("warning: ")])
    else:
        _log.info("%s", note)
