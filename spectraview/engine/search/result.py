"""What the search of one run found, before error rates."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, get_type_hints

import numpy as np
from numpy.typing import NDArray

from spectraview.engine.search.findings import FEATURES, Account, Finding, convincing_part
from spectraview.model.match import Match
from spectraview.model.spectrum import Floats, SpectrumInfo


class Row(NamedTuple):
    """An unknown value is NaN, or -1 for a scan."""

    index: int  # type: ignore[assignment]
    scan: int
    rank: int
    slot: int
    charge: int
    decoy: bool
    convincing: bool
    score: float
    precursor_mz: float
    error_ppm: float
    alpha: float
    cosine: float
    site_probability: float
    retention_time: float


_ROW = np.dtype(list(get_type_hints(Row).items()))


@dataclass(frozen=True, slots=True, eq=False)
class RunResult:
    """One row a peptide, in the order of spectrum, rank and slot."""

    file: str
    rows: NDArray[np.void]  # with the fields of Row
    features: Floats  # [row, FEATURES]
    peptides: list[str]  # ProForma without the charge
    sequences: list[str]  # without modifications
    proteins: list[tuple[str, ...]]
    searched: int  # spectra
    ranked_by: str = ""  # the name of another score, if one took the place of our own
    notes: tuple[str, ...] = ()  # for the user: what was left out, how masses were recalibrated

    @classmethod
    def of(cls, file: str, found: Sequence[tuple[SpectrumInfo, list[Account]]]) -> RunResult:
        findings: list[Finding] = []
        rows: list[Row] = []
        for info, accounts in found:
            for rank, account in enumerate(accounts, 1):
                kept = account if rank == 1 else convincing_part(account)
                findings += kept
                rows += [_row(info, rank, slot, finding) for slot, finding in enumerate(kept, 1)]
        return cls(
            file,
            np.array(rows, _ROW),
            np.array([f.features for f in findings]).reshape(-1, len(FEATURES)),
            [f.peptide.proforma(charge=False) for f in findings],
            [f.peptide.sequence for f in findings],
            [f.proteins for f in findings],
            len(found),
        )

    @classmethod
    def joined(cls, file: str, parts: Iterable[RunResult]) -> RunResult:
        parts = [cls.of(file, []), *parts]
        return cls(
            file,
            np.concatenate([part.rows for part in parts]),
            np.concatenate([part.features for part in parts]),
            [peptide for part in parts for peptide in part.peptides],
            [sequence for part in parts for sequence in part.sequences],
            [proteins for part in parts for proteins in part.proteins],
            sum(part.searched for part in parts),
        )

    def matches(
        self,
        shown: NDArray[np.bool_] | None = None,
        *,
        scores: Floats | None = None,
        q_values: Floats | None = None,
        extra: Mapping[str, Floats] | None = None,
    ) -> list[Match]:
        """The rows `shown`: by default the first peptides and the later ones that convince."""
        if shown is None:
            shown = (self.rows["slot"] == 1) | self.rows["convincing"]
        scores = self.rows["score"] if scores is None else scores
        q_values = np.full(len(self.rows), np.nan) if q_values is None else q_values
        more = {name: self.rows[name] for name in ("error_ppm", "site_probability")}
        further = {name: values.tolist() for name, values in {**more, **(extra or {})}.items()}
        matches, whole = [], None
        # Backwards, because the last peptide shown of an account has the alpha and cosine of all.
        for n in np.flatnonzero(shown)[::-1].tolist():
            row = Row._make(self.rows[n].item())
            whole = whole if whole and (whole.index, whole.rank) == (row.index, row.rank) else row
            matches.append(
                Match(
                    self.file,
                    row.index,
                    None if row.scan < 0 else row.scan,
                    self.peptides[n],
                    slot=row.slot,
                    rank=row.rank,
                    charge=row.charge,
                    precursor_mz=row.precursor_mz,
                    score=float(scores[n]),
                    q_value=_known(float(q_values[n])),
                    decoy=row.decoy,
                    proteins=self.proteins[n],
                    alpha=_known(whole.alpha),
                    cosine=whole.cosine,
                    extra={k: v[n] for k, v in further.items() if not math.isnan(v[n])},
                )
            )
        return matches[::-1]


def _row(info: SpectrumInfo, rank: int, slot: int, finding: Finding) -> Row:
    return Row(
        info.index,
        -1 if info.scan is None else info.scan,
        rank,
        slot,
        finding.peptide.charge or 0,
        finding.decoy,
        finding.convincing,
        finding.score,
        finding.precursor_mz,
        _or_nan(finding.error_ppm),
        finding.alpha,
        finding.cosine,
        _or_nan(finding.site_probability),
        _or_nan(info.retention_time),
    )


def _or_nan(value: float | None) -> float:
    return math.nan if value is None else value


def _known(value: float) -> float | None:
    return None if math.isnan(value) else value
