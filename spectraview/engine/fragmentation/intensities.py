"""Predicted fragment intensities: a small network that looks at one bond at a time."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spectraview.chem.fragments import RADICAL_Z, Fragment, backbone_ions, series_offset
from spectraview.chem.masses import PROTON, formula_mass
from spectraview.chem.peptide import Peptide
from spectraview.chem.tolerance import Tolerance
from spectraview.engine.fragmentation.context import bond_context, pack
from spectraview.jit import fast_kernel
from spectraview.model.spectrum import Floats
from spectraview.paths import resource

Singles = NDArray[np.float32]


class Channel(NamedTuple):
    series: str
    charge: int
    loss: str = ""


CHANNELS = (
    Channel("b", 1), Channel("y", 1), Channel("b", 2), Channel("y", 2), Channel("b", 3),
    Channel("y", 3), Channel("b", 1, "H2O"), Channel("y", 1, "H2O"), Channel("b", 1, "NH3"),
    Channel("y", 1, "NH3"), Channel("a", 1), Channel("y", 2, "H2O"),
)  # fmt: skip
# For kernels: m/z = (residues of the suffix or the prefix + offset) / charge + proton.
CHANNEL_IS_SUFFIX = np.array([channel.series == "y" for channel in CHANNELS])
CHANNEL_CHARGE = np.array([channel.charge for channel in CHANNELS])
CHANNEL_OFFSET = np.array(
    [series_offset(c.series) - (formula_mass(c.loss) if c.loss else 0) for c in CHANNELS]
)
_ELECTRON_SERIES = {"ETD": ("c", RADICAL_Z), "EThcD": ("b", "c", "y", RADICAL_Z)}


class IntensityModel(NamedTuple):
    name: str  # "hcd" or "cid"
    weights: tuple[Singles, ...]
    flat_series: tuple[str, ...] = ()  # for ETD, which has no trained model: all equally high


@cache
def load_model(name: str) -> IntensityModel:
    with np.load(resource(f"models/intensities_{name}.npz")) as arrays:
        layers = ("embedding", "hidden", "hidden_bias", "output", "output_bias")
        return IntensityModel(name, tuple(arrays[layer].astype(np.float32) for layer in layers))


def model_for(tolerance: Tolerance, activation: str = "") -> IntensityModel:
    """Ion-trap CID has its own model. TOF files say CID too, but they fragment as HCD does."""
    model = load_model("hcd" if tolerance.high_resolution or activation == "HCD" else "cid")
    return model._replace(flat_series=_ELECTRON_SERIES.get(activation, ()))


def predict_rows(
    codes: NDArray[np.uint8],
    shifts: Floats,
    offsets: NDArray[np.int64],
    charges: NDArray[np.int64],
    model: IntensityModel,
) -> Singles:
    """One row of CHANNELS a residue, for the bond after it. Each peptide's rows sum to 1.

    The arrays are those of `context.pack`.
    """
    context = bond_context(codes, shifts, offsets, charges)
    rows = np.zeros((len(codes), len(CHANNELS)), np.float32)
    first, second = (np.zeros(size, np.float32) for size in model.weights[1].shape[::-1])
    _forward(context, offsets, charges, rows, first, second, *model.weights)
    return rows


def channel_mz(peptide: Peptide) -> Floats:
    """The m/z of each of CHANNELS at each bond."""
    sums = np.cumsum(peptide.residue_masses())[:, None]
    residues = np.where(CHANNEL_IS_SUFFIX, sums[-1] - sums[:-1], sums[:-1])
    return (residues + CHANNEL_OFFSET) / CHANNEL_CHARGE + PROTON


def predict_peaks(peptide: Peptide, model: IntensityModel) -> tuple[Floats, Floats]:
    """The m/z and intensity of each predicted ion, in no order. The intensities sum to 1."""
    if model.flat_series:
        fragments, intensities = predict_spectrum(peptide, model)
        return np.array([fragment.mz for fragment in fragments]), intensities
    rows = predict_rows(*pack([peptide]), model)[:-1]
    return channel_mz(peptide)[rows > 0], rows[rows > 0].astype(np.float64)


def predict_spectrum(peptide: Peptide, model: IntensityModel) -> tuple[list[Fragment], Floats]:
    """As `predict_peaks`, with each ion named."""
    if model.flat_series:
        charge = min(2, max(1, (peptide.charge or 2) - 1))
        fragments = list(backbone_ions(peptide, model.flat_series, charge, losses=False))
        return fragments, np.ones(len(fragments)) / max(len(fragments), 1)
    rows, mz = predict_rows(*pack([peptide]), model)[:-1], channel_mz(peptide)
    fragments = []
    for bond, column in np.argwhere(rows > 0).tolist():
        series, charge, loss = CHANNELS[column]
        number = len(peptide) - 1 - bond if series == "y" else bond + 1
        fragments.append(Fragment(series, number, charge, float(mz[bond, column]), loss))
    return fragments, rows[rows > 0].astype(np.float64)


@fast_kernel
def _forward(
    context: NDArray[np.int16],
    offsets: NDArray[np.int64],
    charges: NDArray[np.int64],
    rows: Singles,
    first: Singles,  # room for the two hidden layers
    second: Singles,
    embedding: Singles,
    hidden: Singles,
    hidden_bias: Singles,
    output: Singles,
    output_bias: Singles,
) -> None:
    zero = np.float32(0)
    for peptide in range(len(charges)):
        total = 1e-30
        for r in range(offsets[peptide], offsets[peptide + 1] - 1):
            for i in range(len(first)):
                first[i] = zero
            for n in range(0, context.shape[1], 4):
                a, b = embedding[context[r, n]], embedding[context[r, n + 1]]
                c, d = embedding[context[r, n + 2]], embedding[context[r, n + 3]]
                for i in range(len(first)):
                    first[i] += a[i] + b[i] + c[i] + d[i]
            for i in range(len(first)):
                first[i] = max(first[i], zero)
            for j in range(0, len(second), 4):  # four at once: summing up a vector is the slow part
                s0 = s1 = s2 = s3 = zero
                for i in range(len(first)):
                    s0 += first[i] * hidden[j, i]
                    s1 += first[i] * hidden[j + 1, i]
                    s2 += first[i] * hidden[j + 2, i]
                    s3 += first[i] * hidden[j + 3, i]
                second[j], second[j + 1], second[j + 2], second[j + 3] = s0, s1, s2, s3
            for j in range(len(second)):
                second[j] = max(second[j] + hidden_bias[j], zero)
            for k in range(len(output)):
                if CHANNEL_CHARGE[k] <= charges[peptide]:
                    logit = output_bias[k]
                    for j in range(len(second)):
                        logit += second[j] * output[k, j]
                    rows[r, k] = np.exp(min(logit, np.float32(30)))
                    total += rows[r, k]
        for r in range(offsets[peptide], offsets[peptide + 1] - 1):
            for k in range(len(output)):
                rows[r, k] /= total
