"""Where shipped resources and the user's own folders are."""

from __future__ import annotations

import os
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent


def resource(name: str) -> Path:
    """A file of resources/, which lies inside an installed package and beside a checkout's."""
    installed = _PACKAGE / "_resources"
    return (installed if installed.is_dir() else _PACKAGE.parent / "resources") / name


def cache_dir() -> Path:
    """For what can be made again. May not exist yet."""
    return _user_dir("cache")


def data_dir() -> Path:
    """For settings, logs and unnamed reviews. May not exist yet."""
    return _user_dir("data")


def _user_dir(kind: str) -> Path:
    if home := os.environ.get("SPECTRAVIEW_HOME"):
        return Path(home, kind)
    import platformdirs

    find = platformdirs.user_cache_path if kind == "cache" else platformdirs.user_data_path
    return find("spectraview", appauthor=False)
