"""Puts the window together."""

from __future__ import annotations

from spectraview.gui.shell import Shell
from spectraview.gui.workbench import Workbench


class Window:
    """A feature is an object made from `bench`, `shell` and perhaps `canvas`, and kept here."""

    def __init__(self) -> None:
        self.bench = bench = Workbench()
        self.shell = shell = Shell(bench.messages, bench.preferences)
        self._add_features()
        shell.restore_layout()

    def _add_features(self) -> None:
        """The review, then the tools."""
