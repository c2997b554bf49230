"""Put a figure on a page of any size. The same layout serves the screen and every export."""

from __future__ import annotations

import math
from dataclasses import dataclass

from spectraview.figure import axes
from spectraview.figure.axes import Scale
from spectraview.figure.content import Figure, View
from spectraview.figure.error_plot import Dot, error_plot
from spectraview.figure.facts import facts_line, title_text
from spectraview.figure.header import Ladders
from spectraview.figure.ladder import Drawn, Tick
from spectraview.figure.palette import Palette
from spectraview.figure.panel import Panel
from spectraview.figure.peak_plot import PeakPlot
from spectraview.figure.shapes import EM, Lines, Rect, Shape, Span, Text
from spectraview.figure.style import Style
from spectraview.figure.typesetting import SMALL, Typesetter

SMALLEST = (200.0, 130.0)  # width and height, in units
_LEFT, _RIGHT, _EDGE = 52.0, 12.0, 4.0
_ERROR_GAP = 10.0
_LEAST_PLOT = 110.0  # the error panel gives way before the spectrum gets lower than this
_NARROWEST_VIEW = 0.01
_FAINT = 0.01  # of the base peak


@dataclass(frozen=True, eq=False)
class Layout:
    """What to draw, and where everything is that can be pointed at."""

    width: float
    height: float
    paper: str
    heading: list[Shape]  # what does not change with the view
    plots: list[Shape]
    panels: list[Panel]  # the spectrum, then its mirror image if it has one
    ticks: list[Tick]
    mirror_ticks: list[Tick]
    dots: list[Dot]
    body: Rect  # the panels, the errors and the m/z axis

    @property
    def shapes(self) -> list[Shape]:
        return self.heading + self.plots


def whole_view(figure: Figure) -> View:
    """All peaks of both halves, with a margin for the outermost labels."""
    spectra = (annotation.spectrum for annotation in figure.halves)
    return _around([float(one.mz[n]) for one in spectra if one for n in (0, -1)])


def opening_view(figure: Figure) -> View:
    """The whole view, unless much of it holds only unexplained peaks too faint to be seen."""
    whole = whole_view(figure)
    if not figure.annotation.by_peak or figure.peak_labels:
        return whole
    ends: list[float] = []
    for annotation in figure.halves:
        spectrum = annotation.spectrum
        wanted = spectrum.intensity >= _FAINT * spectrum.intensity.max(initial=0)
        wanted[list(annotation.by_peak)] = True
        ends += spectrum.mz[wanted][[0, -1]].tolist() if wanted.any() else []
    view = _around(ends)
    return view if view.high - view.low < 0.85 * (whole.high - whole.low) else whole


def _around(ends: list[float]) -> View:
    if not ends:
        return View(0.0, 1000.0)
    margin = max(0.025 * (max(ends) - min(ends)), 2.0)
    return View(max(min(ends) - margin, min(0.0, *ends)), max(ends) + margin)


class Composer:
    """Does once what a figure needs at every zoom, so that `lay_out` is quick."""

    def __init__(
        self, figure: Figure, style: Style, setter: Typesetter, low_ladders: bool = False
    ) -> None:
        self._low_ladders = low_ladders
        self._figure, self._style, self._setter = figure, style, setter
        self._palette = Palette(style)
        halves = (False, True) if figure.mirror else (False,)
        self._plots = [PeakPlot(figure, style, setter, mirrored) for mirrored in halves]
        self._headed: dict[tuple[float, float], tuple[Drawn, Drawn]] = {}

    def lay_out(self, width: float, height: float, view: View | None = None) -> Layout:
        width, height = max(width, SMALLEST[0]), max(height, SMALLEST[1])
        if (width, height) not in self._headed:
            self._headed = {(width, height): self._heading(width, height)}
        above, below = self._headed[width, height]
        view = view or opening_view(self._figure)
        mz = Scale(view.low, max(view.high, view.low + _NARROWEST_VIEW), _LEFT, width - _RIGHT)
        body = Rect(mz.start, above.bottom, mz.end, below.bottom)
        axis = max(body.bottom - axes.MZ_AXIS_HEIGHT, body.top + 20)
        errors = self._error_height(axis - body.top)
        area = body._replace(bottom=axis - (errors and errors + _ERROR_GAP))

        panels, shapes = self._spectra(area, mz, view.gain)
        shapes += axes.mz_axis(mz, area.bottom, self._setter, self._palette.ink, not errors)
        dots: list[Dot] = []
        if errors:
            plot, strip = self._plots[0], body._replace(top=axis - errors, bottom=axis)
            dots, drawn = error_plot(plot.annotation, plot.labeller, strip, mz, self._setter)
            shapes += drawn + axes.mz_axis(mz, axis, self._setter, self._palette.ink, True)
        heading, paper = above.shapes + below.shapes, self._palette.paper
        return Layout(
            width, height, paper, heading, shapes, panels, above.ticks, below.ticks, dots, body
        )

    def _error_height(self, room: float) -> float:
        height = min(max(0.17 * room, 36.0), 80.0)
        wanted = self._style.show_errors and self._figure.annotation.peptides
        return height if wanted and room - height - _ERROR_GAP >= _LEAST_PLOT else 0.0

    def _heading(self, width: float, height: float) -> tuple[Drawn, Drawn]:
        """What stands above the plots and below them. Both `bottom`s face the plots."""
        figure, style, setter, ink = self._figure, self._style, self._setter, self._palette.ink
        left, right = _LEFT if width > 600 else 2 * _EDGE, width - _RIGHT
        above, below = Drawn(bottom=_EDGE), Drawn(bottom=height)
        if title := title_text(figure, style.title):
            phrase = setter.fitted(title, right - left, 14, "bold")
            above.shapes.append(Text(left, above.bottom + 13, phrase, ink))
            above.bottom += 20
        spare = height - above.bottom - axes.MZ_AXIS_HEIGHT - 20 - 0.25 * max(height, 240)
        if style.show_ladders:
            area = Rect(left, above.bottom, right, above.bottom + min(spare, 0.4 * height))
            drawn = Ladders(figure, figure.annotation, style, setter).draw(area, self._low_ladders)
            if drawn.bottom - area.top <= spare:  # on a tiny page, the spectrum comes first
                spare -= drawn.bottom - area.top
                above = Drawn(above.shapes + drawn.shapes, drawn.ticks, bottom=drawn.bottom)
            below = self._mirror_ladders(area._replace(top=0, bottom=spare / 2), height) or below
        if style.show_facts:
            line = facts_line(figure, setter, right - left)
            above.shapes.append(Text(left, above.bottom + 13, line, self._palette.muted))
            above.bottom += 17
        above.bottom += _EDGE
        return above, below

    def _mirror_ladders(self, area: Rect, height: float) -> Drawn | None:
        """At the foot of the page, if the lower half has peptides of its own and there is room."""
        figure = self._figure
        if not figure.mirror or figure.mirror.annotation.peptides in (
            (),
            figure.annotation.peptides,
        ):
            return None
        ladders = Ladders(figure, figure.mirror.annotation, self._style, self._setter)
        needed = ladders.draw(area).bottom
        if needed > 2 * area.height:
            return None
        top = height - needed - _EDGE
        drawn = ladders.draw(area._replace(top=top, bottom=top + area.height))
        drawn.bottom = top
        return drawn

    def _spectra(self, area: Rect, mz: Scale, gain: float) -> tuple[list[Panel], list[Shape]]:
        ink, share = self._palette.ink, area.height / len(self._plots)
        panels: list[Panel] = []
        shapes: list[Shape] = []
        for n, plot in enumerate(self._plots):
            half = area._replace(top=area.top + n * share, bottom=area.top + (n + 1) * share)
            panel, drawn = plot.lay_out(half, mz, gain)
            panels.append(panel)
            shapes += drawn
            if not (len(plot.annotation.spectrum) or plot.caption):  # a caption says why
                note = self._setter.text("This spectrum has no peaks", EM, "italic")
                x, y = (half.left + half.right - note.width) / 2, (half.top + half.bottom) / 2
                shapes.append(Text(x, y, note, self._palette.muted))
        if len(panels) > 1:
            shapes.append(Lines([(area.left, area.top + share, area.right, area.top + share)], ink))
        return panels, shapes + self._intensity_axis(area, panels)

    def _intensity_axis(self, area: Rect, panels: list[Panel]) -> list[Shape]:
        """In percent of each half's base peak, or as recorded if there is but one half."""
        if self._style.absolute_intensity and len(panels) == 1:
            power = math.floor(math.log10(panels[0].intensity.high))
            power = power if not 0 <= power <= 2 else 0
            units = [10.0**power]
            factor = [Span(" (×10"), Span(axes.tick_text(power, 1), SMALL, rise=4), Span(")")]
            names = [[Span("Intensity"), *(factor if power else ())]]
        else:
            units = [panel.base_peak / 100 for panel in panels]
            names = [[Span(name)] for name in ("Relative intensity (%)", "Intensity (%)", "%")]
        ticks = []
        for panel, unit in zip(panels, units, strict=True):
            scale = panel.intensity._replace(high=panel.intensity.high / unit)
            step = scale.step(26)
            for value in axes.multiples(step, step / 2 * panel.mirrored, scale.high):
                text = axes.tick_text(value, step) if step >= 0.01 else f"{value:.0e}"
                ticks.append((scale.place(value), text if value else "0"))
        ink = self._palette.ink
        shapes = axes.side_axis(area, names, self._setter, ink)
        return shapes + axes.side_ticks(ticks, area.left, self._setter, ink)
