"""Try every rule on a run, and keep the one that the precursors bear out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from spectraview.formats.linking.agreement import Fit, fit
from spectraview.formats.linking.rules import RULES, Finder, Rule, states_index
from spectraview.model.match import Match

_SAMPLE = 300
_LEAST_SHARE = 0.3  # chance gives a few percent
_CLEAN_SHARE = 0.8
_FEW = 5


@dataclass(frozen=True, slots=True)
class Trial:
    """What one rule made of a sample of the matches."""

    finder: Finder
    rule: Rule
    fits: Counter[Fit]
    measured: bool  # whether the matches state an observed m/z
    sampled: int

    @property
    def support(self) -> int:
        return self.fits[Fit.AGREES] + self.fits[Fit.LIKELY]

    @property
    def checked(self) -> int:
        return self.fits.total() - self.fits[Fit.UNKNOWN]

    @property
    def clean(self) -> bool:
        """Whether so few contradict it that a match needs no evidence of its own."""
        return self.checked - self.fits[Fit.FAR] >= _CLEAN_SHARE * self.checked

    @property
    def confirmed(self) -> bool:
        return self.support >= max(1, _LEAST_SHARE * self.checked)

    @property
    def merit(self) -> float:
        fits = self.fits
        # One more hit than a faultless literal reading is no reason to distrust the file.
        trust = 1.25 if self.rule.literal and self.support and not fits[Fit.FAR] else 0
        return fits[Fit.AGREES] + 0.5 * fits[Fit.LIKELY] + trust


def best_trial(matches: Sequence[Match], finder: Finder, named: bool) -> Trial | None:
    """`named` says that the matches cite this run by name."""
    trials = []
    # Where every spectrum has the same precursor, agreement is no reason to doubt the file's word.
    at_its_word = finder.has_one_precursor and (finder.scans or any(map(states_index, matches)))
    rules = (rule for rule in RULES if rule.literal or not at_its_word)
    for trial in filter(None, (_try(rule, matches, finder) for rule in rules)):
        trials.append(trial)
        if trial.fits[Fit.AGREES] == trial.sampled:
            break  # no later rule can do better
    if confirmed := [trial for trial in trials if trial.confirmed]:
        return max(confirmed, key=lambda trial: trial.merit)
    # Without evidence only the file's own word counts, and only if nothing measured denies it.
    for trial in trials:
        doubtful_peptides = named and not trial.measured and trial.checked < _FEW
        if trial.rule.literal and (not trial.checked or doubtful_peptides):
            return trial
    return None


def _try(rule: Rule, matches: Sequence[Match], finder: Finder) -> Trial | None:
    # Few references may be found in a slice of a run, so look further before giving up.
    for step in sorted({len(matches) // _SAMPLE + 1, len(matches) // (20 * _SAMPLE) + 1})[::-1]:
        fits: Counter[Fit] = Counter()
        seen: set[tuple[object, object]] = set()
        repeats = 0
        for match in matches[::step]:
            key = rule.key(match)
            repeated = (key, match.precursor_mz or match.peptide) in seen
            repeats += repeated
            if key is None or repeated:
                continue
            if rule.first is not None and key < rule.first:
                return None
            seen.add((key, match.precursor_mz or match.peptide))
            if found := rule.find(finder, key):
                fits[max(fit(match, info) for info in found[:20])] += 1
        if fits.total() >= 4 * _FEW or not seen:
            break
    measured = any(match.precursor_mz for match in matches[::step])
    return Trial(finder, rule, fits, measured, len(matches[::step]) - repeats) if fits else None
