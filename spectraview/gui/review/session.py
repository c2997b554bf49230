"""The review that the window has open, and the slow work on it."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from PySide6.QtCore import QObject, Signal

from spectraview.errors import InputError
from spectraview.gui.review import wording
from spectraview.gui.widgets import counted
from spectraview.gui.workbench import Workbench
from spectraview.model.match import Match
from spectraview.model.run import Run
from spectraview.progress import Progress
from spectraview.review import importing
from spectraview.review.opening import Opened, open_with_runs
from spectraview.review.review import Review

T = TypeVar("T")
Work = Callable[[Review, list[Run], Progress], T]
_MOST_DETAILS = 1000


class _Task(NamedTuple):
    work: Work[Any]
    done: Callable[[Any], None]
    label: str


class Session(QObject):
    """Tasks take turns, each on the review and the runs that are open when it starts."""

    leaving = Signal()  # the review is about to be closed
    replaced = Signal()  # by another review
    file_changed = Signal()  # it has another name
    matches_changed = Signal()
    arrived = Signal()  # after `matches_changed`, if there is something new to look at

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self.review = Review()
        self._runs = bench.runs
        self._messages = bench.messages
        self._worker = bench.jobs.worker("reviewing")
        self._tasks: deque[_Task] = deque()
        self._closed = False
        self._unlinked: list[str] = []  # warnings that opening a run may make untrue
        bench.runs.listed.connect(self._take_up)
        bench.runs.removed.connect(self.matches_changed)

    @property
    def runs(self) -> list[Run]:
        return [run for run in self._runs.all if self._runs.is_listed(run)]

    def run_of(self, id: int | None) -> Run | None:
        return next((run for run in self.runs if id and self.review.id_of(run) == id), None)

    def import_file(self, path: Path) -> None:
        self._add(
            lambda review, runs, progress: importing.import_file(review, path, runs, progress),
            partial(self._imported, path.name),
            f"Importing {path.name}",
        )

    def import_search(self, matches: list[Match], title: str, final: bool = True) -> None:
        """Early results join the list without taking the user there."""
        self._add(
            lambda review, runs, _: importing.import_search(review, title, matches, runs),
            lambda _: self.arrived.emit() if final else None,
            f"Listing the results: {title}",
        )

    def remove_source(self, id: int) -> None:
        asked, name = self.review, self.review.sources[id].name
        self._add(
            lambda review, *_: importing.remove_source(review, id) if review is asked else 0,
            lambda count: self._messages.info(
                f"Removed {counted(count, 'match', 'matches')} of {name}; judged ones stay."
            ),
            f"Removing {name}",
        )

    def link_changed(self) -> None:
        self._add(
            lambda review, runs, progress: [
                report for run in runs for report in importing.link_changed(review, run, progress)
            ],
            lambda reports: (
                self._tell("", importing.Imported(0, 0, reports))
                if reports
                else self._messages.info("No open run has changed since it was reviewed.")
            ),
            "Linking again",
        )

    def open(self, path: Path) -> None:
        if path.resolve() == self.review.path and not self.review.read_only:
            self._messages.info(f"{path.name} is open already.")
            return
        self._add(
            lambda _, runs, progress: open_with_runs(path, runs, progress),
            self._adopt,
            f"Opening {path.name}",
        )

    def start_new(self) -> None:
        self._add(lambda *_: Opened(Review(), [], [], []), self._adopt)

    def save_as(self, path: Path) -> None:
        self._add(lambda review, *_: review.save_as(path), self._saved, f"Saving {path.name}")

    def close(self) -> None:
        if not self._closed:
            self.leaving.emit()
            self._closed = True
            self._tasks.clear()
            self._worker.cancel()
            self.review.close()

    def _add(self, work: Work[T], done: Callable[[T], None], label: str = "") -> None:
        self._tasks.append(_Task(work, done, label))
        if len(self._tasks) == 1:
            self._start()

    def _start(self) -> None:
        if self._tasks and not self._closed:
            task = self._tasks[0]
            work = partial(task.work, self.review, self.runs)
            self._worker.append(work, self._succeeded, task.label, self._failed)

    def _succeeded(self, value: object) -> None:
        try:
            self.matches_changed.emit()
            self._tasks[0].done(value)
        finally:
            self._tasks.popleft()
            self._start()

    def _failed(self, error: Exception) -> None:
        # Cancelled work may have got through all the same, so look again when it has ended.
        self._tasks[0] = _Task(lambda *_: None, lambda _: None, "")
        self._start()
        raise error

    def _saved(self, _: None) -> None:
        self.file_changed.emit()
        self._messages.info(f"Saved as {self.review.path}. Every change is saved as you make it.")

    def _adopt(self, opened: Opened) -> None:
        self.leaving.emit()
        old, self.review = self.review, opened.review
        old.close()
        if old.has_work and not old.named:
            self._messages.info("The unnamed review was kept: see Review ▸ Recover.")
        self.replaced.emit()
        self.file_changed.emit()
        for problem in opened.problems:
            self._messages.warn(str(problem))
        for run in self.runs:
            self._take_up(run)
        for path in opened.paths:
            self._runs.open(path)
        for run in opened.pasted:
            self._runs.add(run)
        self._runs.when_listed(lambda: self._add(lambda *_: None, lambda _: self.arrived.emit()))

    def _take_up(self, run: Run) -> None:
        self._add(partial(_take_up, run), partial(self._taken_up, run))

    def _taken_up(self, run: Run, found: tuple[importing.Imported, bool]) -> None:
        imported, changed = found
        if changed:
            cause = (
                "has changed since it was reviewed, so its matches are not shown on it. "
                "Review ▸ Link changed runs again moves them over where the precursors agree."
            )
            self._messages.warn(str(InputError(cause, run.name)))
        if imported.reports:
            while self._unlinked:
                self._messages.withdrawn.emit(self._unlinked.pop())
            self._imported("", imported)

    def _imported(self, name: str, imported: importing.Imported) -> None:
        self._tell(name, imported)
        self.arrived.emit()

    def _tell(self, name: str, imported: importing.Imported) -> None:
        text = wording.imported(name, imported)
        lost = any(report.linked < report.matches for report in imported.reports)
        if lost:
            self._unlinked.append(text)
        if lost or imported.problems or imported.notes or not imported.reports:
            details = [*imported.reports, *imported.notes, *imported.problems[:_MOST_DETAILS]]
            self._messages.warn(text, details)
        else:
            self._messages.info(text)


def _take_up(
    run: Run, review: Review, runs: list[Run], progress: Progress
) -> tuple[importing.Imported, bool]:
    """What a newly listed run brings, and whether it has changed since it was reviewed."""
    if run not in runs:  # closed meanwhile
        return importing.Imported(0, 0), False
    changed = bool(importing.earlier_versions(review, run))
    if review.read_only:
        return importing.Imported(0, 0), changed
    if not changed:
        importing.import_sequences(review, run)
    return importing.Imported(0, 0, importing.link_waiting(review, runs, progress)), changed
