"""The jobs that can be done to many runs. Each is a plain value that another machine can take."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from spectraview.errors import InputError
from spectraview.model.match import Match
from spectraview.model.run import Run
from spectraview.model.settings import EngineSettings
from spectraview.progress import Progress

# Each job imports its engine when it starts, so that none waits for the others' libraries.


class Found(NamedTuple):
    """What a job made of one run, before the runs are pooled."""

    result: Any
    notes: tuple[str, ...] = ()


class Worker(NamedTuple):
    """A job with its database loaded."""

    find: Callable[[Run, Progress], Found]
    problems: Sequence[object] = ()  # met while loading


@dataclass(frozen=True, kw_only=True)
class Job(ABC):
    settings: EngineSettings
    sources: tuple[Path, ...] = ()  # FASTA files or libraries
    top: int = 1

    @property
    def about(self) -> dict[str, Any]:
        """What an mzTab file says of the job."""
        return {
            "fixed_mods": self.settings.fixed_mods,
            "variable_mods": self.settings.variable_mods,
            "database": ", ".join(path.name for path in self.sources),
            "score_name": "SpectraView score",
        }

    @abstractmethod
    def start(self, threads: int, progress: Progress) -> Worker: ...

    def pool(self, results: Sequence[Any]) -> tuple[list[Match], list[str]]:
        """The matches of all runs, with error rates where there are any, and notes."""
        return [match for result in results for match in result], []


@dataclass(frozen=True, kw_only=True)
class DenovoJob(Job):
    pairs: bool = False
    method: str | None = None  # a classic one, instead of the learned model
    average: bool = False
    scans: tuple[int, ...] = ()  # empty: all

    def start(self, threads: int, progress: Progress) -> Worker:
        from spectraview.engine.batch.sequencing import sequence_run, sequencer_for

        sequencer = sequencer_for(self.settings, self.top, self.pairs, self.method, self.average)
        return Worker(
            lambda run, step: Found(
                *sequence_run(run, sequencer, self.settings, self.scans, threads, step)
            )
        )


@dataclass(frozen=True, kw_only=True)
class _SearchJob(Job):
    single: bool = False
    filter: str = "fragments"
    rate: float = 0.01  # the error rate that the notes speak of

    def _worker(
        self, search_run: Callable[..., Any], against: Any, threads: int, **more: Any
    ) -> Worker:
        def find(run: Run, progress: Progress) -> Found:
            chosen = {"top": self.top, "single": self.single, "filter": self.filter, **more}
            result = search_run(run, against, threads=threads, progress=progress, **chosen)
            return Found(result, result.notes)

        return Worker(find, against.problems)


@dataclass(frozen=True, kw_only=True)
class DatabaseJob(_SearchJob):
    score: str | None = None

    def start(self, threads: int, progress: Progress) -> Worker:
        from spectraview.engine.search.database import open_database
        from spectraview.engine.search.run import search_run

        database = open_database(self.sources, self.settings, progress)
        return self._worker(search_run, database, threads, score=self.score)

    def pool(self, results: Sequence[Any]) -> tuple[list[Match], list[str]]:
        from spectraview.engine.search.confidence import assign_confidence

        return assign_confidence(results, self.rate)


@dataclass(frozen=True, kw_only=True)
class LibraryJob(_SearchJob):
    def start(self, threads: int, progress: Progress) -> Worker:
        from spectraview.engine.library.library import open_library
        from spectraview.engine.library.run import search_run

        library = open_library(self.sources, self.settings, progress)
        worker = self._worker(search_run, library, threads)
        return worker._replace(problems=[*worker.problems, *library.notes])

    def pool(self, results: Sequence[Any]) -> tuple[list[Match], list[str]]:
        from spectraview.engine.library.confidence import assign_confidence

        return assign_confidence(results, self.rate)


@dataclass(frozen=True, kw_only=True)
class DisulfideJob(Job):
    def start(self, threads: int, progress: Progress) -> Worker:
        from spectraview.engine.disulfide.chains import Chains
        from spectraview.engine.disulfide.search import search_run
        from spectraview.engine.search.proteins import Proteins
        from spectraview.formats.fasta import read_fasta

        fastas = [read_fasta(path) for path in self.sources]
        proteins = Proteins.of(one for fasta in fastas for one in fasta.proteins)
        chains = Chains.of(proteins, self.settings, progress)
        return Worker(
            lambda run, step: Found(
                search_run(run, chains, self.settings, top=self.top, progress=step)
            ),
            [problem for fasta in fastas for problem in fasta.problems],
        )

    def pool(self, results: Sequence[Any]) -> tuple[list[Match], list[str]]:
        from spectraview.engine.disulfide.search import with_q_values

        return with_q_values(super().pool(results)[0]), []


def search_job(
    settings: EngineSettings,
    fasta: Sequence[Path],
    library: Sequence[Path],
    *,
    top: int,
    single: bool,
    filter: str,
    score: str | None,
    disulfide: bool,
    rate: float = 0.01,
) -> Job:
    """The search that these choices ask for. Choices that do not go together are refused."""
    if bool(fasta) == bool(library):
        raise InputError("a search needs either a FASTA or a library")
    if (library or disulfide) and score:
        raise InputError("only an ordinary search of a FASTA can be ranked by another score")
    if disulfide and (library or filter != "fragments"):
        raise InputError("disulfide-linked pairs are searched in a FASTA, with no de novo filter")
    sources = tuple(dict.fromkeys([*fasta, *library]))
    if disulfide:
        return DisulfideJob(settings=settings, sources=sources, top=top)
    kind: Callable[..., Job] = LibraryJob if library else partial(DatabaseJob, score=score)
    return kind(
        settings=settings, sources=sources, top=top, single=single, filter=filter, rate=rate
    )
