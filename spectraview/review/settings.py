"""Settings as JSON, so that any release can read what another one wrote."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import fields, is_dataclass, replace
from types import UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from spectraview.chem.modifications import ModRule
from spectraview.chem.tolerance import Tolerance

T = TypeVar("T")


def to_json(value: Any) -> Any:
    """A dataclass becomes an object. Tolerances and modification rules are written as typed."""
    if isinstance(value, Tolerance | ModRule):
        return str(value)
    if is_dataclass(value):
        return {field.name: to_json(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, Mapping):
        return {key: to_json(item) for key, item in value.items()}
    if isinstance(value, frozenset):
        return sorted(map(to_json, value))
    return list(map(to_json, value)) if isinstance(value, tuple | list) else value


def from_json(kind: type[T], data: object) -> T:
    """Fill a dataclass whose fields all have defaults. What is missing or unusable keeps them."""
    result: Any = kind()
    if isinstance(data, dict):
        for name, hint in get_type_hints(kind).items():
            if name in data:
                with suppress(ValueError, TypeError):
                    result = replace(result, **{name: _decode(hint, data[name])})
    return result


def _decode(hint: Any, data: Any) -> Any:
    origin, arguments = get_origin(hint), get_args(hint)
    if origin in (Union, UnionType):
        for option in arguments:
            with suppress(ValueError):
                return _decode(option, data)
    elif origin is Literal:
        if data in arguments:
            return data
    elif origin in (tuple, frozenset) and isinstance(data, list):
        fixed = origin is tuple and arguments[-1] is not ...
        hints = arguments if fixed else [arguments[0]] * len(data)
        return origin(_decode(*pair) for pair in zip(hints, data, strict=True))
    elif origin in (Mapping, dict) and isinstance(data, dict):
        return {key: _decode(arguments[1], item) for key, item in data.items()}
    elif hint in (Tolerance, ModRule):
        if isinstance(data, str):
            return hint.parse(data)
    elif isinstance(hint, type) and is_dataclass(hint) and isinstance(data, dict):
        return from_json(hint, data)
    elif type(data) is hint or (hint is float and type(data) is int):
        return data
    raise ValueError(f"{data!r} is not a {hint}")
