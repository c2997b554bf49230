"""The total ion current of a run. A click goes to the spectrum at that time."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg

from spectraview.errors import InputError
from spectraview.gui import theme
from spectraview.gui.jobs import Jobs
from spectraview.gui.small_plot import SmallPlot
from spectraview.gui.state.runs import Runs
from spectraview.gui.state.selection import Selection
from spectraview.model.run import Run
from spectraview.model.spectrum import Floats
from spectraview.progress import Progress

_MOST_READ = 600  # spectra whose peaks are summed, where the file states no ion current
_MOST_POINTS = 3000


class Trace(NamedTuple):
    axis: str
    places: Floats  # of every spectrum on the axis; NaN without a time
    targets: list[int]  # the spectra that a click can go to
    x: Floats
    current: Floats


def trace_of(run: Run, progress: Progress) -> Trace:
    """Of the survey scans if there are any, and over position if there are no times."""
    infos = run.infos[:]
    places = np.array([info.retention_time for info in infos], float) / 60
    timed = len(np.unique(places[np.isfinite(places)])) > 1
    if not timed:
        places = np.arange(1.0, len(infos) + 1)
    infos = [info for info in infos if np.isfinite(places[info.index])]
    surveys = [info for info in infos if info.ms_level == 1]
    drawn = sorted(surveys if len(surveys) > 1 else infos, key=lambda info: places[info.index])
    if not any(info.total_ion_current for info in drawn):
        drawn = drawn[:: -(-len(drawn) // _MOST_READ) or 1]
        current = np.zeros(len(drawn))
        for n, info in enumerate(drawn):
            progress.check()
            with suppress(InputError):  # reported when that spectrum is selected
                current[n] = run[info.index].intensity.sum()
    else:
        current = np.array([info.total_ion_current or 0.0 for info in drawn])
    x = places[[info.index for info in drawn]]
    if len(x) > _MOST_POINTS:
        starts = np.linspace(0, len(x), _MOST_POINTS, endpoint=False).astype(int)
        x, current = x[starts], np.maximum.reduceat(current, starts)
    targets = [info.index for info in infos if info.ms_level > 1] or [i.index for i in infos]
    return Trace("time (min)" if timed else "position", places, targets, x, current)


class Chromatogram(SmallPlot):
    def __init__(self, jobs: Jobs, runs: Runs, selection: Selection) -> None:
        super().__init__("Chromatogram", "")
        self.setToolTip("Click to go to that time; turn the wheel to zoom.")
        self._runs = runs
        self._selection = selection
        self._worker = jobs.worker("chromatogram")
        self._run: Run | None = None
        self._trace: Trace | None = None
        self._curve = pg.PlotCurveItem(fillLevel=0)
        self.marker = pg.InfiniteLine()
        self.addItem(self._curve)
        self.addItem(self.marker, ignoreBounds=True)
        self.setMouseEnabled(x=True, y=False)
        self.clicked.connect(self._go)
        self.recoloured.connect(self._colour)
        selection.moved.connect(self._follow)
        runs.listed.connect(self._listed)
        self._colour()
        self.say("No run is open")

    def _colour(self) -> None:
        self._curve.setPen(self.pen(theme.muted()))
        self._curve.setBrush(theme.faded(theme.muted(), 0.2))
        self.marker.setPen(self.pen(self.palette().link().color(), 2))

    def _follow(self) -> None:
        place = self._selection.place
        run = place.run if place else None
        if run is not self._run:
            self._run, self._trace = run, None
            self._worker.cancel()
            self.say("No run is open" if run is None else "Reading…")
            if run is not None and self._runs.is_listed(run):
                self._listed(run)
        elif place and self._trace:
            at = self._trace.places[place.position]
            self.marker.setVisible(bool(np.isfinite(at)))
            self.marker.setValue(float(np.nan_to_num(at)))

    def _listed(self, run: Run) -> None:
        if run is self._run:
            self._worker.submit(partial(trace_of, run), self._draw)

    def _draw(self, trace: Trace) -> None:
        if len(trace.x) < 2:
            self.say("One spectrum makes no chromatogram")
            return
        self._trace = trace
        self.say("")
        self.heading = f"Total ion current over {trace.axis}"
        current = np.nan_to_num(trace.current, posinf=0.0)
        self._curve.setData(trace.x, current / (current.max() or 1))
        first, last = np.nanmin(trace.places), np.nanmax(trace.places)
        margin = (last - first) / 100
        self.setLimits(xMin=first - margin, xMax=last + margin, minXRange=margin / 10)
        self.setRange(xRange=(first - margin, last + margin), yRange=(0, 1.05), padding=0)
        self._follow()

    def _go(self, at: float) -> None:
        if self._trace and self._run is not None:
            targets = self._trace.targets
            nearest = targets[int(np.abs(self._trace.places[targets] - at).argmin())]
            self._selection.select(self._run, nearest)
