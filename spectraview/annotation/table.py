"""The fragment table: one row for each explanation of a peak."""

from __future__ import annotations

import csv
from collections.abc import Iterator
from pathlib import Path

from spectraview.annotation.result import Annotation, Explanation
from spectraview.formats.output import text_output

COLUMNS = (
    "mz", "intensity", "slot", "ion", "charge", "theoretical_mz", "error_ppm", "shared", "mzpaf",
)  # fmt: skip


def mzpaf(annotation: Annotation, one: Explanation) -> str:
    """With the peptide's number where there are several, and the mass error."""
    analyte = f"{one.slot}@" if len(annotation.peptides) > 1 else ""
    return f"{analyte}{one.fragment.mzpaf}/{round(one.error_ppm, 1) + 0.0:.1f}ppm"


def fragment_rows(annotation: Annotation) -> Iterator[tuple[str, ...]]:
    spectrum = annotation.spectrum
    for one in annotation.explanations():
        yield (
            f"{spectrum.mz[one.peak]:.6f}",
            f"{spectrum.intensity[one.peak]:.8g}",
            str(one.slot),
            one.fragment.name,
            str(one.fragment.charge),
            f"{one.fragment.mz:.6f}",
            f"{one.error_ppm:.2f}",
            str(len(annotation.slots(one.peak)) > 1).lower(),
            mzpaf(annotation, one),
        )


def write_fragment_table(annotation: Annotation, path: str | Path) -> None:
    """Tab-separated; `-` is standard output."""
    with text_output(path) as stream:
        table = csv.writer(stream, delimiter="\t", lineterminator="\n")
        table.writerow(COLUMNS)
        table.writerows(fragment_rows(annotation))
