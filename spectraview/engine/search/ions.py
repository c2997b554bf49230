"""Shortlisted peptides spelled out, with their predicted ions and the peaks that those meet."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spectraview.chem.masses import PROTON
from spectraview.engine.fragmentation.context import CODE_MASSES
from spectraview.engine.fragmentation.intensities import Singles, predict_rows
from spectraview.engine.search import sites
from spectraview.engine.search.database import Database
from spectraview.engine.search.fdr import Flags, Ints
from spectraview.engine.search.likelihood import Channels, Instrument
from spectraview.engine.search.peaklist import GUIDED, Peaks
from spectraview.engine.search.table import stir
from spectraview.jit import bare_kernel, inner_kernel
from spectraview.model.spectrum import Floats

_FAINTEST = 0.001  # of a peptide's predicted intensity
_LOWEST_START = 200.0  # a scan is taken to begin here, or at its first peak if that is lower


class Ladders(NamedTuple):
    offsets: Ints  # where each peptide starts, and the end
    codes: NDArray[np.uint8]  # letter - "A"
    masses: Floats  # of each residue, with its modifications
    prefixes: Floats  # their running sum in each peptide


class Ions(NamedTuple):
    offsets: Ints
    peak: NDArray[np.int32]  # -1 for none. Ions of one peptide on one peak are joined
    share: Singles  # of the peptide's predicted intensity
    error: Singles  # in tolerances
    channel: NDArray[np.uint8]
    bond: NDArray[np.uint8]


def spell(database: Database, rows: Ints, mirrored: Flags) -> tuple[Ladders, Flags]:
    """With a flag for each mirror image that is no decoy, because a target has its fragments."""
    table = database.table
    lengths = table.lengths[rows].astype(np.int64)
    offsets = np.r_[0, np.cumsum(lengths)]
    firsts, lasts = offsets[:-1], offsets[1:] - 1
    place = np.arange(offsets[-1]) - np.repeat(firsts, lengths)
    letters = database.proteins.letters[np.repeat(table.starts[rows], lengths) + place]
    units = _residue_units(database, rows, letters, firsts, lasts)

    back = np.repeat(lengths - 1, lengths) - place
    turned = np.repeat(mirrored, lengths) & (place > 0) & (back > 0)
    order = np.arange(offsets[-1]) + turned * (back - place)
    letters, units = letters[order], units[order]
    prefixes = np.cumsum(units)
    prefixes -= np.repeat(prefixes[firsts] - units[firsts], lengths)

    hashes = np.r_[0, np.cumsum(stir(prefixes))]
    keys = prefixes[lasts] << 32 | (hashes[lasts] - hashes[firsts]) & 0xFFFFFFFF
    taken = table.keys[np.minimum(table.keys.searchsorted(keys), len(table.keys) - 1)] == keys
    codes = letters - np.uint8(ord("A"))
    return Ladders(offsets, codes, units / sites.UNITS, prefixes / sites.UNITS), taken & mirrored


def _residue_units(
    database: Database, rows: Ints, letters: NDArray[np.uint8], firsts: Ints, lasts: Ints
) -> Ints:
    fixed, traits = database.sites.fixed, database.table.traits[rows]
    units = fixed[sites.RESIDUE][letters]
    units[firsts] += fixed[sites.N_TERM + (traits & sites.STARTS_PROTEIN > 0), letters[firsts]]
    units[lasts] += fixed[sites.C_TERM + (traits & sites.ENDS_PROTEIN > 0), letters[lasts]]
    placed = database.table.mods[rows]
    while placed.any():
        site = ((placed & sites.MOD_MASK) >> sites.RULE_BITS) - 1
        shifts = database.sites.shifts[placed & sites.RULE_MASK] * (placed > 0)
        units[np.clip(firsts + site - 1, firsts, lasts)] += shifts
        placed = placed >> sites.MOD_BITS
    return units


def match(
    ladders: Ladders, charges: Ints, spectra: Ints, peaks: Peaks, instrument: Instrument
) -> Ions:
    channels, lengths = instrument.channels, np.diff(ladders.offsets)
    if instrument.model.flat_series:
        possible = (channels.charge == 1) + 0.3 * (channels.charge == 2) * (charges[:, None] > 2)
        shares = possible / possible.sum(axis=1, keepdims=True) / (lengths[:, None] - 1)
        predicted = np.repeat(shares, lengths, axis=0).astype(np.float32)
    else:
        shifts = ladders.masses - CODE_MASSES[ladders.codes]
        predicted = predict_rows(ladders.codes, shifts, ladders.offsets, charges, instrument.model)
    ions = blank_ions(len(charges), int(np.count_nonzero(predicted >= _FAINTEST / 2)))
    holder = np.full(len(peaks.mz), -1)  # the latest ion on each peak
    _match(ladders, predicted, spectra, peaks, channels, holder, ions)
    return Ions._make([ions.offsets, *(column[: ions.offsets[-1]] for column in ions[1:])])


def blank_ions(peptides: int, ions: int) -> Ions:
    columns = (np.empty(ions, kind) for kind in ("i4", "f4", "f4", "u1", "u1"))
    return Ions._make([np.zeros(peptides + 1, np.int64), *columns])


@inner_kernel
def first_within(peaks: Peaks, spectrum: int, mz: float) -> int:
    """The first peak whose tolerance reaches up to `mz`, or the spectrum's end."""
    peak = peaks.guide[spectrum, min(max(int(mz), 0), GUIDED)] + 0
    while peak < peaks.offsets[spectrum + 1] and peaks.mz[peak] + peaks.width[peak] < mz:
        peak += 1
    return peak


@bare_kernel
def _match(
    ladders: Ladders,
    predicted: Singles,
    spectra: Ints,
    peaks: Peaks,
    channels: Channels,
    holder: Ints,
    ions: Ions,
) -> None:
    count = 0
    for peptide in range(len(spectra)):
        first, end = peaks.offsets[spectra[peptide]], peaks.offsets[spectra[peptide] + 1]
        start, last = ladders.offsets[peptide], ladders.offsets[peptide + 1] - 1
        lowest = min(peaks.mz[first] - peaks.width[first], _LOWEST_START) if end > first else 0.0
        recordable = 1e-9
        for bond in range(start, last):
            for channel in range(len(channels.charge)):
                share, charge = predicted[bond, channel], channels.charge[channel]
                mass = ladders.prefixes[bond]
                if channels.suffix[channel]:
                    mass = ladders.prefixes[last] - mass
                mz = (mass + channels.offset[channel]) / charge + PROTON
                recordable += share if mz >= lowest else 0.0
                if share < _FAINTEST or mz < lowest:
                    continue
                best, peak = -1, first_within(peaks, spectra[peptide], mz)
                while peak < end and peaks.mz[peak] - peaks.width[peak] <= mz:
                    fits = not peaks.charge[peak] or peaks.charge[peak] == charge
                    if fits and (best < 0 or peaks.height[peak] > peaks.height[best]):
                        best = peak
                    peak += 1
                ion, before = count, 0.0
                if best >= 0 and holder[best] >= ions.offsets[peptide]:
                    ion, before = holder[best], ions.share[holder[best]]
                else:
                    count += 1
                ions.share[ion], ions.peak[ion] = before + share, best
                if share > before:
                    ions.channel[ion], ions.bond[ion], ions.error[ion] = channel, bond - start, 0
                    if best >= 0:
                        holder[best] = ion
                        ions.error[ion] = (peaks.mz[best] - mz) / peaks.width[best]
        for ion in range(ions.offsets[peptide], count):
            ions.share[ion] /= recordable
        ions.offsets[peptide + 1] = count
