"""How long work reports on itself and is stopped."""

from __future__ import annotations

import threading
from collections.abc import Callable

from spectraview.errors import Cancelled


class Progress:
    """Handed to long work, which calls `update` or `check` often. Any thread may `cancel`."""

    def __init__(self, report: Callable[[float, str], None] | None = None) -> None:
        self._report = report
        self._stop = threading.Event()

    @property
    def cancelled(self) -> bool:
        return self._stop.is_set()

    def cancel(self) -> None:
        self._stop.set()

    def check(self) -> None:
        if self._stop.is_set():
            raise Cancelled

    def update(self, fraction: float, stage: str = "") -> None:
        """Report the share done, from 0 to 1. Raises `Cancelled` if the work should stop."""
        self.check()
        if self._report:
            self._report(fraction, stage)

    def part(self, start: float, end: float, title: str = "") -> Progress:
        """A view for one step, whose 0 to 1 covers `start` to `end` of this one."""
        lead = title and f"{title}: "
        step = Progress(lambda done, stage: self.update(start + done * (end - start), lead + stage))
        step._stop = self._stop
        return step

    def silent(self) -> Progress:
        """A view that is cancelled with this one and reports nothing: for work on other threads."""
        step = Progress()
        step._stop = self._stop
        return step
