"""Estimate the error rates of one or more library searches together."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from spectraview.engine.library.run import RunResult, Searched
from spectraview.engine.search.confidence import Assessed
from spectraview.engine.search.fdr import group_q_values, q_values, shortfall
from spectraview.model.candidate import Hit
from spectraview.model.match import Match, as_matches

_SHOWN_RATE = 0.05  # a second peptide that is not convincing is still shown at this q-value


def assign_confidence(results: Sequence[RunResult], rate: float = 0.01) -> Assessed:
    """Matches of rank 1 get a q-value, and in `extra` that of their peptide.

    First and second peptides are two populations, each with its own decoys. `rate` only decides
    the notes.
    """
    spectra = [(result.file, one) for result in results for one in result.spectra]
    leaders = [one.accounts[0] for _, one in spectra]
    hits = [hit for account in leaders for hit in (account.pair or account.alone).hits]
    second = np.array([n > 0 for a in leaders for n in range(2 if a.pair else 1)], bool)
    scores, decoy = np.array([hit.score for hit in hits]), np.array([h.decoy for h in hits], bool)
    q, notes = np.ones(len(hits)), []
    for group, what in ((~second, "matches"), (second, "second peptides")):
        q[group] = q_values(scores[group], decoy[group])
        if what == "matches" or (scores[group] > 0).any():
            notes.append(shortfall(q[group], decoy[group], rate, what))
    names = [f"{hit.decoy} {hit.peptide.sequence.replace('I', 'L')}" for hit in hits]
    peptide_q = group_q_values(scores, decoy, np.unique(names, return_inverse=True)[1])
    rated = (
        replace(hit, q_value=own, scores={**hit.scores, "peptide_q_value": of_peptide})
        for hit, own, of_peptide in zip(hits, q.tolist(), peptide_q.tolist(), strict=True)
    )
    matches: list[Match] = []
    for file, one in spectra:
        matches += _matches(
            file, one, [next(rated) for _ in range(2 if one.accounts[0].pair else 1)]
        )
    return Assessed(matches, list(filter(None, notes)))


def _matches(file: str, searched: Searched, rated: list[Hit]) -> list[Match]:
    (alone, pair), *others = searched.accounts
    last = rated[-1]
    if pair and (last.score > 0 or (last.q_value or 1) <= _SHOWN_RATE):
        best = replace(pair, hits=tuple(rated))
    else:
        best = replace(alone, hits=(rated[0],))
    candidates = (best, *(other.alone for other in others))
    return as_matches(file, searched.info, [replace(one, note="") for one in candidates])
