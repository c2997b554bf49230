"""The cysteine peptides of a small database, each ready to be one half of a linked pair."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from spectraview.chem.peptide import Peptide
from spectraview.chem.proforma import with_fixed
from spectraview.engine.search.digestion import digest
from spectraview.engine.search.proteins import Proteins
from spectraview.errors import InputError
from spectraview.model.settings import EngineSettings
from spectraview.model.spectrum import Floats
from spectraview.progress import Progress

MOST_RESIDUES = 100_000
MOST_CHAINS = 40_000
_SHORTEST = 2  # the link holds on to peptides that would be too short on their own
_SHORTEST_DECOY = 5  # a shorter chain reversed has nearly the same ions


class Chain(NamedTuple):
    peptide: Peptide  # with every modification but the link
    site: int  # of the linked cysteine, from 1
    places: tuple[tuple[str, int], ...]  # each protein that has it, and the cysteine's number there
    decoy: bool


@dataclass(frozen=True, eq=False)
class Chains:
    """In order of mass."""

    all: list[Chain]
    masses: Floats

    @classmethod
    def of(
        cls, proteins: Proteins, settings: EngineSettings, progress: Progress | None = None
    ) -> Chains:
        progress = progress or Progress()
        require_small(proteins)
        places: dict[tuple[Peptide, int], list[tuple[str, int]]] = {}
        for number in range(proteins.targets):
            progress.check()
            protein = proteins[number]
            for piece in digest(protein.sequence, replace(settings, min_length=_SHORTEST)):
                ends = piece.start <= 1, piece.start + len(piece.sequence) == len(protein.sequence)
                for peptide, site in _forms(piece.sequence, ends, settings):
                    place = protein.identifier, piece.start + site
                    places.setdefault((peptide, site), []).append(place)
                if len(places) > MOST_CHAINS:
                    raise InputError(
                        f"these settings give over {MOST_CHAINS:,} cysteine peptides: "
                        "use fewer proteins, missed cleavages or variable modifications"
                    )
        if not places:
            raise InputError("these proteins have no cysteine peptide")
        chains = [Chain(*form, tuple(where), False) for form, where in places.items()]
        decoys = [_reversed(one) for one in chains if len(one.peptide) >= _SHORTEST_DECOY]
        chains += [one for one in decoys if (one.peptide, one.site) not in places]
        chains.sort(key=lambda chain: chain.peptide.mass)
        return cls(chains, np.array([chain.peptide.mass for chain in chains]))


def require_small(proteins: Proteins) -> None:
    if (size := int(proteins.starts[proteins.targets]) - proteins.targets) > MOST_RESIDUES:
        raise InputError(
            f"a disulfide search takes proteins of up to {MOST_RESIDUES:,} residues in all, "
            f"not {size:,}: give a FASTA of the sample's proteins"
        )


def _forms(
    sequence: str, protein_ends: tuple[bool, bool], settings: EngineSettings
) -> Iterator[tuple[Peptide, int]]:
    """The linked cysteine is never modified; any other takes the fixed modifications."""
    if "C" not in sequence:
        return
    at_end = {"Protein N-term": protein_ends[0], "Protein C-term": protein_ends[1]}
    bare = fixed = Peptide(sequence)
    for rule in settings.fixed_mods:
        fixed = with_fixed(fixed, rule) if at_end.get(rule.terminus, True) else fixed
    optional = [
        placed
        for rule in settings.variable_mods
        if at_end.get(rule.terminus, True)
        for placed in with_fixed(bare, rule).mods
    ]
    for site in (n for n, residue in enumerate(sequence, 1) if residue == "C"):
        base = [placed for placed in fixed.mods if placed[0] != site]
        free = [placed for placed in optional if placed[0] != site]
        for count in range(settings.max_variable_mods + 1):
            for added in combinations(free, count):
                if len({at for at, _ in added}) == count:
                    mods = sorted((*base, *added), key=lambda placed: placed[0])
                    yield Peptide(sequence, tuple(mods)), site


def _reversed(chain: Chain) -> Chain:
    """All but the last residue, which keeps the mass and the enzyme's mark."""
    sequence = chain.peptide.sequence

    def moved(site: int) -> int:
        return len(sequence) - site if 0 < site < len(sequence) else site

    mods = sorted(((moved(site), mod) for site, mod in chain.peptide.mods), key=lambda m: m[0])
    peptide = Peptide(sequence[-2::-1] + sequence[-1], tuple(mods))
    places = tuple((f"DECOY_{protein}", at) for protein, at in chain.places)
    return Chain(peptide, moved(chain.site), places, True)
