"""What a layout is made of, and all that the painter knows.

Lengths are in layout units, with y downwards. A peak's label is always EM units high, so a larger
font is simply a page with fewer units on it.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

EM = 12
Face = Literal["regular", "italic", "bold"]
Symbol = Literal["circle", "triangle", "square", "diamond"]
Point = tuple[float, float]
Segment = Sequence[float]  # x0, y0, x1, y1


class Rect(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    def contains(self, x: float, y: float) -> bool:
        return self.left <= x <= self.right and self.top <= y <= self.bottom

    def overlaps(self, other: Rect) -> bool:
        across = self.left < other.right and other.left < self.right
        return across and self.top < other.bottom and other.top < self.bottom


class Span(NamedTuple):
    """Plain text in one font. It is never read as markup."""

    text: str
    size: int = EM
    face: Face = "regular"
    rise: float = 0.0  # above the baseline


class Phrase(NamedTuple):
    """Spans set on one line, each with its distance from the start."""

    spans: tuple[tuple[float, Span], ...]
    width: float

    @property
    def plain(self) -> str:
        return "".join(span.text for _, span in self.spans)


class Text(NamedTuple):
    x: float
    y: float  # of the baseline
    phrase: Phrase
    colour: str
    upright: bool = False  # reads from bottom to top


class Lines(NamedTuple):
    segments: Sequence[Segment]
    colour: str
    width: float = 1.0
    dotted: bool = False
    slanted: bool = False  # needs antialiasing, which would only blur the others


class Marks(NamedTuple):
    points: Sequence[Point]
    symbol: Symbol
    colour: str
    radius: float = 2.6


class Patch(NamedTuple):
    rect: Rect
    colour: str
    radius: float = 0.0


Shape = Text | Lines | Marks | Patch
