"""Cut one protein into peptides, in plain Python."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from spectraview.chem.enzymes import find_enzyme
from spectraview.chem.masses import RESIDUE_MASS
from spectraview.model.settings import EngineSettings

WEIGHABLE = frozenset(RESIDUE_MASS) - {"X"}
STOP = "*"  # a stop codon inside a translated sequence


class Piece(NamedTuple):
    sequence: str
    start: int  # in the protein, from 0
    missed: int  # cleavage sites inside it


def digest(protein: str, settings: EngineSettings) -> Iterator[Piece]:
    """The peptides that the index holds for this protein, before modification.

    A leading methionine may be lost. Peptides with a residue of unknown mass are left out.
    """
    enzyme = find_enzyme(settings.enzyme)
    cut = [True, *(enzyme.cuts(a, b) or STOP in a + b for a, b in pairwise(protein)), True]
    free_ends = {"full": 0, "semi": 1, "none": 2}[settings.specificity]
    for start in range(len(protein)):
        ragged = not (cut[start] or (start == 1 and protein[0] == "M"))
        if ragged > free_ends:
            continue
        missed = 0
        for end in range(start + 1, min(start + settings.max_length, len(protein)) + 1):
            if protein[end - 1] not in WEIGHABLE:
                break
            if end - start >= settings.min_length and ragged + (not cut[end]) <= free_ends:
                yield Piece(protein[start:end], start, missed)
            missed += cut[end]
            if missed > settings.missed_cleavages and free_ends < 2:
                break
