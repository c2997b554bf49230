"""What the benchmarks share: where the data and the peers are, timing, and tables."""

from __future__ import annotations

import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parents[1]
SHARED = Path(os.environ.get("SPECTRAVIEW_SHARED", ROOT.parent / "shared"))
DATA = SHARED / "data"
TOOLS = SHARED / "tools"
# An interpreter that has sagepy, pyopenms and spectrum_utils, which pin their own libraries.
PEER_PYTHON = os.environ.get("SPECTRAVIEW_PEER_PYTHON", sys.executable)
SPECTRAVIEW = (sys.executable, "-m", "spectraview")

# Memory is read in a small go-between, because a child inherits its parent's high-water mark.
_MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
code = subprocess.call(sys.argv[1:])
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(f"\\n{time.perf_counter() - start} {peak / (2**20 if sys.platform == 'darwin' else 2**10)}")
sys.exit(code)
"""


class Measured(NamedTuple):
    seconds: float
    megabytes: float  # peak resident memory
    output: str


def measure(*command: object, env: Mapping[str, str] | None = None) -> Measured:
    """Run a command to its end, with `env` added to the environment."""
    done = subprocess.run(
        [sys.executable, "-c", _MEASURE, *map(str, command)],
        capture_output=True,
        text=True,
        cwd=ROOT,
        env={**os.environ, **(env or {})},
    )
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    output, _, figures = done.stdout.rstrip().rpartition("\n")
    seconds, megabytes = map(float, figures.split())
    return Measured(seconds, megabytes, output)


def grade(*arguments: object) -> dict[str, Any]:
    return json.loads(measure(sys.executable, TOOLS / "grade.py", *arguments).output)


def milliseconds(work: Callable[[Any], object], items: Iterable[Any]) -> tuple[float, float]:
    """The median and the 95th percentile of `work(item)`."""
    times = []
    for item in items:
        start = time.perf_counter()
        work(item)
        times.append((time.perf_counter() - start) * 1000)
    return statistics.median(times), sorted(times)[int(0.95 * len(times))]


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        cells = (f"{c:.3g}" if isinstance(c, float) and c < 1000 else c for c in row)
        print(
            "| " + " | ".join(f"{c:.0f}" if isinstance(c, float) else str(c) for c in cells) + " |"
        )
    print(flush=True)
