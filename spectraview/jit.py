"""The one way that hot loops are compiled."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])
_ALWAYS = {"error_model": "numpy", "no_cfunc_wrapper": True}
_REORDERED = {"reassoc", "contract", "arcp", "nsz"}


def kernel(function: F) -> F:
    """Compile on first use, keep the machine code on disk, and run without the GIL.

    Kernels run in our own thread pools: numba's `parallel=True` can end the process when two
    threads enter it at once.
    """
    return _compiled(function)


def fast_kernel(function: F) -> F:
    """A `kernel` whose sums may be reordered, so that they vectorise. Infinities stay exact."""
    return _compiled(function, fastmath=_REORDERED)


def bare_kernel(function: F) -> F:
    """A `kernel` that makes no arrays. Without reference counts it compiles and runs faster."""
    return _compiled(function, _nrt=False)


def inner_kernel(function: F) -> F:
    """A `bare_kernel` that only other kernels call. Python gets the function as it is written."""
    return cast(F, register_jitable(_nrt=False, **_ALWAYS)(function))


def _compiled(function: F, **options: object) -> F:
    return cast(F, numba.njit(cache=True, nogil=True, **_ALWAYS, **options)(function))
