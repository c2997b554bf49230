"""Ion-trap problems. Labelled CID scans are few and mostly denoised, so noise and more are made."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from spectraview.chem.masses import AMMONIA, CARBON_MONOXIDE, ISOTOPE_STEP, PROTON, WATER
from spectraview.chem.peptide import Peptide
from spectraview.chem.tolerance import Tolerance
from spectraview.engine.fragmentation.context import pack
from spectraview.engine.fragmentation.intensities import (
    CHANNEL_CHARGE,
    channel_mz,
    load_model,
    predict_rows,
)
from training.denovo import scans as make
from training.denovo.problems import Supply
from training.denovo.scans import Instrument, Random, Scan

# Scans of one source together make up about this share. HCD scans lend their peptides.
_SHARES = {
    "cid_nist_bsa": 0.12, "cid_nist_b2mg_crp": 0.025, "cid_pride_cluster_consensus": 0.07,
    "cid_pride_400": 0.02, "cid_pride_2017": 0.008, "cid_mascot_cofradic": 0.017,
    "hcd_pxd028735": 0.72, "hcd_massivekb": 0.02,
}  # fmt: skip
_BLURRED = 0.12  # of HCD scans keep their peaks: ion traps record HCD too
_NOMINAL_STEP = 1.0005
_FURTHER_LOSSES = np.array([2 * WATER, WATER + AMMONIA, CARBON_MONOXIDE + AMMONIA, -WATER, 44.03])


class TrapSupply(Supply):
    mixtures = 0.4

    def __init__(self, scans: Iterable[Scan], rng: Random, real: float = 1.0) -> None:
        """`real` makes the CID scans that many times as frequent."""
        self._real = real
        scans = [scan for scan in scans if scan.source in _SHARES]
        self._sizes = {source: sum(s.source == source for s in scans) for source in _SHARES}
        super().__init__(scans, rng)

    def weight(self, scan: Scan) -> float:
        favour = self._real if scan.source.startswith("cid") else 1
        return favour * _SHARES[scan.source] / self._sizes[scan.source]

    def instrument(self, scan: Scan) -> Instrument:
        rng = self.rng
        tolerance = Tolerance(rng.choice([0.5] * 8 + [0.35, 0.7]), "da")
        error, slack = (rng.choice([1, 2, 4]), 0) if rng.random() < 0.75 else (120, 0.5)
        return Instrument(
            tolerance, rng.normal(0, 50), 0, rng.uniform(0.06, 0.17), 0.3, error, slack
        )

    def record(self, scan: Scan, instrument: Instrument) -> Scan:
        rng = self.rng
        if scan.source.startswith("cid"):
            scan = scan._replace(intensity=scan.intensity * rng.lognormal(0, 0.35, len(scan.mz)))
            instrument = instrument._replace(blur=instrument.blur / 2, offset=instrument.offset / 2)
            noisy = rng.random() < (0.3 if scan.source == "cid_pride_400" else 0.85)
        else:
            if rng.random() > _BLURRED:
                scan = Scan(scan.source, *_simulated(scan.peptide, rng), scan.peptide)
            noisy = True
        scan = make.recorded(scan, instrument, rng)
        return _in_noise(scan, rng) if noisy else scan


def _simulated(peptide: Peptide, rng: Random) -> tuple[np.ndarray, np.ndarray]:
    """The predicted spectrum, as far off as real ones are, with the ions that it leaves out."""
    heights = predict_rows(*pack([peptide]), load_model("cid"))[:-1].astype(float)
    spread, bonds = rng.uniform(0.7, 1.25), len(heights)
    heights **= rng.uniform(0.85, 1.1)
    heights *= rng.lognormal(0, 0.55 * spread, (bonds, 1)) * rng.lognormal(
        0, 0.35, heights.shape[1]
    )
    heights *= rng.lognormal(0, 0.7 * spread, heights.shape)
    heights /= heights.sum()
    mz = channel_mz(peptide)
    charges = np.broadcast_to(CHANNEL_CHARGE, mz.shape)
    ions = [np.stack([mz.ravel(), heights.ravel(), charges.ravel()])]
    further = mz[:, :2, None] - _FURTHER_LOSSES
    weak = heights[:, :2, None] * rng.lognormal(-4, 1.3, further.shape)
    ions.append(np.stack([further.ravel(), weak.ravel(), np.ones(weak.size)]))
    ions += [_internal(peptide, heights, rng), _precursor_losses(peptide, rng)]
    mz, heights, charges = np.hstack(ions)
    heavier = mz * charges / 1800 * rng.uniform(0.1, 1.1)  # the window may have cut isotopes off
    mz = np.concatenate([mz + n * ISOTOPE_STEP / charges for n in range(3)])
    isotopes = np.concatenate([heights * heavier, heights * heavier**2 / 3])
    heights = np.append(heights, isotopes * rng.lognormal(0, 0.6, len(isotopes)))
    kept = (heights > 1e-4) & (mz > 0.28 * peptide.mz) & (mz < 2000)
    return mz[kept], heights[kept]


def _internal(peptide: Peptide, heights: np.ndarray, rng: Random) -> np.ndarray:
    sums, bonds = np.cumsum(peptide.residue_masses())[:-1], heights.sum(axis=1)
    first, last = np.triu_indices(len(sums), 2)
    prolines = np.where(np.array(list(peptide.sequence[1:])) == "P", 4, 1)
    amounts = (bonds * prolines)[first] * bonds[last] * rng.lognormal(-2.6, 1.2, len(first))
    mz = sums[last] - sums[first] + PROTON - WATER * (rng.random(len(first)) < 0.2)
    return np.stack([mz, amounts, np.ones(len(mz))])


def _precursor_losses(peptide: Peptide, rng: Random) -> np.ndarray:
    oxidised = any(round(mod.mass) == 16 for _, mod in peptide.mods)
    losses = np.array([WATER, AMMONIA, 2 * WATER, WATER + AMMONIA, 44, 64])
    heights = np.array([0.04, 0.02, 0.01, 0.01, 0.003, 0.3 * oxidised]) * rng.lognormal(0, 1.2, 6)
    return np.stack([peptide.mz - losses / peptide.charge, heights, np.full(6, peptide.charge)])


def _in_noise(scan: Scan, rng: Random) -> Scan:
    """Among the fragments of whatever else was isolated, and cut off at the detection limit."""
    peptide = scan.peptide
    low, high = 0.28 * peptide.mz, min(peptide.mass + 10, 2000)
    count = int((high - low) * rng.uniform(0.15, 0.9))
    mz = rng.triangular(low - 150, min(peptide.mz, high), high + 50, count)
    singly = rng.random(count) < np.where(mz < peptide.mz, 0.75, 0.92)
    mz = np.where(singly, np.rint(mz) * _NOMINAL_STEP + rng.normal(0, 0.15, count), mz)
    mz = mz[(mz > low) & (mz < high)]
    heights = rng.lognormal(0, rng.uniform(0.7, 1.2), len(mz))
    heights *= np.exp(-np.abs(mz / peptide.mz - 1) * rng.uniform(0.3, 1.8))
    heights *= np.where((mz < peptide.mz - 5) & (mz > peptide.mz - 35), 3, 1)
    noise = Scan(scan.source, mz, heights, peptide)
    level = min(rng.lognormal(-0.9, 0.8), 2.0)
    scan = make.merged([scan, noise], [1, level], 0.55)
    limit = np.median(heights) / heights.sum() * level * rng.uniform(0.2, 0.9)
    kept = scan.intensity > limit
    if rng.random() < 0.15:  # as converters that keep only the tallest peaks
        kept &= scan.intensity >= np.sort(scan.intensity)[-rng.integers(60, 200) :][0]
    return scan.take(kept)
