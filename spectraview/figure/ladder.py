"""A peptide's sequence, with a tick at each bond that an ion shows.

      ox            <- modifications
   y3    y2         <- ions that hold the C-terminus
   ┌     ┌
A  │  M  │  L     K
         ┘
         b2         <- ions that hold the N-terminus
"""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from spectraview.annotation.result import Annotation, Explanation
from spectraview.chem.fragments import PREFIX_SERIES, RADICAL_Z
from spectraview.chem.modifications import Modification
from spectraview.figure.palette import Palette, mix
from spectraview.figure.shapes import Face, Lines, Patch, Phrase, Rect, Segment, Shape, Text
from spectraview.figure.typesetting import MINUS, SMALL, Typesetter, signed

WIDEST_PITCH, NARROWEST_PITCH = 22.0, 16.5
_LETTER = 15
_HALF = 10.0  # from the middle of a letter to the end of a tick
_ROW = 10.0  # of ion names or modification tags
_SURE = 0.5
# These get a row each, from the letters outwards. Other series stand in where they are all absent.
_MAIN_SERIES = {True: ("b", "c"), False: ("y", RADICAL_Z)}
_SHORT_NAMES = {
    "Oxidation": "ox", "Carbamidomethyl": "cam", "Phospho": "ph", "Acetyl": "ac", "Methyl": "me",
    "Dimethyl": "me2", "Trimethyl": "me3", "Deamidated": "deam", "TMT6plex": "TMT",
    "Gln->pyro-Glu": "pyro", "Glu->pyro-Glu": "pyro",
}  # fmt: skip


class Tick(NamedTuple):
    """One side of a bond, with every explanation that speaks for it."""

    rect: Rect
    explanations: tuple[Explanation, ...]


@dataclass
class Drawn:
    """A ladder that has been put somewhere."""

    shapes: list[Shape] = field(default_factory=list)
    ticks: list[Tick] = field(default_factory=list)
    letters: dict[int, Rect] = field(default_factory=dict)  # by residue, from 0
    bottom: float = 0.0


def modification_tag(mod: Modification) -> str:
    if mod.link:
        return mod.link
    name = _SHORT_NAMES.get(mod.name, mod.name.removeprefix("Glycan:").removeprefix("Label:"))
    return name.replace("->", "→") or signed(mod.mass, 2).rstrip("0").rstrip(".")


class Ladder:
    def __init__(
        self,
        annotation: Annotation,
        slot: int,
        confidence: tuple[float, ...],
        palette: Palette,
        setter: Typesetter,
    ) -> None:
        self.peptide = peptide = annotation.peptides[slot - 1]
        self._slot, self._palette, self._setter = slot, palette, setter
        self._confidence = confidence if len(confidence) == len(peptide) else ()
        self._found: dict[tuple[int, bool], list[Explanation]] = defaultdict(list)
        for one in annotation.explanations(slot):
            doubtful = one.fragment.is_plain and not annotation.shows_bond(one)
            if (bond := one.fragment.bond(len(peptide))) and not doubtful:
                self._found[bond, one.fragment.kind in PREFIX_SERIES].append(one)
        seen = {
            e.fragment.kind for all_ in self._found.values() for e in all_ if e.fragment.is_plain
        }
        self._series = {
            prefix: [kind for kind in kinds if kind in seen] or [kinds[0]]
            for prefix, kinds in _MAIN_SERIES.items()
        }
        self._shared = set(annotation.shared_peaks())
        self._start = self._terminus(0, "{}" + MINUS)
        self._end = self._terminus(len(peptide) + 1, MINUS + "{}")

    def width(self, pitch: float) -> float:
        return self._start.width + len(self.peptide) * pitch + self._end.width

    def pitch_within(self, room: float) -> float:
        return min(max((room - self.width(0)) / len(self.peptide), NARROWEST_PITCH), WIDEST_PITCH)

    def middle_of(self, residue: int, pitch: float) -> float:
        """Measured from the left end of a ladder on one line."""
        return self._start.width + (residue + 0.5) * pitch

    def head_room(self, pitch: float, linked: bool = False) -> float:
        """From the top of a ladder on one line to the middle of its letters."""
        tags = self._tags(range(len(self.peptide)), 0, pitch, math.inf, linked)
        return self._head_room(tags)

    def draw(self, area: Rect, pitch: float, linked: bool = False) -> Drawn:
        """Wrap within `area`, without the middle if need be. `linked`: a line shows the link."""
        drawn = Drawn(bottom=area.top)
        length = len(self.peptide)
        per_line = max(2, int((area.width - self.width(0)) / pitch + 1e-6))
        count = math.ceil(length / per_line)
        most = max(1, int(area.height / (2 * _HALF + 2 * _ROW + 4)))
        if count <= most:
            per_line = math.ceil(length / count)
            if count > 1:
                pitch = min((area.width - self.width(0)) / per_line, WIDEST_PITCH)
            lines = [list(range(n, min(n + per_line, length))) for n in range(0, length, per_line)]
        else:
            cells = most * per_line - 1
            kept = [*range(cells - cells // 2), -1, *range(length - cells // 2, length)]
            lines = [kept[n : n + per_line] for n in range(0, len(kept), per_line)]
        for residues in lines:
            self._draw_line(drawn, residues, area, pitch, linked)
        return drawn

    def _terminus(self, site: int, form: str) -> Phrase:
        names = ", ".join(map(modification_tag, self.peptide.mods_at(site)))
        name = self._setter.fitted(names, 70, 10).plain
        return self._setter.text(name and form.format(name), 10)

    def _head_room(self, tags: list[tuple[float, int, Phrase]]) -> float:
        tiers = 1 + max((tier for _, tier, _ in tags), default=-1)
        return _HALF + _ROW * (len(self._series[False]) + tiers) + 1

    def _draw_line(
        self, drawn: Drawn, residues: list[int], area: Rect, pitch: float, linked: bool
    ) -> None:
        left, ink = area.left + self._start.width, self._palette.ink
        tags = self._tags(residues, left, pitch, area.right, linked)
        y = drawn.bottom + self._head_room(tags)
        drawn.bottom = y + _HALF + _ROW * len(self._series[True]) + 3
        above = y - _HALF - _ROW * len(self._series[False]) - 3
        drawn.shapes += [Text(x, above - tier * _ROW, tag, ink) for x, tier, tag in tags]
        if residues[0] == 0:
            drawn.shapes.append(Text(area.left, y + 3.5, self._start, ink))
        for n, residue in enumerate(residues):
            drawn.shapes += self._letter(drawn, residue, left + (n + 0.5) * pitch, y, pitch)
        if residues[-1] == len(self.peptide) - 1:
            drawn.shapes.append(Text(left + len(residues) * pitch, y + 3.5, self._end, ink))
        strokes: dict[str, list[Segment]] = defaultdict(list)
        for n, residue in enumerate(residues, 1):
            for prefix in (False, True):
                self._tick(drawn, strokes, (residue + 1, prefix), left + n * pitch, y, pitch)
        drawn.shapes += [Lines(segments, colour, 1.3) for colour, segments in strokes.items()]
        drawn.bottom += 5 * bool(self._confidence)

    def _letter(self, drawn: Drawn, residue: int, x: float, y: float, pitch: float) -> list[Shape]:
        palette = self._palette
        if residue < 0:
            gap = self._setter.text("…", _LETTER)
            return [Text(x - gap.width / 2, y + 5.3, gap, palette.muted)]
        half = min(pitch / 2 - 1.8, 8.0)
        drawn.letters[residue] = box = Rect(x - half, y - 8, x + half, y + 8)
        shapes: list[Shape] = []
        if self.peptide.mods_at(residue + 1):
            shapes.append(Patch(box, palette.modified, 3))
        sure = min(max(self._confidence[residue], 0.0), 1.0) if self._confidence else 1.0
        face: Face = "bold" if sure >= _SURE else "italic"
        letter = self._setter.text(self.peptide.sequence[residue], _LETTER, face)
        colour = mix(palette.ink, palette.paper, round(0.6 * (1 - sure), 1))
        shapes.append(Text(x - letter.width / 2, y + 5.3, letter, colour))
        if self._confidence:
            bar = Rect(box.left, drawn.bottom, box.right, drawn.bottom + 2.5)
            filled = bar._replace(right=bar.left + sure * bar.width)
            shapes += [Patch(bar, palette.rule), Patch(filled, palette.muted)]
        return shapes

    def _tick(
        self,
        drawn: Drawn,
        strokes: dict[str, list[Segment]],
        side: tuple[int, bool],
        x: float,
        y: float,
        pitch: float,
    ) -> None:
        found, prefix = self._found.get(side, ()), side[1]
        plain = {one.fragment.kind: one.fragment for one in found if one.fragment.is_plain}
        if not plain:
            return
        kinds = [kind for kind in self._series[prefix] if kind in plain] or [min(plain)]
        out = 1 if prefix else -1
        end = y + out * _HALF
        # Green if another peptide could account for all that the tick rests on.
        own = any(one.fragment.is_plain and one.peak not in self._shared for one in found)
        palette = self._palette
        colours = [palette.ion(self._slot, kind) if own else palette.shared for kind in kinds]
        strokes[colours[0]] += [(x, y, x, end + out * 0.65), (x, end, x - out * 0.3 * pitch, end)]
        for row, kind in enumerate(kinds):
            number = str(plain[kind].number)
            crowded = self._setter.text("b" + "0" * len(number), SMALL).width > pitch - 2
            phrase = self._setter.text(number if crowded else kind[0] + number, SMALL)
            baseline = end + (9.5 if prefix else -3.5) + out * row * _ROW
            drawn.shapes.append(Text(x - phrase.width / 2, baseline, phrase, colours[row]))
        top, bottom = sorted((y, end + out * (_ROW * len(self._series[prefix]) + 2)))
        drawn.ticks.append(Tick(Rect(x - pitch / 2, top, x + pitch / 2, bottom), tuple(found)))

    def _tags(
        self, residues: list[int] | range, left: float, pitch: float, right: float, linked: bool
    ) -> list[tuple[float, int, Phrase]]:
        """Each modification's name over its residue, a tier higher where the last is in the way."""
        tags: list[tuple[float, int, Phrase]] = []
        ends: list[float] = []
        for n, residue in enumerate(residues if self.peptide.mods else ()):
            mods = self.peptide.mods_at(residue + 1) if residue >= 0 else ()
            if names := [modification_tag(mod) for mod in mods if not (mod.link and linked)]:
                tag = self._setter.fitted(", ".join(names), 130, SMALL, "bold")
                x = left + (n + 0.5) * pitch - tag.width / 2
                x = max(left - self._start.width - 6, min(x, right - tag.width))
                tier = next((t for t, end in enumerate(ends) if end + 3 <= x), len(ends))
                ends[tier : tier + 1] = [x + tag.width]
                tags.append((x, tier, tag))
        return tags
