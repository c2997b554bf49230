"""One spectrum of a library, and what the readers share to make one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from spectraview.chem.masses import to_mass
from spectraview.chem.peptide import Peptide
from spectraview.chem.proforma import format_peptides
from spectraview.errors import InputError
from spectraview.formats.identifications import fixed
from spectraview.formats.text import parse_number, quoted
from spectraview.model.spectrum import Precursor, Spectrum, SpectrumInfo

MAX_PEAKS = 100_000
_MAX_MZ = 1e6
PRECURSOR_REACH = 2.5  # m/z


@dataclass(frozen=True, slots=True, eq=False)
class LibraryEntry:
    """A spectrum with the peptide that it shows, or the several. Each peptide has its charge."""

    spectrum: Spectrum  # its `info` has the name as `title`, the precursor and the time
    peptides: tuple[Peptide, ...]
    annotations: Sequence[str] = ()  # mzPAF for each peak, or none at all; "" is unexplained
    proteins: tuple[tuple[str, ...], ...] = ()  # for each peptide, or none at all
    decoy: bool = False
    source: str = ""  # the file that the spectrum was recorded in
    note: str = ""

    @property
    def proforma(self) -> str:
        return format_peptides(self.peptides)

    def proteins_of(self, position: int) -> tuple[str, ...]:
        return self.proteins[position] if position < len(self.proteins) else ()


@dataclass(slots=True)
class LibraryFile:
    entries: list[LibraryEntry] = field(default_factory=list)
    problems: list[InputError] = field(default_factory=list)  # the entries that were left out
    format: str = ""


def make_spectrum(
    name: str, precursor: Precursor, mz: Sequence[object], intensity: Sequence[object]
) -> tuple[Spectrum, list[int]]:
    """From numbers or their text. Also gives the original position of each peak."""
    if not 0 < len(mz) <= MAX_PEAKS:
        raise InputError(f"it has {len(mz):,} peaks: from 1 to {MAX_PEAKS:,} are allowed")
    if len(mz) != len(intensity):
        raise InputError("it has not as many intensities as m/z values")
    try:
        peaks = np.array([mz, intensity], dtype=float)
    except (ValueError, TypeError, OverflowError):
        peaks = np.array([[_number(value) for value in values] for values in (mz, intensity)])
    plausible = peaks.ndim == 2 and np.isfinite(peaks).all() and peaks.min() >= 0
    if not plausible or peaks[0].max() > _MAX_MZ:
        raise InputError("a peak's m/z or intensity is negative or out of range")
    order = np.argsort(peaks[0], kind="stable")
    info = SpectrumInfo(title=name, precursors=(precursor,), profile=False, peak_count=len(order))
    return Spectrum(info, peaks[0][order], peaks[1][order]), order.tolist()


def _number(value: object) -> float:
    try:
        return parse_number(str(value))
    except ValueError:
        raise InputError(f"{quoted(str(value))} in its peaks is not a number") from None


def checked(peptide: Peptide, mz: float | None) -> Peptide:
    """Complete a peptide whose entry leaves a fixed modification out; refuse one that is wrong."""
    if not peptide.charge:
        raise InputError("it has no charge")
    if mz is None:
        return peptide
    gap = to_mass(mz, peptide.charge) - peptide.mass
    if abs(gap) <= PRECURSOR_REACH * peptide.charge:
        return peptide
    if not peptide.link and (rules := fixed.rules_for_gap(peptide, gap, 0.06)):
        return fixed.with_rules(peptide, rules)
    raise InputError(f"its precursor, m/z {mz:.4f}, is not that of {peptide} ({peptide.mz:.4f})")
