"""The figure that is on screen, and is exported."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QColor

from spectraview.annotation.result import Annotation
from spectraview.figure.content import Figure, LabelEdits
from spectraview.figure.palette import Palette
from spectraview.figure.style import Style
from spectraview.gui import theme
from spectraview.gui.state.annotator import Annotator
from spectraview.gui.state.candidates import Candidates
from spectraview.gui.state.peptides import Peptides
from spectraview.gui.state.runs import Runs
from spectraview.gui.state.selection import Place, Selected, Selection
from spectraview.model.candidate import Hit
from spectraview.model.run import Run

Overlay = Callable[[Figure], Figure]


class Picture(QObject):
    """The annotation with all else that is known of it, passed through each overlay in turn."""

    changed = Signal()
    style_changed = Signal()
    labels_edited = Signal()  # by the user

    def __init__(
        self,
        runs: Runs,
        selection: Selection,
        peptides: Peptides,
        annotator: Annotator,
        candidates: Candidates,
    ) -> None:
        super().__init__()
        self.plain: Figure | None = None  # before the overlays
        self.figure: Figure | None = None
        self.style = Style()
        self._selection = selection
        self._peptides = peptides
        self._annotator = annotator
        self._candidates = candidates
        self._overlays: list[Overlay] = []
        self._edits: dict[Place, LabelEdits] = {}
        annotator.changed.connect(self.refresh)
        annotator.fitted.connect(self._learn)
        # Precursors and candidates come in quick succession, and each would cost a layout.
        self._news = QTimer(self, singleShot=True, interval=60)
        self._news.timeout.connect(self._learn)
        candidates.changed.connect(self._news.start)
        runs.removed.connect(self._forget)

    @property
    def labels(self) -> LabelEdits:
        """What the user did to the labels of the current spectrum."""
        selected = self._selection.current
        return self._edits.get(selected.place, {}) if selected else {}

    @property
    def busy(self) -> bool:
        return self._news.isActive()

    def add_overlay(self, overlay: Overlay) -> None:
        """It may add a mirror, proteins or labels. Call `refresh` when its answer changes."""
        self._overlays.append(overlay)

    def set_style(self, style: Style) -> None:
        if style != self.style:
            self.style = style
            self.style_changed.emit()

    def set_labels(self, edits: LabelEdits) -> None:
        if (selected := self._selection.current) and edits != self.labels:
            self._edits[selected.place] = edits
            self.refresh()

    def edit_label(self, key: str, edit: dict[str, Any] | None) -> None:
        others = {name: kept for name, kept in self.labels.items() if name != key}
        self.set_labels(others | ({key: edit} if edit else {}))
        self.labels_edited.emit()

    def slot_colour(self, slot: int) -> QColor:
        """Of the first, second, ... peptide of a mixture."""
        style = Style(colours=self.style.colours, dark=theme.is_dark())
        return QColor(Palette(style, peptides=2).peptide(slot))

    def refresh(self) -> None:
        selected, annotation = self._selection.current, self._annotator.current
        self.plain = figure = self._known(selected, annotation) if selected and annotation else None
        for overlay in self._overlays:
            figure = figure and overlay(figure)
        self.figure = figure
        self.changed.emit()

    def _learn(self) -> None:
        """Draw again only if the engines have added something to this very annotation."""
        selected, old = self._selection.current, self.plain
        if selected and old and old.annotation.peptides:
            new = self._described(old)
            facts = ("proteins", "confidence", "precursors", "alpha", "cosine")
            if any(getattr(new, name) != getattr(old, name) for name in facts):
                self.refresh()

    def _known(self, selected: Selected, annotation: Annotation) -> Figure:
        figure = Figure(annotation, selected.run.name, raw=selected.stored, edits=self.labels)
        return self._described(figure)

    def _described(self, figure: Figure) -> Figure:
        hits = {hit.peptide: hit for c in reversed(self._candidates.all) for hit in c.hits}
        own = [hits.get(peptide) or Hit(peptide, 0.0) for peptide in figure.annotation.peptides]
        query = self._selection.query
        seen = (*query.precursors, *(e.precursor for e in query.envelopes)) if query else ()
        identified = self._peptides.origin == "identification"  # not by de novo, even if it agrees
        fit = self._annotator.fit if len(own) > 1 else None
        return replace(
            figure,
            alpha=fit.alpha if fit else None,
            cosine=fit.cosine if fit else None,
            proteins=tuple(hit.proteins for hit in own),
            confidence=() if identified else tuple(hit.confidence for hit in own),
            precursors=seen,
        )

    def _forget(self, run: Run) -> None:
        self._edits = {place: kept for place, kept in self._edits.items() if place.run is not run}
