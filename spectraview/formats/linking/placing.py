"""Give each match its spectrum, or say why it has none."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from spectraview.chem.masses import to_mass
from spectraview.chem.peptide import Peptide
from spectraview.formats.collector import collector_paused
from spectraview.formats.identifications import checking, fixed
from spectraview.formats.identifications.references import file_name
from spectraview.formats.identifications.rows import Identifications
from spectraview.formats.linking.agreement import AGREEMENT, Fit, charges, fit, peptide_of
from spectraview.formats.linking.assignment import Assignment, assign
from spectraview.formats.linking.rules import Finder
from spectraview.formats.linking.trial import Trial, best_trial
from spectraview.model.match import Match
from spectraview.model.run import Run
from spectraview.model.spectrum import SpectrumInfo
from spectraview.progress import Progress

NOT_LINKED = "not linked: "


@dataclass(frozen=True, slots=True)
class LinkReport:
    """What became of the matches that cite one spectrum file."""

    file: str  # as cited; empty if they name none
    run: Run | None
    rule: str  # "native id", "scan number", "title", "1-based position", ... or "none"
    matches: int
    linked: int = 0
    agreeing: int = 0  # whose precursor m/z is the spectrum's, within 0.05
    note: str = ""

    def __str__(self) -> str:
        count = f"{self.matches:,} match{'es' if self.matches != 1 else ''}"
        if self.run is None:
            return f"{count}{self.file and f' of {self.file}'} not linked: {self.note}"
        cited = f" (cited as {self.file})" if self.file not in ("", self.run.name) else ""
        return (
            f"{self.linked:,} of {count} linked to {self.run.name}{cited} by {self.rule}; "
            f"the precursor m/z agrees within {AGREEMENT} for {self.agreeing:,}"
            f"{self.note and f'; {self.note}'}"
        )


class Linked(NamedTuple):
    matches: list[Match]  # one for each that was given, in the same order
    reports: list[LinkReport]


@collector_paused()
def link(
    identifications: Identifications | Sequence[Match],
    runs: Sequence[Run],
    progress: Progress | None = None,
) -> Linked:
    """Choose a rule for each cited file by precursor agreement, and apply it.

    A match that finds no spectrum has no `index`, says why in `problem`, and can be linked again.
    """
    progress = progress or Progress()
    given = (
        identifications.matches if isinstance(identifications, Identifications) else identifications
    )
    places: dict[str, list[int]] = defaultdict(list)
    for n, match in enumerate(given):
        places[match.file].append(n)
    groups = {cited: [given[n] for n in members] for cited, members in places.items()}
    assigned = assign(groups, [Finder(run) for run in runs], progress.part(0, 0.3))
    matches, reports, done = list(given), [], 0
    for cited, group in groups.items():
        step = progress.part(0.3, 1).part(done / len(given), (done + len(group)) / len(given))
        placed, report = _link_group(file_name(cited), group, assigned[cited], step)
        for n, match in zip(places[cited], placed, strict=True):
            matches[n] = match
        reports.append(report)
        done += len(group)
    return Linked(matches, reports)


def _link_group(
    cited: str, group: list[Match], assignment: Assignment, progress: Progress
) -> tuple[list[Match], LinkReport]:
    trial, named, reason = assignment
    if trial is None:
        report = LinkReport(cited, None, "none", len(group), note=reason)
        return [_unlinked(match, reason) for match in group], report
    # A table may name some spectra by title and others by scan.
    silent = [match for match in group if trial.rule.key(match) is None]
    second = best_trial(silent, trial.finder, named) if silent else None
    found: list[SpectrumInfo | str] = []
    agreeing = 0
    for n, match in enumerate(group):
        if not n % 2000:
            progress.update(n / len(group), "Linking")
        own = second if second and trial.rule.key(match) is None else trial
        place, quality = _find(match, own, named)
        found.append(place)
        agreeing += quality is Fit.AGREES
    run = trial.finder.run
    placed = [
        _unlinked(match, place) if isinstance(place, str) else _placed(match, place, run.name)
        for match, place in zip(group, found, strict=True)
    ]
    note = _check_peptides(group, placed, trial.finder)
    linked = sum(match.index is not None for match in placed)
    return placed, LinkReport(cited, run, trial.rule.name, len(group), linked, agreeing, note)


def _find(match: Match, trial: Trial, named: bool) -> tuple[SpectrumInfo | str, Fit]:
    """The spectrum, or the reason why there is none."""
    key, run = trial.rule.key(match), trial.finder.run
    if key is None:
        return "it names no spectrum", Fit.UNKNOWN
    found = trial.rule.find(trial.finder, key)
    if not found:
        return f"{run.name} has no MS/MS spectrum with this {trial.rule.name}", Fit.UNKNOWN
    if len(found) > 1:
        merits = [(fit(match, one), _same_charge(match, one)) for one in found[:100]]
        if len(found) > 100 or merits.count(max(merits)) > 1 or max(merits)[0] < Fit.LIKELY:
            return f"{len(found)} spectra have this {trial.rule.name}", Fit.UNKNOWN
        found = [found[merits.index(max(merits))]]
    info, quality = found[0], fit(match, found[0])
    if quality >= Fit.LIKELY:
        return info, quality
    # A peptide of the wrong mass may be the very mistake that a reviewer is looking for. An
    # observed m/z that is wrong means another spectrum.
    trusted = trial.clean or (named and trial.rule.literal)
    if trusted and not (quality is Fit.FAR and match.precursor_mz):
        return info, quality
    precursor = f"m/z {info.precursors[0].mz:.4f}" if info.precursors else "unknown"
    return f"the precursor of {info.label} is another ({precursor})", quality


def _same_charge(match: Match, info: SpectrumInfo) -> bool:
    return any(precursor.charge == match.charge for precursor in info.precursors)


def _own_problem(match: Match) -> str:
    return match.problem.partition(NOT_LINKED)[0].removesuffix("; ")


def _placed(m: Match, info: SpectrumInfo, file: str) -> Match:
    # Spelled out, because `replace` takes three times as long.
    return Match(
        file, info.index, info.scan, m.peptide, m.slot, m.rank, m.charge, m.precursor_mz, m.score,
        m.q_value, m.decoy, m.proteins, m.alpha, m.cosine, m.reference,
        m.problem and _own_problem(m), m.extra,
    )  # fmt: skip


def _unlinked(match: Match, reason: str) -> Match:
    problem = "; ".join(filter(None, (_own_problem(match), NOT_LINKED + reason)))
    reference = match.reference or ("" if match.index is None else f"index={match.index}")
    return replace(match, index=None, reference=reference, problem=problem)


def _check_peptides(given: list[Match], placed: list[Match], finder: Finder) -> str:
    """Matches that came with no m/z meet one only now: complete them in place, and check them."""
    waiting: list[tuple[int, Peptide, SpectrumInfo]] = []
    for n, match in enumerate(placed):
        if match.index is not None and given[n].index is None and not match.precursor_mz:
            info, peptide = finder.infos[match.index], peptide_of(match)
            if peptide and info.precursors:
                waiting.append((n, peptide, info))
    gaps = []
    for n, peptide, info in waiting:
        mz, charge = _nearest_ion(placed[n], peptide, info)
        gaps.append((peptide, to_mass(mz, charge) - peptide.mass, checking.OBSERVED_TOLERANCE))
    rules = fixed.choose_rules(checking.widened(gaps))
    for (n, peptide, info), (_, gap, _) in zip(waiting, gaps, strict=True):
        match = placed[n]
        keep = peptide.link or abs(gap) <= checking.LOOSE_TOLERANCE
        whole = peptide if keep else fixed.with_rules(peptide, rules)
        mz, charge = _nearest_ion(match, whole, info)
        problem = match.problem or checking.precursor_problem(whole.mass, mz, charge)
        text = match.peptide if whole is peptide else whole.proforma(False)
        placed[n] = replace(match, peptide=text, charge=charge, precursor_mz=mz, problem=problem)
    added = ", ".join(map(str, rules))
    return added and f"the precursors show a fixed modification, which was added: {added}"


def _nearest_ion(match: Match, peptide: Peptide, info: SpectrumInfo) -> tuple[float, int]:
    """The precursor and the charge that suit the peptide best."""
    ions = [(p.mz, z) for p in info.precursors for z in charges(match, info)]
    mass, mz = peptide.mass, info.precursors[0].mz
    if not match.charge:  # a second peptide need not have the recorded charge
        own = max(1, round(mass / max(mz - 1, 1)))
        if own < 100 and not checking.precursor_problem(mass, mz, own):
            ions.append((mz, own))
    return min(ions, key=lambda ion: abs(to_mass(*ion) - mass))
