"""Search one spectrum, as when it is clicked."""

from __future__ import annotations

from spectraview.engine.scores.mixture import fit_mixture
from spectraview.engine.search.batch import Batch, Options
from spectraview.engine.search.calibration import Calibration
from spectraview.engine.search.database import Database
from spectraview.engine.search.findings import Account, Finding, convincing_part, total_score
from spectraview.errors import InputError
from spectraview.model.candidate import Candidate, Hit
from spectraview.model.query import Query
from spectraview.peaks.window import isolation_window
from spectraview.progress import Progress

SOURCE = "search"


def search_spectrum(
    query: Query,
    database: Database,
    *,
    top: int = 10,
    single: bool = False,
    filter: str = "fragments",
    score: str | None = None,
    progress: Progress | None = None,
) -> list[Candidate]:
    """Single peptides and mixtures, best first, with no decoys among them.

    A hit's score is the natural log odds that the peptide is there: under 0 it is a guess.
    """
    if reason := why_unsearchable(query):
        raise InputError(f"cannot be searched: {reason}", place=query.spectrum.info.label)
    options = Options(top, single, filter, score, decoys=False)
    (accounts,) = Batch([query], database, options, Calibration(), progress or Progress()).search()
    return [_candidate(convincing_part(account), query) for account in accounts]


def why_unsearchable(query: Query) -> str:
    info = query.spectrum.info
    if info.negative or any((precursor.charge or 0) < 0 for precursor in query.precursors):
        return "negative ions are not supported"
    if not query.precursors and isolation_window(info) is None:
        return "no precursor is recorded"
    return ""


def _candidate(account: Account, query: Query) -> Candidate:
    # Fitted as the sequence editor does it, so that the two show the same figures.
    fit = fit_mixture(query.spectrum, [finding.peptide for finding in account], query.tolerance)
    notes = [
        f"{finding.peptide} lies in the isolation window, but no precursor ion was seen for it"
        for finding in account
        if finding.error_ppm is None
    ]
    if not account[0].convincing:
        notes.insert(0, "Weak: no better than a match by chance")
    hits = tuple(map(_hit, account))
    return Candidate(hits, SOURCE, total_score(account), fit.alpha, fit.cosine, ". ".join(notes))


def _hit(finding: Finding) -> Hit:
    placement = finding.site_probability
    return Hit(
        finding.peptide,
        finding.score,
        None if finding.error_ppm is None else finding.precursor_mz,
        finding.error_ppm,
        finding.proteins,
        scores={} if placement is None else {"site_probability": placement},
    )
