"""What an engine answers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from spectraview.chem.peptide import Peptide


@dataclass(frozen=True, slots=True)
class Hit:
    """One peptide of a candidate. The peptide has its charge."""

    peptide: Peptide
    score: float
    precursor_mz: float | None = None  # observed, of this peptide's own precursor
    error_ppm: float | None = None
    proteins: tuple[str, ...] = ()
    decoy: bool = False
    q_value: float | None = None
    confidence: tuple[float, ...] = ()  # de novo: the chance that each residue is right
    scores: Mapping[str, float] = field(default_factory=dict)  # further scores, by name


@dataclass(frozen=True, slots=True)
class Candidate:
    """One account of a spectrum: a peptide, or several that were fragmented together."""

    hits: tuple[Hit, ...]
    source: str  # "search", "de novo", "library", or the name of a method
    score: float  # higher is better; comparable within one source
    alpha: float | None = None
    cosine: float | None = None
    note: str = ""  # what the user should know, such as a bound that was reached

    @property
    def peptides(self) -> tuple[Peptide, ...]:
        return tuple(hit.peptide for hit in self.hits)
