"""Show the spectrum without the peaks of its peptides, and ask the engines about what is left."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from spectraview.annotation.matching import annotate
from spectraview.annotation.result import Annotation
from spectraview.chem.peptide import Peptide
from spectraview.chem.proforma import format_peptides
from spectraview.engine.inspection.residual import residual_query, residual_spectrum
from spectraview.errors import InputError
from spectraview.figure.content import Figure
from spectraview.gui.tools.reference import fragment_query
from spectraview.gui.workbench import Workbench
from spectraview.model.settings import AnnotationSettings


class ResidualView(QObject):
    """Whatever is picked or typed meanwhile is matched against the residual, and on leaving the
    view it joins the peptides that were taken out.
    """

    changed = Signal()

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self.taken: tuple[Peptide, ...] = ()
        self._kept: tuple[Peptide, ...] = ()  # their peaks stay, even those that are shared
        self._bench = bench
        self._made: tuple[Annotation, Annotation] | None = None  # of the whole, and of the rest
        bench.picture.add_overlay(self._overlay)
        bench.selection.moved.connect(self._drop)

    def take_out(self, slot: int | None = None) -> None:
        """One peptide, from 1, or all of them."""
        self.leave()
        peptides = self._annotated()
        if len(peptides) < (slot or 1):
            raise InputError(f"There is no {'second ' * (slot == 2)}peptide to take out.")
        whole = slot is None or peptides[0].link  # linked chains are one ion
        self.taken = peptides if whole else (peptides[(slot or 1) - 1],)
        self._kept = tuple(peptide for peptide in peptides if peptide not in self.taken)
        self._announce()

    def leave(self) -> None:
        if not (taken := self.taken):
            return
        bench, joined = self._bench, (*taken, *self._others())
        self._drop()
        if not set(joined) <= set(self._annotated()):
            bench.peptides.edit(joined)
        if bench.candidates.query is not bench.selection.query:
            bench.candidates.ask(bench.selection.query)
            bench.messages.info("The candidates are for the whole spectrum again.")

    def send(self) -> None:
        """The candidate list then holds answers for the residual."""
        query = fragment_query(self._bench)
        if not self.taken:
            self.take_out()
        if annotation := self._bench.annotator.current:
            left = residual_query(query, *self._taken_from(annotation))
            self._bench.candidates.ask(left)
            ions = ", ".join(f"m/z {precursor.mz:.4f}" for precursor in left.precursors)
            self._bench.messages.info(
                f"The candidates are for the residual{ions and ' at '}{ions}. "
                "Pick one, then press X to see both peptides."
            )

    def _annotated(self) -> tuple[Peptide, ...]:
        """Unlike the editor's peptides, these always have their charge."""
        annotation = self._bench.annotator.current
        return annotation.peptides if annotation else ()

    def _others(self) -> tuple[Peptide, ...]:
        return tuple(peptide for peptide in self._annotated() if peptide not in self.taken)

    def _drop(self) -> None:
        if self.taken:
            self.taken = ()
            self._announce()

    def _announce(self) -> None:
        self._made = None
        self.changed.emit()
        self._bench.picture.refresh()

    def _settings(self, shown: Annotation) -> AnnotationSettings:
        return replace(self._bench.settings.annotation, tolerance=shown.tolerance)

    def _taken_from(self, shown: Annotation) -> tuple[Annotation, range]:
        both = annotate(shown.spectrum, (*self.taken, *self._kept), self._settings(shown))
        return both, range(1, len(self.taken) + 1)

    def _overlay(self, figure: Figure) -> Figure:
        if not self.taken:
            return figure
        shown = figure.annotation
        if not self._made or self._made[0] is not shown:
            left = residual_spectrum(*self._taken_from(shown))
            self._made = shown, annotate(left, self._others(), self._settings(shown))
        caption = f"Without {format_peptides(self.taken)}"
        return Figure(
            self._made[1],
            figure.file,
            precursors=figure.precursors,
            caption=caption,
            edits=figure.edits,
        )
