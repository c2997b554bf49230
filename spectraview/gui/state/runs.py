"""The spectrum files that are open."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from spectraview.errors import Cancelled, InputError
from spectraview.formats.runs import FileRun, start_run
from spectraview.gui.jobs import Job, Jobs
from spectraview.gui.state.messages import Messages
from spectraview.model.run import Run
from spectraview.progress import Progress


class Runs(QObject):
    """A run is added as soon as it has spectra to show, and listed while the user works."""

    added = Signal(object)  # Run
    grew = Signal(object)  # Run: it has more `infos`
    listed = Signal(object)  # Run: its `infos` are complete
    asked_again = Signal(object)  # Run
    removed = Signal(object)  # Run

    def __init__(self, jobs: Jobs, messages: Messages) -> None:
        super().__init__()
        self.all: list[Run] = []
        self._jobs = jobs
        self._messages = messages
        self._worker = jobs.worker("opening")
        self._opening: dict[Path, tuple[Job, list[Run]]] = {}
        self._told: dict[Run, int] = {}
        self._when_listed: list[Callable[[], None]] = []
        self._watch = QTimer(self, interval=100)
        self._watch.timeout.connect(self._show_growth)

    def find(self, path: Path) -> Run | None:
        return next((run for run in self.all if run.path.resolve() == path.resolve()), None)

    def is_listed(self, run: Run) -> bool:
        return all(run not in started for _, started in self._opening.values())

    def open(self, path: Path) -> None:
        """A file that is open already is only read again if it has changed."""
        if path in self._opening:
            return
        if (run := self.find(path)) is not None:
            if _is_unchanged(run):
                self.asked_again.emit(run)
                return
            self.close(run)
        started: list[Run] = []  # the worker puts the run here before it lists the spectra
        job = self._worker.append(
            partial(_list_run, path, started),
            lambda _: self._ended(path, None),
            f"Opening {path.name}",
            partial(self._ended, path),
        )
        self._opening[path] = job, started
        self._watch.start()

    def add(self, run: Run) -> None:
        """Take over a run that is completely listed."""
        self._show(run)
        self.listed.emit(run)
        self._told[run] = 0
        self.tell_problems(run)

    def tell_problems(self, run: Run) -> None:
        """Those not yet told. Some only come to light when a spectrum's peaks are read."""
        if run in self._told:
            new = run.problems[self._told[run] :]
            self._told[run] += len(new)
            self._messages.warn_of(new)

    def close(self, run: Run) -> None:
        for job, started in list(self._opening.values()):
            if run in started:
                self._jobs.cancel(job)
        self._remove(run)

    def when_listed(self, then: Callable[[], None]) -> None:
        """Call `then` once every run that was asked for has been listed or has failed."""
        if self._opening:
            self._when_listed.append(then)
        else:
            then()

    def shut_down(self) -> None:
        self._watch.stop()
        for run in self.all:
            run.close()

    def _show(self, run: Run) -> None:
        if run in self.all:
            self.grew.emit(run)
        else:
            self.all.append(run)
            self.added.emit(run)

    def _remove(self, run: Run) -> None:
        if run in self.all:
            self.all.remove(run)
            self._told.pop(run, None)
            self.removed.emit(run)
            run.close()

    def _show_growth(self) -> None:
        for _, started in list(self._opening.values()):
            if started and len(started[0]):
                self._show(started[0])

    def _ended(self, path: Path, error: Exception | None) -> None:
        _, started = self._opening.pop(path)
        if error is None:
            self.add(started[0])
        else:
            for run in started:
                self._remove(run)
            if not isinstance(error, Cancelled):
                self._messages.report(error)
        if not self._opening:
            self._watch.stop()
            waiting, self._when_listed = self._when_listed, []
            for then in waiting:
                then()


def _is_unchanged(run: Run) -> bool:
    try:
        if isinstance(run, FileRun):
            run.check_unchanged()
    except InputError:
        return False
    return True


def _list_run(path: Path, started: list[Run], progress: Progress) -> None:
    run = start_run(path)
    started.append(run)
    try:
        run.list_spectra(progress)
        progress.check()
        if not len(run):
            raise InputError("holds no spectra", path)
    except BaseException:
        run.close()
        raise
