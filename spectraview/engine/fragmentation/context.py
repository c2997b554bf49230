"""What the intensity model knows about a bond, as rows of one embedding table.

Peptides come as flat arrays, so that thousands go through one call:

    codes    P E P K A M R     letter - "A", as uint8
    shifts   0 0 0 0 0 16 0    modification mass on each residue, as float64
    offsets  0       4     7   where each peptide starts, and the end, as int64
    charges  2       3         as int64

Row r describes the bond after residue r. A peptide's last row describes nothing.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spectraview.chem.masses import RESIDUE_MASS
from spectraview.chem.peptide import Peptide
from spectraview.jit import bare_kernel

_LETTERS = [chr(ord("A") + code) for code in range(26)]
CODE_MASSES = np.array([RESIDUE_MASS.get(letter, 0.0) for letter in _LETTERS])

_RESIDUES = "ACDEFGHIKLMNPQRSTVWY"
_OXIDISED_M, _BEYOND = 20, 21
_TOKENS = 22
_LIKE = {"J": "L", "U": "C", "O": "K", "B": "N", "Z": "Q", "X": "A"}
_TOKEN = np.array([_RESIDUES.index(_LIKE.get(letter, letter)) for letter in _LETTERS])
_M = _RESIDUES.index("M")
# The residues that steer fragmentation from afar are counted on each side of the bond.
_GROUPS = ("R", "K", "H", "DE", "P", "ST", "NQ", "FWY")
_GROUP = np.array(
    [next((n for n, group in enumerate(_GROUPS) if r in group), 8) for r in _RESIDUES] + [8]
)
FEATURES = 32
VALUES = 96  # of each feature, at most


class Packed(NamedTuple):
    codes: NDArray[np.uint8]
    shifts: NDArray[np.float64]
    offsets: NDArray[np.int64]
    charges: NDArray[np.int64]


def pack(peptides: Sequence[Peptide]) -> Packed:
    letters = "".join(peptide.sequence for peptide in peptides).encode()
    codes = np.frombuffer(letters, np.uint8) - np.uint8(ord("A"))
    offsets = np.cumsum([0, *map(len, peptides)], dtype=np.int64)
    shifts = np.zeros(len(codes))
    for peptide, start in zip(peptides, offsets.tolist(), strict=False):
        for site, mod in peptide.mods:
            shifts[start + peptide.residue_of(site)] += mod.mass
    return Packed(codes, shifts, offsets, np.array([p.charge or 2 for p in peptides], np.int64))


def bond_context(
    codes: NDArray[np.uint8],
    shifts: NDArray[np.float64],
    offsets: NDArray[np.int64],
    charges: NDArray[np.int64],
) -> NDArray[np.int16]:
    rows = np.zeros((len(codes), FEATURES), np.int16)
    tokens, (total, left) = np.zeros(len(codes), np.int64), np.zeros((2, 9), np.int64)
    _describe(codes, shifts, offsets, charges, rows, tokens, total, left)
    return rows


@bare_kernel
def _describe(
    codes: NDArray[np.uint8],
    shifts: NDArray[np.float64],
    offsets: NDArray[np.int64],
    charges: NDArray[np.int64],
    rows: NDArray[np.int16],
    tokens: NDArray[np.int64],
    total: NDArray[np.int64],  # residues of each group, in the peptide
    left: NDArray[np.int64],  # and before the bond
) -> None:
    for peptide in range(len(charges)):
        start, end = offsets[peptide], offsets[peptide + 1]
        charge = max(min(charges[peptide], 5), 1) - 1
        mass = prefix = 0.0
        for group in range(9):
            total[group] = left[group] = 0
        for r in range(start, end):
            token = _TOKEN[codes[r]]
            tokens[r] = _OXIDISED_M if token == _M and abs(shifts[r] - 16) < 0.5 else token
            total[_GROUP[tokens[r]]] += 1
            mass += CODE_MASSES[codes[r]] + shifts[r]
        # 0: arginines hold every proton; 1: basic residues do; 2 and 3: protons are free to move.
        free = charge + 1 - total[0] - total[1] - total[2]
        mobility = 0 if charge < total[0] else 1 + min(max(free, 0), 2)
        for r in range(start, end - 1):
            row = rows[r]
            left[_GROUP[tokens[r]]] += 1
            prefix += CODE_MASSES[codes[r]] + shifts[r]
            for n in range(8):
                row[n] = tokens[r + n - 3] if start <= r + n - 3 < end else _BEYOND
            row[3] += _TOKENS * mobility
            row[4] += _TOKENS * mobility
            row[8], row[9] = tokens[start], tokens[start + 1]
            row[10], row[11] = tokens[end - 1], tokens[end - 2]
            row[12] = min(r - start, 23) * 4 + min(charge, 3)
            row[13] = min(end - 2 - r, 23) * 4 + min(charge, 3)
            row[14] = min(end - start, 36) // 2 * 5 + charge
            row[15] = min(max(int(19 * prefix / mass), 0), 18) * 5 + charge
            row[16] = min(max(int(prefix / 80), 0), 30)
            row[17] = min(max(int((mass - prefix) / 80), 0), 30)
            for side in range(2):
                basic = 0
                for group in range(8):
                    count = total[group] - left[group] if side else left[group]
                    if group < 3:
                        basic = basic * 3 + min(count, 2)
                    else:
                        row[20 + 5 * side + group - 3] = min(count, 4) * 4 + mobility
                row[18 + side] = basic * 3 + min(max(charge - 1, 0), 2)
            # How far the nearest proline is on each side: its bond takes intensity from the others.
            row[30] = row[31] = 12
            for n in range(11, -1, -1):
                if r - n > start and _GROUP[tokens[r - n]] == 4:
                    row[30] = n
                if r + 1 + n < end and _GROUP[tokens[r + 1 + n]] == 4:
                    row[31] = n
            for n in range(FEATURES):
                row[n] += n * VALUES
