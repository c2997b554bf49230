"""The fragments of an annotation as a grid: a column a residue, a row for each kind of ion."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from spectraview.annotation.result import Annotation, Explanation
from spectraview.chem.fragments import PREFIX_SERIES, RADICAL_Z, SERIES, Fragment
from spectraview.figure.ladder import modification_tag

_ALWAYS_SHOWN = ("b", "c", "y", RADICAL_Z)  # when singly charged; other rows need a match
_RAISED = str.maketrans("0123456789+", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


class Cell(NamedTuple):
    text: str
    fragment: Fragment | None = None  # None: a residue
    found: tuple[Explanation, ...] = ()  # the ion's peak, then those of its isotopes


class GridRow(NamedTuple):
    heading: str
    slot: int
    cells: dict[int, Cell]  # by column


def ion_name(fragment: Fragment) -> str:
    return fragment.name.replace("-", "−") + _charge(fragment.charge)


def grid_rows(annotation: Annotation) -> Iterator[GridRow]:
    for slot, fragments in enumerate(annotation.fragments, 1):
        found: dict[object, list[Explanation]] = defaultdict(list)
        for one in annotation.explanations(slot):
            found[_identity(one.fragment)].append(one)
        yield _residues(annotation, slot)
        yield from _series(annotation, slot, fragments, found)
        others = [tuple(all_) for all_ in found.values() if all_[0].fragment.kind not in SERIES]
        width = max(len(annotation.peptides[slot - 1]), 8)
        for start in range(0, len(others), width):
            part = others[start : start + width]
            cells = (Cell(ion_name(all_[0].fragment), all_[0].fragment, all_) for all_ in part)
            yield GridRow("other", slot, dict(enumerate(cells)))


def _residues(annotation: Annotation, slot: int) -> GridRow:
    """Each between the numbers of the two ions that end at it, as in `3 D 10`."""
    peptide, cells = annotation.peptides[slot - 1], {}
    for n, letter in enumerate(peptide.sequence):
        tags = [modification_tag(mod) for at, mod in peptide.mods if peptide.residue_of(at) == n]
        name = f"{letter}({', '.join(tags)})" if tags else letter
        before, after = str(n + 1).translate(_LOWERED), str(len(peptide) - n).translate(_RAISED)
        cells[n] = Cell(f"{before} {name} {after}")
    return GridRow(f"Peptide {slot}" if len(annotation.peptides) > 1 else "Peptide", slot, cells)


def _series(
    annotation: Annotation,
    slot: int,
    fragments: tuple[Fragment, ...],
    found: dict[object, list[Explanation]],
) -> Iterator[GridRow]:
    length, decimals = (
        len(annotation.peptides[slot - 1]),
        2 + 2 * annotation.tolerance.high_resolution,
    )
    matched = (all_[0].fragment for all_ in found.values())
    wanted = {(f.kind, f.loss, f.charge) for f in matched if f.kind in SERIES}
    wanted |= {(kind, "", 1) for kind in annotation.series if kind in _ALWAYS_SHOWN}
    rows: dict[tuple[str, str, int], dict[int, Cell]] = {
        key: {} for key in sorted(wanted, key=_order)
    }
    for f in fragments:
        if (cells := rows.get((f.kind, f.loss, f.charge))) is not None:
            column = f.number - 1 if f.kind in PREFIX_SERIES else length - f.number
            cells[column] = Cell(f"{f.mz:.{decimals}f}", f, tuple(found.get(_identity(f), ())))
    for (kind, loss, charge), cells in rows.items():
        heading = kind + _charge(charge) + (loss and f"−{loss.translate(_LOWERED)}")
        yield GridRow(heading, slot, cells)


def _order(key: tuple[str, str, int]) -> tuple[object, ...]:
    kind, loss, charge = key
    return loss, kind not in _ALWAYS_SHOWN, charge, kind


def _identity(fragment: Fragment) -> tuple[object, ...]:
    """The same for an ion and its isotopes."""
    f = fragment
    return f.kind, f.number, f.charge, f.loss, f.detail, f.start


def _charge(charge: int) -> str:
    return f"{charge}+".translate(_RAISED) if charge > 1 else ""
