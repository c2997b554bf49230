"""The MS1 panel: the isolation window, its envelopes, and how each elutes."""

from __future__ import annotations

from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QColor, QIcon, QPixmap
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from spectraview.gui import theme
from spectraview.gui.jobs import Jobs
from spectraview.gui.small_plot import SmallPlot
from spectraview.gui.state.annotator import Annotator
from spectraview.gui.state.picture import Picture
from spectraview.gui.state.selection import Selection
from spectraview.gui.survey import view
from spectraview.gui.survey.view import Survey
from spectraview.gui.widgets import Caption, column, named, row
from spectraview.model.query import Envelope
from spectraview.model.spectrum import Floats

_CLICK_PIXELS = 6
_PICK = "Click an envelope to make it the second precursor."


class SurveyPanel(QWidget):
    def __init__(
        self, jobs: Jobs, selection: Selection, annotator: Annotator, picture: Picture
    ) -> None:
        super().__init__()
        self.survey: Survey | None = None
        self._watched = False
        self._drawn: tuple[object, ...] = ()
        self._selection = selection
        self._annotator = annotator
        self._slot_colour = picture.slot_colour
        self._worker = jobs.worker("survey")
        self.window_plot = SmallPlot("Isolation window", "Isolation window (m/z)")
        self.window_plot.setToolTip(
            f"The isolation window is shaded, and the recorded precursor dashed. {_PICK}"
        )
        self.elution_plot = SmallPlot("Elution profiles", "Elution (min)")
        self.elution_plot.setToolTip("Each envelope over the survey scans around this spectrum")
        self.envelopes = named(QListWidget(), "Envelopes")
        self.envelopes.setToolTip(f"Monoisotopic m/z, charge and share of the window. {_PICK}")
        self.envelopes.setFixedWidth(self.fontMetrics().horizontalAdvance("0000.000 0+ 100%") + 46)
        self.envelopes.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.envelopes.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.envelopes.setMinimumHeight(40)
        self.purity = Caption()
        plots = row(self.window_plot, self.elution_plot, self.envelopes, spacing=4)
        plots.setStretch(0, 3)
        plots.setStretch(1, 2)
        self.setLayout(layout := column(plots, self.purity, spacing=1))
        layout.setStretch(0, 1)
        self.setFocusProxy(self.envelopes)
        self._region = pg.LinearRegionItem(movable=False, pen=pg.mkPen(None))
        self._recorded, self._now = pg.InfiniteLine(), pg.InfiniteLine()
        self.window_plot.addItem(self._region)
        self.window_plot.addItem(self._recorded)
        self.elution_plot.addItem(self._now)
        self._curves: dict[SmallPlot, list[pg.PlotCurveItem]] = {
            self.window_plot: [],
            self.elution_plot: [],
        }
        # The last spectrum's picture may stay for a blink, which spares the eye a flicker.
        self._stale = QTimer(self, singleShot=True, interval=120)
        self._stale.timeout.connect(partial(self._blank, "Reading…"))
        self.window_plot.clicked.connect(self._click)
        self.window_plot.recoloured.connect(self._draw)
        self.envelopes.itemClicked.connect(self._pick_item)
        self.envelopes.itemActivated.connect(self._pick_item)
        selection.query_changed.connect(self._fetch)
        annotator.changed.connect(self._draw)
        picture.style_changed.connect(self._draw)
        self._fetch()

    def set_watched(self, watched: bool) -> None:
        """Out of sight, it reads no survey scans."""
        self._watched = watched
        self._fetch()

    def _fetch(self) -> None:
        selected, query = self._selection.current, self._selection.query
        self._worker.cancel()
        if selected and query and self.survey and self.survey.info is query.spectrum.info:
            self._draw()
            return
        if self.survey:
            self._stale.start()
        self.survey, self._drawn = None, ()
        if selected and query and self._watched:
            self._worker.submit(partial(view.survey_of, selected.run, query), self._show)
        elif selected is None or selected.spectrum.info.ms_level == 1:
            self._blank("Select an MS/MS spectrum to see its precursors.")

    def _show(self, survey: Survey | None) -> None:
        self._stale.stop()
        self.survey = survey
        if survey is None:
            self._blank("The file has no MS1 scan for this spectrum.")
        self._draw()

    def _blank(self, why: str) -> None:
        self._stale.stop()
        self.window_plot.say(why)
        self.purity.say("")
        self.elution_plot.hide()
        self.envelopes.hide()

    def _draw(self) -> None:
        survey, annotation = self.survey, self._annotator.current
        if not (survey and annotation and annotation.spectrum.info.index == survey.info.index):
            return
        slots = [view.slot_of(envelope, annotation.peptides) for envelope in survey.envelopes]
        greys = (theme.faded(theme.ink(), 0.75 * 0.75**n) for n in range(len(slots)))
        colours = [self._slot_colour(slot) if slot else next(greys) for slot in slots]
        looks = (*colours, theme.ink(), *self._selection.given_precursors)
        if looks == self._drawn:  # as after most keys typed in the editor
            return
        self._drawn = looks
        self._draw_window(survey, colours)
        self._draw_elution(survey, colours)
        self._list(survey, colours)
        shares = [e.share for e, slot in zip(survey.envelopes, slots, strict=True) if slot]
        self.purity.say(_purity(survey, shares), theme.ink)
        self.elution_plot.show()
        self.envelopes.setVisible(bool(survey.envelopes))

    def _draw_window(self, survey: Survey, colours: list[QColor]) -> None:
        self.window_plot.say("")
        self._region.setRegion(survey.window)
        self._region.setBrush(theme.faded(theme.muted(), 0.12))
        self._recorded.setValue(survey.info.precursors[0].mz if survey.info.precursors else 0)
        self._recorded.setPen(self.window_plot.pen(theme.muted(), dashed=True))
        lines = [(survey.mz, survey.intensity, theme.faded(theme.muted(), 0.5), 1)]
        for envelope, colour in zip(survey.envelopes, colours, strict=True):
            lines.append((*view.sticks(survey, envelope), colour, 2))
        pairs = [
            (np.repeat(x, 2), np.column_stack([0 * y, y]).ravel(), colour, width)
            for x, y, colour, width in lines
        ]
        self._set_curves(self.window_plot, pairs, "pairs")
        # A towering neighbour outside the window may be cut off.
        inside = (survey.mz >= survey.window[0]) & (survey.mz <= survey.window[1])
        top = survey.intensity[inside].max(initial=0) or survey.intensity.max(initial=1)
        self.window_plot.setRange(xRange=survey.shown, yRange=(0, 1.1 * top), padding=0)

    def _draw_elution(self, survey: Survey, colours: list[QColor]) -> None:
        profiles = survey.profiles
        if not profiles or len(np.unique(profiles[0][0])) < 2:
            self.elution_plot.say("Too few MS1 scans" if profiles else "No isotope envelope found")
            return
        self.elution_plot.say("")
        lines = [(t / 60, y, c, 2) for (t, y), c in zip(profiles, colours, strict=True)]
        self._set_curves(self.elution_plot, lines[::-1], "all")
        self._now.setValue((survey.info.retention_time or 0) / 60)
        self._now.setPen(self.elution_plot.pen(theme.muted(), dashed=True))
        times, top = lines[0][0], max(y.max() for _, y in profiles) or 1
        self.elution_plot.setRange(xRange=(times[0], times[-1]), yRange=(0, 1.1 * top), padding=0)

    def _set_curves(
        self, plot: SmallPlot, lines: list[tuple[Floats, Floats, QColor, int]], connect: str
    ) -> None:
        curves = self._curves[plot]
        while len(curves) < len(lines):
            curves.append(pg.PlotCurveItem())
            plot.addItem(curves[-1])
        for curve, (x, y, colour, width) in zip(curves, lines, strict=False):
            pen = plot.pen(colour, width)
            curve.setData(x, y, pen=pen, connect=connect, antialias=connect == "all")
        for number, curve in enumerate(curves):
            curve.setVisible(number < len(lines))

    def _list(self, survey: Survey, colours: list[QColor]) -> None:
        current, given = self.envelopes.currentRow(), self._selection.given_precursors
        self.envelopes.clear()
        for envelope, colour in zip(survey.envelopes, colours, strict=True):
            swatch = QPixmap(10, 10)
            swatch.fill(colour)
            text = f"{envelope.mz:.3f} {envelope.charge}+  {envelope.share:.0%}"
            item = QListWidgetItem(QIcon(swatch), text, self.envelopes)
            font = item.font()
            font.setBold(any(view.is_ion(envelope, one.mz, one.charge) for one in given))
            item.setFont(font)
        self.envelopes.setCurrentRow(current)

    def _click(self, mz: float) -> None:
        reach = _CLICK_PIXELS * self.window_plot.getViewBox().viewPixelSize()[0]
        if self.survey and (envelope := view.envelope_at(self.survey, mz, reach)):
            self._pick(envelope)

    def _pick_item(self, item: QListWidgetItem) -> None:
        if self.survey:
            self._pick(self.survey.envelopes[self.envelopes.row(item)])

    def _pick(self, envelope: Envelope) -> None:
        selection, annotation = self._selection, self._annotator.current
        if selection.query and annotation:
            given = selection.given_precursors
            selection.give_precursors(
                view.with_second(envelope, selection.query, given, annotation.peptides)
            )


def _purity(survey: Survey, shares: list[float]) -> str:
    low, high = survey.window
    text = f"Window {low:.2f}–{high:.2f}{'' if survey.info.isolation else ' (assumed)'}"
    text += f" in {survey.scan.label}"
    if shares:
        whose = "the peptides hold" if shares[1:] else "the peptide holds"
        return f"{text} · purity: {whose} {min(sum(shares), 1):.0%} of its signal"
    if survey.envelopes:
        return f"{text} · purity: the largest envelope holds {survey.envelopes[0].share:.0%}"
    return text
