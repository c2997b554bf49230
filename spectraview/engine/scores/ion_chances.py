"""How often each type of ion is among a spectrum's strong peaks.

The shares were counted in the labelled HCD and ion-trap CID training spectra.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spectraview.chem.masses import AMMONIA, CARBON_MONOXIDE, WATER
from spectraview.chem.tolerance import Tolerance
from spectraview.model.spectrum import Floats

_PEAKS_PER_DALTON = 0.06  # of peptide mass
_FEWEST_PEAKS = 20


class IonType(NamedTuple):
    series: str  # "b" or "y"; an a ion is a b ion that has lost CO
    loss: float
    charge: int
    chance: float


# Series, loss, and the chance at high and at low resolution.
_SINGLY = (
    ("b", 0.0, 0.23, 0.51),
    ("y", 0.0, 0.61, 0.68),
    ("b", CARBON_MONOXIDE, 0.12, 0.17),
    ("b", WATER, 0.10, 0.19),
    ("b", AMMONIA, 0.05, 0.11),
    ("y", WATER, 0.13, 0.21),
    ("y", AMMONIA, 0.12, 0.14),
)
_DOUBLY_FROM_2 = (("b", 0.0, 0.01, 0.09), ("y", 0.0, 0.07, 0.23))
_DOUBLY_FROM_MORE = (("b", 0.0, 0.06, 0.27), ("y", 0.0, 0.23, 0.42))


def ion_types(tolerance: Tolerance, charge: int) -> list[IonType]:
    """For a precursor of this charge. Plain b and y come first."""
    doubly = () if charge < 2 else _DOUBLY_FROM_2 if charge == 2 else _DOUBLY_FROM_MORE
    return [
        IonType(series, loss, z, high if tolerance.high_resolution else low)
        for z, rows in ((1, _SINGLY), (2, doubly))
        for series, loss, high, low in rows
    ]


def noise_chance(tolerance: Tolerance) -> float:
    """The chance of a strong peak where a wrong peptide would have an ion."""
    return 0.003 if tolerance.high_resolution else 0.056


def strong_peaks(intensity: Floats, mass: float) -> NDArray[np.intp]:
    """The positions, in order, of the peaks that these chances speak of."""
    count = max(_FEWEST_PEAKS, int(mass * _PEAKS_PER_DALTON))
    return np.sort(np.argsort(-intensity, kind="stable")[:count])
