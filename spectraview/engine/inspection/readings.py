"""What a mass shift at a residue could be: a modification, or a change of sequence."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from spectraview.chem import unimod
from spectraview.chem.masses import RESIDUE_MASS, STANDARD_RESIDUES
from spectraview.chem.modifications import COMMON, Modification
from spectraview.chem.peptide import Peptide

# How much evidence, in log odds, each kind of reading needs before it is worth proposing.
USUAL, LISTED, SUBSTITUTED, RARE, UNNAMED = 2.0, 5.0, 6.0, 7.0, 10.0
USUAL_RESIDUES = {
    "Oxidation": "M", "Carbamidomethyl": "C", "Phospho": "STY", "Acetyl": "K", "Deamidated": "NQ",
    "Methyl": "KR", "Dimethyl": "KR", "Trimethyl": "K", "GG": "K",
}  # fmt: skip
_COMMON = {mod.name for mod in COMMON}
_RESIDUES = STANDARD_RESIDUES.replace("I", "")


class Reading(NamedTuple):
    """Puts `piece` in the place of one residue. Site 0 and the one past its end are the termini."""

    name: str  # empty for a bare mass
    piece: Peptide
    cost: float


def readings(peptide: Peptide, at: int, mass: float, width: float) -> list[Reading]:
    """For a shift of `mass` ± `width` on the 0-based residue `at`. Likeliest first, never empty."""
    piece = piece_at(peptide, at)
    ends = {"N-term": at == 0, "C-term": at == len(peptide) - 1}
    weight = piece.mass + mass
    found = [
        one._replace(cost=one.cost + ((one.piece.mass - weight) / width) ** 2)
        for one in (*_modified(piece, ends, mass, width), *_edited(piece, ends))
        if abs(one.piece.mass - weight) <= width
    ]
    if all(one.cost >= RARE for one in found):
        found.append(unnamed(peptide, at, mass))
    return sorted(found, key=lambda one: one.cost)


def unnamed(peptide: Peptide, at: int, mass: float) -> Reading:
    return Reading("", piece_at(peptide, at).with_mod(1, Modification(round(mass, 4))), UNNAMED)


def modifications_near(mass: float, width: float) -> list[unimod.Entry]:
    """Modifications of this mass on any residue, the better known first; then substitutions."""

    def obscurity(entry: unimod.Entry) -> tuple[bool, bool, bool]:
        listed = any(site.common for site in entry.sites)
        return entry.name not in _COMMON, not listed, entry.substitution

    return sorted(unimod.near(mass, width), key=obscurity)


def piece_at(peptide: Peptide, at: int) -> Peptide:
    """One residue with what sits on it, and on its terminus if it has one."""
    own = ((site - at, mod) for site, mod in peptide.mods if peptide.residue_of(site) == at)
    return Peptide(peptide.sequence[at], tuple(own))


def with_pieces(peptide: Peptide, pieces: Mapping[int, Peptide]) -> Peptide:
    """A copy with some 0-based residues replaced."""
    sequence, mods = "", []
    for at in range(len(peptide)):
        piece = pieces[at] if at in pieces else piece_at(peptide, at)
        mods += [(len(sequence) + site, mod) for site, mod in piece.mods]
        sequence += piece.sequence
    return Peptide(sequence, tuple(mods), peptide.charge)


def _modified(
    piece: Peptide, ends: dict[str, bool], mass: float, width: float
) -> Iterator[Reading]:
    residue = piece.sequence
    for entry in unimod.near(mass, width):
        if entry.substitution:
            continue
        options = []
        for site in entry.sites:
            end = site.terminus.removeprefix("Protein ")
            where = {"": 1, "N-term": 0, "C-term": 2}[end]
            if site.residue in ("", residue) and ends.get(end, True) and not piece.mods_at(where):
                known = site.common and entry.name in _COMMON
                usual = residue in USUAL_RESIDUES.get(entry.name, residue) or end == "N-term"
                cost = USUAL if known and usual else LISTED if site.common else RARE
                options.append((cost, where))
        if options:
            cost, where = min(options)
            mod = Modification(entry.mass, entry.name, entry.accession)
            yield Reading(entry.name, piece.with_mod(where, mod), cost)


def _edited(piece: Peptide, ends: dict[str, bool]) -> Iterator[Reading]:
    residue = piece.sequence
    for placed in piece.mods if residue != "X" else ():  # a gap is nothing without its mass
        rest = tuple(other for other in piece.mods if other != placed)
        yield Reading(f"no {placed[1]}", Peptide(residue, rest), USUAL)
    terminal = tuple((site, mod) for site, mod in piece.mods if site != 1)
    for other in _RESIDUES:
        if RESIDUE_MASS[other] != RESIDUE_MASS[residue]:
            yield Reading(f"{residue}→{other}", Peptide(other, terminal), SUBSTITUTED)
    if terminal:
        return
    cost = LISTED if any(ends.values()) else RARE
    yield Reading(f"no {residue}", Peptide(""), cost)
    for other in _RESIDUES:
        yield Reading(f"{other} after it", Peptide(residue + other, piece.mods), cost)
        if ends["N-term"]:
            moved = tuple((site + 1, mod) for site, mod in piece.mods)
            yield Reading(f"{other} before it", Peptide(other + residue, moved), cost)
