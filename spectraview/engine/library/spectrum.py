"""Search one spectrum against a library."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spectraview.chem.masses import ISOTOPE_STEP, ppm, to_mz
from spectraview.chem.peptide import Peptide
from spectraview.engine.library.comparison import FEATURES, Comparison
from spectraview.engine.library.library import Library
from spectraview.engine.library.tag_filter import has_tag, tags_of
from spectraview.engine.library.templates import Template
from spectraview.engine.search.calibration import Accuracy
from spectraview.engine.search.spectrum import why_unsearchable
from spectraview.engine.search.windows import windows_for
from spectraview.errors import InputError
from spectraview.model.candidate import Candidate, Hit
from spectraview.model.query import Query
from spectraview.model.spectrum import Floats
from spectraview.progress import Progress

SOURCE = "library"
FILTERS = ("fragments", "denovo")
_MASS_RANGE = 3000.0  # Da, over all charges, in which a peptide that the library lacks may lie
_LEAST_SIZE = 1000  # a tiny library is no likelier to hold the peptide than a small one
_SECOND_ODDS = -2.0  # most spectra hold one peptide
_SAME_ION_ODDS = -3.0  # and few hold two of one mass


@dataclass(frozen=True, slots=True)
class Options:
    top: int = 1
    single: bool = False
    filter: str = "fragments"  # "denovo" keeps only the peptides that hold a de novo tag
    decoys: bool = True

    def __post_init__(self) -> None:
        if self.filter not in FILTERS:
            raise InputError(f"'{self.filter}' is not a filter: choose from {', '.join(FILTERS)}")


class Account(NamedTuple):
    """One peptide alone, and with the best second one, however doubtful, if there is any."""

    alone: Candidate
    pair: Candidate | None = None

    @property
    def convincing(self) -> Candidate:
        return self.pair if self.pair and self.pair.hits[1].score > 0 else self.alone


class _Place(NamedTuple):
    """The precursor that brought a template in."""

    prior: float  # log odds, before any peak is seen
    ion: int  # below 0: only the isolation window
    mz: float
    isotope: int


def search_spectrum(
    query: Query,
    library: Library,
    *,
    top: int = 10,
    single: bool = False,
    filter: str = "fragments",
    progress: Progress | None = None,
) -> list[Candidate]:
    """Single peptides and pairs, best first, with no decoys among them.

    A hit's score is the natural log odds that the peptide is there: under 0 it is a guess.
    """
    if reason := why_unsearchable(query):
        raise InputError(f"cannot be searched: {reason}", place=query.spectrum.info.label)
    options = Options(top, single, filter, decoys=False)
    return [one.convincing for one in accounts(query, library, options, progress or Progress())]


def accounts(query: Query, library: Library, options: Options, progress: Progress) -> list[Account]:
    """The best first peptides. Only the very best is offered a second."""
    found = _in_reach(query, library, options.decoys, progress)
    if found and options.filter == "denovo":
        tags = tags_of(query, library.settings, not options.single, progress)
        found = [(t, place) for t, place in found if not tags or has_tag(t.peptide, tags)]
    if not found:
        return []
    templates, places = zip(*found, strict=True)
    comparison = Comparison(query, templates, library.settings.fragment_tolerance is not None)
    priors = np.array([place.prior for place in places])
    features = comparison.features()
    scores = comparison.log_odds(features) + priors
    results: list[Account] = []
    for row in _best_distinct(
        templates, np.where(features[:, 1] > 0, scores, -np.inf), options.top
    ):
        hit = _hit(query, templates[row], places[row], scores[row], features[row], first=True)
        note = "" if hit.score > 0 else "Weak: no better than a match by chance"
        alone = Candidate((hit,), SOURCE, hit.score, None, comparison.fit([row]).cosine, note)
        paired = not (results or options.single) and hit.score > 0
        results.append(
            Account(alone, _pair(query, comparison, places, row, hit) if paired else None)
        )
    return results


def _in_reach(
    query: Query, library: Library, decoys: bool, progress: Progress
) -> list[tuple[Template, _Place]]:
    places: dict[int, _Place] = {}
    crowd = max(len(library), _LEAST_SIZE) / _MASS_RANGE
    for window in windows_for([query], library.settings, Accuracy()):
        low, high = float(window["low"]), float(window["high"])
        prior = math.log(window["chance"] / (max(high - low, 1e-3) * crowd))
        place = _Place(prior, int(window["ion"]), float(window["mz"]), int(window["isotope"]))
        for position in library.between(window["charge"], low, high):
            if position not in places or places[position].prior < prior:
                places[position] = place
    found = []
    for position, place in places.items():
        progress.check()
        found += [(template, place) for template in library.templates(position, decoys)]
    return found


def _best_distinct(templates: tuple[Template, ...], scores: Floats, top: int) -> Iterator[int]:
    """A library may hold one peptide many times."""
    seen: set[Peptide] = set()
    for row in np.argsort(-scores, kind="stable").tolist():
        if len(seen) == top or scores[row] == -np.inf:
            return
        if templates[row].peptide not in seen:
            seen.add(templates[row].peptide)
            yield row


def _pair(
    query: Query, comparison: Comparison, places: tuple[_Place, ...], first: int, hit: Hit
) -> Candidate | None:
    """The second peptide is judged only on the peaks that the first leaves."""
    templates, own = comparison.templates, comparison.templates[first]
    features = comparison.features(comparison.claimed_by(first))
    shared_ion = np.array([place.ion == places[first].ion >= 0 for place in places])
    priors = (
        np.array([place.prior for place in places]) + _SECOND_ODDS + _SAME_ION_ODDS * shared_ion
    )
    # Another form of the first peptide, or a piece of it, explains its peaks and not a second's.
    near_copy = np.array([t.family in own.family or own.family in t.family for t in templates])
    scores = np.where(
        near_copy | (features[:, 1] <= 0), -np.inf, comparison.log_odds(features) + priors
    )
    row = int(scores.argmax())
    fit = comparison.fit([first, row]) if scores[row] > -np.inf else None
    if not (fit and fit.alpha):
        return None
    second = _hit(query, templates[row], places[row], scores[row], features[row], first=False)
    return Candidate((hit, second), SOURCE, hit.score + second.score, fit.alpha, fit.cosine)


def _hit(
    query: Query, template: Template, place: _Place, score: float, features: Floats, first: bool
) -> Hit:
    peptide = template.peptide
    mz = place.mz if place.ion >= 0 else None
    if mz is None and first and query.precursors and not query.tolerance.high_resolution:
        # An ion trap's precursor misses any ppm tolerance, and is still this peptide's.
        mz = min((p.mz for p in query.precursors), key=lambda one: abs(one - peptide.mz))
    expected = to_mz(peptide.mass + place.isotope * ISOTOPE_STEP, peptide.charge or 1)
    scores = dict(zip(FEATURES, features.tolist(), strict=True))
    error = None if mz is None else ppm(mz, expected)
    return Hit(peptide, float(score), mz, error, template.proteins, template.decoy, scores=scores)
