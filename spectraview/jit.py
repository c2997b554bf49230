"""The one way that hot loops are compiled."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile on first use, keep the machine code on disk, and run without the GIL.

    Kernels run in our own thread pools: numba's `parallel=True` can end the process when two
    threads enter it at once.
    """
    return cast(F, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def fast_kernel(function: F) -> F:
    """A `kernel` whose sums may be reordered, so that they vectorise. Infinities stay exact."""
    flags = {"reassoc", "contract", "arcp", "nsz"}
    return cast(
        F, numba.njit(cache=True, nogil=True, error_model="numpy", fastmath=flags)(function)
    )
