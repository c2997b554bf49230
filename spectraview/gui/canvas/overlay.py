"""What is drawn over the figure: highlights, the selected peak and the card under the pointer."""

from __future__ import annotations

from collections.abc import Collection

from spectraview.annotation.result import Explanation
from spectraview.figure.fonts import typesetter
from spectraview.figure.labels import error_text
from spectraview.figure.layout import Layout
from spectraview.figure.palette import Palette
from spectraview.figure.panel import Panel
from spectraview.figure.shapes import Lines, Patch, Phrase, Point, Rect, Shape, Span, Text
from spectraview.figure.style import Style
from spectraview.figure.typesetting import ion_spans
from spectraview.gui.canvas.pointing import Target, peak_text

_SELECTION = "#403672B5"
_ROW, _PADDING = 16.0, 6.0


def highlights(
    layout: Layout,
    style: Style,
    half: int,
    explanations: Collection[Explanation],
    peak: int | None = None,
) -> list[Shape]:
    """Light up the peaks, labels, ticks and error dots of these explanations."""
    panel, lit, glow = layout.panels[half], set(explanations), Palette(style).glow
    peaks = {one.peak for one in lit} | ({peak} if peak is not None else set())
    shapes = [shape for one in sorted(peaks) for shape in _around_peak(panel, one, glow)]
    for tick in layout.mirror_ticks if half else layout.ticks:
        if not lit.isdisjoint(tick.explanations):
            shapes.append(Patch(tick.rect, glow, 3))
    for (x, y), explanation in () if half else layout.dots:
        if explanation in lit:
            shapes.append(Patch(Rect(x - 6, y - 6, x + 6, y + 6), glow, 6))
    return shapes


def selection(layout: Layout, peak: int, style: Style) -> list[Shape]:
    """Marks the peak, and names it in the corner for those who chose it by key."""
    panel = layout.panels[0]
    text = typesetter().text(peak_text(panel.annotation, peak), 10)
    x = panel.area.right - text.width
    beside_name = x > (panel.area.left + panel.area.right) / 2 + 16
    note = [Text(x, layout.body.bottom - 4, text, Palette(style).muted)] if beside_name else []
    return [*_around_peak(panel, peak, _SELECTION), *note]


def card(layout: Layout, target: Target, at: Point, style: Style) -> list[Shape]:
    """Beside the pointer, and inside the canvas."""
    rows, palette = card_rows(layout, target, style), Palette(style)
    most = max(2, int((layout.height - 2 * _PADDING) / _ROW))
    if len(rows) > most:
        rows[most - 1 :] = [(typesetter().text(f"and {len(rows) - most + 1} more"), palette.muted)]
    width = max(phrase.width for phrase, _ in rows) + 2 * _PADDING
    height = len(rows) * _ROW + 2 * _PADDING - 2
    left = at[0] + 16 if at[0] + 16 + width < layout.width else max(at[0] - 16 - width, 0)
    # Away from the baseline, where most peaks are, and never over the ladders.
    wanted = at[1] + 24 if target.half else max(at[1] - 40 - height, layout.body.top)
    top = max(min(wanted, layout.height - height - 2), 0)
    box = Rect(left, top, left + width, top + height)
    edge = Rect(box.left - 1, box.top - 1, box.right + 1, box.bottom + 1)
    shapes: list[Shape] = [Patch(edge, palette.rule, 4), Patch(box, palette.paper, 3)]
    for n, (phrase, colour) in enumerate(rows):
        shapes.append(Text(left + _PADDING, top + _PADDING + 11 + n * _ROW, phrase, colour))
    return shapes


def card_rows(layout: Layout, target: Target, style: Style) -> list[tuple[Phrase, str]]:
    """The peak, then every explanation, likeliest first."""
    annotation, setter = layout.panels[target.half].annotation, typesetter()
    palette = Palette(style, len(annotation.peptides))
    rows = []
    if target.peak is not None:
        rows.append((setter.text(peak_text(annotation, target.peak), face="bold"), palette.ink))
    for one in target.explanations:
        details = f"   {one.fragment.mz:.4f}, {error_text(annotation, one)}"
        if one.fragment.kind in ("precursor", "immonium", "internal", "reporter", "diagnostic"):
            details += f", {one.fragment.kind} ion"
        if len(annotation.peptides) > 1:
            sequence = annotation.peptides[one.slot - 1].sequence
            details += f", {setter.fitted(sequence, 150).plain}"
        phrase = setter.phrase(*ion_spans(one.fragment), Span(details))
        rows.append((phrase, palette.ion(one.slot, one.fragment.kind)))
    if not target.explanations and annotation.peptides:
        rows.append((setter.text("not explained", face="italic"), palette.muted))
    return rows


def zoom_box(area: Rect, style: Style) -> list[Shape]:
    left, top, right, bottom = area
    sides = [(left, bottom, left, top), (left, top, right, top), (right, top, right, bottom)]
    return [Patch(area, _SELECTION), Lines(sides, Palette(style).muted)]


def _around_peak(panel: Panel, peak: int, colour: str) -> list[Shape]:
    x, y = panel.tip(peak)
    if not panel.area.left <= x <= panel.area.right:
        return []
    top, bottom = sorted((y, panel.intensity.start))
    rects = [Rect(x - 3.5, top - 4, x + 3.5, bottom + 4)]
    for left, top, right, bottom in (one.rect for one in panel.labels if one.peak == peak):
        rects.append(Rect(left - 2, top, right + 2, bottom))
    return [Patch(rect, colour, 3) for rect in rects]
