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
_FORMATS = (".6f", ".8g", "", "", "", ".6f", "z.2f", "", "")


def mzpaf(annotation: Annotation, one: Explanation) -> str:
    """With the peptide's number where there are several, and the mass error."""
    analyte = f"{one.slot}@" if len(annotation.peptides) > 1 else ""
    return f"{analyte}{one.fragment.mzpaf}/{one.error_ppm:z.1f}ppm"


def fragment_values(annotation: Annotation) -> Iterator[tuple[object, ...]]:
    spectrum = annotation.spectrum
    for one in annotation.explanations():
        yield (
            float(spectrum.mz[one.peak]),
            float(spectrum.intensity[one.peak]),
            one.slot,
            one.fragment.name,
            one.fragment.charge,
            one.fragment.mz,
            one.error_ppm,
            len(annotation.slots(one.peak)) > 1,
            mzpaf(annotation, one),
        )


def fragment_rows(annotation: Annotation) -> Iterator[tuple[str, ...]]:
    """The same as text."""
    for values in fragment_values(annotation):
        yield tuple(
            str(value).lower() if isinstance(value, bool) else format(value, spec)
            for value, spec in zip(values, _FORMATS, strict=True)
        )


def write_fragment_table(annotation: Annotation, path: str | Path) -> None:
    """Tab-separated; `-` is standard output."""
    with text_output(path) as stream:
        table = csv.writer(stream, delimiter="\t", lineterminator="\n")
        table.writerow(COLUMNS)
        table.writerows(fragment_rows(annotation))
