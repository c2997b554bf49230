"""SpectraView: view, identify and validate tandem mass spectra.

The names in `__all__` are the public interface. Every submodule is private and may change.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from spectraview.errors import InputError
from spectraview.version import __version__

if TYPE_CHECKING:
    from spectraview.api.annotated import Annotated, annotate
    from spectraview.api.identify import denovo, read_matches, search, write_matches
    from spectraview.api.inspection import convolve, explain_shift, fingerprint, measure
    from spectraview.api.settings import Settings
    from spectraview.api.sources import open_run
    from spectraview.model.match import Match

__all__ = [
    "Annotated",
    "InputError",
    "Match",
    "Settings",
    "__version__",
    "annotate",
    "convolve",
    "denovo",
    "explain_shift",
    "fingerprint",
    "measure",
    "open_run",
    "read_matches",
    "search",
    "write_matches",
]
# Imported on first use, so that the command line starts at once.
_HOMES = {
    "Annotated": "api.annotated",
    "Match": "model.match",
    "Settings": "api.settings",
    "annotate": "api.annotated",
    "convolve": "api.inspection",
    "denovo": "api.identify",
    "explain_shift": "api.inspection",
    "fingerprint": "api.inspection",
    "measure": "api.inspection",
    "open_run": "api.sources",
    "read_matches": "api.identify",
    "search": "api.identify",
    "write_matches": "api.identify",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'spectraview' has no attribute '{name}'")
    return getattr(import_module(f"spectraview.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
