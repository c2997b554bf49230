"""Decoders for MS-Numpress (Teleman et al., Mol Cell Proteomics 13:1537, 2014)."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from spectraview.formats.spectra.reader import MAX_PEAKS, BadRecord, check_peak_count
from spectraview.model.spectrum import Floats

_DAMAGED = "its MS-Numpress data are damaged"
# An integer is a head half-byte and then its own low half-bytes, lowest first. The head counts the
# high half-bytes left out: 0 to 8 of 0x0, or from 9 on, 1 to 7 of 0xf.
_STORED = np.array([8 - head if head <= 8 else 16 - head for head in range(16)], np.uint8)


def decode_linear(data: bytes) -> Floats:
    """A scale, two values, then each value's distance from the line through the two before it."""
    if len(data) <= 8:
        return np.empty(0)
    if len(data) < 16 and len(data) != 12:
        raise BadRecord(_DAMAGED)
    first = np.frombuffer(data[8:16], "<u4").astype(np.int64)
    steps = np.cumsum(np.concatenate([np.diff(first), _integers(data[16:]).view(np.int32)]))
    return np.cumsum(np.concatenate([first[:1], steps])) / _scale(data)


def decode_positive_integers(data: bytes) -> Floats:
    return _integers(data).astype(np.float64)


def decode_short_logs(data: bytes) -> Floats:
    if len(data) <= 8:
        return np.empty(0)
    if len(data) % 2:
        raise BadRecord(_DAMAGED)
    with np.errstate(over="ignore"):
        return np.expm1(np.frombuffer(data, "<u2", offset=8) / _scale(data))


def _scale(data: bytes) -> float:
    scale = float(np.frombuffer(data[:8], ">f8")[0])
    if not scale > 1e-100:
        raise BadRecord(_DAMAGED)
    return scale


def _integers(data: bytes) -> NDArray[np.uint32]:
    packed = np.frombuffer(data, np.uint8)
    halves = np.column_stack([packed >> 4, packed & 15]).ravel().astype(np.uint8, copy=False)
    heads = np.array(_head_positions(halves), np.intp)
    stored = _STORED[halves[heads]].astype(np.uint64)
    padded = np.concatenate([halves, np.zeros(8, np.uint8)])
    values = np.zeros(len(heads), np.uint64)
    for place in range(8):
        values |= (padded[heads + 1 + place] * (place < stored)).astype(np.uint64) << 4 * place
    values |= np.where(halves[heads] > 8, np.uint64(0xFFFFFFFF) << 4 * stored, np.uint64(0))
    return values.astype(np.uint32)


def _head_positions(halves: NDArray[np.uint8]) -> list[int]:
    lengths = (_STORED[halves] + 1).tobytes()
    positions, position, end = [], 0, len(lengths)
    for _ in range(MAX_PEAKS + 2):
        if position >= end:
            break
        positions.append(position)
        position += lengths[position]
    check_peak_count(len(positions) - 1)
    # Only a zero that fills up the last byte may point past the end.
    if position > end and (positions.pop() != end - 1 or halves[-1]):
        raise BadRecord(_DAMAGED)
    return positions
