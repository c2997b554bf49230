"""Inspect a spectrum, or fingerprint a mass list. An answer is the rows of the command's table."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from spectraview.api.settings import Settings, for_engine
from spectraview.api.sources import File, Files, opened, paths, warn
from spectraview.engine.fingerprint import ranking
from spectraview.engine.fingerprint.files import read_inputs
from spectraview.engine.fingerprint.table import protein_table
from spectraview.engine.inspection import tables
from spectraview.errors import InputError
from spectraview.model.run import Run
from spectraview.peaks.query import query_for

Rows = list[dict[str, Any]]


def explain_shift(
    source: File | Run,
    peptide: str | None = None,
    *,
    scan: int | None = None,
    index: int | None = None,
    other_scan: int | None = None,
    other_index: int | None = None,
    shifts: int = 2,
    settings: Settings | None = None,
) -> Rows:
    """Up to `shifts` mass shifts that make a peptide, or another spectrum, fit this one."""
    engine = for_engine(settings)
    with opened(source) as run:
        query = query_for(run.pick(scan, index), engine, run)
        other = tables.other_of(run, peptide, other_scan, other_index)
    table = tables.shift_table(query, other, shifts, engine)
    warn(table.notes)
    return table.as_dicts()


def convolve(
    source: File | Run,
    peptide: str | None = None,
    *,
    scan: int | None = None,
    index: int | None = None,
    other_scan: int | None = None,
    other_index: int | None = None,
    settings: Settings | None = None,
) -> Rows:
    """The commonest distances to a peptide's ions, another spectrum's peaks, or its own."""
    engine = for_engine(settings)
    with opened(source) as run:
        query = query_for(run.pick(scan, index), engine, run)
        other = tables.other_of(run, peptide, other_scan, other_index)
    return tables.convolution_table(query, other, engine).as_dicts()


def measure(
    source: File | Run,
    mz: Sequence[float],
    *,
    scan: int | None = None,
    index: int | None = None,
    settings: Settings | None = None,
) -> Rows:
    """The ruler: what fits from each m/z to the next, at the spectrum's tolerance and charges."""
    engine = for_engine(settings)
    with opened(source) as run:
        query = query_for(run.pick(scan, index), engine, run)
    return tables.ruler_table(query, mz, engine, bool(settings and settings.average)).as_dicts()


def fingerprint(
    file: File,
    fasta: Files,
    *,
    scan: int | None = None,
    top: int = 20,
    settings: Settings | None = None,
) -> Rows:
    """Rank proteins against a list of MH+ masses, or an MS1 spectrum."""
    if top < 1:
        raise InputError(f"top must be at least 1, not {top}")
    given = settings or Settings()
    engine = for_engine(given)
    tolerance = engine.precursor_tolerance if given.precursor_tol else engine.fragment_tolerance
    engine = ranking.with_defaults(engine, tolerance, given.missed_cleavages)
    masses, proteins, problems = read_inputs(Path(file), scan, paths(fasta))
    warn(problems)
    result = ranking.rank_proteins(masses, proteins, engine, top=top, average=given.average)
    return protein_table(result).as_dicts()
