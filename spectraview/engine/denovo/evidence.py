"""What a spectrum says about each residue of a whole sequence, for the ranker."""

from __future__ import annotations

from functools import cache

import numpy as np

from spectraview.chem.masses import CARBON_MONOXIDE, ISOTOPE_STEP, PROTON, RESIDUE_MASS, WATER
from spectraview.engine.denovo import peak_table as trait
from spectraview.engine.denovo.alphabet import (
    FIRST,
    INSIDE,
    KINDS,
    LAST,
    LETTERS,
    NEVER,
    Alphabet,
    Tables,
)
from spectraview.engine.denovo.arrays import Doubles, Ints, Singles
from spectraview.engine.denovo.edges import error_cost
from spectraview.engine.denovo.peak_table import CLAIMED, HEIGHT, ROOT, PeakTable, find_peak
from spectraview.engine.denovo.spelling import END
from spectraview.engine.denovo.target import LOSS_IONS, MAIN_IONS, Target
from spectraview.engine.fragmentation.intensities import load_model, predict_rows
from spectraview.jit import bare_kernel, inner_kernel

_TRAITS = np.array([*range(trait.LADDER_UP), trait.RIVAL, CLAIMED])
_PREDICTED = 12  # the intensity model's channels, which are a target's first ions in their order
_PER_MAIN = len(_TRAITS) + 5
# Where each group of features starts.
_MAIN = KINDS
_MINOR = _MAIN + MAIN_IONS * _PER_MAIN
_FORECAST = _MINOR + 2 * (LOSS_IONS - MAIN_IONS)
_OWN = _FORECAST + _PREDICTED
_PLACE = _OWN + 10
_WHOLE = _PLACE + 8
RESIDUE_FEATURES = _WHOLE + 18
RESIDUE_LINKS = 3  # to the residue before, the one after, and all
_IMMONIUM = np.array([RESIDUE_MASS[letter] - CARBON_MONOXIDE + PROTON for letter in LETTERS])
_BACKBONE, _ISOTOPE, _INTERNAL = 3, 2, 1  # how a peak is explained


def describe(peaks: PeakTable, target: Target, alphabet: Alphabet, sequences: Ints) -> Singles:
    """[sequence, residue, feature], with zeros beyond a sequence's end."""
    held = sequences != END
    tokens, offsets = sequences[held], np.append(0, np.cumsum(held.sum(axis=1)))
    charges = np.full(len(sequences), target.charge, np.int64)
    model = load_model("cid" if peaks.coarse else "hcd")
    forecast = predict_rows(
        alphabet.codes[tokens], alphabet.shifts[tokens], offsets, charges, model
    )
    rows = np.zeros((len(sequences), np.diff(offsets).max(), RESIDUE_FEATURES), np.float32)
    sums, explained = np.zeros(rows.shape[1] + 1), np.zeros(len(peaks.mz), np.int64)
    scratch = sums, explained, np.zeros((len(sums), MAIN_IONS)), np.zeros(RESIDUE_FEATURES - _WHOLE)
    _describe(peaks, target, alphabet.tables, tokens, offsets, np.sqrt(forecast), rows, scratch)
    return rows


def link_residues(lengths: Ints) -> Singles:
    return _links(int(lengths.max()))[lengths]


@cache
def _links(room: int) -> Singles:
    """For each length up to `room`."""
    held = np.arange(room) < np.arange(room + 1)[:, None]
    links = np.stack([np.eye(room, k=-1), np.eye(room, k=1), np.ones((room, room))], axis=1)
    links = links * held[:, None, None, :]
    links[:, :, 2] /= np.arange(room + 1).clip(1)[:, None, None]
    return links.astype(np.float32)


@bare_kernel
def _describe(
    peaks: PeakTable,
    target: Target,
    tables: Tables,
    tokens: Ints,
    offsets: Ints,
    forecast: Singles,
    rows: Singles,
    scratch: tuple[Doubles, Ints, Doubles, Doubles],
) -> None:
    sums, explained, errors, whole = scratch
    for n in range(len(rows)):
        own, row = tokens[offsets[n] : offsets[n + 1]], rows[n]
        for r in range(len(own)):
            sums[r + 1] = sums[r] + tables.masses[own[r]]
        for peak in range(len(explained)):
            explained[peak] = 0
        at = sums[: len(own) + 1]
        _backbone(peaks, target, at, forecast[offsets[n] :], explained, errors, row, whole)
        _pieces(peaks, at, explained, row)
        _summarise(peaks, target, at, explained, whole)
        for r in range(len(own)):
            place = FIRST if not r else LAST if r == len(own) - 1 else INSIDE
            row[r, tables.kinds[own[r]]] = 1
            row[r, _PLACE], row[r, _PLACE + 1] = place == FIRST, place == LAST
            prior = tables.priors[place, own[r]]  # a residue that the user locked has none
            row[r, _PLACE + 2] = max(prior, -9.0) / 3 + 1 if prior > NEVER else 0
            row[r, _PLACE + 3] = tables.variable[own[r]]
            row[r, _PLACE + 4] = 2 * at[r + 1] / at[-1] - 1
            row[r, _PLACE + 5] = np.log(at[r + 1] / 500 + 0.1)
            row[r, _PLACE + 6] = np.log((at[-1] - at[r + 1]) / 500 + 0.1)
            row[r, _PLACE + 7] = r == 1
            for column in range(len(whole)):
                row[r, _WHOLE + column] = whole[column]


@inner_kernel
def _backbone(
    peaks: PeakTable,
    target: Target,
    sums: Doubles,
    forecast: Singles,
    explained: Ints,
    errors: Doubles,
    row: Singles,
    whole: Doubles,
) -> None:
    """The ions of the bond after each residue. A peak that two ions want goes to the likelier."""
    mz, traits, starts, relative, absolute = peaks
    ions, bonds, lowest = target.ions, len(sums) - 2, mz[0] - 1
    drift, weight, dot, found, recordable = 0.0, 1.0, 0.0, 1e-9, 1e-9
    for turn in range(LOSS_IONS):
        ion = turn ^ 1 if turn < MAIN_IONS else turn
        side, charge = ions[ion, 0], ions[ion, 1]
        for r in range(bonds if charge <= target.charge else 0):
            residues = sums[-1] - sums[r + 1] if side else sums[r + 1]
            expected = (residues + ions[ion, 2]) / charge + PROTON
            width = expected * relative + absolute
            peak = find_peak(mz, traits, starts, expected, width)
            predicted = forecast[r, ion] if ion < _PREDICTED else 0.0
            if ion < _PREDICTED:
                row[r, _FORECAST + ion] = 5 * predicted
                recordable += predicted * predicted * (expected > lowest)
            column = _MAIN + ion * _PER_MAIN
            if ion < MAIN_IONS:
                row[r, column + len(_TRAITS)] = expected < lowest
            if peak < 0:
                continue
            error, taken = (mz[peak] - expected) / width, explained[peak]
            if ion < MAIN_IONS:
                for n in range(len(_TRAITS)):
                    row[r, column + n] = traits[peak, _TRAITS[n]]
                row[r, column + len(_TRAITS) + 1] = taken / _BACKBONE
                errors[r, ion] = error
                if charge == 1:
                    drift += error * traits[peak, HEIGHT]
                    weight += traits[peak, HEIGHT]
                if traits[peak, trait.HAS_ISOTOPE + int(charge) - 1]:
                    heavier = find_peak(mz, traits, starts, mz[peak] + ISOTOPE_STEP / charge, width)
                    explained[heavier] = max(explained[heavier], _ISOTOPE)
            else:
                column, doubt = _MINOR + 2 * (ion - MAIN_IONS), 0.6 * traits[peak, CLAIMED]
                row[r, column] = 2 * traits[peak, HEIGHT] * (0.25 if taken else 1 - doubt)
                row[r, column + 1] = 0 if taken else 1 / (1 + 25 * (error - drift / weight) ** 2)
            if taken != _BACKBONE:
                dot += predicted * traits[peak, ROOT] / 3
                found += (traits[peak, ROOT] / 3) ** 2
            explained[peak] = _BACKBONE
    for r in range(bonds):
        for ion in range(MAIN_IONS):
            column = _MAIN + ion * _PER_MAIN
            if row[r, column]:  # errors are judged against this sequence's own calibration
                error = errors[r, ion] - drift / weight
                row[r, column + len(_TRAITS) + 2] = 1 / (1 + 25 * error * error)
                row[r, column + len(_TRAITS) + 3] = 2 * abs(error)
                if r and row[r - 1, column]:
                    step = errors[r, ion] - errors[r - 1, ion]
                    row[r, column + len(_TRAITS) + 4] = 1 / (1 + 25 * step * step)
    whole[0] = 4 * dot / (found * recordable) ** 0.5 - 3
    whole[1] = 4 * dot / recordable**0.5 - 2
    whole[2] = 3 * abs(drift / weight)


@inner_kernel
def _pieces(peaks: PeakTable, sums: Doubles, explained: Ints, row: Singles) -> None:
    """Immonium ions, and the internal ions that start and end with each residue."""
    mz, traits, starts, relative, absolute = peaks
    length = len(sums) - 1
    for r in range(length):
        for size in range(1, max(min(7, length - r), 2) if r else 2):
            for lost in range(2):
                expected = sums[r + size] - sums[r] + PROTON - lost * CARBON_MONOXIDE
                peak = find_peak(
                    mz, traits, starts, expected, 0.7 * (expected * relative + absolute)
                )
                if peak < 0 or (size > 1 and explained[peak] > _INTERNAL):
                    continue
                height = 2 * traits[peak, HEIGHT] * (1 - 0.6 * traits[peak, CLAIMED])
                explained[peak] = max(explained[peak], _INTERNAL)
                row[r, _OWN + 2 * (min(size, 4) - 1) + lost] += height
                if size > 1:
                    row[r + size - 1, _OWN + 8 + lost] += height


@inner_kernel
def _summarise(
    peaks: PeakTable, target: Target, sums: Doubles, explained: Ints, whole: Doubles
) -> None:
    """What is left unexplained, the precursor's error, and the kind of spectrum."""
    mz, traits, starts, relative, absolute = peaks
    for column in range(3, 9):
        whole[column] = 0
    for peak in range(len(mz) - 1):
        free, height = 1 - traits[peak, CLAIMED], traits[peak, HEIGHT]
        share = (traits[peak, ROOT] / 3) ** 2 * free
        if explained[peak]:
            whole[3 if explained[peak] > _INTERNAL else 4] += 4 * share
        elif mz[peak] > (sums[-1] + WATER) / target.charge + 3:
            whole[5] += free * height**3 / 2
            whole[6] = max(whole[6], 2 * free * height)
        else:
            whole[7] += free * height**3 / 4
    for ion in _IMMONIUM:
        peak = find_peak(mz, traits, starts, ion, ion * relative + absolute)
        whole[8] += traits[peak, HEIGHT] * (not explained[peak])
    error = (sums[-1] - target.total) / target.slack
    whole[9], whole[10] = error_cost(error), np.log(target.slack / 0.03) / 3
    whole[11] = np.log((len(sums) - 1) / 13) * 2
    whole[12], whole[13], whole[14] = target.charge == 1, target.charge > 2, target.charge > 3
    whole[15] = np.log((len(mz) - 1) / 150)
    whole[16] = np.log(500 * relative + absolute) / 2 + 1.5
    whole[17] = target.mixed
