"""The table behind the y-ladder and sandwich programmes.

A state is a prefix and a suffix, known by their exact masses. Only reachable states are kept, in
one row for each whole dalton of prefix + suffix.

    prefix ->|      still open      |<- suffix
    b = prefix + 1                  y = suffix + 19

The sandwich always grows the side whose light ion is the lighter. A new site can then share a peak
with the other side's last site alone, so looking at that one site is enough to count each peak
once. The y-ladder grows the suffix only.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from spectraview.chem.masses import PROTON
from spectraview.engine.classic.alphabet import FIRST, INNER, LAST
from spectraview.jit import kernel
from spectraview.model.spectrum import Floats

# A state's fields. LETTER counts from 1 and is negative on the suffix.
PREFIX, SUFFIX, SCORE, VARIABLE, PARENT, LETTER = range(6)
FIELDS = 6
FIT_STEP = 0.01  # of the table of masses that letters can add up to
_SAME = 1e-6


@kernel
def _gain(
    peaks: Floats, starts: NDArray[np.int64], ion: float, other: float, second: float, third: float
) -> float:
    """The height of the peaks that fit `ion` and none of the three ions that count already."""
    gain = 0.0
    if 0 <= ion < len(starts):
        at = starts[int(ion)]
        while at < len(peaks) and peaks[at, 0] <= ion:
            low, high = peaks[at, 0], peaks[at, 1]
            if ion <= high and not (
                low <= other <= high or low <= second <= high or low <= third <= high
            ):
                gain += peaks[at, 2]
            at += 1
    return gain


@kernel
def _offer(table: Floats, counts: NDArray[np.int64], worst: Floats, row: int, new: Floats) -> None:
    """Keep the better of two equal states; in a full row, push out the worst."""
    used, slot = counts[row], -1
    for n in range(used):
        if (
            abs(table[row, n, PREFIX] - new[PREFIX]) < _SAME
            and abs(table[row, n, SUFFIX] - new[SUFFIX]) < _SAME
            and table[row, n, VARIABLE] == new[VARIABLE]
        ):
            if table[row, n, SCORE] >= new[SCORE]:
                return
            slot = n
            break
    if slot < 0 and used < table.shape[1]:
        slot = used
        counts[row] += 1
    elif slot < 0:
        slot = 0
        for n in range(used):
            if table[row, n, SCORE] < table[row, slot, SCORE]:
                slot = n
    for field in range(FIELDS):
        table[row, slot, field] = new[field]
    if counts[row] == table.shape[1]:
        worst[row] = np.inf
        for n in range(table.shape[1]):
            worst[row] = min(worst[row], table[row, n, SCORE])


@kernel
def extend_rows(
    table: Floats,
    counts: NDArray[np.int64],
    worst: Floats,
    first_row: int,
    end_row: int,
    letters: Floats,
    peaks: Floats,
    starts: NDArray[np.int64],
    fits: NDArray[np.bool_],
    total: float,
    slack: float,
    y_offset: float,
    max_variable: int,
    both: bool,
) -> None:
    """Add each letter to each state of some rows. Whole peptides gather in the last row.

    `letters` has rows of mass, places, variable modifications, and tie-breakers for the
    C-terminus and for elsewhere. `peaks` has the lowest and highest ion that fits each peak, and
    its height; `starts` the first peak worth a look for each whole m/z.
    """
    mirror = total + y_offset + PROTON  # what the b and y ion of one site add up to
    new = np.empty(FIELDS)
    for row in range(first_row, end_row):
        for slot in range(counts[row]):
            prefix, suffix = table[row, slot, PREFIX], table[row, slot, SUFFIX]
            b, y = prefix + PROTON, suffix + y_offset
            forward = both and b < y
            grown, other = (b, y) if forward else (y, b)
            step = (INNER if prefix else FIRST) if forward else (INNER if suffix else LAST)
            closing = (0 if prefix else FIRST) | (0 if suffix else LAST)
            for n in range(len(letters)):
                mass = letters[n, 0]
                left = total - prefix - suffix - mass
                closes = abs(left) <= slack and closing != FIRST | LAST
                place = (closing or INNER) if closes else step
                new[VARIABLE] = table[row, slot, VARIABLE] + letters[n, 2]
                if not int(letters[n, 1]) & place or new[VARIABLE] > max_variable:
                    continue
                score = table[row, slot, SCORE] + letters[n, 3 if place == LAST else 4]
                target = len(table) - 1
                if not closes:
                    cell = int(left / FIT_STEP)
                    if left <= 0 or (cell < len(fits) and not fits[cell]):
                        continue
                    target, ion = int((prefix + suffix + mass) / 1.0005 + 0.5), grown + mass
                    if both:
                        score += _gain(peaks, starts, ion, other, mirror - other, -1.0)
                        score += _gain(peaks, starts, mirror - ion, other, mirror - other, ion)
                    else:
                        score += _gain(peaks, starts, ion, -1.0, -1.0, -1.0)
                if score > worst[target]:
                    new[PREFIX] = prefix + mass if forward else prefix
                    new[SUFFIX] = suffix if forward else suffix + mass
                    new[SCORE], new[PARENT] = score, row * table.shape[1] + slot
                    new[LETTER] = n + 1 if forward else -n - 1
                    if closes:  # whole peptides are all different
                        new[PREFIX], new[SUFFIX] = new[PARENT], n
                    _offer(table, counts, worst, target, new)
