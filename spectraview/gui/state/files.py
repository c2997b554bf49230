"""Hands each file that the user opens to whoever reads its kind."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from spectraview.errors import InputError
from spectraview.gui.jobs import Jobs
from spectraview.gui.state.messages import Messages
from spectraview.gui.state.preferences import Preferences
from spectraview.gui.state.runs import Runs
from spectraview.progress import Progress

_MOST_RECENT = 10
_NEED_RUNS = ("review", "identifications")


class Files(QObject):
    """Reviews, and then identifications, wait until the runs opened with them are listed."""

    recent_changed = Signal()

    def __init__(
        self, jobs: Jobs, messages: Messages, preferences: Preferences, runs: Runs
    ) -> None:
        super().__init__()
        self._messages = messages
        self._preferences = preferences
        self._runs = runs
        self._worker = jobs.worker("recognising")
        self._handlers: dict[str, Callable[[Path], None]] = {}

    @property
    def recent(self) -> list[Path]:
        return [Path(p) for p in self._preferences.get("recent", []) if isinstance(p, str)]

    def handle(self, kind: str, handler: Callable[[Path], None]) -> None:
        """`kind` is as `file_kind` names it. The handler is called on the GUI thread."""
        self._handlers[kind] = handler

    def open(self, paths: Iterable[str | Path], remember: bool = True) -> None:
        wanted = list(dict.fromkeys(Path(path).absolute() for path in paths))
        self._worker.append(partial(_kinds, wanted), partial(self._dispatch, remember))

    def remember(self, path: Path) -> None:
        self.set_recent([path, *(other for other in self.recent if other != path)])

    def set_recent(self, paths: list[Path]) -> None:
        self._preferences.set("recent", [str(path) for path in paths[:_MOST_RECENT]])
        self.recent_changed.emit()

    def _dispatch(self, remember: bool, kinds: dict[Path, str | Exception]) -> None:
        for path, kind in kinds.items():
            if isinstance(kind, Exception):
                self._messages.report(kind)
                self.set_recent([other for other in self.recent if other != path])
                continue
            if remember:
                self.remember(path)
            if kind not in _NEED_RUNS:
                self._hand_over(kind, path)
        for late in _NEED_RUNS:
            for path in (path for path, kind in kinds.items() if kind == late):
                self._runs.when_listed(partial(self._hand_over, late, path))

    def _hand_over(self, kind: str, path: Path) -> None:
        try:
            self._handlers[kind](path)
        except Exception as error:  # the other files still open
            self._messages.report(error)


def _kinds(paths: list[Path], _: Progress) -> dict[Path, str | Exception]:
    from spectraview.formats.detect import file_kind

    kinds: dict[Path, str | Exception] = {}
    for path in paths:
        try:
            kinds[path] = file_kind(path)
        except (InputError, OSError) as error:
            kinds[path] = error
    return kinds
