"""The modification rules of a search, as tables that kernels can read."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from spectraview.chem.masses import RESIDUE_MASS
from spectraview.chem.modifications import Modification, ModRule
from spectraview.chem.peptide import Peptide
from spectraview.engine.search.digestion import WEIGHABLE
from spectraview.engine.search.fdr import Ints
from spectraview.errors import InputError
from spectraview.model.settings import LIMITS, EngineSettings

# Masses are whole numbers of these parts of a dalton, so that a sum does not depend on its order.
UNITS = 100_000

# The rows of the tables. A protein's terminus is a peptide's too, so its row holds both.
N_TERM, PROTEIN_N_TERM, C_TERM, PROTEIN_C_TERM, RESIDUE = range(5)
_PLACES = {
    "N-term": (N_TERM, PROTEIN_N_TERM), "Protein N-term": (PROTEIN_N_TERM,),
    "C-term": (C_TERM, PROTEIN_C_TERM), "Protein C-term": (PROTEIN_C_TERM,), "": (RESIDUE,),
}  # fmt: skip

# A peptide's traits are one byte: these flags, and above them its missed cleavages.
STARTS_PROTEIN, ENDS_PROTEIN, RAGGED, MISSED = 1, 2, 4, 8

# Its variable modifications are one number, 12 bits each:  (site + 1) << 5 | rule.
MOD_BITS, RULE_BITS = 12, 5
MOD_MASK, RULE_MASK = (1 << MOD_BITS) - 1, (1 << RULE_BITS) - 1
MOST_MODS = LIMITS["max_variable_mods"][1]  # five fit
LONGEST = LIMITS["max_length"][1]


class Sites(NamedTuple):
    fixed: Ints  # [place, letter]: mass of fixed modifications; for RESIDUE, with the residue's own
    allowed: Ints  # [place, letter]: a bit for each variable rule that applies
    shifts: Ints  # of each variable rule


def sites_for(settings: EngineSettings) -> Sites:
    if len(settings.variable_mods) > RULE_MASK:
        raise InputError(f"a search takes at most {RULE_MASK} variable modifications")
    fixed, allowed, lightest = np.zeros((3, 5, 256), np.int64)
    for residue in WEIGHABLE:
        fixed[RESIDUE, ord(residue)] = round(RESIDUE_MASS[residue] * UNITS)
    for rule in dict.fromkeys(settings.fixed_mods):
        fixed[_cells(rule)] += round(rule.modification.mass * UNITS)
    shifts = [round(rule.modification.mass * UNITS) for rule in settings.variable_mods]
    for number, rule in enumerate(settings.variable_mods):
        allowed[_cells(rule)] |= 1 << number
        lightest[_cells(rule)] = np.minimum(lightest[_cells(rule)], shifts[number])
    lightest += fixed
    left = lightest[RESIDUE] + lightest[:RESIDUE].min(axis=0, initial=0)
    if weightless := [residue for residue in sorted(WEIGHABLE) if left[ord(residue)] <= 0]:
        raise InputError(f"the modifications leave the residue {weightless[0]} without mass")
    return Sites(fixed, allowed, np.array([*shifts, 0], np.int64))


def _cells(rule: ModRule) -> tuple[Ints, ...]:
    letters = [ord(residue) for residue in rule.residues or WEIGHABLE if residue in WEIGHABLE]
    return np.ix_(np.array(_PLACES[rule.terminus]), np.array(letters, np.int64))


def modified(sequence: str, traits: int, placed: int, settings: EngineSettings) -> Peptide:
    """The peptide with its fixed modifications and the variable ones that `placed` names."""
    mods: list[tuple[int, Modification]] = []
    for rule in dict.fromkeys(settings.fixed_mods):
        mods += [(site, rule.modification) for site in _fixed_sites(rule, sequence, traits)]
    while placed:
        site, number = ((placed & MOD_MASK) >> RULE_BITS) - 1, placed & RULE_MASK
        mods.append((site, settings.variable_mods[number].modification))
        placed >>= MOD_BITS
    return Peptide(sequence, tuple(sorted(mods, key=lambda mod: mod[0])))


def _fixed_sites(rule: ModRule, sequence: str, traits: int) -> list[int]:
    if not rule.terminus:
        return [site for site, residue in enumerate(sequence, 1) if residue in rule.residues]
    first = "N-term" in rule.terminus
    if "Protein" in rule.terminus and not traits & (STARTS_PROTEIN if first else ENDS_PROTEIN):
        return []
    if rule.residues and sequence[0 if first else -1] not in rule.residues:
        return []
    return [0 if first else len(sequence) + 1]


def decoy_of(peptide: Peptide) -> Peptide:
    """The residues between the two ends reversed, each with its modifications."""
    letters, last = peptide.sequence, len(peptide)
    mods = [(last + 1 - site if 1 < site < last else site, mod) for site, mod in peptide.mods]
    mods.sort(key=lambda mod: mod[0])
    return Peptide(letters[0] + letters[-2:0:-1] + letters[-1], tuple(mods), peptide.charge)
