"""One peptide, over all guesses at its precursor."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spectraview.chem.masses import ISOTOPE_STEP, ppm
from spectraview.engine.denovo.arrays import Doubles, Ints
from spectraview.engine.denovo.claims import claims
from spectraview.engine.denovo.confidence import confidence
from spectraview.engine.denovo.graph import Graph, Pin
from spectraview.engine.denovo.peak_table import CLAIMED, PeakTable
from spectraview.engine.denovo.precursors import Guess
from spectraview.engine.denovo.solver import Ranking, Solver
from spectraview.engine.denovo.spelling import keys
from spectraview.model.candidate import Hit

_CONVINCING = 2.0  # a mean logit over this leaves guesses that are less likely anyway untried


class Solved(NamedTuple):
    ranking: Ranking
    sources: list[tuple[Guess, Graph]]  # of each sequence

    @property
    def guess(self) -> Guess:
        return self.sources[0][0]

    @property
    def graph(self) -> Graph:
        return self.sources[0][1]

    @property
    def expected_right(self) -> float:
        """How many residues of the best sequence the ranker expects to be right."""
        logits = self.ranking.logits[0, : len(self.ranking.tokens(0))].clip(-30, 30)
        return float((1 / (1 + np.exp(-logits))).sum())


def solve_guesses(
    solver: Solver,
    peaks: PeakTable,
    guesses: Sequence[Guess],
    pins: Sequence[Sequence[Pin]] | None = None,
) -> Solved | None:
    """`pins` has an entry for each guess. None if no guess can be spelled."""
    rankings, sources, settled = [], [], -np.inf
    for n, guess in enumerate(guesses):
        if guess.prior < settled:
            continue
        graph = solver.graph(peaks, guess.target, pins[n] if pins else ())
        if ranking := solver.solve(graph):
            rankings.append(ranking._replace(scores=ranking.scores + guess.prior))
            sources += [(guess, graph)] * len(ranking.scores)
            if ranking.logits[0, : len(ranking.tokens(0))].mean() > _CONVINCING:
                settled = guess.prior
    if len(rankings) < 2:
        return Solved(rankings[0], sources) if rankings else None
    joined = Ranking(*map(np.concatenate, zip(*rankings, strict=True)))
    order = np.argsort(-joined.scores, kind="stable")
    order = order[np.sort(np.unique(keys(joined.sequences[order]), return_index=True)[1])]
    return Solved(joined.take(order), [sources[n] for n in order])


def beside(solver: Solver, peaks: PeakTable, partner: Guess, tokens: Ints) -> PeakTable:
    """The peaks as a second peptide sees them, once the partner has this sequence."""
    residues = solver.alphabet.tables.masses[tokens]
    return peaks.with_trait(CLAIMED, claims(peaks, partner.target, residues))


def in_mixture(guess: Guess) -> Guess:
    return guess._replace(target=guess.target._replace(mixed=True))


def as_hit(solver: Solver, ranking: Ranking, n: int, guess: Guess) -> Hit:
    """Its score is the mean confidence of its residues."""
    masses, charge = solver.alphabet.tables.masses, guess.target.charge
    chances: Doubles = confidence(solver.model, ranking, n, masses, guess.target.mixed)
    peptide = solver.alphabet.peptide(ranking.tokens(n).tolist(), charge)
    error = ppm(guess.mz - guess.isotope * ISOTOPE_STEP / charge, peptide.mz)
    scores = {"isotope_error": float(guess.isotope)}
    mean = float(chances.mean())
    return Hit(peptide, mean, guess.mz, error, confidence=tuple(chances.tolist()), scores=scores)
