"""Masses of elements, formulas and residues, in daltons."""

from __future__ import annotations

import re

from spectraview.errors import InputError

PROTON = 1.00727646677
ISOTOPE_STEP = 1.0033548378  # carbon 13 less carbon 12
HEAVY_PER_DALTON = 1 / 1800  # heavy atoms in an average peptide

# Monoisotopic and average. Importing pyteomics takes half a second, so only rare elements ask it.
_ELEMENTS = {
    "H": (1.00782503207, 1.00794),
    "C": (12.0, 12.0107),
    "N": (14.0030740048, 14.0067),
    "O": (15.99491461956, 15.9994),
    "P": (30.97376163, 30.973762),
    "S": (31.972071, 32.065),
    "Se": (79.9165213, 78.96),
}
_ATOMS = re.compile(r"\s*(?:\[(\d+)([A-Z][a-z]?)\s*(-?\d+)?\]|([A-Z][a-z]?)\s*(-?\d+)?)\s*")


def formula_mass(formula: str, average: bool = False) -> float:
    """The mass of a formula such as `C2H3NO`, `HN-1O2` or `[13C6]C-6`."""
    mass, at = 0.0, 0
    while at < len(formula) or not at:
        atoms = _ATOMS.match(formula, at)
        if not atoms:
            raise InputError(f"'{formula}' is not a chemical formula")
        count = int(atoms[3] or atoms[5] or 1)
        mass += count * _atom_mass(atoms[2] or atoms[4], int(atoms[1] or 0), average)
        at = atoms.end()
    return mass


def _atom_mass(element: str, isotope: int, average: bool) -> float:
    if not isotope and element in _ELEMENTS:
        return _ELEMENTS[element][average]
    from pyteomics.mass import nist_mass

    isotopes = nist_mass.get(element, {})
    if isotope not in isotopes:
        raise InputError(f"'{isotope or ''}{element}' is not a known element or isotope")
    if average and not isotope:
        return sum(mass * share for number, (mass, share) in isotopes.items() if number)
    return isotopes[isotope][0]


_RESIDUE_FORMULAS = {
    "G": "C2H3NO", "A": "C3H5NO", "S": "C3H5NO2", "P": "C5H7NO", "V": "C5H9NO", "T": "C4H7NO2",
    "C": "C3H5NOS", "L": "C6H11NO", "I": "C6H11NO", "J": "C6H11NO", "N": "C4H6N2O2",
    "D": "C4H5NO3", "Q": "C5H8N2O2", "K": "C6H12N2O", "E": "C5H7NO3", "M": "C5H9NOS",
    "H": "C6H7N3O", "F": "C9H9NO", "U": "C3H5NOSe", "R": "C6H12N4O", "Y": "C9H9NO2",
    "W": "C11H10N2O", "O": "C12H19N3O2",
}  # fmt: skip

STANDARD_RESIDUES = "ACDEFGHIKLMNPQRSTVWY"
# X weighs nothing, so that `X[+367.05]` is a gap of known mass.
RESIDUE_MASS = {r: formula_mass(f) for r, f in _RESIDUE_FORMULAS.items()} | {"X": 0.0}
AVERAGE_RESIDUE_MASS = {r: formula_mass(f, True) for r, f in _RESIDUE_FORMULAS.items()} | {"X": 0.0}

HYDROGEN = formula_mass("H")
WATER = formula_mass("H2O")
AMMONIA = formula_mass("NH3")
CARBON_MONOXIDE = formula_mass("CO")


def to_mz(mass: float, charge: int) -> float:
    return mass / charge + PROTON


def to_mass(mz: float, charge: int) -> float:
    return (mz - PROTON) * charge


def ppm(observed: float, theoretical: float) -> float:
    return (observed - theoretical) / theoretical * 1e6
