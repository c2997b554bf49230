"""The constants of the score, for each kind of spectrum."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from spectraview.chem.fragments import RADICAL_Z, series_offset
from spectraview.chem.tolerance import Tolerance
from spectraview.engine.fragmentation import intensities
from spectraview.engine.search.fdr import Flags, Ints
from spectraview.model.spectrum import Floats

COMMON_BELOW = 450.0  # Da. Lighter ions have few compositions, which all peptides share


class Channels(NamedTuple):
    """The kinds of ion at a bond. The first is the main prefix ion, the second the main suffix."""

    suffix: Flags
    charge: Ints
    offset: Floats
    plain: Flags  # not a loss from another


class Odds(NamedTuple):
    """How a right peptide's ions meet the peaks, and how a wrong one's do."""

    scatter: float  # of log intensities around the prediction (a logistic scale)
    lost: float  # the chance that an ion is absent, however tall it should be
    above_floor: float  # how far over the weakest peak, in log intensity, half the ions are seen
    chance: float  # -log of the chance that one peak per m/z matches a wrong ion
    chance_slope: float  # how that falls with the log mass of light ions
    charge_gain: float  # and rises for ions of several charges
    loss_weight: float  # losses follow their parent, so they say less
    trust: float  # ions are not independent: the share of the summed log odds that counts
    caution: float  # taken off: wrong peptides share ions with right ones that are not listed
    cosine_weight: float  # log odds for the whole range of the normalised dot product


class Instrument(NamedTuple):
    fine: bool  # whether the fragments have high resolution
    model: intensities.IntensityModel
    channels: Channels
    odds: Odds
    # For the shortlist's quick score:
    quick_gain: float  # added to a peak's rarity
    quick_prefix: float  # the weight of prefix ions against suffix ions
    quick_bond_cost: float  # what a bond earns by chance


# Tuned on the training spectra and four small runs (yeast, narrow-window, ion-trap HCD, Bruker),
# for most targets ahead of the best decoys and few decoys above 3.
FINE = Odds(
    scatter=0.4, lost=0.07, above_floor=0.7, chance=1.3, chance_slope=3.8, charge_gain=0.9,
    loss_weight=0.5, trust=0.9, caution=0.0, cosine_weight=5.0,
)  # fmt: skip
COARSE = Odds(
    scatter=0.55, lost=0.06, above_floor=1.3, chance=0.4, chance_slope=0.0, charge_gain=0.2,
    loss_weight=0.6, trust=0.68, caution=3.5, cosine_weight=5.0,
)  # fmt: skip


def instrument_for(tolerance: Tolerance, activation: str) -> Instrument:
    model = intensities.model_for(tolerance, activation)
    channels = _channels(model.flat_series)
    if not tolerance.high_resolution:
        return Instrument(False, model, channels, COARSE, -0.7, 0.8, 0.6)
    # Wrong ions crowd where right ones do, so the chance grows more slowly than the tolerance.
    chance = FINE.chance - 0.6 * float(np.log(tolerance.width(500) / 0.01))
    return Instrument(True, model, channels, FINE._replace(chance=chance), 0.0, 0.7, 0.3)


def _channels(flat_series: tuple[str, ...]) -> Channels:
    if not flat_series:
        return Channels(
            intensities.CHANNEL_IS_SUFFIX,
            intensities.CHANNEL_CHARGE.astype(np.int64),
            intensities.CHANNEL_OFFSET,
            np.array([c.series != "a" and not c.loss for c in intensities.CHANNELS]),
        )
    main = ("b", "y") if "y" in flat_series else ("c", RADICAL_Z)
    kinds = [(s, charge) for charge in (1, 2) for s in dict.fromkeys((*main, *flat_series))]
    return Channels(
        np.array([series in ("y", RADICAL_Z) for series, _ in kinds]),
        np.array([charge for _, charge in kinds], np.int64),
        np.array([series_offset(series) for series, _ in kinds]),
        np.ones(len(kinds), bool),
    )
