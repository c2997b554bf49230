"""The proteins of a search, as one array of letters."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spectraview.errors import InputError
from spectraview.formats.fasta import Protein

Letters = NDArray[np.uint8]
GAP = 0  # stands between proteins

# As Comet, FragPipe, Sage, MS-GF+, MaxQuant, Mascot, OpenMS and SearchGUI write them.
_DECOY = re.compile(
    r"^(decoy|rev|reverse|reversed|random|shuffled|xxx)[_-]|^#+(decoy|rev|rnd)?#"
    r"|_(decoy|rev|reversed)(\||$)",
    re.IGNORECASE,
)
_ACCIDENT = 0.02  # so few such names among the proteins are real ones, as REV_HV1H2 is
_BALANCE = 0.8  # of decoys and targets, the fewer to the more


class Occurrence(NamedTuple):
    protein: Protein
    start: int  # from 0
    sequence: str  # as the protein spells it


@dataclass(frozen=True, eq=False)
class Proteins:
    """Targets first, then any decoys that the FASTA brought.

    letters  - M K R - A G -      `-` is GAP
    starts     1       5     8
    """

    letters: Letters
    starts: NDArray[np.int64]
    headers: list[str]
    targets: int

    @classmethod
    def of(cls, proteins: Iterable[Protein]) -> Proteins:
        """Decoys that are too few or too many would give wrong error rates, and are left out."""
        targets, decoys = _divide(list(proteins))
        if min(len(targets), len(decoys)) < _BALANCE * max(len(targets), len(decoys)):
            decoys = []
        ordered = targets + decoys
        text = "\0".join(["", *(protein.sequence for protein in ordered), ""])
        return cls(
            np.frombuffer(text.encode("ascii", "replace"), np.uint8),
            np.cumsum([1, *(len(protein.sequence) + 1 for protein in ordered)], dtype=np.int64),
            [f"{protein.identifier} {protein.description}".strip() for protein in ordered],
            len(targets),
        )

    def __len__(self) -> int:
        return len(self.headers)

    def __getitem__(self, number: int) -> Protein:
        identifier, _, description = self.headers[number].partition(" ")
        letters = self.letters[self.starts[number] : self.starts[number + 1] - 1]
        return Protein(identifier, description, letters.tobytes().decode())

    def __iter__(self) -> Iterator[Protein]:
        return (self[number] for number in range(len(self)))

    @property
    def has_decoys(self) -> bool:
        return self.targets < len(self)

    def number_at(self, position: int) -> int:
        """Which protein holds this position of `letters`."""
        return int(self.starts.searchsorted(position, "right")) - 1

    def find(self, sequence: str, limit: int = 1000) -> list[Occurrence]:
        """Where a sequence or tag occurs among the targets, with I and L taken as one."""
        tag = "".join(sequence.split()).upper()
        if not (tag.isascii() and tag.isalpha()):
            raise InputError(f"'{sequence}' is not a sequence of residue letters")
        wanted = _one_leucine(tag.encode())
        found: list[Occurrence] = []
        at = self._searchable.find(wanted)
        while at >= 0 and len(found) < limit:
            number = self.number_at(at)
            protein, start = self[number], at - int(self.starts[number])
            found.append(Occurrence(protein, start, protein.sequence[start : start + len(tag)]))
            at = self._searchable.find(wanted, at + 1)
        return found

    @cached_property
    def _searchable(self) -> bytes:
        return _one_leucine(self.letters[: self.starts[self.targets]].tobytes())


def _divide(proteins: list[Protein]) -> tuple[list[Protein], list[Protein]]:
    names = {one.identifier for one in proteins if _DECOY.search(one.identifier)}
    if len(names) < _ACCIDENT * len(proteins):
        names = {name for name in names if "decoy" in name.lower()}
    targets = [one for one in proteins if one.identifier not in names]
    if not targets:  # then these are what the user means to search
        return proteins, []
    return targets, [one for one in proteins if one.identifier in names]


def _one_leucine(letters: bytes) -> bytes:
    return letters.translate(bytes.maketrans(b"IJ", b"LL"))
