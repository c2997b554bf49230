"""The lower half of the figure: a prediction, a library entry, a pinned scan or a rival."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Literal

from PySide6.QtCore import QObject, Signal

from spectraview.annotation.matching import annotate
from spectraview.annotation.result import Annotation
from spectraview.chem.peptide import Peptide
from spectraview.chem.proforma import format_peptides
from spectraview.errors import InputError
from spectraview.figure.content import Figure, Mirror
from spectraview.gui.jobs import Work
from spectraview.gui.tools.reference import Pin
from spectraview.gui.workbench import Workbench
from spectraview.model.settings import AnnotationSettings
from spectraview.model.spectrum import Spectrum
from spectraview.progress import Progress

Mode = Literal["off", "predicted", "library", "pinned", "candidate"]


class Mirroring(QObject):
    """The mode lasts from spectrum to spectrum; a rival candidate gives way to the prediction."""

    changed = Signal()

    def __init__(self, bench: Workbench, pin: Pin) -> None:
        super().__init__()
        self.mode: Mode = "off"
        self._bench, self._pin = bench, pin
        self._rival: tuple[Peptide, ...] = ()
        self._asked: Annotation | None = None
        self._mirror: Mirror | None = None
        self._worker = bench.jobs.worker("mirror")
        bench.picture.add_overlay(self._overlay)
        bench.selection.moved.connect(self._leave_rival)
        bench.library.changed.connect(self._renew)
        bench.warmup.changed.connect(self._renew)
        pin.changed.connect(partial(self.set_mode, "pinned"))

    def set_mode(self, mode: Mode) -> None:
        self.mode, self._asked = mode, None
        self._worker.cancel()
        self.changed.emit()
        self._bench.picture.refresh()

    def next_rival(self) -> None:
        """Each other candidate in turn, and then none."""
        bench = self._bench
        listed = dict.fromkeys(candidate.peptides for candidate in bench.candidates.all)
        rivals = [peptides for peptides in listed if peptides != bench.peptides.current]
        if not rivals:
            raise InputError("There is no other candidate.")
        going = self.mode == "candidate" and self._rival in rivals
        following = rivals[rivals.index(self._rival) + 1 :] if going else rivals
        self._rival = following[0] if following else ()
        self.set_mode("candidate" if following else "off")

    def _leave_rival(self) -> None:
        if self.mode == "candidate":
            self.set_mode("predicted")

    def _renew(self) -> None:
        if self.mode != "off":
            self.set_mode(self.mode)

    def _overlay(self, figure: Figure) -> Figure:
        shown = figure.annotation
        if self.mode == "off":
            return figure
        if shown is not self._asked:
            self._asked = shown
            self._worker.cancel()
            try:
                self._worker.submit(
                    self._work(shown), self._show, failed=partial(self._failed, shown)
                )
                self._mirror = _blank(shown, "")  # keeps the layout from jumping meanwhile
            except InputError as error:
                self._mirror = _blank(shown, str(error))
        return replace(figure, mirror=self._mirror)

    def _work(self, shown: Annotation) -> Work[Mirror]:
        bench = self._bench
        against = partial(_against, shown, bench.settings.annotation)
        if self.mode == "pinned":
            if not (pinned := self._pin.current):
                raise InputError("Pin a spectrum with Shift+M")
            selected = bench.selection.current
            elsewhere = "" if selected and selected.run.name == pinned.file else f"{pinned.file}, "
            title = elsewhere + pinned.spectrum.info.label
            return partial(against, pinned.spectrum, title, pinned.peptides)
        if not (shown.peptides or self.mode == "candidate"):
            raise InputError("No peptide to compare with")
        if self.mode == "library":
            if bench.library.database is None:
                raise InputError("No spectral library is open")
            entry = next(filter(None, map(bench.library.database.entry_for, shown.peptides)), None)
            if entry is None:
                raise InputError("The library does not have this peptide")
            return partial(against, entry.spectrum, "Library", entry.peptides)
        if bench.warmup.running:
            raise InputError("Preparing the engine…")
        return partial(_predicted, shown, self._rival if self.mode == "candidate" else ())

    def _show(self, mirror: Mirror) -> None:
        self._mirror = mirror
        self._bench.picture.refresh()

    def _failed(self, shown: Annotation, error: Exception) -> None:
        if not isinstance(error, InputError):
            raise error
        self._show(_blank(shown, str(error)))


def _blank(shown: Annotation, why: str) -> Mirror:
    spectrum = shown.spectrum
    empty = Spectrum(spectrum.info, spectrum.mz[:0], spectrum.intensity[:0])
    return Mirror(annotate(empty, (), AnnotationSettings(tolerance=shown.tolerance)), why)


def _predicted(shown: Annotation, peptides: Sequence[Peptide], _: Progress) -> Mirror:
    from spectraview.engine.inspection.mirror import predicted_mirror

    return Mirror(*predicted_mirror(shown, peptides))


def _against(
    shown: Annotation,
    settings: AnnotationSettings,
    other: Spectrum,
    title: str,
    peptides: Sequence[Peptide],
    _: Progress,
) -> Mirror:
    from spectraview.engine.inspection.mirror import spectrum_mirror

    title = f"{title}: {format_peptides(peptides)}" if peptides else title
    return Mirror(*spectrum_mirror(shown, other, title, peptides, settings))
