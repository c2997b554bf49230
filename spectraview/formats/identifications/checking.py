"""From a reader's rows to matches: masses checked, fixed modifications restored, slots given."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from spectraview.chem.masses import ISOTOPE_STEP, WATER, to_mass
from spectraview.chem.peptide import Peptide
from spectraview.chem.proforma import format_peptides
from spectraview.errors import InputError
from spectraview.formats.identifications import fixed, notation, scores
from spectraview.formats.identifications.references import has_charge
from spectraview.formats.identifications.rows import Draft, Identifications, Row, looks_decoy
from spectraview.model.match import Match
from spectraview.progress import Progress

CALCULATED_TOLERANCE = 0.03  # Da: engines round their shifts and print few digits
OBSERVED_TOLERANCE = 0.06  # Da, to be sure of a fixed modification from a measured mass
LOOSE_TOLERANCE = 2.6  # Da: an ion trap's precursors, or one picked from a later isotope
OUT_OF_REACH = 2.5  # m/z: further than any usual isolation window
_MOST_SLOTS = 20


def finish(draft: Draft, progress: Progress) -> Identifications:
    rows = draft.rows
    masses = [row.peptide.chains[0].mass if row.peptide.chains else None for row in rows]
    rules = _file_rules(draft, masses)
    for row in rows:
        if row.decoy is None:
            row.decoy = looks_decoy(row.proteins)
    slots = _ranks_and_slots(rows, draft.unranked)
    matches, added = [], set[str]()
    for n, (row, mass, slot) in enumerate(zip(rows, masses, slots, strict=True)):
        if not n % 2000:
            progress.update(n / len(rows), "Checking masses")
        text, problem = row.peptide.text, row.peptide.problem
        if problem:
            place = f"line {row.line}" if row.line else ""
            draft.problems.append(InputError(f"'{text[:60]}' {problem}", draft.path, place))
            if notation.is_plain(text):  # it must not pass for the unmodified peptide
                text += "[?]"
        elif mass is not None:
            first, *others = row.peptide.chains
            whole = first if others else _completed(first, mass, row, rules)
            if whole is not first:
                added.update(str(placed[1]) for placed in whole.mods if placed not in first.mods)
                mass = whole.mass
            text = format_peptides(row.peptide.chains, False) if others else whole.proforma(False)
            problem = _mass_problem(whole, mass, row)
        matches.append(_match(row, text, slot, problem))
    if added:
        draft.notes.append(
            f"added fixed modifications that it leaves out: {', '.join(sorted(added))}"
        )
    name = scores.describe(draft.score_name)
    return Identifications(matches, draft.problems, draft.format, name, draft.notes)


def merge_repeats(matches: Iterable[Match]) -> list[Match]:
    """One match for the rows that differ only in their protein, as mzTab and X!Tandem write."""
    merged: dict[tuple[object, ...], Match] = {}
    for m in matches:
        key = (m.file, m.index, m.scan, m.reference, m.peptide, m.charge, m.rank, m.score)
        first = merged.setdefault(key, m)
        if first is not m:
            proteins = tuple(dict.fromkeys(first.proteins + m.proteins))
            merged[key] = replace(first, proteins=proteins, decoy=first.decoy and m.decoy)
    return list(merged.values())


def precursor_problem(mass: float, mz: float, charge: int) -> str:
    gap = to_mass(mz, charge) - mass
    if abs(gap) <= OUT_OF_REACH * charge:
        return ""
    return f"{abs(gap):.3f} Da {'lighter' if gap > 0 else 'heavier'} than its precursor"


def _match(row: Row, peptide: str, slot: int, problem: str) -> Match:
    if row.title and row.title != row.reference:
        row.extra["title"] = row.title
    return Match(
        row.file, None, row.scan, peptide, slot, row.rank or 1, row.charge, row.mz, row.score,
        row.q_value, bool(row.decoy), row.proteins, None, None, row.reference, problem, row.extra,
    )  # fmt: skip


def _target(row: Row) -> tuple[float, float] | None:
    """The mass that the peptide should have, and how closely."""
    if row.mass:
        return row.mass, CALCULATED_TOLERANCE
    return (to_mass(row.mz, row.charge), OBSERVED_TOLERANCE) if row.mz and row.charge else None


def _file_rules(draft: Draft, masses: Sequence[float | None]) -> fixed.Rules:
    gaps = [
        (row.peptide.chains[0], target[0] - mass, target[1])
        for row, mass in zip(draft.rows, masses, strict=True)
        if mass and (target := _target(row))
    ]
    declared = tuple(dict.fromkeys(draft.fixed))
    if not any(row.mass for row in draft.rows):
        return fixed.choose_rules(widened(gaps), declared)
    return fixed.choose_rules(gaps, declared)


def widened(gaps: list[tuple[Peptide, float, float]]) -> list[tuple[Peptide, float, float]]:
    """Loosen the tolerance if the measured masses turn out to be an ion trap's."""
    near = [abs(gap) <= tolerance for _, gap, tolerance in gaps if abs(gap) <= LOOSE_TOLERANCE]
    if 2 * sum(near) > len(near):
        return gaps
    return gaps + [(peptide, gap, LOOSE_TOLERANCE) for peptide, gap, _ in gaps]


def _completed(peptide: Peptide, mass: float, row: Row, rules: fixed.Rules) -> Peptide:
    target = _target(row)
    if target is None:
        return fixed.with_rules(peptide, rules)
    gap, tolerance = target[0] - mass, target[1]
    if abs(gap) <= tolerance:
        return peptide
    whole = fixed.with_rules(peptide, rules)
    miss = abs(target[0] - whole.mass)
    if row.mass and miss > tolerance and (own := fixed.rules_for_gap(peptide, gap, tolerance)):
        return fixed.with_rules(peptide, own)
    return peptide if abs(gap) <= LOOSE_TOLERANCE < miss else whole


def _mass_problem(peptide: Peptide, mass: float, row: Row) -> str:
    if row.mass and abs(row.mass - mass) > CALCULATED_TOLERANCE:
        average = sum(peptide.residue_masses(average=True)) + WATER
        if abs(row.mass - average) > 0.2:
            return f"the engine's mass for this peptide differs by {row.mass - mass:+.3f} Da"
    return precursor_problem(mass, row.mz, row.charge) if row.mz and row.charge else ""


def _ranks_and_slots(rows: Sequence[Row], unranked: bool) -> list[int]:
    """Make ranks count from 1, and give the slot of each row."""
    spectra: dict[tuple[object, ...], list[int]] = defaultdict(list)
    for n, row in enumerate(rows):
        if row.scan is not None or row.reference:
            by_scan = row.scan is not None and (not row.reference or has_charge(row.reference))
            spectra[row.file, row.scan if by_scan else row.reference].append(n)
    slots = [1] * len(rows)
    for members in spectra.values():
        if len(members) > 1:
            _rank([rows[n] for n in members], unranked)
            members.sort(key=lambda n: (rows[n].rank, bool(rows[n].decoy)))
            for n, slot in zip(members, _slots(rows[n] for n in members), strict=True):
                slots[n] = slot
    return slots


def _rank(rows: list[Row], by_score: bool) -> None:
    if by_score:
        order = sorted({row.score for row in rows if row.score is not None}, reverse=True)
        ranks = {score: rank for rank, score in enumerate(order, 1)}
        for row in rows:
            row.rank = 1 if row.score is None else ranks[row.score]
    elif any(row.rank == 0 for row in rows):  # as OpenMS counts
        for row in rows:
            row.rank += 1


def _slots(rows: Iterable[Row]) -> Iterator[int]:
    """Number a spectrum's peptides, given best first. Rival accounts of one ion share a slot."""
    leaders: list[Row] = []
    for row in rows:
        slot = next((k for k, one in enumerate(leaders, 1) if _rivals(one, row)), 0)
        if not slot and row.rank == 1 and len(leaders) < _MOST_SLOTS:
            leaders.append(row)
            slot = len(leaders)
        yield slot or 1


def _rivals(a: Row, b: Row) -> bool:
    if a.decoy or b.decoy or a.search != b.search:
        return True
    if a.contest is not None and a.contest == b.contest:
        return True
    same_ion = bool(a.mz and b.mz and abs(a.mz - b.mz) < 0.005)
    if same_ion and (a.charge != b.charge or b.rank > 1):
        return True  # one precursor, searched at several charges
    if not (a.peptide.chains and b.peptide.chains):
        return a.peptide.text == b.peptide.text
    first, second = a.peptide.chains[0], b.peptide.chains[0]
    if first.sequence.replace("I", "L") == second.sequence.replace("I", "L"):
        return True
    # A tie between peptides of one mass, or an isotope apart, is the engine's doubt.
    gap = abs(first.mass - second.mass)
    tied = same_ion and a.score is not None and a.score == b.score
    return tied and min(gap, abs(gap - ISOTOPE_STEP)) < 0.06
