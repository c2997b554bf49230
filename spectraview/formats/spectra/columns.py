"""Spectrum descriptions as JSON, column by column, in the form that is quickest to read back."""

from __future__ import annotations

import math
from array import array
from base64 import b64decode, b64encode
from collections.abc import Iterable, Sequence
from dataclasses import fields, make_dataclass
from functools import cache
from itertools import islice, repeat
from operator import attrgetter
from typing import Any, TypeVar

from spectraview.model.spectrum import Precursor, SpectrumInfo

T = TypeVar("T")
Columns = dict[str, Any]

_FEW = 16  # distinct values that are stored once, and shared again in memory


def pack_infos(infos: Sequence[SpectrumInfo]) -> list[Columns]:
    columns = _columns(SpectrumInfo, infos)
    ions = _columns(Precursor, [ion for ions in columns["precursors"] for ion in ions])
    columns["precursors"] = list(map(len, columns["precursors"]))
    windows = [window or (None, None) for window in columns.pop("isolation")]
    columns["low"], columns["high"] = zip(*windows, strict=True)
    return [{name: _pack(column) for name, column in table.items()} for table in (columns, ions)]


def unpack_infos(packed: list[Columns]) -> list[SpectrumInfo]:
    columns, ions = ({name: _unpack(*column) for name, column in table.items()} for table in packed)
    precursors = iter(_build(Precursor, ions))
    columns["precursors"] = list(map(tuple, map(islice, repeat(precursors), columns["precursors"])))
    windows = zip(columns.pop("low"), columns.pop("high"), strict=True)
    columns["isolation"] = [None if window[0] is None else window for window in windows]
    return _build(SpectrumInfo, columns)


def _columns(kind: type[Any], values: Sequence[object]) -> Columns:
    return {field.name: list(map(attrgetter(field.name), values)) for field in fields(kind)}


def _build(kind: type[T], columns: Columns) -> list[T]:
    """A frozen class is slow to construct, so make its unfrozen twin and then change the class."""
    twin = _unfrozen(kind)  # type: ignore[arg-type]
    values = list(map(twin, *(columns[name] for name in twin.__slots__)))
    for value in values:
        value.__class__ = kind
    return values


@cache
def _unfrozen(kind: type[Any]) -> Any:
    return make_dataclass(kind.__name__, [field.name for field in fields(kind)], slots=True)


def _pack(column: Sequence[Any]) -> tuple[str, Any, str]:
    distinct = list(dict.fromkeys(column))
    if len(distinct) <= _FEW:
        return "few", distinct, b64encode(bytes(map(distinct.index, column))).decode()
    if any(isinstance(value, float) for value in distinct):
        numbers = array("d", [math.nan if value is None else value for value in column])
        return "floats", None in distinct, b64encode(numbers).decode()
    return "plain", column, ""


def _unpack(form: str, values: Any, data: str) -> list[Any]:
    if form == "few" and len(values) == 1:
        return _with_tuples(values) * len(b64decode(data))
    if form == "few":
        return list(map(_with_tuples(values).__getitem__, b64decode(data)))
    if form == "floats":
        numbers = array("d", b64decode(data)).tolist()
        return [n if n == n else None for n in numbers] if values else numbers  # NaN is None
    return _with_tuples(values) if isinstance(values[0], list) else values


def _with_tuples(values: Iterable[Any]) -> list[Any]:
    return [tuple(value) if isinstance(value, list) else value for value in values]
