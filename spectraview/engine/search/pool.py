"""The shortlisted peptides of a batch of spectra, with their odds before any fragment is seen."""

from __future__ import annotations

from typing import Any, TypeVar

import numpy as np

from spectraview.chem.peptide import Peptide
from spectraview.engine.search import sites
from spectraview.engine.search.calibration import Calibration
from spectraview.engine.search.database import Database
from spectraview.engine.search.fdr import Flags, Ints
from spectraview.engine.search.ions import blank_ions, match, spell
from spectraview.engine.search.likelihood import Instrument
from spectraview.engine.search.peaklist import Peaks
from spectraview.engine.search.shortlist import Picks
from spectraview.engine.search.windows import WHOLE, Windows
from spectraview.model.spectrum import Floats

T = TypeVar("T", bound=tuple[Any, ...])
# Log odds against a peptide for each of these, which are rarer in a sample than in the table.
_MISSED_COST, _MOD_COST, _RAGGED_COST = 1.2, 1.0, 3.0
_USUAL_COST = 1.2


class Pool:
    """Grows round by round. Targets and decoys are treated alike."""

    def __init__(
        self,
        database: Database,
        windows: Windows,
        peaks: Peaks,
        instrument: Instrument,
        calibration: Calibration,
    ) -> None:
        self.database, self.windows, self.peaks = database, windows, peaks
        self.instrument, self.calibration = instrument, calibration
        first, end = database.rows_between(windows["low"], windows["high"])
        self._window_odds = np.log(windows["chance"] / (end - first + 2))
        none = np.empty(0, np.int64)
        self.picks = Picks(none, none, np.empty(0, bool), np.empty(0))
        self.prior = np.empty(0)
        self.ladders, _ = spell(database, none, self.picks.mirrored)
        self.ions = blank_ions(0, 0)

    @property
    def spectra(self) -> Ints:
        return self.column("spectrum")

    def column(self, name: str) -> Ints:
        """A field of each peptide's window."""
        return self.windows[name][self.picks.window]

    def add(self, picks: Picks, most: int, margin: float = np.inf) -> None:
        """Take the new ones among each spectrum's best `most`, within `margin` of its best."""
        prior = self._prior(picks)
        promise, spectra = picks.quick + prior, self.windows["spectrum"][picks.window]
        order = np.lexsort((-promise, spectra))
        keys = self._keys(picks)[order]
        unique = np.sort(np.unique(keys, return_index=True)[1])
        order, keys = order[unique], keys[unique]
        leader = spectra[order].searchsorted(spectra[order])
        keep = (np.arange(len(order)) - leader < most) & ~np.isin(keys, self._keys(self.picks))
        order = order[keep & (promise[order] >= promise[order[leader]] - margin)]

        picks = picks.only(order)
        ladders, no_decoy = spell(self.database, picks.row, picks.mirrored)
        charges = self.windows["charge"][picks.window]
        ions = match(ladders, charges, spectra[order], self.peaks, self.instrument)
        self.picks = Picks.joined([self.picks, picks])
        self.prior = np.r_[self.prior, np.where(no_decoy, -np.inf, prior[order])]
        self.ladders, self.ions = _joined(self.ladders, ladders), _joined(self.ions, ions)

    def peptide(self, number: int) -> Peptide:
        picks = self.picks
        peptide = self.database.peptide(int(picks.row[number]), picks.mirrored[number])
        charge = int(self.windows["charge"][picks.window[number]])
        return Peptide(peptide.sequence, peptide.mods, charge)

    def precursor_errors(self, picks: Picks) -> Floats:
        """In tolerances, after recalibration. NaN for a peptide that has no precursor ion."""
        low, high = self.windows["low"][picks.window], self.windows["high"][picks.window]
        errors = (low + high - 2 * self.database.masses(picks.row)) / (high - low)
        return np.where(self.windows["ion"][picks.window] == WHOLE, np.nan, errors)

    def isomers(self, peptide: int) -> Ints:
        """The rows that have this peptide's sequence and mass, with its modifications moved."""
        table, row = self.database.table, self.picks.row[peptide]
        mass = int(table.keys[row]) >> 32
        first, end = table.keys.searchsorted([mass << 32, (mass + 1) << 32])
        same = table.starts[first:end] == table.starts[row]
        return first + np.flatnonzero(same & (table.lengths[first:end] == table.lengths[row]))

    def _prior(self, picks: Picks) -> Floats:
        traits = self.database.table.traits[picks.row]
        cost = _MISSED_COST * (traits // sites.MISSED) + _RAGGED_COST * (traits & sites.RAGGED > 0)
        cost = cost + _MOD_COST * mod_counts(self.database.table.mods[picks.row]) - _USUAL_COST
        precursor = self.calibration.precursor.log_odds(self.precursor_errors(picks))
        coin = 1e-9 * ((picks.row + picks.mirrored) % 2)  # for a tie with the mirror image
        return self._window_odds[picks.window] + np.nan_to_num(precursor) - cost + coin

    def _keys(self, picks: Picks) -> Ints:
        spectra, charges = (self.windows[name][picks.window] for name in ("spectrum", "charge"))
        return ((spectra << 8 | charges & 0xFF) << 32 | picks.row) << 1 | picks.mirrored


def mod_counts(placed: Ints) -> Ints:
    shifts = sites.MOD_BITS * np.arange(sites.MOST_MODS)
    return np.count_nonzero(placed[:, None] >> shifts, axis=1)


def best_of_groups(values: Floats, groups: Ints, usable: Flags) -> Ints:
    """The position of each group's largest usable value, in the order of the groups."""
    order = np.flatnonzero(usable)
    order = order[np.lexsort((-values[order], groups[order]))]
    return order[np.diff(groups[order], prepend=-1) > 0]


def _joined(one: T, other: T) -> T:
    """Two tuples of flat arrays, the first array being the offsets into the rest."""
    offsets = np.r_[one[0], other[0][1:] + one[0][-1]]
    return type(one)(offsets, *map(np.concatenate, zip(one[1:], other[1:], strict=True)))
