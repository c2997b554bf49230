"""The annotation and engine settings in force."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from spectraview.chem.tolerance import Tolerance
from spectraview.gui.state.preferences import Preferences
from spectraview.model.settings import AnnotationSettings, EngineSettings
from spectraview.review.settings import from_json, to_json


class Settings(QObject):
    """Remembered, except what belongs to one instrument: fragment tolerance and ion series."""

    annotation_changed = Signal()
    engine_changed = Signal()

    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self._preferences = preferences
        self.annotation = from_json(AnnotationSettings, preferences.get("annotation", {}))
        self.engine = from_json(EngineSettings, preferences.get("engine", {}))

    def set_annotation(self, settings: AnnotationSettings) -> None:
        if settings != self.annotation:
            self.annotation = settings
            lasting = replace(settings, tolerance=None, series=None)
            self._preferences.set("annotation", to_json(lasting))
            self.annotation_changed.emit()

    def set_engine(self, settings: EngineSettings) -> None:
        if settings != self.engine:
            self.engine = settings
            self._preferences.set("engine", to_json(replace(settings, fragment_tolerance=None)))
            self.engine_changed.emit()

    def set_tolerance(self, tolerance: Tolerance | None) -> None:
        """The fragment tolerance of picture and engines alike. None: chosen from the data."""
        self.set_annotation(replace(self.annotation, tolerance=tolerance))
        self.set_engine(replace(self.engine, fragment_tolerance=tolerance))
