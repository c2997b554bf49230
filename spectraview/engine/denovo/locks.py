"""Turn the residues that a user has locked into sites that every path must hold."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate

from spectraview.engine.denovo.graph import Pin
from spectraview.engine.denovo.target import PREFIX, SUFFIX, Target

_LIGHTEST_STRETCH = 50.0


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
