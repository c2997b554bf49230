"""Warnings and progress, on standard error."""

from __future__ import annotations

import sys
import time
from collections.abc import Sequence

from spectraview.errors import warning_lines
from spectraview.progress import Progress

_LOG_SECONDS = 5.0


def say(message: object) -> None:
    clear = "\r\x1b[K" if sys.stderr.isatty() else ""
    print(f"{clear}{message}", file=sys.stderr, flush=True)


def warn_all(problems: Sequence[object]) -> None:
    for line in warning_lines(problems):
        say(line)


def console_progress() -> Progress:
    """One updating line on a terminal; in a log, a line every few seconds."""
    terminal = sys.stderr.isatty()
    last = time.monotonic()

    def report(fraction: float, stage: str) -> None:
        nonlocal last
        if terminal and fraction >= 1:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
        elif time.monotonic() - last >= (0.2 if terminal else _LOG_SECONDS):
            last = time.monotonic()
            line = f"{fraction:4.0%} {stage}"
            print(
                f"\r\x1b[K{line}" if terminal else f"{line}\n", end="", file=sys.stderr, flush=True
            )

    return Progress(report)
