"""De novo sequencing of one spectrum: one peptide, two at once, or the rest of a partial one."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spectraview.chem.masses import WATER
from spectraview.chem.peptide import Peptide
from spectraview.chem.tolerance import Tolerance
from spectraview.engine.denovo.alphabet import alphabet_for, split_residues
from spectraview.engine.denovo.claims import claims, own_ions
from spectraview.engine.denovo.locks import pinnings, precursors_for
from spectraview.engine.denovo.network import load_model
from spectraview.engine.denovo.pairs import Pool, Strategy, solve_pair
from spectraview.engine.denovo.peak_table import CLAIMED, PeakTable, peak_table
from spectraview.engine.denovo.precursors import PROPOSED, Guess, companions, guesses
from spectraview.engine.denovo.single import Solved, as_hit, beside, in_mixture, solve_guesses
from spectraview.engine.denovo.solver import Effort, Solver
from spectraview.engine.denovo.target import Target
from spectraview.engine.fragmentation.intensities import model_for, predict_peaks
from spectraview.engine.scores.mixture import fit_mixture
from spectraview.errors import InputError
from spectraview.model.candidate import Candidate, Hit
from spectraview.model.query import Query
from spectraview.model.settings import EngineSettings
from spectraview.model.spectrum import Precursor, Spectrum, SpectrumInfo
from spectraview.progress import Progress

SOURCE = "de novo"
ONE_PEPTIDE = "one peptide explains this spectrum better than two"
_FEWEST_PEAKS = 4
_HOPELESS = (0.22, 0.5)  # most noise is under this mean confidence, and this for any one residue
_QUICK = Effort(paths=40, ranked=12, rounds=0)


class _Enough(NamedTuple):
    """What makes two peptides the better account. The less sure the precursor, the more."""

    bonds: int  # of each peptide, with a peak that the other does not explain
    complementary: int = 0  # of the second, with two such peaks
    right: float = 0.0  # residues of the second that are expected to be right
    confidence: float = 0.0  # their mean


_IF_GIVEN, _IF_IN_MS1, _IF_PROPOSED = _Enough(2), _Enough(4, 0, 3.5), _Enough(4, 2, 3.5, 0.6)


def sequence(
    query: Query,
    settings: EngineSettings,
    *,
    top: int = 5,
    pairs: bool = False,
    progress: Progress | None = None,
    strategy: Strategy = "pooled",
) -> list[Candidate]:
    """The best accounts of the spectrum, best first; none if it is empty or hopeless.

    With `pairs` they have two peptides, unless one is the better account. The second precursor is
    the query's second, or else comes from MS1 or from complementary fragments.
    """
    peaks = _peaks(query, 2 if pairs else 1)
    if peaks.size < _FEWEST_PEAKS:
        return []
    solver = _solver(peaks, settings, top, progress)
    given = [guesses(peaks, p, query, settings) for p in _precursors(query)[: 1 + pairs]]
    given = [own for own in given if own]
    if not pairs or not given:
        return _singles(solver, solve_guesses(solver, peaks, given[0]), top) if given else []
    found, alone = None, _peaks(query, 1)
    if len(given) == 2:
        found = solve_pair(solver, peaks, (given[0], given[1]), strategy)
        if found and _both_count(solver, peaks, found, _IF_GIVEN):
            return _pairs(solver, found, query, top)
    solved = [one for own in given if (one := solve_guesses(solver, alone, own))]
    first = max(solved, key=lambda one: one.expected_right, default=None)
    if first and len(given) == 1 and (second := _second(solver, peaks, first, query)):
        found = solve_pair(solver, peaks, ([first.guess], [second]), strategy)
        enough = _IF_PROPOSED if second.note == PROPOSED else _IF_IN_MS1
        if found and _both_count(solver, peaks, found, enough):
            return _pairs(solver, found, query, top)
    return [
        replace(one, note=_notes(ONE_PEPTIDE, one.note)) for one in _singles(solver, first, top)
    ]


def complete(
    query: Query,
    settings: EngineSettings,
    template: Peptide,
    locked: Collection[int],
    *,
    partner: Peptide | None = None,
    top: int = 5,
    progress: Progress | None = None,
) -> list[Candidate]:
    """Keep the template's `locked` residues (from 0) and sequence the rest again.

    A gap written `X[+mass]` is never locked. `partner` is another peptide of the spectrum, whose
    peaks are then weak evidence. If the template fits no precursor, the likely ones compete.
    """
    peaks = _peaks(query, 2 if partner else 1)
    if peaks.size < _FEWEST_PEAKS:
        return []
    solver = _solver(peaks, settings, top, progress)
    kept = [n for n, letter in enumerate(template.sequence) if n in locked and letter != "X"]
    tokens = {n: len(solver.alphabet.tokens) + place for place, n in enumerate(kept)}
    residues = split_residues(template)
    solver = replace(solver, alphabet=solver.alphabet.extended([residues[n] for n in kept]))
    precursors = precursors_for(template, partner, _precursors(query), query)
    possible = [guess for one in precursors for guess in guesses(peaks, one, query, settings)]
    if partner and possible:
        rival = Target(partner.mass - WATER, partner.charge or 2, 0.01, possible[0].target.ions)
        claimed = claims(peaks, rival, np.array(partner.residue_masses()))
        peaks = peaks.with_rival(rival.mass, rival.slack).with_trait(CLAIMED, claimed)
        possible = [in_mixture(guess) for guess in possible]
    masses = template.residue_masses()
    ways = [(guess, pins) for guess in possible for pins in pinnings(masses, tokens, guess.target)]
    solved = solve_guesses(solver, peaks, [guess for guess, _ in ways], [pins for _, pins in ways])
    return _singles(solver, solved, top, always=True)


def warm_up() -> None:
    """Compile the kernels and load the models, so that the first click is as quick as the rest."""
    peptides = Peptide("LVNELTEFAK", charge=2), Peptide("HLVDEPQNLK", charge=2)
    precursors = tuple(Precursor(peptide.mz, 2) for peptide in peptides)
    for tolerance in (Tolerance(20), Tolerance(0.5, "da")):
        mz, intensity = np.hstack([predict_peaks(p, model_for(tolerance)) for p in peptides])
        spectrum = Spectrum(SpectrumInfo(), np.sort(mz), intensity[np.argsort(mz)])
        sequence(Query(spectrum, tolerance, precursors), EngineSettings(), pairs=True)


def _peaks(query: Query, peptides: int) -> PeakTable:
    return peak_table(query.spectrum.mz, query.spectrum.intensity, query.tolerance, peptides)


def _solver(
    peaks: PeakTable, settings: EngineSettings, top: int, progress: Progress | None
) -> Solver:
    effort = Effort()
    if top > 1:  # the runners-up are wanted however unlikely they are
        effort = effort._replace(fewest=top, paths=max(effort.paths, 3 * top))
    alphabet, model = alphabet_for(settings, peaks.accuracy), load_model(peaks.coarse)
    return Solver(model, alphabet, settings.max_variable_mods, effort, progress or Progress())


def _precursors(query: Query) -> Sequence[Precursor]:
    if not query.precursors:
        raise InputError("de novo sequencing needs the precursor's m/z, and this spectrum has none")
    return query.precursors


def _second(solver: Solver, peaks: PeakTable, first: Solved, query: Query) -> Guess | None:
    """The further precursor that best explains what the first peptide leaves."""
    rival = first.guess.target
    rest = peaks.with_rival(rival.mass, rival.slack)
    rest = beside(solver, rest, first.guess, first.ranking.tokens(0))
    possible = [in_mixture(guess) for guess in companions(rest, first.guess, query)]
    solved = solve_guesses(replace(solver, effort=_QUICK), rest, possible)
    return solved.guess if solved and solved.expected_right > _IF_IN_MS1.right / 2 else None


def _both_count(solver: Solver, peaks: PeakTable, pool: Pool, enough: _Enough) -> bool:
    (best,) = pool.best(1)
    rankings = [pool.ranking(slot, best[1 - slot]) for slot in range(2)]
    tokens = [rankings[slot].tokens(best[slot]) for slot in range(2)]
    hits = []
    for slot, guess in enumerate(pool.guesses):
        rest = beside(solver, peaks, pool.guesses[1 - slot], tokens[1 - slot])
        ions = own_ions(rest, guess.target, solver.alphabet.tables.masses[tokens[slot]])
        if (ions > 0).sum() < enough.bonds or (ions > 1).sum() < enough.complementary * slot:
            return False
        hits.append(as_hit(solver, rankings[slot], best[slot], guess))
    sure = sum(hits[1].confidence) >= enough.right and hits[1].score >= enough.confidence
    return sure and not all(map(_hopeless, hits))


def _hopeless(hit: Hit) -> bool:
    """The last residue is left out, since the enzyme alone gives it an even chance."""
    return hit.score < _HOPELESS[0] and max(hit.confidence[:-1], default=0) < _HOPELESS[1]


def _singles(
    solver: Solver, solved: Solved | None, top: int, always: bool = False
) -> list[Candidate]:
    if not solved:
        return []
    hits = [
        (as_hit(solver, solved.ranking, n, guess), guess.note)
        for n, (guess, _) in enumerate(solved.sources[:top])
    ]
    if _hopeless(hits[0][0]) and not always:
        return []
    scores = _scores([hits[0][0]], solved.ranking.scores[:top].tolist())
    return [
        Candidate((replace(hit, score=score),), SOURCE, score, note=note)
        for (hit, note), score in zip(hits, scores, strict=True)
    ]


def _pairs(solver: Solver, pool: Pool, query: Query, top: int) -> list[Candidate]:
    places = pool.best(top)
    found = [
        tuple(
            as_hit(solver, pool.ranking(slot, place[1 - slot]), place[slot], guess)
            for slot, guess in enumerate(pool.guesses)
        )
        for place in places
    ]
    note, candidates = _notes(*(guess.note for guess in pool.guesses)), []
    scores = _scores(found[0], [float(pool.scores[place]) for place in places])
    for hits, score in zip(found, scores, strict=True):
        fit = fit_mixture(query.spectrum, [hit.peptide for hit in hits], query.tolerance)
        candidates.append(Candidate(hits, SOURCE, score, fit.alpha, fit.cosine, note))
    return candidates


def _scores(best: Sequence[Hit], log_odds: Sequence[float]) -> list[float]:
    """The best one's mean confidence, and for the others that times their odds against it."""
    mean = float(np.mean([chance for hit in best for chance in hit.confidence]))
    return [mean * float(np.exp(odds - log_odds[0])) for odds in log_odds]


def _notes(*notes: str) -> str:
    return "; ".join(dict.fromkeys(filter(None, notes)))
