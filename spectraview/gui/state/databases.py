"""The proteins and the spectral library that spectra are searched against."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from spectraview.gui.jobs import Jobs
from spectraview.gui.state.messages import Messages
from spectraview.gui.state.settings import Settings
from spectraview.gui.state.warmup import Warmup
from spectraview.model.settings import EngineSettings
from spectraview.progress import Progress

if TYPE_CHECKING:
    from spectraview.engine.search.database import Database


class Proteins(QObject):
    """`database` is None until `paths` have been indexed with the settings in force."""

    changed = Signal()

    def __init__(self, jobs: Jobs, messages: Messages, settings: Settings, warmup: Warmup) -> None:
        super().__init__()
        self.paths: tuple[Path, ...] = ()
        self.database: Database | None = None
        self._messages = messages
        self._settings = settings
        self._warmup = warmup
        self._worker = jobs.worker("indexing")
        settings.engine_changed.connect(self._index)
        warmup.changed.connect(self._index)

    def add(self, path: Path) -> None:
        if path not in self.paths:
            self.paths += (path,)
            self._index()

    def clear(self) -> None:
        self.paths = ()
        self._index()

    def _index(self) -> None:
        self._worker.cancel()
        self._set(None)
        if self.paths and not self._warmup.running:
            work = partial(_open, self.paths, replace(self._settings.engine))
            self._worker.submit(work, self._set, f"Indexing {self.paths[-1].name}")

    def _set(self, database: Database | None) -> None:
        self.database = database
        self.changed.emit()


def _open(paths: tuple[Path, ...], settings: EngineSettings, progress: Progress) -> Database:
    from spectraview.engine.search.database import open_database

    return open_database(paths, settings, progress)
