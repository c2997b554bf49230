"""The base64 arrays of mzML and mzXML."""

from __future__ import annotations

import binascii
import zlib

import numpy as np

from spectraview.formats.spectra.reader import MAX_PEAKS, BadRecord, check_peak_count
from spectraview.model.spectrum import Floats


def unpack_array(text: bytes, compressed: bool, bytes_per_peak: int) -> bytes:
    try:
        data = binascii.a2b_base64(text, strict_mode=True)
    except binascii.Error:
        data = _from_loose_base64(text)
    if not compressed or not data:
        return data
    inflater = zlib.decompressobj()
    try:
        data = inflater.decompress(data, (MAX_PEAKS + 1) * bytes_per_peak)
    except zlib.error:
        raise BadRecord("its zlib-compressed peaks are damaged") from None
    check_peak_count(len(data) // bytes_per_peak)
    if not inflater.eof:
        raise BadRecord("its zlib-compressed peaks are incomplete")
    return data


def _from_loose_base64(text: bytes) -> bytes:
    """Line breaks and missing padding are harmless. Skipping anything else would shift values."""
    for escaped in (b"&#13;", b"&#10;", b"&#xD;", b"&#xA;"):
        text = text.replace(escaped, b"")
    text = b"".join(text.split()).rstrip(b"=")
    try:
        return binascii.a2b_base64(text + b"=" * (-len(text) % 4), strict_mode=True)
    except binascii.Error:
        raise BadRecord("its peaks are not valid base64") from None


def as_floats(data: bytes, dtype: str) -> Floats:
    if len(data) % np.dtype(dtype).itemsize:
        raise BadRecord("its peak data end in the middle of a number")
    with np.errstate(invalid="ignore"):  # widening a signalling NaN
        return np.frombuffer(data, dtype).astype(np.float64)
