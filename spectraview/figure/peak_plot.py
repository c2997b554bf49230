"""One spectrum in its panel: sticks or a trace, markers and labels."""

from __future__ import annotations

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from spectraview.figure.axes import Scale
from spectraview.figure.content import Figure, LabelEdit, label_key
from spectraview.figure.decimation import tallest_sticks, trace_segments
from spectraview.figure.labels import Label, Labeller, PeakLook
from spectraview.figure.panel import Panel, PlacedLabel, between
from spectraview.figure.placement import Placer, Spot
from spectraview.figure.shapes import Lines, Marks, Point, Rect, Segment, Shape, Symbol, Text
from spectraview.figure.style import Style
from spectraview.figure.typesetting import Typesetter
from spectraview.model.spectrum import Floats
from spectraview.peaks.centroid import is_profile

_MARK = 2.5
_CAPTION_HEIGHT = 15.0
_LABELS_PER_UNIT = 0.16  # of width; more would never find room


class PeakPlot:
    """The upper or the mirrored spectrum of a figure, ready to be laid out at any zoom."""

    def __init__(self, figure: Figure, style: Style, setter: Typesetter, mirrored: bool) -> None:
        mirror = figure.mirror if mirrored else None
        self.annotation = mirror.annotation if mirror else figure.annotation
        self.labeller = Labeller(
            self.annotation, {} if mirror else figure.peak_labels, style, setter
        )
        self.caption = mirror.caption if mirror else figure.caption
        self._angle = mirror.angle if mirror else None
        self._trace = figure.raw if not mirror and figure.raw and is_profile(figure.raw) else None
        self._edits = {key: LabelEdit.read(edit) for key, edit in figure.edits.items()}
        self._style, self._setter, self._mirrored = style, setter, mirrored
        self._base_peak = float(self.annotation.spectrum.intensity.max(initial=0)) or 1.0
        self._explained = np.zeros(len(self.annotation.spectrum), bool)
        self._explained[list(self.labeller.looks)] = True

    def lay_out(self, area: Rect, mz: Scale, gain: float) -> tuple[Panel, list[Shape]]:
        spectrum = self.annotation.spectrum
        visible = between(spectrum, mz.low, mz.high)
        captioned = bool(self.caption) or self._angle is not None
        room = max(area.height - _CAPTION_HEIGHT * captioned, 1.0)
        scale = self._intensity_scale(area, room, mz, visible, gain)
        panel = Panel(self.annotation, area, mz, scale, self._base_peak, [])

        xs = mz.place(spectrum.mz[visible])
        heights = np.minimum(np.abs(scale.place(spectrum.intensity[visible]) - scale.start), room)
        placer = Placer(area.width, room, xs - area.left, heights)
        explained = np.flatnonzero(self._explained[visible])
        tips = _tips(explained, visible.start, xs, heights)
        plain = ~self._explained[visible]
        shapes = self._background(panel, room, xs[plain], heights[plain])
        shapes += self._sticks(panel, tips, placer)
        tips |= _tips(self._unexplained(plain, heights, room), visible.start, xs, heights)
        labels = self._labels(panel, tips, placer, room)
        shapes += self._markers(panel, tips, room) + labels
        return panel, shapes + (self._captions(area) if captioned else [])

    def _intensity_scale(
        self, area: Rect, room: float, mz: Scale, visible: slice, gain: float
    ) -> Scale:
        tallest = float(self.annotation.spectrum.intensity[visible].max(initial=0))
        if self._trace:
            shown = self._trace.intensity[between(self._trace, mz.low, mz.high)]
            tallest = max(tallest, float(shown.max(initial=0)))
        tallest = tallest or self._base_peak
        extra_rows = self._style.label_mz + self._style.label_error
        height = room - min(36 + 10 * extra_rows, 0.3 * room)  # leaves room for its label
        reach = min(height * gain, room)
        top = tallest * reach / (height * gain)
        if self._mirrored:
            return Scale(0, top, area.top, area.top + reach)
        return Scale(0, top, area.bottom, area.bottom - reach)

    def _y(self, panel: Panel, height: float) -> float:
        return panel.intensity.start + (height if self._mirrored else -height)

    def _background(self, panel: Panel, room: float, xs: Floats, heights: Floats) -> list[Shape]:
        palette = self.labeller.palette
        if self._trace:
            segments, slanted = trace_segments(self._trace, panel, room)
            return [Lines(segments, palette.muted, 0.8, slanted=slanted)]
        xs, heights = tallest_sticks(xs, heights, panel.area.width)
        base = np.full(len(xs), panel.intensity.start)
        tops = base + (heights if self._mirrored else -heights)
        # With nothing to stand back from, light grey would only be hard to read.
        colour = (
            palette.unmatched if self.annotation.peptides or self.labeller.looks else palette.muted
        )
        return [Lines(np.column_stack((xs, base, xs, tops)).tolist(), colour, 0.8)]

    def _sticks(self, panel: Panel, tips: dict[int, Point], placer: Placer) -> list[Shape]:
        """Also raises the tips that may get a marker, so that labels start above it."""
        sticks: dict[tuple[bool, str], list[Segment]] = defaultdict(list)
        for peak, (x, height) in tips.items():
            look, y = self.labeller.looks[peak], self._y(panel, height)
            sticks[look.major, look.colour].append((x, panel.intensity.start, x, y))
            if look.symbol and height > _MARK:
                placer.block(x - panel.area.left - _MARK, height - _MARK, 2 * _MARK, 2 * _MARK)
                tips[peak] = x, height + _MARK
        return [
            Lines(sticks[major, colour], colour, 1.6 if major else 1.1)
            for major, colour in sorted(sticks)
        ]

    def _markers(self, panel: Panel, tips: dict[int, Point], room: float) -> list[Shape]:
        """On the labelled and the tall peaks; on all of them they would hide the small ones."""
        labelled = {label.peak for label in panel.labels}
        marks: dict[tuple[Symbol, str], list[Point]] = defaultdict(list)
        for peak, (x, height) in tips.items():
            look = self.labeller.looks.get(peak)
            if look and look.symbol and height > (2 * _MARK if peak in labelled else 0.12 * room):
                marks[look.symbol, look.colour].append((x, self._y(panel, height - _MARK)))
        return [Marks(points, *look, _MARK) for look, points in marks.items()]

    def _unexplained(
        self, plain: NDArray[np.bool_], heights: Floats, room: float
    ) -> NDArray[np.intp]:
        """The unexplained peaks that are worth their m/z: few beside ions, many with none."""
        most, least = (5, 0.15 * room) if self.labeller.looks else (40, 0.03 * room)
        tall = np.flatnonzero(plain & (heights >= least) & self._style.label_unexplained)
        return tall[np.argsort(-heights[tall], kind="stable")[:most]]

    def _labels(
        self, panel: Panel, tips: dict[int, Point], placer: Placer, room: float
    ) -> list[Shape]:
        shapes: list[Shape] = []
        leaders: dict[str, list[Segment]] = defaultdict(list)
        palette = self.labeller.palette
        for peak, key, edit, reach in self._by_priority(panel, tips, room):
            label = self.labeller.label(peak)
            if not label.rows:
                continue
            tip = tips[peak][0] - panel.area.left, tips[peak][1]
            spot = edit.offset and placer.pin(tip, edit.offset, label.width, label.height)
            if spot := spot or placer.place(tip, label.width, label.height, reach):
                placed = self._placed(panel, key, peak, label, spot, tip)
                panel.labels.append(placed)
                colour = edit.colour and palette.adapt(edit.colour)
                shapes += label.shapes(placed.rect.left, placed.rect.top, colour)
                if placed.leader:
                    look = self.labeller.looks.get(peak)
                    leaders[colour or (look.colour if look else palette.muted)].append(
                        placed.leader
                    )
        lines = [Lines(found, c, 0.7, dotted=True, slanted=True) for c, found in leaders.items()]
        return [*lines, *shapes]

    def _by_priority(
        self, panel: Panel, tips: dict[int, Point], room: float
    ) -> list[tuple[int, str, LabelEdit, float]]:
        """Edited labels, then plain ions, then the rest; each with how far it may stray."""
        ranked, untouched = [], LabelEdit()
        for peak, (_, height) in tips.items():
            look = self.labeller.looks.get(peak)
            key = label_key(float(self.annotation.spectrum.mz[peak]), self._mirrored)
            edit = self._edits.get(key, untouched)
            if edit.hidden or (look and look.isotope and not self._style.label_isotopes):
                continue
            if edit != untouched:
                rank, reach = (0 if edit.offset else 1), room
            elif look and look.major and (height >= 0.08 * room or _is_singly_charged(look)):
                rank, reach = 2, 130.0
            elif look and height >= 0.012 * room:
                rank, reach = 3, min(14 + 25 * look.major + 2.5 * height, 90.0)
            elif look:
                continue
            else:
                rank, reach = 4, 10.0
            ranked.append((rank, -height, peak, key, edit, reach))
        ranked.sort()
        return [one[2:] for one in ranked[: int(_LABELS_PER_UNIT * panel.area.width)]]

    def _placed(
        self, panel: Panel, key: str, peak: int, label: Label, spot: Spot, tip: Point
    ) -> PlacedLabel:
        left = panel.area.left
        top, bottom = sorted(self._y(panel, h) for h in (spot.foot, spot.foot + label.height))
        rect = Rect(left + spot.left, top, left + spot.left + label.width, bottom)
        ends = spot.leader and [at for x, h in spot.leader for at in (left + x, self._y(panel, h))]
        offset = spot.left + label.width / 2 - tip[0], spot.foot - tip[1]
        return PlacedLabel(key, peak, rect, label.plain, ends, offset)

    def _captions(self, area: Rect) -> list[Shape]:
        y = area.bottom - 4 if self._mirrored else area.top + 10
        ink, room = self.labeller.palette.ink, area.width - 8
        shapes: list[Shape] = []
        if self._angle is not None:
            angle = self._setter.text(f"spectral angle {self._angle:.2f}", 11)
            shapes.append(Text(area.right - angle.width, y, angle, ink))
            room -= angle.width + 12
        caption = self._setter.fitted(self.caption, room, 11, "italic")
        return [*shapes, Text(area.left + 8, y, caption, ink)]


def _is_singly_charged(look: PeakLook) -> bool:
    return not look.shown or any(one.fragment.charge == 1 for one in look.shown)


def _tips(chosen: NDArray[np.intp], first: int, xs: Floats, heights: Floats) -> dict[int, Point]:
    points = zip(xs[chosen].tolist(), heights[chosen].tolist(), strict=True)
    return dict(zip((chosen + first).tolist(), points, strict=True))
