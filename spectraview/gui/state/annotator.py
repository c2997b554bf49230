"""The selected spectrum, matched against the current peptides."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from spectraview.annotation.matching import annotate
from spectraview.annotation.result import Annotation
from spectraview.errors import InputError
from spectraview.gui.jobs import Jobs
from spectraview.gui.state.messages import Messages
from spectraview.gui.state.peptides import Peptides
from spectraview.gui.state.selection import Selection
from spectraview.gui.state.settings import Settings
from spectraview.gui.state.warmup import Warmup
from spectraview.progress import Progress

if TYPE_CHECKING:
    from spectraview.engine.scores.mixture import MixtureFit

# Up to this many residues times charges, matching takes less time than drawing its result.
_AT_ONCE = 400


class Annotator(QObject):
    """`current` is None only without a spectrum; without peptides it explains no peak.

    `fit` has alpha and the cosine. The first one loads kernels, so it comes later, with `fitted`.
    """

    changed = Signal()
    fitted = Signal()

    def __init__(
        self,
        jobs: Jobs,
        messages: Messages,
        settings: Settings,
        selection: Selection,
        peptides: Peptides,
        warmup: Warmup,
    ) -> None:
        super().__init__()
        self.current: Annotation | None = None
        self.fit: MixtureFit | None = None
        self._model_loaded = False
        self._warmup = warmup
        self._messages = messages
        self._settings = settings
        self._selection = selection
        self._peptides = peptides
        self._worker = jobs.worker("annotating")
        peptides.changed.connect(self._update)  # which every new spectrum brings about
        settings.annotation_changed.connect(self._update)
        warmup.changed.connect(self._update)

    def _update(self) -> None:
        self._worker.cancel()
        selected, peptides = self._selection.current, self._peptides.current
        if selected is None:
            self._show(None)
            return
        spectrum, settings = selected.spectrum, self._settings.annotation
        settings = replace(settings, tolerance=settings.tolerance or selected.chosen.tolerance)
        if sum(len(p) * (p.charge or 1 + len(p) // 8) for p in peptides) > _AT_ONCE:
            self._show(annotate(spectrum, (), settings))
            self._worker.submit(lambda _: annotate(spectrum, peptides, settings), self._show)
            return
        try:
            annotation = annotate(spectrum, peptides, settings)
        except InputError as error:
            self._messages.report(error)
            annotation = annotate(spectrum, (), settings)
        self._show(annotation)

    def _show(self, annotation: Annotation | None) -> None:
        self.current, self.fit = annotation, None
        # Intensities are only predicted for single chains.
        if annotation and annotation.peptides and not annotation.peptides[0].link:
            if self._model_loaded:
                self.fit = _fit(annotation, Progress())
            elif self._warmup.search_ready:
                self._worker.append(partial(_fit, annotation), self._show_fit)
        self.changed.emit()

    def _show_fit(self, fit: MixtureFit) -> None:
        self.fit, self._model_loaded = fit, True
        self.fitted.emit()


def _fit(annotation: Annotation, _: Progress) -> MixtureFit:
    from spectraview.engine.scores.mixture import fit_mixture

    return fit_mixture(annotation.spectrum, annotation.peptides, annotation.tolerance)
