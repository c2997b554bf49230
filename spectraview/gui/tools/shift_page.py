"""What is this shift? Proposals that one click applies."""

from __future__ import annotations

from functools import partial

from PySide6.QtWidgets import QSpinBox

from spectraview.chem.peptide import Peptide
from spectraview.engine.inspection.alignment import MAX_SHIFTS, PeakAlignment, align_spectra
from spectraview.engine.inspection.residual import residual_query
from spectraview.engine.inspection.shift_search import Shift
from spectraview.engine.inspection.shifts import ShiftReport, explain_shift
from spectraview.gui.tools.page import Page, Table
from spectraview.gui.tools.reference import Pin, SubjectBox, fragment_query
from spectraview.gui.widgets import column, row, signed
from spectraview.gui.workbench import Workbench
from spectraview.model.spectrum import Spectrum


class ShiftPage(Page):
    def __init__(self, bench: Workbench, pin: Pin) -> None:
        super().__init__(bench, "shifts")
        self._outcomes: list[tuple[Peptide, ...]] = []  # what each row makes of the editor
        self._applying = False
        self.subject = SubjectBox(bench, pin)
        self.count = QSpinBox(prefix="up to ", suffix=" shifts")
        self.count.setAccessibleName("Most shifts")
        self.count.setRange(1, MAX_SHIFTS)
        self.count.setValue(2)
        self.table = Table("Shifts", "Change", ">Mass", "Peaks allow", ">Ions", ">Gain", "Peptide")
        controls = row(self.subject, self.count, self.status)
        controls.setStretch(2, 1)
        self.setLayout(column(controls, self.table, margin=4))
        self.setFocusProxy(self.table)
        self.table.chosen.connect(self._apply)
        for signal in (self.subject.activated, self.count.valueChanged, pin.changed):
            signal.connect(self.follow)
        bench.selection.query_changed.connect(self.follow)
        bench.peptides.changed.connect(self._peptides_changed)

    def forget(self) -> None:
        self._outcomes = []
        self.table.fill([])

    def work_out(self) -> None:
        bench, count = self.bench, self.count.value()
        (_, other, slot), query = self.subject.subject(), fragment_query(bench)
        if isinstance(other, Spectrum):
            self.ask(partial(align_spectra, query, other, count), self._show_alignment, "Aligning")
        elif other:
            peptides, annotation = bench.peptides.current, bench.annotator.current
            partners = [n for n in range(1, len(peptides) + 1) if slot and n != slot]
            if partners and annotation:  # their peaks and precursors are no evidence for a shift
                query = residual_query(query, annotation, partners)
            work = partial(explain_shift, query, other, bench.settings.engine, count)
            around = (peptides[: slot - 1], peptides[slot:]) if slot else ((), ())
            self.ask(work, partial(self._show, *around), "Aligning")

    def _show(
        self, before: tuple[Peptide, ...], after: tuple[Peptide, ...], report: ShiftReport
    ) -> None:
        self._outcomes = [(*before, one.peptide, *after) for one in report.proposals]
        self.table.fill(
            (
                ", ".join(_change(report.peptide, shift) for shift in one.shifts)
                + (f" (precursor on isotope {one.isotope})" if one.isotope else ""),
                ", ".join(signed(shift.mass, 3) for shift in one.shifts),
                ", ".join(_span(report.peptide, shift) for shift in one.shifts),
                str(one.shared),
                f"{one.gain:.0f}",
                str(one.peptide),
            )
            for one in report.proposals
        )
        facts = [f"{report.shared} b and y ions match", report.note]
        if report.difference is not None:
            facts.insert(0, f"Precursor {signed(report.difference, 3)} Da")
        advice = "Click a row to apply it." if report.proposals else "No shift explains more."
        self.status.say(f"{'; '.join(filter(None, facts))}. {advice}")

    def _show_alignment(self, found: list[PeakAlignment]) -> None:
        unshifted, *shifted = found
        self.table.fill(
            (
                ", ".join(shift.name or "unknown" for shift in one.shifts),
                ", ".join(signed(shift.mass, 3) for shift in one.shifts),
                ", ".join(f"from m/z {shift.mz:.2f}" for shift in one.shifts),
                str(one.shared),
                str(one.shared - unshifted.shared),
                "",
            )
            for one in shifted
        )
        verdict = "" if shifted else " No shift brings more together."
        self.status.say(f"{unshifted.shared} of the strong peaks are shared as they are.{verdict}")

    def _apply(self, number: int) -> None:
        for peptides in self._outcomes[number : number + 1]:
            self._applying = True
            self.bench.peptides.edit(peptides)
            self._applying = False

    def _peptides_changed(self) -> None:
        """The list stays while its own rows are tried."""
        if not self._applying:
            self.follow()


def _residue(peptide: Peptide, at: int) -> str:
    return f"{peptide.sequence[at]}{at + 1}"


def _change(peptide: Peptide, shift: Shift) -> str:
    return f"{_residue(peptide, shift.residue)}: {shift.name or 'unknown'}"


def _span(peptide: Peptide, shift: Shift) -> str:
    return "–".join(_residue(peptide, at) for at in dict.fromkeys(shift.span))
