"""The annotation and engine settings in force."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from spectraview.chem.tolerance import Tolerance
from spectraview.model.settings import AnnotationSettings, EngineSettings


class Settings(QObject):
    annotation_changed = Signal()
    engine_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.annotation = AnnotationSettings()
        self.engine = EngineSettings()

    def set_annotation(self, settings: AnnotationSettings) -> None:
        if settings != self.annotation:
            self.annotation = settings
            self.annotation_changed.emit()

    def set_engine(self, settings: EngineSettings) -> None:
        if settings != self.engine:
            self.engine = settings
            self.engine_changed.emit()

    def set_tolerance(self, tolerance: Tolerance | None) -> None:
        """The fragment tolerance of picture and engines alike. None: chosen from the data."""
        self.set_annotation(replace(self.annotation, tolerance=tolerance))
        self.set_engine(replace(self.engine, fragment_tolerance=tolerance))
