"""One guess at what was fragmented, and the ions that it would give."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from spectraview.chem.fragments import RADICAL_Z, series_offset
from spectraview.chem.masses import AMMONIA, CARBON_MONOXIDE, HYDROGEN, WATER, formula_mass
from spectraview.engine.denovo.arrays import Doubles

PREFIX, SUFFIX = 0, 1
MAIN_IONS = 4  # prefix and suffix ion at charge 1, then at charge 2
_SULFENIC_ACID = formula_mass("CH4OS")  # lost by oxidised methionine
# Side, charge and mass beside the main ion of that side. Gains are there to expose a site whose
# main peak is really a loss from a heavier ion.
_IONS = (
    (PREFIX, 1, 0), (SUFFIX, 1, 0), (PREFIX, 2, 0), (SUFFIX, 2, 0),
    (PREFIX, 3, 0), (SUFFIX, 3, 0), (PREFIX, 1, -WATER), (SUFFIX, 1, -WATER),
    (PREFIX, 1, -AMMONIA), (SUFFIX, 1, -AMMONIA), (PREFIX, 1, -CARBON_MONOXIDE),
    (SUFFIX, 2, -WATER), (SUFFIX, 2, -AMMONIA), (PREFIX, 2, -WATER),
    (PREFIX, 1, -CARBON_MONOXIDE - AMMONIA), (SUFFIX, 1, -_SULFENIC_ACID),
    (PREFIX, 1, WATER), (SUFFIX, 1, WATER), (PREFIX, 1, AMMONIA), (SUFFIX, 1, AMMONIA),
    (PREFIX, 1, CARBON_MONOXIDE), (SUFFIX, 1, CARBON_MONOXIDE),
)  # fmt: skip
IONS = len(_IONS)
LOSS_IONS = 16  # the ions before this one are real


def _ion_table(prefix: str, suffix: str) -> Doubles:
    offsets = series_offset(prefix), series_offset(suffix)
    return np.array([(side, z, offsets[side] + more) for side, z, more in _IONS], np.float64)


COLLISION_IONS = _ion_table("b", "y")
# The networks have seen no ETD, so c and z ions stand in for b and y, hydrogen transfers for
# their losses, and nothing for their gains: y beside z, or b beside c, must not count against it.
ELECTRON_IONS = _ion_table("c", RADICAL_Z)
ELECTRON_IONS[6:10, 2] = (
    ELECTRON_IONS[PREFIX, 2] - HYDROGEN,
    ELECTRON_IONS[SUFFIX, 2] + HYDROGEN,
    series_offset("b"),
    series_offset("y"),
)
ELECTRON_IONS[LOSS_IONS:, 1] = np.inf


class Target(NamedTuple):
    total: float  # the residues' mass, without the water
    charge: int
    slack: float  # how far the peptide's mass may be from it
    ions: Doubles = COLLISION_IONS  # rows of side, charge, and mass beyond the residues
    mixed: bool = False  # whether another peptide is known to share the spectrum

    @property
    def mass(self) -> float:
        return self.total + WATER
