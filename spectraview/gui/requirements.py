"""Say why the window cannot open, where Qt would abort."""

from __future__ import annotations

import ctypes
import os
import sys

from spectraview import system
from spectraview.errors import InputError


def check_display() -> None:
    if not sys.platform.startswith("linux"):
        return
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    x11 = platform == "xcb" or not (platform or os.environ.get("WAYLAND_DISPLAY"))
    if lacking := system.missing(x11):
        raise InputError(f"the window cannot open: {system.explain(lacking)}")
    if x11 and not _x_server_answers():
        display = os.environ.get("DISPLAY")
        cause = f"the display {display} does not answer" if display else "DISPLAY is not set"
        raise InputError(
            f"the window cannot open: {cause}. The commands in spectraview --help need no display."
        )


def _x_server_answers() -> bool:
    xlib = ctypes.CDLL("libX11.so.6")
    xlib.XOpenDisplay.restype = ctypes.c_void_p
    # Left open on purpose: an X server resets when its last client leaves, just as Qt arrives.
    return bool(xlib.XOpenDisplay(None))
