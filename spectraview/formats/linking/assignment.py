"""Which open run a set of matches belongs to."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from spectraview.formats.identifications.references import file_name, run_stem
from spectraview.formats.linking.agreement import Fit
from spectraview.formats.linking.rules import Finder
from spectraview.formats.linking.trial import Trial, best_trial
from spectraview.model.match import Match
from spectraview.progress import Progress

_PROOF = 5  # agreeing precursors that outweigh a name


class Assignment(NamedTuple):
    trial: Trial | None
    named: bool = False
    reason: str = ""  # why there is no trial


def assign(
    groups: Mapping[str, Sequence[Match]], finders: Sequence[Finder], progress: Progress
) -> dict[str, Assignment]:
    """A run goes to the matches that name it. Only the runs left over can go by precursors."""
    namesakes = {cited: _namesakes(cited, finders) for cited in groups}
    spare = [f for f in finders if not any(f in found for found in namesakes.values())]
    assigned = {}
    for n, (cited, matches) in enumerate(groups.items()):
        progress.update(n / len(groups), "Choosing how to link")
        if namesakes[cited]:
            assigned[cited] = _choose(matches, namesakes[cited], named=True)
        elif not cited:
            assigned[cited] = _choose(matches, finders, named=False)
        else:
            assigned[cited] = _renamed(cited, matches, spare, alone=len(groups) == 1)
    return _without_contested(assigned)


def _namesakes(cited: str, finders: Sequence[Finder]) -> list[Finder]:
    exact = [f for f in finders if f.run.name == file_name(cited)]
    return exact or [f for f in finders if cited and run_stem(f.run.name) == run_stem(cited)]


def _choose(matches: Sequence[Match], finders: Sequence[Finder], named: bool) -> Assignment:
    if not finders:
        return Assignment(None, reason="no run is open")
    trials = [trial for finder in finders if (trial := best_trial(matches, finder, named))]
    if len(finders) > 1 and not named:
        trials = [trial for trial in trials if trial.confirmed]
    if not trials:
        names = " or ".join(finder.run.name for finder in finders[:3])
        return Assignment(None, reason=f"no rule finds spectra with these precursors in {names}")
    best, *others = sorted(trials, key=lambda trial: -trial.merit)
    # r1.mzML and r1.mgf hold the same spectra; two runs of one name in two folders do not.
    for other in others:
        twins = named and other.finder.run.name != best.finder.run.name
        if other.merit == best.merit and not twins:
            both = f"{best.finder.run.name} and {other.finder.run.name}"
            return Assignment(None, reason=f"{both} fit equally well")
    return Assignment(best, named)


def _renamed(cited: str, matches: Sequence[Match], spare: list[Finder], alone: bool) -> Assignment:
    trial = _choose(matches, spare, named=False).trial
    if trial and trial.confirmed and trial.clean:
        stems = run_stem(cited), run_stem(trial.finder.run.name)
        if trial.fits[Fit.AGREES] >= _PROOF or (alone and not _siblings(*stems)):
            return Assignment(trial)
    return Assignment(None, reason=f"the run {file_name(cited)} is not open")


def _siblings(a: str, b: str) -> bool:
    """Names such as r1 and r2, or sample_a and sample_b, mark runs that are meant to differ."""
    if re.sub(r"\d+", "", a) == re.sub(r"\d+", "", b):
        return True
    return len(a) == len(b) > 1 and sum(x != y for x, y in zip(a, b, strict=True)) == 1


def _without_contested(assigned: dict[str, Assignment]) -> dict[str, Assignment]:
    """Two cited runs cannot both be one renamed file, unless it is a merged one with titles."""
    claims: dict[Finder, list[str]] = {}
    for cited, (trial, named, _) in assigned.items():
        if cited and trial and not named and trial.rule.name != "title":
            claims.setdefault(trial.finder, []).append(cited)
    for finder, rivals in claims.items():
        # Targets and decoys that were searched apart cite one run by two names.
        stems = {run_stem(cited) for cited in rivals} - {"decoy"}
        for cited in rivals if len(stems) > 1 else ():
            reason = f"{finder.run.name} fits {len(rivals)} of the cited runs equally"
            assigned[cited] = Assignment(None, reason=reason)
    return assigned
