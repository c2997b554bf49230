"""What the search of one run found, before error rates."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from spectraview.engine.search.findings import FEATURES, Account, convincing_part
from spectraview.model.match import Match
from spectraview.model.spectrum import Floats, SpectrumInfo

# An unknown value is NaN, or -1 for a scan.
ROW = np.dtype(
    [
        *((name, "i8") for name in ("index", "scan", "rank", "slot", "charge")),
        *((name, "?") for name in ("decoy", "convincing")),
        *((name, "f8") for name in ("score", "precursor_mz", "error_ppm", "alpha", "cosine")),
        *((name, "f8") for name in ("site_probability", "retention_time")),
    ]
)


@dataclass(frozen=True, slots=True, eq=False)
class RunResult:
    """One row a peptide, in the order of spectrum, rank and slot."""

    file: str
    rows: NDArray[np.void]  # of ROW
    features: Floats  # [row, FEATURES]
    peptides: list[str]  # ProForma without the charge
    sequences: list[str]  # without modifications
    proteins: list[tuple[str, ...]]
    searched: int  # spectra
    ranked_by: str = ""  # the name of another score, if one took the place of our own
    notes: tuple[str, ...] = ()  # for the user: what was left out, how masses were recalibrated

    @classmethod
    def of(cls, file: str, found: Sequence[tuple[SpectrumInfo, list[Account]]]) -> RunResult:
        findings, rows = [], []
        for info, accounts in found:
            scan = -1 if info.scan is None else info.scan
            for rank, account in enumerate(accounts, 1):
                for slot, f in enumerate(account if rank == 1 else convincing_part(account), 1):
                    findings.append(f)
                    place = (info.index, scan, rank, slot, f.peptide.charge, f.decoy, f.convincing)
                    fit = (f.precursor_mz, f.error_ppm, f.alpha, f.cosine, f.site_probability)
                    rows.append((*place, f.score, *fit, info.retention_time))
        return cls(
            file,
            np.array(rows, ROW),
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
        rows = self.rows[shown]
        # The last peptide shown of an account has the alpha and cosine of the whole.
        ends = np.flatnonzero(np.diff(rows["slot"], append=0) <= 0)
        whole = rows[ends[ends.searchsorted(np.arange(len(rows)))]]
        columns = {name: rows[name] for name in ("error_ppm", "site_probability")}
        columns |= {name: values[shown] for name, values in (extra or {}).items()}
        others = zip(*(values.tolist() for values in columns.values()), strict=True)
        return [
            Match(
                self.file,
                index,
                None if scan < 0 else scan,
                self.peptides[n],
                slot=slot,
                rank=rank,
                charge=charge,
                precursor_mz=mz,
                score=score,
                q_value=_known(q_value),
                decoy=decoy,
                proteins=self.proteins[n],
                alpha=_known(alpha),
                cosine=cosine,
                extra={name: v for name, v in zip(columns, values, strict=True) if v == v},
            )
            for n, (index, scan, rank, slot, charge, decoy, mz), (
                alpha,
                cosine,
            ), score, q_value, values in zip(
                np.flatnonzero(shown).tolist(),
                rows[["index", "scan", "rank", "slot", "charge", "decoy", "precursor_mz"]].tolist(),
                whole[["alpha", "cosine"]].tolist(),
                (rows["score"] if scores is None else scores[shown]).tolist(),
                [math.nan] * len(rows) if q_values is None else q_values[shown].tolist(),
                others,
                strict=True,
            )
        ]


def _known(value: float) -> float | None:
    return None if math.isnan(value) else value
