"""Second opinions on candidates, by name."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from spectraview.chem.modifications import Modification
from spectraview.chem.peptide import Peptide
from spectraview.engine.scores.scope import Scope
from spectraview.engine.scores.sequest import Sp, XCorr, delta_cn
from spectraview.errors import InputError
from spectraview.model.candidate import Candidate
from spectraview.model.query import Query
from spectraview.progress import Progress

# The name on the command line and in tables, and the heading in the window.
SCORES = {"sp": "Sp", "xcorr": "XCorr", "delta-cn": "ΔCn", "scope": "SCOPE"}
_SCORERS: dict[str, type[Sp | XCorr | Scope]] = {
    "sp": Sp, "xcorr": XCorr, "delta-cn": XCorr, "scope": Scope,
}  # fmt: skip


def score_peptides(name: str, query: Query, peptides: Sequence[Peptide]) -> list[float]:
    """One score for each peptide; higher is better. Delta Cn treats the peptides as rivals."""
    if name not in SCORES:
        raise InputError(f"'{name}' is not a score: choose from {', '.join(SCORES)}")
    scores = list(map(_SCORERS[name](query.spectrum, query.tolerance), peptides))
    return delta_cn(scores) if name == "delta-cn" else scores


def with_opinions(
    query: Query,
    candidates: Sequence[Candidate],
    names: Iterable[str] = SCORES,
    progress: Progress | None = None,
) -> list[Candidate]:
    """The same candidates with the scores in each hit's `scores`.

    A peptide's rivals are the other peptides in its slot, I and L taken as one.
    """
    found: dict[tuple[int, Peptide], dict[str, float]] = {
        (slot, _plain(peptide)): {} for c in candidates for slot, peptide in enumerate(c.peptides)
    }
    for name in names:
        for slot in {slot for slot, _ in found}:
            if progress:
                progress.check()
            rivals = [peptide for at, peptide in found if at == slot]
            for peptide, score in zip(rivals, score_peptides(name, query, rivals), strict=True):
                found[slot, peptide][name] = score
    return [
        replace(
            candidate,
            hits=tuple(
                replace(hit, scores={**hit.scores, **found[slot, _plain(hit.peptide)]})
                for slot, hit in enumerate(candidate.hits)
            ),
        )
        for candidate in candidates
    ]


def _plain(peptide: Peptide) -> Peptide:
    """One spelling for peptides that no spectrum tells apart."""
    mods = tuple((site, Modification(round(mod.mass, 3))) for site, mod in peptide.mods)
    return Peptide(peptide.sequence.replace("I", "L"), mods, peptide.charge)
