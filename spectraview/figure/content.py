"""What a figure shows, apart from how it looks."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from spectraview.annotation.result import Annotation
from spectraview.figure.style import is_colour
from spectraview.model.spectrum import Precursor, Spectrum

# By label key; each edit is a JSON object with any of "dx", "dy", "colour" and "hidden".
LabelEdits = Mapping[str, Mapping[str, Any]]


@dataclass(frozen=True, eq=False)
class Mirror:
    """Another spectrum, drawn downwards with its own peaks and labels."""

    annotation: Annotation
    caption: str = ""
    angle: float | None = None  # normalised spectral angle: 1 for equal spectra


@dataclass(frozen=True, eq=False)
class Figure:
    """An annotation and whatever else is known. Tuples "by peptide" may be short or empty."""

    annotation: Annotation
    file: str = ""  # the run's name
    proteins: tuple[tuple[str, ...], ...] = ()  # by peptide
    confidence: tuple[tuple[float, ...], ...] = ()  # by peptide, from 0 to 1 for each residue
    precursors: tuple[Precursor, ...] = ()  # seen in MS1, besides the recorded ones
    alpha: float | None = None
    cosine: float | None = None
    caption: str = ""  # in the corner of the plot, such as "without PEPTIDEK"
    raw: Spectrum | None = None  # as stored; drawn as a trace if it is a profile
    peak_labels: Mapping[int, str] = field(default_factory=dict)  # free text, by peak
    mirror: Mirror | None = None
    edits: LabelEdits = field(default_factory=dict)

    @property
    def halves(self) -> tuple[Annotation, ...]:
        return (self.annotation, self.mirror.annotation) if self.mirror else (self.annotation,)


class View(NamedTuple):
    """The part of the spectrum that is shown."""

    low: float
    high: float
    gain: float = 1.0  # above 1, the tallest visible peak runs off the top


class LabelEdit(NamedTuple):
    """What the user did to one label."""

    offset: tuple[float, float] | None = None  # from the peak's tip to the label's foot, outwards
    colour: str = ""
    hidden: bool = False

    @classmethod
    def read(cls, stored: object) -> LabelEdit:
        """Leaves out what makes no sense, so that a damaged edit never costs the figure."""
        if not isinstance(stored, Mapping):
            return cls()
        dx, dy, colour = stored.get("dx"), stored.get("dy"), stored.get("colour", "")
        moved = isinstance(dx, int | float) and isinstance(dy, int | float)
        offset = (stored["dx"], stored["dy"]) if moved else None
        return cls(
            offset if offset and math.isfinite(sum(offset)) else None,
            colour if is_colour(colour) else "",
            stored.get("hidden") is True,
        )


def label_key(mz: float, mirrored: bool = False) -> str:
    """Names a label by its peak, so that an edit outlives a change of sequence or settings."""
    return f"{'mirror ' if mirrored else ''}{mz:.4f}"
