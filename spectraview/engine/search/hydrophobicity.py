"""When a peptide leaves a reversed-phase column, on a scale of its own."""

from __future__ import annotations

import json
from collections.abc import Sequence
from functools import cache

import numpy as np

from spectraview.model.spectrum import Floats
from spectraview.paths import resource

MODEL = "models/retention.json"
_LETTERS = 26
_ENDS = (0, 1, -2)  # the residues near the termini bind less than the others
_OXIDISED_M = ("M[Oxidation]", "M[+15.99")


def descriptors(sequences: Sequence[str], peptides: Sequence[str]) -> Floats:
    """The counts of residues, the residues at the ends, oxidised methionines and the length.

    `peptides` are the same sequences in ProForma.
    """
    lengths = np.array(list(map(len, sequences)), np.int64)
    codes = np.frombuffer("".join(sequences).encode(), np.uint8) - ord("A")
    rows, ends = np.arange(len(lengths)), np.cumsum(lengths)
    table = np.zeros((len(lengths), _LETTERS * (1 + len(_ENDS)) + 2), np.float32)
    np.add.at(table, (np.repeat(rows, lengths), codes), 1)
    for block, place in enumerate(_ENDS, 1):
        table[rows, block * _LETTERS + codes[ends + place - lengths * (place >= 0)]] = 1
    table[:, -2] = [sum(map(peptide.count, _OXIDISED_M)) for peptide in peptides]
    table[:, -1] = np.log(lengths)
    return table.astype(np.float64)


def hydrophobicity(sequences: Sequence[str], peptides: Sequence[str]) -> Floats:
    return descriptors(sequences, peptides) @ _weights()


@cache
def _weights() -> Floats:
    return np.array(json.loads(resource(MODEL).read_text("utf-8")))
