"""The proteins and the spectral libraries that spectra are searched against."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from copy import copy
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Generic, Protocol, TypeVar

from PySide6.QtCore import QObject, Signal

from spectraview.gui.jobs import Jobs
from spectraview.gui.state.messages import Messages
from spectraview.gui.state.settings import Settings
from spectraview.gui.state.warmup import Warmup
from spectraview.model.settings import EngineSettings
from spectraview.progress import Progress

if TYPE_CHECKING:
    from spectraview.engine.library.library import Library
    from spectraview.engine.search.database import Database


class _Searchable(Protocol):
    @property
    def problems(self) -> Sequence[object]: ...

    def __len__(self) -> int: ...


T = TypeVar("T", bound=_Searchable)


class Indexed(QObject, Generic[T]):
    """`database` is None until `paths` have been indexed with the settings in force."""

    changed = Signal()

    def __init__(
        self,
        load: Callable[[tuple[Path, ...], EngineSettings, Progress], T],
        jobs: Jobs,
        messages: Messages,
        settings: Settings,
        warmup: Warmup,
        retune: Callable[[T, EngineSettings], T] | None = None,
    ) -> None:
        """`retune` applies other settings where they need no new index."""
        super().__init__()
        self.paths: tuple[Path, ...] = ()
        self.database: T | None = None
        self._good: tuple[Path, ...] = ()  # the last paths that could be indexed
        self._load = load
        self._retune = retune
        self._messages = messages
        self._settings = settings
        self._warmup = warmup
        self._worker = jobs.worker("indexing")
        settings.engine_changed.connect(self._index_again)
        warmup.changed.connect(self._catch_up)

    @property
    def busy(self) -> bool:
        return self._worker.busy

    def add(self, path: Path) -> None:
        if path not in self.paths or self.database is None:
            self.paths = tuple(dict.fromkeys((*self.paths, path)))
            self._index()

    def remove(self, path: Path) -> None:
        if path in self.paths:
            self.paths = tuple(other for other in self.paths if other != path)
            self._good = tuple(other for other in self._good if other != path)
            self._index()

    def clear(self) -> None:
        self.paths = self._good = ()
        self._index()

    def _catch_up(self) -> None:
        if self.paths and self.database is None and not self.busy:
            self._index()

    def _index_again(self) -> None:
        if self._retune and self.database is not None:
            self._set(self._retune(self.database, self._settings.engine))
        elif self.paths:
            self._index()

    def _index(self) -> None:
        self._worker.cancel()
        if self.paths and self._warmup.search_ready:
            work = partial(self._load, self.paths, self._settings.engine)
            self._worker.submit(work, self._ready, f"Indexing {self.paths[-1].name}", self._failed)
        self._set(None)

    def _ready(self, database: T) -> None:
        if self.paths != self._good:
            names = ", ".join(path.name for path in self.paths)
            notes = [f"{len(database):,} peptides", *getattr(database, "notes", ())]
            self._messages.info(f"{names}: {'; '.join(notes)}")
            self._messages.warn_of(database.problems)
        self._good = self.paths
        self._set(database)

    def _failed(self, error: Exception) -> None:
        """A bad new file is dropped and the others stay. If settings are to blame, all stay."""
        if self.paths != self._good:
            self.paths = self._good
            self._index()
        self.changed.emit()
        raise error

    def _set(self, database: T | None) -> None:
        self.database = database
        self.changed.emit()


def load_proteins(
    paths: tuple[Path, ...], settings: EngineSettings, progress: Progress
) -> Database:
    from spectraview.engine.search.database import open_database

    return open_database(paths, settings, progress)


def load_library(paths: tuple[Path, ...], settings: EngineSettings, progress: Progress) -> Library:
    from spectraview.engine.library.library import open_library

    return open_library(paths, settings, progress)


def retuned_library(library: Library, settings: EngineSettings) -> Library:
    """A copy, as the engine thread may be using the old one."""
    retuned = copy(library)
    retuned.settings = settings
    return retuned
