"""The inspections' answers as tables of plain values."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from spectraview.chem.peptide import Peptide
from spectraview.chem.proforma import parse_peptide
from spectraview.chem.tolerance import Tolerance
from spectraview.engine.inspection.alignment import MAX_SHIFTS, align_spectra
from spectraview.engine.inspection.convolution import Multiplicity, convolve
from spectraview.engine.inspection.readings import modifications_near
from spectraview.engine.inspection.ruler import fits, highest_charge
from spectraview.engine.inspection.shifts import explain_shift
from spectraview.errors import InputError
from spectraview.formats.row_table import RowTable
from spectraview.model.query import Query
from spectraview.model.run import Run
from spectraview.model.settings import EngineSettings
from spectraview.model.spectrum import Spectrum
from spectraview.peaks.centroid import centroided

LISTED_SHIFTS = 20
_NAMES = 3
_PEPTIDE_COLUMNS = (
    "rank", "peptide", "gain", "shared_peaks", "mass", "name", "site", "first_site", "last_site",
)  # fmt: skip

Other = Peptide | Spectrum | None


def other_of(run: Run, peptide: str | None, scan: int | None, index: int | None) -> Other:
    """What a spectrum is to be compared with."""
    if scan is None and index is None:
        return None if peptide is None else parse_peptide(peptide)
    if peptide is not None:
        raise InputError("compare with a peptide or with another spectrum, not with both")
    return centroided(run.pick(scan, index))


def shift_table(query: Query, other: Other, shifts: int, settings: EngineSettings) -> RowTable:
    """One row for each shift of each proposal."""
    if other is None:
        raise InputError("shifts need a peptide or another spectrum to compare with")
    if isinstance(other, Spectrum):
        return _alignment_table(query, other, shifts)
    report = explain_shift(query, other, settings, shifts)
    rows = [
        (
            rank,
            proposal.peptide.proforma(charge=False),
            round(proposal.gain, 1),
            proposal.shared,
            round(shift.mass, 4),
            shift.name,
            shift.residue + 1,
            shift.span[0] + 1,
            shift.span[1] + 1,
        )
        for rank, proposal in enumerate(report.proposals, 1)
        for shift in proposal.shifts
    ]
    return RowTable(_PEPTIDE_COLUMNS, rows, [report.note] if report.note else [])


def convolution_table(query: Query, other: Other, settings: EngineSettings) -> RowTable:
    """Against a peptide or another spectrum, the first row is the shared peak count."""
    found = convolve(query, other)
    shifts = [one for one in found.shifts if abs(one.shift) > found.width][:LISTED_SHIFTS]
    if found.shared is not None:
        shifts.insert(0, Multiplicity(0.0, found.shared))
    rows = [
        (round(shift, 4), pairs, shift_names(shift, found.width, other is None, settings))
        for shift, pairs in shifts
    ]
    return RowTable(("shift", "pairs", "name"), rows, [found.note] if found.note else [])


def ruler_table(
    query: Query, mz: Sequence[float], settings: EngineSettings, average: bool = False
) -> RowTable:
    """Everything that fits between each m/z and the next."""
    if len(mz) < 2 or not all(0 < one < 1e6 for one in mz):
        raise InputError("the ruler needs two or more m/z values, each above 0")
    rows = [
        (start, end, fit.label, fit.kind, fit.charge, round(fit.error, 5))
        for start, end in pairwise(mz)
        for fit in fits(start, end, query.tolerance, settings, highest_charge(query), average)
    ]
    return RowTable(("from_mz", "to_mz", "name", "kind", "charge", "error"), rows)


def shift_names(shift: float, width: float, within: bool, settings: EngineSettings) -> str:
    """What a shift could be: `within` one spectrum, or between it and something else."""
    if abs(shift) <= width:
        return "no shift"
    steps = fits(0, abs(shift), Tolerance(width, "da"), settings)
    names = [fit.label for fit in steps if fit.kind in ("residue", "loss")]
    if within:
        names += [fit.label for fit in steps if fit.kind == "pair"]
    else:
        names += [entry.name for entry in modifications_near(shift, width)]
    return " or ".join(names[:_NAMES])


def _alignment_table(query: Query, other: Spectrum, shifts: int) -> RowTable:
    unshifted, *shifted = align_spectra(query, other, shifts)
    rows = [
        (
            len(one.shifts),
            one.shared - unshifted.shared,
            one.shared,
            round(shift.mass, 4),
            shift.name,
            round(shift.mz, 4),
        )
        for one in shifted
        for shift in one.shifts
    ]
    notes = [f"at most {MAX_SHIFTS} shifts are tried"] if shifts > MAX_SHIFTS else []
    return RowTable(("shifts", "gain", "shared_peaks", "mass", "name", "from_mz"), rows, notes)
