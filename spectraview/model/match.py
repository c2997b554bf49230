"""A peptide assigned to a spectrum: one row of the results table."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from spectraview.chem.proforma import format_peptides
from spectraview.model.candidate import Candidate
from spectraview.model.spectrum import SpectrumInfo


@dataclass(frozen=True, slots=True)
class Match:
    """From our engines or imported from another. An unknown value is None or empty."""

    file: str  # the spectrum file's name
    index: int | None  # position in that file, from 0; None while not linked to a spectrum
    scan: int | None
    peptide: str  # ProForma without the charge
    slot: int = 1
    rank: int = 1
    charge: int | None = None
    precursor_mz: float | None = None
    score: float | None = None  # higher is better
    q_value: float | None = None
    decoy: bool = False
    proteins: tuple[str, ...] = ()
    alpha: float | None = None
    cosine: float | None = None
    reference: str = ""  # the native id or title by which an imported file names the spectrum
    problem: str = ""  # what is doubtful about an imported match
    extra: Mapping[str, float | str] = field(default_factory=dict)  # further columns


def as_matches(file: str, info: SpectrumInfo, candidates: Iterable[Candidate]) -> list[Match]:
    """Rows for one spectrum's candidates, given best first. Two linked chains make one row."""
    rows = []
    for rank, candidate in enumerate(candidates, 1):
        linked = bool(candidate.peptides[0].link)
        for slot, hit in enumerate(candidate.hits[:1] if linked else candidate.hits, 1):
            extra: dict[str, float | str] = dict(hit.scores)
            if hit.error_ppm is not None:
                extra["error_ppm"] = hit.error_ppm
            if hit.confidence:
                extra["confidence"] = " ".join(f"{chance:.2f}" for chance in hit.confidence)
            if candidate.note:
                extra["note"] = candidate.note
            rows.append(
                Match(
                    file,
                    info.index,
                    info.scan,
                    format_peptides(candidate.peptides if linked else [hit.peptide], charge=False),
                    slot=slot,
                    rank=rank,
                    charge=hit.peptide.charge,
                    precursor_mz=hit.precursor_mz,
                    score=hit.score,
                    q_value=hit.q_value,
                    decoy=hit.decoy,
                    proteins=hit.proteins,
                    alpha=candidate.alpha,
                    cosine=candidate.cosine,
                    extra=extra,
                )
            )
    return rows
