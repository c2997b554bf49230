"""The ruler's panel: measured steps, the tag that they spell, and where the proteins have it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from PySide6.QtWidgets import QComboBox

from spectraview.chem.tolerance import Tolerance
from spectraview.engine.inspection.ruler import Fit, complements, fits, highest_charge
from spectraview.engine.inspection.tags import Series, Tag, TagHits, look_up, tag_peptide
from spectraview.errors import InputError
from spectraview.gui import theme
from spectraview.gui.canvas.canvas import SpectrumCanvas
from spectraview.gui.jobs import Work
from spectraview.gui.tools.page import Page, Table
from spectraview.gui.tools.reference import fragment_query, open_proteins
from spectraview.gui.tools.ruler_tool import Mark, RulerTool, Span
from spectraview.gui.widgets import column, counted, row, signed
from spectraview.gui.workbench import Workbench

_ADVICE = "Drag from peak to peak, and on from there to read a tag."
_MOST_FITS = 30
_SURVEY_CHARGE = 4


@dataclass
class _Step:
    low: Mark
    high: Mark
    fits: list[Fit]  # the chosen one first

    @property
    def label(self) -> str:
        return str(self.fits[0]) if self.fits else f"{self.high.mz - self.low.mz:.3f}"


class RulerPage(Page):
    def __init__(self, bench: Workbench, canvas: SpectrumCanvas) -> None:
        super().__init__(bench, "tag look-up")
        self._canvas = canvas
        self._steps: list[_Step] = []
        self._hits = TagHits([], "")
        self._anchor: Mark | None = None  # of the keyboard's ruler
        self._measuring = bench.jobs.worker("ruler")
        self._previewing = bench.jobs.worker("ruler preview")
        self.tool = RulerTool(canvas, self._preview, self._measure)
        self.steps = Table("Steps", ">From", ">Δ m/z", "Fits")
        self.hits = Table(
            "Peptides with the tag", "Peptide", ">ΔM", ">Score", "Protein", wide=(0, 3)
        )
        self.as_y = self.button("As y", "To the editor as y ions (T)", partial(self.send, "y"))
        self.as_b = self.button(
            "As b", "To the editor as b ions (Shift+T)", partial(self.send, "b")
        )
        self.find_button = self.button("Look up", "Find the tag in the proteins (H)", self.look_up)
        self.clear_button = self.button("Clear", "Remove the steps", self.clear)
        controls = row(self.status, self.as_y, self.as_b, self.find_button, self.clear_button)
        controls.setStretch(0, 1)
        tables = row(self.steps, self.hits)
        tables.setStretch(0, 2)
        tables.setStretch(1, 3)
        self.setLayout(column(controls, tables, margin=4))
        self.hits.chosen.connect(self._annotate_hit)
        canvas.add_tool(self.tool)
        canvas.peak_selected.connect(self._show_complement)
        bench.selection.query_changed.connect(self._show_complement)
        bench.selection.changed.connect(self.clear)
        self.clear()

    def follow(self) -> None:
        """The steps are the user's, and wait for no one to look."""

    def clear(self) -> None:
        self._measuring.cancel()
        self._steps, self._anchor = [], None
        self._show()

    def step_to_selected(self) -> None:
        """The keyboard's ruler: the first peak is its start, and each further one ends a step."""
        if not (mark := self.tool.mark(self._canvas.selected_peak)):
            raise InputError(
                "Select a peak first: click it, or step to it with comma and full stop."
            )
        if self._anchor and self._anchor != mark:
            self._measure(self._anchor, mark)
        else:
            self.bench.messages.info(f"Measuring from {mark.mz:.4f}: select the next peak.")
        self._anchor = mark

    def send(self, series: Series) -> None:
        self.bench.peptides.edit([tag_peptide(self._tag(), series, fragment_query(self.bench))])

    def look_up(self) -> None:
        bench = self.bench
        asked = self._tag(), fragment_query(bench), open_proteins(bench), bench.settings.engine
        self.used.emit()
        self.ask(partial(look_up, *asked), self._show_hits, "Looking up the tag")

    def _tag(self) -> Tag:
        chosen = tuple(step.fits[0] for step in self._steps if step.fits and step.fits[0].letters)
        if not chosen or len(chosen) < len(self._steps):
            raise InputError("A tag needs steps of the ruler that all are residues.")
        if len({fit.charge for fit in chosen}) > 1:
            raise InputError("The steps of a tag need the same charge.")
        return Tag(self._steps[0].low.mz, chosen)

    def _fitting(self, low: Mark, high: Mark) -> Work[list[Fit]]:
        bench, figure = self.bench, self._canvas.figure
        tolerance = figure.annotation.tolerance if figure else Tolerance(20)
        query, settings = bench.selection.query, bench.settings
        charge = highest_charge(query) if query else _SURVEY_CHARGE
        asked = low.mz, high.mz, tolerance, settings.engine, charge, settings.annotation.average
        return lambda _: fits(*asked)[:_MOST_FITS]

    def _preview(self, low: Mark, high: Mark) -> None:
        def show(found: list[Fit]) -> None:
            if (live := self.tool.live) and live[:2] == (low, high) and found:
                self.tool.live = Span(low, high, f"{live.label}: {', '.join(map(str, found[:3]))}")
                self._canvas.refresh()

        self._previewing.submit(self._fitting(low, high), show)

    def _measure(self, start: Mark, end: Mark) -> None:
        low, high = sorted((start, end))
        self._measuring.append(self._fitting(low, high), partial(self._add, low, high))

    def _add(self, low: Mark, high: Mark, found: list[Fit]) -> None:
        """A step that leads on from a peak of the chain replaces what lay beyond that peak."""
        below = [step for step in self._steps if step.high <= low]
        above = [step for step in self._steps if step.low >= high]
        below = below if below and below[-1].high == low else []
        above = above if above and above[0].low == high else []
        if charges := {step.fits[0].charge for step in below + above if step.fits}:
            found.sort(key=lambda fit: not (fit.letters and fit.charge in charges))
        self._steps = [*below, _Step(low, high, found), *above]
        self._show()
        self.used.emit()

    def _show(self) -> None:
        self.steps.fill(
            (f"{s.low.mz:.3f}", f"{s.high.mz - s.low.mz:.4f}", "nothing" * (not s.fits))
            for s in self._steps
        )
        for number, step in enumerate(self._steps):
            if step.fits:
                box = QComboBox(frame=False)
                box.setAccessibleName(f"Reading of step {number + 1}")
                box.setMaximumHeight(self.fontMetrics().height() + 4)
                for fit in step.fits:
                    box.addItem(f"{fit}   {signed(fit.error * fit.charge * 1000, 1)} mDa")
                box.activated.connect(partial(self._choose, step, tuple(step.fits)))
                self.steps.setIndexWidget(self.steps.model().index(number, 2), box)
        self._show_tag()

    def _choose(self, step: _Step, offered: tuple[Fit, ...], number: int) -> None:
        step.fits = [offered[number], *(fit for fit in offered if fit is not offered[number])]
        self._show_tag()

    def _show_tag(self) -> None:
        self.worker.cancel()
        self.hits.hide()
        self.tool.spans = [Span(step.low, step.high, step.label) for step in self._steps]
        self._canvas.refresh()
        try:
            self.status.say(f"Tag {self._tag()}", theme.ink)
            readable = True
        except InputError as error:
            self.status.say(str(error) if self._steps[1:] else _ADVICE)
            readable = False
        for one in (self.as_y, self.as_b, self.find_button):
            one.setEnabled(readable)
        self.clear_button.setEnabled(bool(self._steps))

    def _show_hits(self, found: TagHits) -> None:
        self._hits = found
        self.hits.fill(
            (
                hit.peptide.proforma(charge=False),
                "" if hit.difference is None else signed(hit.difference, 3),
                f"{hit.score:.0f}",
                f"{hit.protein.identifier} {hit.start + 1}–{hit.start + len(hit.peptide)}",
            )
            for hit in found.hits
        )
        self.hits.setVisible(bool(found.hits))
        summary = f"Tag {self._tag()}: {counted(len(found.hits), 'peptide')}"
        self.status.say("; ".join(filter(None, (summary, found.note))), theme.ink)

    def _annotate_hit(self, number: int) -> None:
        self.bench.peptides.edit([self._hits.hits[number].peptide])

    def _show_complement(self) -> None:
        mark, query = self.tool.mark(self._canvas.selected_peak), self.bench.selection.query
        found = complements(query, mark.mz) if mark and query else []
        self.tool.complement = found[0] if found else None
        self._canvas.refresh()
