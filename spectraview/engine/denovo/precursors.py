"""Guesses at a precursor's mass and charge, weighed by the fragments that add up to each."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spectraview.chem.masses import ISOTOPE_STEP, PROTON, WATER, ppm, to_mass, to_mz
from spectraview.engine.denovo.arrays import Doubles
from spectraview.engine.denovo.peak_table import CLAIMED, HEIGHT, IS_ISOTOPE, PeakTable
from spectraview.engine.denovo.target import COLLISION_IONS, ELECTRON_IONS, Target
from spectraview.errors import InputError
from spectraview.model.query import Envelope, Query
from spectraview.model.settings import EngineSettings
from spectraview.model.spectrum import Precursor
from spectraview.peaks.window import isolation_window

LIGHTEST, HEAVIEST = 130.0, 6000.0
PROPOSED = "second precursor proposed from complementary fragments"
_CHARGE_PRIORS = {2: 0.0, 3: -0.5, 1: -2.0, 4: -2.0, 5: -3.0}
_ISOTOPE_PRIOR = -2.5
_ESTIMATE_PRIOR, _ESTIMATE_HANDICAP = -6.0, 0.6
_DEFAULT_TOLERANCE = EngineSettings().precursor_tolerance
_TOF_SLACK = 0.08
_TRAP_ERROR = (-1.5, 3.0)  # how far an ion trap's precursor may lie above the true mass
_TALL_PEAKS = 70
_MOST_GUESSES = 4


class Guess(NamedTuple):
    target: Target
    mz: float  # as observed
    prior: float = 0.0  # a log chance
    isotope: int = 0
    note: str = ""


class PairSums:
    """The neutral masses that two tall peaks would add up to, were they complementary."""

    def __init__(self, peaks: PeakTable, ions: Doubles) -> None:
        traits = peaks.traits[:-1]
        heights = traits[:, HEIGHT] * (1 - traits[:, CLAIMED]) * (traits[:, IS_ISOTOPE] < 0.5)
        tall = np.argsort(-heights)[: min(_TALL_PEAKS, np.count_nonzero(heights > 0))]
        neutral, heights = peaks.mz[tall] - PROTON, heights[tall].astype(np.float64)
        beyond = ions[0, 2] + ions[1, 2] - WATER
        self._weights = np.outer(heights, heights).ravel() * 2
        self._singly = (neutral[:, None] + neutral).ravel() - beyond
        self._doubly = (2 * neutral[:, None] + neutral).ravel() - beyond
        self._peaks = peaks

    def spread(self, mass: float) -> float:
        return 0.45 * self._peaks.width(mass / 2)

    def support(self, target: Target) -> float:
        """About the number of tall pairs that give its mass."""
        mass = target.mass
        spread = max(self.spread(mass), target.slack / 3)
        sums, weights = self.between(mass - 3 * spread, mass + 3 * spread, target.charge)
        return float(np.exp(-(((sums - mass) / spread) ** 2) / 2) @ weights)

    def between(self, low: float, high: float, charge: int) -> tuple[Doubles, Doubles]:
        singly = (self._singly > low) & (self._singly < high)  # holds each pair twice
        doubly = (self._doubly > low) & (self._doubly < high) & (charge > 2)
        sums = np.append(self._singly[singly], self._doubly[doubly])
        return sums, np.append(self._weights[singly] / 2, self._weights[doubly] * 0.7)

    def likeliest(self, low: float, high: float, charge: int, most: int) -> list[float]:
        """The best supported masses in a range, best first."""
        sums, weights = self.between(low, high, charge)
        sums, weights = (column[np.argsort(-weights)[:400]] for column in (sums, weights))
        found: list[float] = []
        while len(sums) and len(found) < most:
            spread = self.spread(low)
            near = np.exp(-(((sums[:, None] - sums) / spread) ** 2) / 2) * weights
            best = near[near.sum(axis=1).argmax()]
            found.append(float(best @ sums / best.sum()))
            apart = np.abs(sums - found[-1]) > 3 * spread
            sums, weights = sums[apart], weights[apart]
        return found


def guesses(
    peaks: PeakTable, precursor: Precursor, query: Query, settings: EngineSettings
) -> list[Guess]:
    """The few that deserve to be sequenced, the likeliest first."""
    if query.spectrum.info.negative or (precursor.charge or 0) < 0:
        raise InputError("negative ions cannot be sequenced de novo")
    if precursor.charge and to_mass(precursor.mz, precursor.charge) > HEAVIEST:
        raise InputError(f"a precursor over {HEAVIEST:.0f} Da is too heavy to be sequenced de novo")
    tables = _ion_tables(query)
    sums = PairSums(peaks, tables[0])
    weighed = []
    for charge, prior in _charges(peaks, precursor).items():
        for guess in _masses(peaks, sums, precursor, charge, settings):
            target = guess.target._replace(ions=tables[0])
            if LIGHTEST < target.mass <= HEAVIEST:
                weight = sums.support(target) + (guess.prior + prior) / 8
                if guess.prior == _ESTIMATE_PRIOR:  # it was chosen for its support
                    weight -= _ESTIMATE_HANDICAP
                weighed.append((weight, guess._replace(target=target, prior=guess.prior + prior)))
    weighed.sort(key=lambda pair: -pair[0])
    margin = 0.6 if precursor.charge else 1.5
    kept = [guess for weight, guess in weighed if weight > weighed[0][0] - margin][:_MOST_GUESSES]
    stated = max((guess for _, guess in weighed), key=lambda guess: guess.prior, default=None)
    if stated and not any(guess is stated for guess in kept):
        kept.append(stated)
    others = [g._replace(target=g.target._replace(ions=i)) for i in tables[1:] for g in kept[:1]]
    return kept + others + _instead(precursor, query, tables[0])


def companions(peaks: PeakTable, first: Guess, query: Query) -> list[Guess]:
    """Further precursors, from MS1 and from the complementary pairs that are not yet claimed."""
    ions = first.target.ions
    seen = [envelope for envelope in query.envelopes if envelope.share >= 0.03][:4]
    found = [_from_ms1(envelope, ions, "second precursor from MS1") for envelope in seen]
    low, high = isolation_window(query.spectrum.info) or (first.mz - 1.5, first.mz + 1.5)
    sums, proposed = PairSums(peaks, ions), []
    for charge in (2, 3):
        # The monoisotopic peak may lie below the window, and a window's edges are not sharp.
        for mass in sums.likeliest(
            to_mass(low - 1.5, charge), to_mass(high + 1, charge), charge, 3
        ):
            target = Target(mass - WATER, charge, min(peaks.width(mass), 0.5), ions)
            proposed.append(
                (sums.support(target), Guess(target, to_mz(mass, charge), -2.0, note=PROPOSED))
            )
    found += [guess for _, guess in sorted(proposed, key=lambda pair: -pair[0])]
    kept: list[Guess] = []
    for guess in found:
        known = any(abs(guess.target.total - k.target.total) < guess.target.slack for k in kept)
        if LIGHTEST < guess.target.mass <= HEAVIEST and not known and not _same_ion(guess, first):
            kept.append(guess)
    return kept[:4]


def _instead(precursor: Precursor, query: Query, ions: Doubles) -> list[Guess]:
    """The strong ions of MS1, if the file's precursor is none of its ions. A user's is obeyed."""
    if len(query.precursors) > 1 or precursor not in query.spectrum.info.precursors:
        return []
    if any(abs(ppm(precursor.mz, one.mz)) < 20 for one in query.envelopes):
        return []
    strong = [one for one in query.envelopes if one.share >= 0.15 and one.fit >= 0.8][:2]
    found = (_from_ms1(one, ions, "precursor from MS1, not the recorded one") for one in strong)
    return [guess for guess in found if LIGHTEST < guess.target.mass <= HEAVIEST]


def _from_ms1(envelope: Envelope, ions: Doubles, note: str) -> Guess:
    mass = to_mass(envelope.mz, envelope.charge)
    target = Target(mass - WATER, envelope.charge, _DEFAULT_TOLERANCE.width(mass), ions)
    return Guess(target, envelope.mz, note=note)


def _same_ion(guess: Guess, other: Guess) -> bool:
    apart = guess.target.total - other.target.total
    isotope = min(max(round(apart), 0), 2) * (guess.note == PROPOSED)  # MS1 tells them apart
    return abs(apart - isotope * ISOTOPE_STEP) <= guess.target.slack


def _ion_tables(query: Query) -> list[Doubles]:
    by_activation = {"ETD": [ELECTRON_IONS], "EThcD": [COLLISION_IONS, ELECTRON_IONS]}
    return by_activation.get(query.spectrum.info.activation, [COLLISION_IONS])


def _charges(peaks: PeakTable, precursor: Precursor) -> dict[int, float]:
    if precursor.charge:
        return {precursor.charge: 0.0}
    if named := [charge for charge in precursor.possible_charges if charge > 0]:
        return {charge: _CHARGE_PRIORS.get(charge, -4.0) / 2 for charge in named}
    tall = peaks.mz[:-1][peaks.traits[:-1, HEIGHT] > 0.5]
    # A fragment is lighter than its precursor, so tall peaks rule low charges out.
    priors = {
        charge: prior - 3 * int(np.count_nonzero(tall > to_mass(precursor.mz, charge) + 5))
        for charge, prior in _CHARGE_PRIORS.items()
    }
    return priors | {1: 1.0} if priors[1] == _CHARGE_PRIORS[1] else priors


def _masses(
    peaks: PeakTable, sums: PairSums, precursor: Precursor, charge: int, settings: EngineSettings
) -> Iterator[Guess]:
    mz, tolerance = precursor.mz, settings.precursor_tolerance
    mass = to_mass(mz, charge)
    slack, usual = tolerance.width(mass), tolerance == _DEFAULT_TOLERANCE
    if usual and not peaks.coarse and peaks.absolute >= 0.03:
        slack = max(slack, _TOF_SLACK)
    widest = 0.5 if peaks.coarse else max(3 * peaks.width(mass), 0.1)
    rounded = usual and np.float32(mz) == np.float32(round(mz, 2))  # so not good to 20 ppm
    for isotope in settings.isotope_errors or (0,):
        total = mass - WATER - isotope * ISOTOPE_STEP
        prior = _ISOTOPE_PRIOR * abs(isotope)
        yield Guess(Target(total, charge, max(min(slack, widest), 1e-3)), mz, prior, isotope)
    # The graph needs the mass to within a fragment's error. Where the precursor is not that good,
    # the fragments must supply it.
    if slack > widest:
        low, high, prior, note = mass - slack, mass + slack, 0.0, ""
    elif usual and peaks.coarse:
        low, high = mass - _TRAP_ERROR[1], mass - _TRAP_ERROR[0]
        rough = rounded or not precursor.charge  # a survey scan that is sharp tells the charge
        prior, note = -1.0 if rough else _ESTIMATE_PRIOR, "precursor mass from the fragments"
    else:
        if rounded:
            yield Guess(Target(mass - WATER, charge, slack + 0.005 * charge), mz, -1.0)
        return
    for estimate in sums.likeliest(low, high, charge, 2):
        yield Guess(
            Target(estimate - WATER, charge, min(peaks.width(mass), widest)), mz, prior, 0, note
        )
