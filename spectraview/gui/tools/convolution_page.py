"""The spectral convolution, as a plot and a list of its commonest shifts."""

from __future__ import annotations

from functools import partial

import numpy as np
import pyqtgraph as pg

from spectraview.chem.peptide import Peptide
from spectraview.engine.inspection.convolution import Convolution, convolve
from spectraview.engine.inspection.tables import LISTED_SHIFTS, shift_names
from spectraview.gui import theme
from spectraview.gui.small_plot import SmallPlot
from spectraview.gui.tools.page import Page, Table
from spectraview.gui.tools.reference import Pin, SubjectBox, fragment_query
from spectraview.gui.widgets import column, row, signed
from spectraview.gui.workbench import Workbench
from spectraview.model.query import Query
from spectraview.model.settings import EngineSettings
from spectraview.model.spectrum import Spectrum
from spectraview.progress import Progress

_LEAST_RANGE = 200.0  # Da


class ConvolutionPage(Page):
    def __init__(self, bench: Workbench, pin: Pin) -> None:
        super().__init__(bench, "convolution")
        self.found: Convolution | None = None
        self.subject = SubjectBox(bench, pin, itself=True)
        self.plot = SmallPlot("Convolution", "Pairs of peaks at each shift (Da)")
        self.plot.showAxis("left")
        self.table = Table("Commonest shifts", ">Shift", ">Pairs", "Could be")
        self._sticks, self._marked = (pg.PlotCurveItem(connect="pairs") for _ in range(2))
        self.plot.addItem(self._sticks)
        self.plot.addItem(self._marked)
        controls, views = row(self.subject, self.status), row(self.plot, self.table)
        controls.setStretch(1, 1)
        views.setStretch(0, 1)
        views.setStretch(1, 1)
        self.setLayout(column(controls, views, margin=4))
        self.setFocusProxy(self.table)
        self.table.chosen.connect(self._mark)
        self.plot.clicked.connect(self._choose_near)
        self.plot.recoloured.connect(self._recolour)
        for signal in (self.subject.activated, pin.changed):
            signal.connect(self.follow)
        bench.selection.query_changed.connect(self.follow)
        bench.peptides.changed.connect(self.follow)
        self._recolour()

    def forget(self) -> None:
        self.found = None
        self.table.fill([])
        self._sticks.setData([], [])
        self._marked.setData([], [])

    def work_out(self) -> None:
        other, query = self.subject.subject().other, fragment_query(self.bench)
        self.ask(partial(_named, query, other, self.bench.settings.engine), self._show)

    def _show(self, answer: tuple[Convolution, list[str]]) -> None:
        self.found, names = answer
        shifts = self.found.shifts
        self.table.fill(
            (signed(one.shift, 3), str(one.pairs), name)
            for one, name in zip(shifts, names, strict=False)
        )
        self._sticks.setData(
            np.repeat([one.shift for one in shifts], 2),
            np.ravel([(0, one.pairs) for one in shifts]),
        )
        reach = max([_LEAST_RANGE, *(1.1 * abs(one.shift) for one in shifts[:5])])
        self.plot.setXRange(0 if self.found.shared is None else -reach, reach, padding=0)
        top = shifts[0].pairs if shifts else 1
        self.plot.setYRange(0, 1.05 * top, padding=0)
        self.plot.getAxis("left").setTicks([[(0, "0"), (top, str(top))]])
        shared = "" if self.found.shared is None else f"Shared peak count {self.found.shared}"
        facts = shared or "Distances between its peaks", self.found.note
        self.status.say(", ".join(filter(None, facts)) + ".")

    def _mark(self, number: int) -> None:
        if self.found:
            shift, pairs = self.found.shifts[number]
            self._marked.setData([shift, shift], [0, pairs])

    def _choose_near(self, shift: float) -> None:
        if self.found and (listed := self.found.shifts[:LISTED_SHIFTS]):
            nearest = min(range(len(listed)), key=lambda n: abs(listed[n].shift - shift))
            self.table.setCurrentIndex(self.table.model().index(nearest, 0))

    def _recolour(self) -> None:
        self._sticks.setPen(pg.mkPen(theme.ink()))
        self._marked.setPen(pg.mkPen(self.bench.picture.slot_colour(2), width=3))
        self.plot.getAxis("left").setPen(theme.muted())
        self.plot.getAxis("left").setTextPen(theme.muted())


def _named(
    query: Query, other: Peptide | Spectrum | None, settings: EngineSettings, progress: Progress
) -> tuple[Convolution, list[str]]:
    found = convolve(query, other)
    progress.check()
    listed = found.shifts[:LISTED_SHIFTS]
    return found, [shift_names(one.shift, found.width, other is None, settings) for one in listed]
