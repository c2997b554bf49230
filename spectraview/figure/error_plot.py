"""The mass error of each labelled ion, on the spectrum's m/z axis."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from spectraview.annotation.result import Annotation, Explanation
from spectraview.figure.axes import TICK_SIZE, Scale, side_axis, side_ticks
from spectraview.figure.labels import Labeller
from spectraview.figure.palette import symbol_of
from spectraview.figure.shapes import Lines, Marks, Point, Rect, Shape, Span
from spectraview.figure.typesetting import MINUS, Typesetter

_INSET = 4.0  # keeps a marker at the tolerance off the axis


class Dot(NamedTuple):
    point: Point
    explanation: Explanation


def error_plot(
    annotation: Annotation, labeller: Labeller, area: Rect, mz: Scale, setter: Typesetter
) -> tuple[list[Dot], list[Shape]]:
    """From minus to plus the tolerance, in its unit."""
    tolerance, palette = annotation.tolerance, labeller.palette
    limit, in_ppm = tolerance.value, tolerance.unit == "ppm"
    scale = Scale(-limit, limit, area.bottom - _INSET, area.top + _INSET)
    dots = []
    groups: dict[tuple[bool, int, str], list[Point]] = defaultdict(list)
    for peak, look in labeller.looks.items():
        observed = float(annotation.spectrum.mz[peak])
        for one in look.shown if mz.low <= observed <= mz.high and not look.isotope else ():
            error = one.error_ppm if in_ppm else observed - one.fragment.mz
            dots.append(Dot((mz.place(observed), scale.place(error)), one))
            colour = (
                look.colour if len(look.shown) > 1 else palette.ion(one.slot, one.fragment.kind)
            )
            groups[look.major, one.slot, colour].append(dots[-1].point)

    zero, unit = scale.place(0.0), "ppm" if in_ppm else "Da"
    ticks = [(scale.end, f"{limit:.3g}"), (zero, "0"), (scale.start, f"{MINUS}{limit:.3g}")]
    names = [[Span(f"Error ({unit})", TICK_SIZE)], [Span(unit, TICK_SIZE)]]
    shapes: list[Shape] = [Lines([(area.left, zero, area.right, zero)], palette.rule, 0.8)]
    shapes += side_axis(area, names, setter, palette.ink)
    shapes += side_ticks(ticks, area.left, setter, palette.ink)
    for major, slot, colour in sorted(groups):
        points = groups[major, slot, colour]
        shapes.append(Marks(points, symbol_of(slot), colour, 2.4 if major else 1.6))
    return dots, shapes
