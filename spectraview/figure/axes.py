"""Scales and round ticks."""

from __future__ import annotations

import math
from typing import NamedTuple, TypeVar

from spectraview.figure.shapes import Lines, Rect, Shape, Span, Text
from spectraview.figure.typesetting import MINUS, Typesetter
from spectraview.model.spectrum import Floats

TICK = 4.0
TICK_SIZE = 11
MZ_AXIS_HEIGHT = 33.0
Number = TypeVar("Number", float, Floats)


class Scale(NamedTuple):
    """Puts the values from `low` to `high` at the places from `start` to `end`."""

    low: float
    high: float
    start: float
    end: float

    def place(self, value: Number) -> Number:
        return self.start + (value - self.low) * ((self.end - self.start) / (self.high - self.low))

    def value(self, place: float) -> float:
        return self.low + (place - self.start) * (self.high - self.low) / (self.end - self.start)

    def step(self, spacing: float) -> float:
        """The smallest of 1, 2 or 5 times a power of ten that keeps ticks `spacing` apart."""
        least = (self.high - self.low) * spacing / abs(self.end - self.start)
        power = 10.0 ** math.floor(math.log10(least))
        return next(power * n for n in (1, 2, 5, 10) if power * n >= least * 0.999)


def multiples(step: float, low: float, high: float) -> list[float]:
    return [n * step for n in range(math.ceil(low / step), math.floor(high / step + 1e-9) + 1)]


def tick_text(value: float, step: float) -> str:
    """With just the decimals that the step needs."""
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    return f"{value:.{decimals}f}".replace("-", MINUS)


def mz_axis(scale: Scale, y: float, setter: Typesetter, ink: str, numbered: bool) -> list[Shape]:
    step = scale.step(52)
    major = multiples(step, scale.low, scale.high)
    minor = multiples(step / (2 if f"{step:e}"[0] == "2" else 5), scale.low, scale.high)
    segments = [(scale.start, y, scale.end, y)]
    for values, length in ((minor, TICK / 2), (major, TICK)):
        segments += [(x, y, x, y + length) for x in map(scale.place, values)]
    shapes: list[Shape] = [Lines(segments, ink, 0.9)]
    if numbered:
        for value in major:
            phrase = setter.text(tick_text(value, step), TICK_SIZE)
            if (x := scale.place(value)) + phrase.width / 2 <= scale.end + 11:
                shapes.append(Text(x - phrase.width / 2, y + 15, phrase, ink))
        name = setter.text("m/z", face="italic")
        shapes.append(Text((scale.start + scale.end - name.width) / 2, y + 29, name, ink))
    return shapes


def side_ticks(
    ticks: list[tuple[float, str]], x: float, setter: Typesetter, ink: str
) -> list[Shape]:
    """Ticks to the left of `x`, from their heights and texts."""
    shapes: list[Shape] = [Lines([(x - TICK, y, x, y) for y, _ in ticks], ink, 0.9)]
    for y, text in ticks:
        phrase = setter.text(text, TICK_SIZE)
        shapes.append(Text(x - TICK - 2 - phrase.width, y + 3.8, phrase, ink))
    return shapes


def side_axis(area: Rect, names: list[list[Span]], setter: Typesetter, ink: str) -> list[Shape]:
    """The line to the left of a panel, and the first of its names that fits beside it."""
    phrases = [setter.phrase(*name) for name in names]
    name = next((one for one in phrases if one.width <= area.height + 8), phrases[-1])
    return [
        Lines([(area.left, area.top, area.left, area.bottom)], ink, 0.9),
        Text(14, (area.top + area.bottom + name.width) / 2, name, ink, upright=True),
    ]
