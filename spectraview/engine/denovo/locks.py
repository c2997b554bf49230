"""Turn the residues that a user has locked into sites that every path must hold."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate

from spectraview.chem.peptide import Peptide
from spectraview.engine.denovo.graph import Pin
from spectraview.engine.denovo.target import PREFIX, SUFFIX, Target
from spectraview.model.query import Query
from spectraview.model.spectrum import Precursor

_LIGHTEST_STRETCH = 50.0
_SAME_MZ = 0.02


def precursors_for(
    template: Peptide, partner: Peptide | None, given: Sequence[Precursor], query: Query
) -> list[Precursor]:
    """The precursor that the template fits, or else those that it could be meant for."""

    def fits(peptide: Peptide, precursor: Precursor) -> bool:
        charge = peptide.charge or precursor.charge or 2
        return abs(peptide.with_charge(charge).mz - precursor.mz) <= _SAME_MZ

    stated = [replace(one, charge=template.charge or one.charge) for one in given]
    seen = [one.precursor for one in query.envelopes if template.charge in (None, one.charge)]
    if fitting := [one for one in (*stated, *seen) if fits(template, one)]:
        return fitting[:1]
    if not partner:
        return stated
    others = [one for one in (*stated, *seen[:3]) if not fits(partner, one)]
    own = template.with_charge(template.charge or stated[0].charge or 2)
    if abs(own.mz - stated[0].mz) < 3:  # a second peptide that neither the file nor MS1 knows
        others.append(Precursor(own.mz, own.charge))
    return others or stated


def pinnings(
    masses: Sequence[float], tokens: Mapping[int, int], target: Target
) -> Iterator[list[Pin]]:
    """Each way to lay a template's residues on the target. `tokens` has the locked ones.

    If the template misses the precursor's mass, each open stretch in turn makes up the difference;
    with no open stretch, new residues at either end do. What lies before that place is measured
    from the N-terminus and the rest from the C-terminus.
    """
    count, missing = len(masses), target.total - sum(masses)
    places = [
        n + 1 for n in range(count) if n not in tokens and (n + 1 in tokens or n + 1 == count)
    ]
    if abs(missing) <= target.slack:
        places = places[-1:] or [count]
    elif not places:
        places = [count, 0] if missing > _LIGHTEST_STRETCH else []
    sums = list(accumulate(masses, initial=0.0))
    for place in places:
        pins: list[Pin] = []
        reached = 0.0
        for n in sorted(tokens):
            side = SUFFIX if n >= place else PREFIX
            start = sums[n] + missing * side
            if not _can_fill(start - reached, target):
                break
            if start - reached <= target.slack:  # it follows the last one directly
                start, side = pins.pop()[:2] if pins else (0.0, PREFIX)
            pins.append(Pin(start, side, tokens[n]))
            reached = start + masses[n]
            pins.append(Pin(reached, side))
        else:
            if _can_fill(target.total - reached, target):
                yield pins if target.total - reached > target.slack else pins[:-1]


def _can_fill(mass: float, target: Target) -> bool:
    return abs(mass) <= target.slack or mass > _LIGHTEST_STRETCH
