"""Search every fragment spectrum of a run against a library."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import NamedTuple

from spectraview.engine.library.library import Library
from spectraview.engine.library.spectrum import Account, Options, accounts
from spectraview.engine.search.spectrum import why_unsearchable
from spectraview.errors import InputError
from spectraview.model.match import Match, as_matches
from spectraview.model.run import Run
from spectraview.model.spectrum import SpectrumInfo
from spectraview.peaks.query import prepare
from spectraview.progress import Progress

_BATCH = 32


class Searched(NamedTuple):
    info: SpectrumInfo
    accounts: list[Account]  # best first
    skipped: str = ""  # why it was not searched


@dataclass(frozen=True, slots=True)
class RunResult:
    """Plain values with no q-values: `confidence.assign_confidence` gives those."""

    file: str
    spectra: tuple[Searched, ...]  # those with a candidate
    notes: tuple[str, ...] = ()


def search_run(
    run: Run,
    library: Library,
    *,
    top: int = 1,
    single: bool = False,
    threads: int = 1,
    filter: str = "fragments",
    progress: Progress | None = None,
    provisional: Callable[[list[Match]], None] | None = None,
) -> RunResult:
    """The result is the same on any number of threads.

    `provisional` is called on this thread, batch by batch, with the targets that convince.
    """
    options, progress = Options(top, single, filter), progress or Progress()
    infos = [info for info in run.infos if info.ms_level == 2]

    def search(start: int) -> list[Searched]:
        return [
            _search(run, info, library, options, progress) for info in infos[start : start + _BATCH]
        ]

    done: list[Searched] = []
    # Threads only help the de novo filter: the rest is many small steps that hold the GIL.
    workers = ThreadPoolExecutor(max(threads, 1) if filter == "denovo" else 1, "library")
    try:
        for batch in workers.map(search, range(0, len(infos), _BATCH)):
            done += batch
            if provisional:
                provisional(list(_convincing(run.name, batch)))
            progress.update(len(done) / len(infos), "Searching the library")
    finally:
        workers.shutdown(cancel_futures=True)
    found = tuple(one for one in done if one.accounts)
    return RunResult(run.name, found, tuple(_notes(run.name, done)))


def _search(
    run: Run, info: SpectrumInfo, library: Library, options: Options, progress: Progress
) -> Searched:
    progress.check()
    try:
        query = prepare(run, info.index, library.settings)
    except InputError as error:
        return Searched(info, [], f"they cannot be read: {error.cause}")
    if reason := why_unsearchable(query):
        return Searched(info, [], reason)
    return Searched(info, accounts(query, library, options, progress))


def _convincing(file: str, batch: Sequence[Searched]) -> Iterator[Match]:
    for info, found, _ in batch:
        matches = as_matches(file, info, [account.convincing for account in found[:1]])
        yield from (match for match in matches if not match.decoy and (match.score or 0) > 0)


def _notes(name: str, done: Sequence[Searched]) -> Iterator[str]:
    if not done:
        yield f"{name} has no MS2 spectra"
    for reason, count in Counter(one.skipped for one in done if one.skipped).most_common(5):
        yield f"{name}: {count} of {len(done)} spectra were not searched: {reason}"
