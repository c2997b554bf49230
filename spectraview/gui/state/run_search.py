"""Search whole runs."""

from __future__ import annotations

from PySide6.QtCore import QObject, Signal


class RunSearch(QObject):
    found = Signal(object, str)  # list[Match], linked by file name and index; a title for them
