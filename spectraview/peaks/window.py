"""The m/z range that was isolated for fragmentation."""

from __future__ import annotations

from spectraview.model.spectrum import SpectrumInfo

_USUAL_HALF_WINDOW = 1.5


def isolation_window(info: SpectrumInfo) -> tuple[float, float] | None:
    """The file's, or a usual one around its precursors."""
    if info.isolation or not info.precursors:
        return info.isolation
    mzs = [precursor.mz for precursor in info.precursors]
    return min(mzs) - _USUAL_HALF_WINDOW, max(mzs) + _USUAL_HALF_WINDOW
