"""The trained networks, run with numpy."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from spectraview.engine.denovo.arrays import Doubles, Singles
from spectraview.paths import resource


class Network:
    """Rows (sites, or residues) that pass messages along weighted links.

    With no blocks it is a plain perceptron with one hidden layer.
    """

    def __init__(self, arrays: Mapping[str, Singles]) -> None:
        self._arrays = {
            name: np.ascontiguousarray(array.T, np.float32) for name, array in arrays.items()
        }
        self._blocks = sum(name.endswith(".send.weight") for name in arrays)

    def __call__(self, rows: Singles, links: Singles | None = None) -> Singles:
        """`rows` is [..., row, feature] and `links` is [..., row, link, row]."""
        count = rows.shape[-2]
        state = self._layer("enter", rows.reshape(-1, rows.shape[-1]))
        np.maximum(state, 0, out=state)
        for block in range(self._blocks):
            assert links is not None
            sent = state @ self._arrays[f"blocks.{block}.send.weight"]
            heard = links.reshape(-1, count * links.shape[-2], count) @ sent.reshape(
                -1, count, sent.shape[1]
            )
            hidden = self._layer(f"blocks.{block}.own", state)
            hidden += heard.reshape(len(state), -1) @ self._arrays[f"blocks.{block}.hear.weight"]
            np.maximum(hidden, 0, out=hidden)
            state += hidden @ self._arrays[f"blocks.{block}.back.weight"]
        return self._layer("leave", state).reshape(*rows.shape[:-1], -1)

    def _layer(self, name: str, values: Singles) -> Singles:
        result = values @ self._arrays[f"{name}.weight"]
        result += self._arrays[f"{name}.bias"]
        return result


class Model(NamedTuple):
    """Everything that was learned for one kind of instrument."""

    sieve: Network  # which sites deserve a closer look
    graph: Network  # scores for the edges between them
    bonds: Doubles  # [first bond or later, kind, kind]: log odds that this bond left no site
    ranker: Network  # scores for a whole peptide, and for each of its residues
    calibration: Network  # from those, the chance that a residue is right


def model_from(arrays: Mapping[str, Singles]) -> Model:
    def part(name: str) -> Network:
        own = (key for key in arrays if key.startswith(f"{name}."))
        return Network({key.removeprefix(f"{name}."): arrays[key] for key in own})

    bonds = arrays["bonds"].astype(np.float64)
    return Model(part("sieve"), part("graph"), bonds, part("ranker"), part("calibration"))


@cache
def load_model(coarse: bool) -> Model:
    with np.load(resource(f"models/denovo_{'cid' if coarse else 'hcd'}.npz")) as arrays:
        return model_from(arrays)
