"""What Qt needs from a Linux system, and the command that installs it.

The launcher uses this before anything is installed, so it imports the standard library alone.
"""

from __future__ import annotations

import ctypes
import shutil
import subprocess
import sys
from pathlib import Path

FONT = "a font"
# Each library with its Debian package. Painting needs the first group even with no display.
_PAINTING = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libX11.so.6": "libx11-6",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
}
_X11 = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-shm.so.0": "libxcb-shm0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-util.so.1": "libxcb-util1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}
_FONT_FOLDERS = ("/usr/share/fonts", "/usr/local/share/fonts", "~/.local/share/fonts", "~/.fonts")


def missing(x11: bool) -> list[str]:
    """The libraries that cannot be loaded, and FONT if there is none."""
    if not sys.platform.startswith("linux"):
        return []
    libraries = [*_PAINTING, *(_X11 if x11 else ())]
    return [name for name in libraries if not _loads(name)] + ([] if _has_font() else [FONT])


def install_commands(lacking: list[str]) -> list[list[str]]:
    """What an administrator would run here. Empty for a package manager that we do not know."""
    if shutil.which("apt-get"):
        packages = {**_PAINTING, **_X11, FONT: "fonts-liberation"}
        names = [packages.get(name, name) for name in lacking]
        return [["apt-get", "update"], ["apt-get", "install", "-y", *names]]
    for manager, font in (("dnf", "liberation-sans-fonts"), ("zypper", "liberation-fonts")):
        if shutil.which(manager):  # RPM finds a package by the library that it provides
            names = [font if name == FONT else f"{name}()(64bit)" for name in lacking]
            return [[manager, "install", "-y", *names]]
    return []


def explain(lacking: list[str]) -> str:
    """One line that says what is missing and how to get it."""
    import shlex

    command = " && ".join(f"sudo {shlex.join(words)}" for words in install_commands(lacking))
    remedy = f"Run: {command}" if command else "Install them with your package manager."
    return f"this system lacks {', '.join(lacking)}. {remedy}"


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _has_font() -> bool:
    folders = (Path(folder).expanduser() for folder in _FONT_FOLDERS)
    if any(any(folder.rglob("*.[ot]t[fc]")) for folder in folders):
        return True
    lister = shutil.which("fc-list")  # fonts may be configured to lie anywhere
    return bool(lister and subprocess.run([lister], capture_output=True).stdout.strip())
