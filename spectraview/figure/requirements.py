"""What drawing needs from the system."""

from __future__ import annotations

from spectraview import system
from spectraview.errors import InputError


def require_painter() -> None:
    """Name the system library that Qt lacks, and how to install it."""
    try:
        from spectraview.figure.fonts import require_fonts
    except ImportError as error:
        lacking = system.missing(x11=False)
        cause = system.explain(lacking) if lacking else error
        raise InputError(f"a figure cannot be drawn: {cause}") from error
    require_fonts()
