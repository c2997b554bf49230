"""Decide which shortlisted peptides are in each spectrum: one, two or three (Liu 2015, 4.3).

The best peptide takes its peaks. Every other one is then paired with it, and scored by the peaks
that are left to it and by how much it raises the normalised dot product at the best alpha.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from spectraview.engine.search.claims import are_copies, claim
from spectraview.engine.search.evidence import Evidence, Remainder, weigh
from spectraview.engine.search.fdr import Flags, Ints
from spectraview.engine.search.peaklist import Peaks, rarities
from spectraview.engine.search.pool import Pool, best_of_groups
from spectraview.engine.search.windows import WHOLE
from spectraview.model.spectrum import Floats

MOST_PEPTIDES = 3
CONVINCING = (0.0, 3.0, 5.0)  # the log odds that a first, second and third peptide need
_OWN_PEAKS = (2, 3, 4)
_SAME_ION_COST = 4.0  # two peptides under one precursor ion are rare

# Another score to rank by: of these peptides of the pool, given the peaks that are taken.
Ranking = Callable[[Pool, Ints, Flags], Floats]


class Slot(NamedTuple):
    """The contenders for one place in each spectrum, given the winners of the earlier places."""

    peptides: Ints  # in the pool
    spectra: Ints
    evidence: Evidence
    dots: Floats  # [contender, peptide]: of the earlier winners and itself with the spectrum
    gram: Floats  # [contender, peptide, peptide]
    amounts: Floats  # [contender, peptide]: fitted intensities, the coefficients squared
    cosine: Floats
    gain: Floats  # in cosine, over the earlier winners alone
    log_odds: Floats  # that it is there, all things considered
    score: Floats  # what ranks them: `log_odds`, unless another score was asked for
    usable: Flags
    convincing: Flags
    winners: Ints  # a position for each spectrum that has a usable contender


class Choice(NamedTuple):
    slots: list[Slot]
    found: Ints  # for each spectrum of the batch, how many peptides convinced
    left: Remainder  # after those, if it was asked for


def untouched(peaks: Peaks, spectra: Ints) -> Remainder:
    taken = peaks.spent.copy()
    return Remainder(taken, *rarities(peaks, taken, spectra), np.zeros((2, len(taken))))


def choose(
    pool: Pool, start: Remainder, spectra: Ints, most: int, ranking: Ranking | None, *, last: bool
) -> Choice:
    """Fill up to `most` slots. Unless this is the `last` choice, it also says what is left."""
    left = Remainder._make(array.copy() for array in start)
    found = np.zeros(len(left.free), np.int64)
    slots: list[Slot] = []
    for number in range(most):
        slot = _contest(pool, spectra, left, slots, ranking)
        slots.append(slot)
        winners = slot.winners[slot.convincing[slot.winners]]
        spectra = slot.spectra[winners]
        found[spectra] += 1
        if not len(spectra) or (last and number + 1 == most):
            break
        _take(pool, slot.peptides[winners], spectra, left, number)
    return Choice(slots, found, left)


def _contest(
    pool: Pool, open_: Ints, left: Remainder, earlier: list[Slot], ranking: Ranking | None
) -> Slot:
    number = len(earlier)
    peptides = np.flatnonzero(np.isin(pool.spectra, open_) & np.isfinite(pool.prior))
    spectra, ion = pool.spectra[peptides], pool.column("ion")[peptides]
    spread = pool.calibration.fragment.spread
    evidence = weigh(pool.ions, peptides, spectra, pool.peaks, left, pool.instrument, spread)
    log_odds = evidence.log_odds + pool.prior[peptides]
    usable = evidence.own_peaks >= _OWN_PEAKS[number]

    before = [slot.winners[slot.spectra[slot.winners].searchsorted(spectra)] for slot in earlier]
    for slot, winners in zip(earlier, before, strict=True):
        theirs = slot.peptides[winners]
        usable &= ~are_copies(pool.ladders, peptides, theirs)
        # A peptide cannot follow itself, so to be fair its mirror image cannot either.
        usable &= pool.picks.row[peptides] != pool.picks.row[theirs]
        log_odds -= _SAME_ION_COST * ((ion == pool.column("ion")[theirs]) & (ion != WHOLE))

    dots, gram = _products(evidence, earlier, before)
    cosine, coefficients = fit_all(dots, gram)
    gain = cosine - (fit_all(dots[:, :-1], gram[:, :-1, :-1])[0] if number else 0)
    usable &= (coefficients > 0).all(axis=1)
    log_odds += pool.instrument.odds.cosine_weight * gain

    convincing = usable & (log_odds > CONVINCING[number])
    score = log_odds
    if ranking:  # which knows nothing of how many more peptides a whole window holds
        usable &= convincing | (ion != WHOLE)
        score = np.zeros(len(peptides))
        score[usable] = ranking(pool, peptides[usable], left.taken & ~pool.peaks.spent)
    winners = best_of_groups(score, spectra, usable)
    fit = (dots, gram, coefficients**2, cosine, gain)
    return Slot(peptides, spectra, evidence, *fit, log_odds, score, usable, convincing, winners)


def _products(evidence: Evidence, earlier: list[Slot], before: list[Ints]) -> tuple[Floats, Floats]:
    """The latest winners' dot products, with each contender's added as a last row and column."""
    number = len(earlier)
    dots = np.zeros((len(evidence.dot), number + 1))
    gram = np.tile(np.eye(number + 1), (len(dots), 1, 1))
    dots[:, number] = evidence.dot
    if earlier:
        dots[:, :number] = earlier[-1].dots[before[-1]]
        gram[:, :number, :number] = earlier[-1].gram[before[-1]]
        overlaps = np.column_stack([evidence.overlap_first, evidence.overlap_second])
        gram[:, number, :number] = gram[:, :number, number] = overlaps[:, :number]
    return dots, gram


def fit_all(dots: Floats, gram: Floats) -> tuple[Floats, Floats]:
    """Least squares for many mixtures at once: the cosines and the coefficients.

    For two peptides, the coefficients' ratio is Eq. 4.4 and the cosine is Eq. 4.2. A mixture is
    only used if all are positive, and then this is the non-negative fit too.
    """
    steadied = gram + 1e-9 * np.eye(dots.shape[1])
    coefficients = np.linalg.solve(steadied, dots[..., None])[..., 0].astype(np.float64)
    return np.sqrt(np.abs((coefficients * dots).sum(axis=1))), coefficients


def _take(pool: Pool, peptides: Ints, spectra: Ints, left: Remainder, number: int) -> None:
    peaks, instrument = pool.peaks, pool.instrument
    chosen = np.column_stack([peptides, spectra, pool.column("charge")[peptides]])
    channels, vector = instrument.channels, left.vectors[min(number, 1)]
    claim(pool.ladders, pool.ions, chosen, peaks, channels, instrument.fine, left.taken, vector)
    rarity, free = rarities(peaks, left.taken, spectra)
    changed = np.repeat(np.isin(np.arange(len(free)), spectra), np.diff(peaks.offsets))
    left.rarity[changed], left.free[spectra] = rarity[changed], free[spectra]
