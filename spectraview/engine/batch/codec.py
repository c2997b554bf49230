"""Our frozen values as JSON and back. Unlike pickle, reading builds nothing but such values."""

from __future__ import annotations

import base64
import io
import json
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from importlib import import_module
from typing import Any

import numpy as np

_PACKAGES = ("spectraview.chem.", "spectraview.model.", "spectraview.engine.")


def encode(value: object) -> bytes:
    return json.dumps(_plain(value)).encode()


def decode(stored: bytes) -> Any:
    """Raises `ValueError` for anything that `encode` of this release did not write."""
    try:
        return json.loads(stored, object_hook=_built)
    except (KeyError, TypeError, AttributeError, ImportError, EOFError) as error:
        raise ValueError(f"not a stored result: {error!r}") from error


def _plain(value: Any) -> Any:
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, np.ndarray):
        buffer = io.BytesIO()
        np.save(buffer, value, allow_pickle=False)
        return {"is": "array", "of": base64.b64encode(buffer.getvalue()).decode()}
    if isinstance(value, Mapping):
        return {"is": "dict", "of": [[_plain(key), _plain(one)] for key, one in value.items()]}
    parts = [getattr(value, f.name) for f in fields(value)] if is_dataclass(value) else value
    kind, items = type(value), [_plain(part) for part in parts]
    return items if kind is list else {"is": f"{kind.__module__}:{kind.__name__}", "of": items}


def _built(stored: dict[str, Any]) -> Any:
    name, content = stored["is"], stored["of"]
    if name == "array":
        return np.load(io.BytesIO(base64.b64decode(content)), allow_pickle=False)
    if name in ("dict", "builtins:tuple"):
        return dict(content) if name == "dict" else tuple(content)
    module, _, title = name.partition(":")
    kind = getattr(import_module(module), title) if module.startswith(_PACKAGES) else None
    if not (isinstance(kind, type) and (is_dataclass(kind) or issubclass(kind, tuple))):
        raise KeyError(name)
    return kind(*content)
