"""The letters that a sequencer may write: residues with the modifications the settings allow."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from spectraview.chem.enzymes import find_enzyme
from spectraview.chem.masses import STANDARD_RESIDUES
from spectraview.chem.modifications import ModRule
from spectraview.chem.peptide import Peptide
from spectraview.errors import InputError
from spectraview.model.settings import EngineSettings

# Where in a peptide a letter may stand, as bits.
FIRST, INNER, LAST = 1, 2, 4
LIGHTEST = 40.0  # the programmes rely on two sites never lying within a tolerance of each other
_TERMINUS = {FIRST: "N-term", INNER: "", LAST: "C-term"}


class Letter(NamedTuple):
    piece: Peptide  # one residue with its modifications, terminal ones included
    mass: float
    places: int
    variable: int  # how many of its modifications are variable
    cleavable: bool  # whether the enzyme leaves it at a C-terminus


@lru_cache(maxsize=8)
def alphabet(settings: EngineSettings, average: bool = False) -> tuple[Letter, ...]:
    """L stands for I too, which has the same mass."""
    places: dict[tuple[Peptide, int], int] = {}
    for residue in STANDARD_RESIDUES.replace("I", ""):
        for place in _TERMINUS:
            for form in _forms(residue, place, settings):
                places[form] = places.get(form, 0) | place
    ends = find_enzyme(settings.enzyme).after
    letters = tuple(
        Letter(piece, piece.residue_masses(average)[0], where, variable, piece.sequence in ends)
        for (piece, variable), where in places.items()
        if variable <= settings.max_variable_mods
    )
    if light := [letter.piece for letter in letters if letter.mass < LIGHTEST]:
        raise InputError(f"{light[0]} is too light to sequence: under {LIGHTEST:g} Da")
    return letters


def spell(letters: Sequence[Letter], charge: int | None) -> Peptide:
    mods = tuple(
        (at + site, mod) for at, letter in enumerate(letters) for site, mod in letter.piece.mods
    )
    return Peptide("".join(letter.piece.sequence for letter in letters), mods, charge)


def _forms(residue: str, place: int, settings: EngineSettings) -> Iterator[tuple[Peptide, int]]:
    def allowed(rules: Sequence[ModRule]) -> Iterator[tuple[int, ModRule]]:
        for rule in rules:
            if rule.residues and residue not in rule.residues:
                continue
            if not rule.terminus:
                yield 1, rule
            elif place != INNER and rule.terminus.endswith(_TERMINUS[place]):
                yield (0 if place == FIRST else 2), rule

    base, optional = Peptide(residue), list(allowed(settings.variable_mods))
    for site, rule in allowed(settings.fixed_mods):
        if rule.terminus.startswith("Protein"):  # without a protein, nobody knows if it applies
            optional.append((site, rule))
        else:
            base = base.with_mod(site, rule.modification)
    forms = [(base, 0)]
    for site, rule in optional:
        forms += [
            (piece.with_mod(site, rule.modification), count + 1)
            for piece, count in forms
            if piece.mods_at(site) == base.mods_at(site)
        ]
    return iter(forms)
