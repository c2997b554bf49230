"""The peaks that a peptide accounts for, so that a second one need not."""

from __future__ import annotations

import numpy as np

from spectraview.chem.masses import ISOTOPE_STEP, PROTON
from spectraview.engine.denovo.arrays import Doubles, Ints, Singles
from spectraview.engine.denovo.peak_table import CLAIMED, PeakTable, find_peak
from spectraview.engine.denovo.target import Target
from spectraview.jit import kernel

# For the first ions of a target: how surely a peak there is that ion.
_STRENGTHS = np.array([0.8, 1.0, 0.3, 0.5, 0.2, 0.2, 0.4, 0.3, 0.3, 0.3, 0.3])


@kernel
def claims(peaks: PeakTable, target: Target, residues: Doubles) -> Singles:
    """From 0 to 1 for each peak, given the masses of the peptide's residues."""
    mz, traits, starts, relative, absolute = peaks
    claimed = np.zeros(len(mz), np.float32)
    total, prefix = residues.sum(), 0.0
    for bond in range(len(residues) - 1):
        prefix += residues[bond]
        for ion in range(len(_STRENGTHS)):
            side, charge = target.ions[ion, 0], target.ions[ion, 1]
            if charge > max(target.charge - 1 + side, 1):
                continue
            expected = (
                (total - prefix if side else prefix) + target.ions[ion, 2]
            ) / charge + PROTON
            width = expected * relative + absolute
            peak = find_peak(mz, traits, starts, expected, width)
            if peak >= 0:
                claimed[peak] = max(claimed[peak], _STRENGTHS[ion])
                peak = find_peak(mz, traits, starts, expected + ISOTOPE_STEP / charge, width)
                claimed[peak] = max(claimed[peak], _STRENGTHS[ion] / 2)
    claimed[-1] = 0
    return claimed


def own_ions(peaks: PeakTable, target: Target, residues: Doubles) -> Ints:
    """For each bond, how many of its two main ions lie on peaks that no other peptide claims."""
    prefixes = np.cumsum(residues)[:-1]
    ions = np.stack([prefixes, residues.sum() - prefixes], axis=1) + target.ions[:2, 2] + PROTON
    free = peaks.mz[peaks.traits[:, CLAIMED] == 0]
    near = np.abs(ions[:, :, None] - free) <= ions[:, :, None] * peaks.relative + peaks.absolute
    return near.any(axis=2).sum(axis=1)
