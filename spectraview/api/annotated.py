"""Annotate one spectrum."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

from spectraview.annotation.table import COLUMNS, fragment_values, write_fragment_table
from spectraview.api.settings import Settings, for_annotation
from spectraview.api.sources import File, opened
from spectraview.chem.proforma import parse_peptides
from spectraview.figure.content import Figure, View
from spectraview.figure.matches import figure_for
from spectraview.figure.requirements import require_painter
from spectraview.figure.style import Style
from spectraview.model.run import Run


class Annotated:
    """A spectrum with its peaks explained, as `annotate` returns it."""

    def __init__(self, figure: Figure) -> None:
        self._figure = figure
        annotation = figure.annotation
        self.peptides = tuple(map(str, annotation.peptides))
        self.tolerance = str(annotation.tolerance)
        self.explained_intensity = annotation.explained_intensity()
        self.alpha = figure.alpha
        self.cosine = figure.cosine

    @property
    def fragments(self) -> list[dict[str, Any]]:
        """The rows of the fragment table, by column name."""
        rows = fragment_values(self._figure.annotation)
        return [dict(zip(COLUMNS, row, strict=True)) for row in rows]

    def save_table(self, file: File) -> None:
        write_fragment_table(self._figure.annotation, Path(file))

    def save_figure(
        self,
        file: File,
        *,
        width_mm: float | None = None,
        height_mm: float | None = None,
        dpi: int | None = None,
        font_size: float | None = None,
        title: str = "",
        mz_range: tuple[float, float] | None = None,
    ) -> None:
        """SVG, PDF or PNG, by the name's ending. Needs no display."""
        require_painter()
        from spectraview.figure.export import save_figure

        given: dict[str, Any] = {
            "width_mm": width_mm, "height_mm": height_mm, "dpi": dpi, "font_size": font_size,
        }  # fmt: skip
        style = replace(Style(title=title), **{k: v for k, v in given.items() if v is not None})
        save_figure(self._figure, Path(file), style, View(*mz_range) if mz_range else None)

    def __repr__(self) -> str:
        label = self._figure.annotation.spectrum.info.label
        return f"<{'+'.join(self.peptides)} on {label}: {self.explained_intensity:.0%} explained>"


def annotate(
    source: File | Run,
    peptide: str,
    *,
    scan: int | None = None,
    index: int | None = None,
    settings: Settings | None = None,
) -> Annotated:
    """Match ProForma (a pair is `A/2+B/3`) against one spectrum of a file or an open run."""
    peptides = parse_peptides(peptide)
    with opened(source) as run:
        return Annotated(figure_for(run, run.pick(scan, index), peptides, for_annotation(settings)))
