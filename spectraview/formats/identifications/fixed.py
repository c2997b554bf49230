"""Fixed modifications that an engine counted in its masses but left out of its sequences."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache

from spectraview.chem.modifications import ModRule
from spectraview.chem.peptide import Peptide

Rules = tuple[ModRule, ...]

_CYSTEINE = ("Carbamidomethyl", "+58.005479", "+45.987721", "+71.037114", "+125.047679")
_AMINE = ("TMT6plex", "+304.207146", "iTRAQ4plex", "+28.0313", "+32.056407", "+36.07567")
_SILAC = (("+8.014199", "+10.008269"), ("+4.025107", "+6.020129"), ("+6.020129", "+6.020129"))
_PROBES = tuple(ModRule.parse(f"TMT6plex@{site}") for site in ("C", "K", "R", "N-term"))
_SAMPLE = 200
_FEW = 5
_LIKELY_CHOICES = 3  # what the file declares, nothing, and carbamidomethyl
_LEAST_GAIN = 0.2


@cache
def usual_rules() -> tuple[Rules, ...]:
    """Every usual alkylation with every usual label: none first, then the likeliest."""
    alkylations = [[], *([f"{name}@C"] for name in _CYSTEINE)]
    labels = [[], *([f"{name}@K", f"{name}@N-term"] for name in _AMINE)]
    labels += [[f"{lysine}@K", f"{arginine}@R"] for lysine, arginine in _SILAC]
    labels += [[f"{name}@K"] for name in _AMINE[:3]]
    return tuple(tuple(map(ModRule.parse, a + b)) for b in labels for a in alkylations)


def free_sites(peptide: Peptide, rule: ModRule) -> Iterator[int]:
    """Where the rule applies and nothing sits yet."""
    sequence = peptide.sequence
    # Losing ammonia or water closes a ring: the side chain keeps its own modification.
    taken = {site for site, mod in peptide.mods if site != 1 or not -19 < mod.mass < -16}
    if not rule.terminus:
        for letter in rule.residues:
            at = sequence.find(letter)
            while at >= 0:
                if at + 1 not in taken:
                    yield at + 1
                at = sequence.find(letter, at + 1)
    elif not rule.terminus.startswith("Protein"):  # a peptide does not show where its protein ends
        site = 0 if rule.terminus == "N-term" else len(sequence) + 1
        residue = peptide.residue_of(site)
        there = (mod.mass for at, mod in peptide.mods if at == residue + 1)
        blocked = any(
            -19 < mass < -16 or abs(mass - rule.modification.mass) < 0.01 for mass in there
        )
        if sequence[residue] == "K":  # that one is the side chain's
            blocked = False
        if site not in taken and not blocked and sequence[residue] in (rule.residues or sequence):
            yield site


def shift_of(peptide: Peptide, rules: Rules) -> float:
    return sum(rule.modification.mass for rule in rules for _ in free_sites(peptide, rule))


def with_rules(peptide: Peptide, rules: Rules) -> Peptide:
    if not any(rule.terminus or any(map(peptide.sequence.count, rule.residues)) for rule in rules):
        return peptide
    added = [(site, rule.modification) for rule in rules for site in free_sites(peptide, rule)]
    if not added:
        return peptide
    mods = tuple(sorted((*peptide.mods, *added), key=lambda placed: placed[0]))
    return Peptide(peptide.sequence, mods, peptide.charge)


def usual_shifts(peptide: Peptide) -> tuple[float, ...]:
    """What each of `usual_rules` would add."""
    return _shifts_for(tuple(len(list(free_sites(peptide, rule))) for rule in _PROBES))


@lru_cache(1024)
def _shifts_for(counts: tuple[int, ...]) -> tuple[float, ...]:
    free = {probe.residues: count for probe, count in zip(_PROBES, counts, strict=True)}
    return tuple(
        sum(rule.modification.mass * free[rule.residues] for rule in rules)
        for rules in usual_rules()
    )


def choose_rules(gaps: Sequence[tuple[Peptide, float, float]], declared: Rules = ()) -> Rules:
    """The rules that close the most gaps. Each is (peptide, missing mass, tolerance).

    What the file declares wins a tie, and so applies where there are no masses to go by.
    """
    open_gaps = [gap for gap in gaps if abs(gap[1]) > gap[2]]
    if not open_gaps and not declared:
        return ()
    # Open gaps may be few, as only some peptides have a cysteine, so they are sampled apart.
    closed = [gap for gap in gaps if abs(gap[1]) <= gap[2]]
    choices = (declared, *usual_rules())
    votes, touched = [0.0] * len(choices), [0.0] * len(choices)
    few = len({peptide.sequence for peptide, _, _ in open_gaps[:_SAMPLE]}) < _FEW
    for group in (open_gaps, closed):
        sample = group[:: len(group) // _SAMPLE + 1]
        for peptide, gap, tolerance in sample:
            weight = len(group) / len(sample)
            for n, shift in enumerate([shift_of(peptide, declared), *usual_shifts(peptide)]):
                # Among so many rules, one is bound to come roughly right for a peptide or two.
                luck = few and tolerance > 1 and n >= _LIKELY_CHOICES
                votes[n] += weight * (abs(gap - shift) <= tolerance and not luck)
                touched[n] += weight * bool(shift)
    # A rule must gain a fair part of the peptides that it changes: de novo reads miss by any mass.
    for n in range(_LIKELY_CHOICES, len(choices)):
        if votes[n] - votes[1] < _LEAST_GAIN * touched[n]:
            votes[n] = 0.0
    return next(rules for rules, n in zip(choices, votes, strict=True) if n > max(votes) - 1e-6)


def rules_for_gap(peptide: Peptide, gap: float, tolerance: float) -> Rules:
    """For a peptide that its file's rules do not explain, such as a heavy one among light."""
    pairs = zip(usual_rules(), usual_shifts(peptide), strict=True)
    return next((rules for rules, shift in pairs if abs(gap - shift) <= tolerance), ())
