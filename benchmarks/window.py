"""How long the window keeps a user waiting.

    xvfb-run -a -s "-screen 0 1366x768x24" python -m benchmarks.window [--megabytes 1000]

Each measurement has a process of its own, and ends when the pixels have been drawn. Without a
display Qt draws off screen. "First launch" opens the example with no compiled kernels. A
stall is the time between two turns of the event loop.
"""

from __future__ import annotations

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, ClassVar

from benchmarks.common import DATA, ROOT, print_table

RUN = DATA / "runs/human/hek293_a.mzML"
FASTA = DATA / "fasta/human.fasta.gz"
SPECTRA = 100
KEY_REPEAT = 0.033
Times = dict[str, list[float]]


class Session:
    """A launched window, with a clock on its event loop."""

    made: ClassVar[list[Session]] = []

    def __init__(self, *paths: Path) -> None:
        from spectraview.gui import application

        self.application = application.make_application()
        self.window = application.start([str(path) for path in paths])
        self.bench = self.window.bench
        self.stalls: list[float] = []
        self.made.append(self)

    def until(self, reached: Callable[[], object]) -> float:
        """Run the event loop, and return the time once it has drawn what was reached."""
        while True:
            done, started = reached(), time.perf_counter()
            self.application.processEvents()
            if done:
                return time.perf_counter()
            time.sleep(0.001)
            self.stalls.append(time.perf_counter() - started)

    def shows(self, position: int) -> bool:
        figure = self.window.canvas.figure
        return figure is not None and figure.annotation.spectrum.info.index == position

    def hold_arrow_key(self, until: Callable[[], object]) -> list[float]:
        """The event loop's stalls meanwhile."""
        self.stalls = []
        view, step = self.window.spectra.view, 1
        while not until():
            row = view.currentIndex().row()
            step = -1 if row == view.model().rowCount() - 1 else 1 if row == 0 else step
            due = time.perf_counter() + KEY_REPEAT
            self.window.spectra.step(step)
            self.until(lambda due=due: time.perf_counter() > due)
        return self.stalls


def start_up(launched: float) -> Times:
    session = Session()
    session.until(lambda: session.window.shell.windowHandle().isExposed())
    return {"Window up": [time.time() - launched]}


def first_launch(launched: float) -> Times:
    from spectraview.formats.example import example_files

    session = Session(*example_files())
    session.until(lambda: session.window.canvas.figure)
    shown = time.time() - launched
    session.stalls = []
    session.until(lambda: session.bench.candidates.all)
    searched = time.time() - launched
    session.until(lambda: session.bench.idle)
    return {
        "First launch: first spectrum": [shown],
        "First launch: search candidates": [searched],
        "First launch: de novo candidates": [time.time() - launched],
        "First launch: longest stall": [max(session.stalls)],
    }


def browsing(_launched: float) -> Times:
    session = Session(RUN, FASTA)
    bench, window = session.bench, session.window
    session.until(lambda: bench.proteins.database and bench.idle)
    run = bench.runs.all[0]
    times: Times = {}

    def note(name: str, since: float, reached: Callable[[], object]) -> None:
        times.setdefault(name, []).append(session.until(reached) - since)

    def answered() -> bool:
        return bench.selection.query is not None and not bench.candidates.busy

    known = {}
    for position in [info.index for info in run.infos if info.ms_level == 2][::3][:SPECTRA]:
        started = time.perf_counter()
        bench.selection.select(run, position)
        session.until(lambda position=position: session.shows(position))
        note("Selection to search candidates", started, lambda: bench.candidates.all or answered())
        note("Selection to all candidates, de novo pairs too", started, answered)
        session.until(lambda: bench.idle)
        known[position] = bench.peptides.current
    drawn: dict[int, float] = {}

    def note_drawn() -> None:
        """Called after the canvas has drawn a new spectrum, which it does ahead of the panels."""
        window.canvas.picture.image(window.canvas.devicePixelRatioF())  # at no cost if it has
        drawn.setdefault(bench.selection.place.position, time.perf_counter())

    bench.picture.changed.connect(note_drawn)
    for position, peptides in known.items():
        started = time.perf_counter()
        bench.selection.select(run, position, peptides)
        note("Selection to the panels around it", started, lambda p=position: session.shows(p))
        times.setdefault("Selection to annotated picture", []).append(drawn[position] - started)
        session.until(lambda: bench.idle)
        started = time.perf_counter()
        window.canvas.zoom(1.3)
        note("Zoom frame", started, lambda: True)
    bench.picture.changed.disconnect(note_drawn)
    end = time.perf_counter() + 5
    stalls = session.hold_arrow_key(until=lambda: time.perf_counter() > end)
    return times | {"Arrow key held: longest stall": [max(stalls)]}


def large_run(_launched: float, path: str) -> Times:
    session = Session()
    started = session.until(lambda: session.window.shell.windowHandle().isExposed())
    session.bench.files.open([path])
    shown = session.until(lambda: session.window.canvas.figure)
    session.stalls = []
    listed = session.until(lambda: session.bench.runs.is_listed(session.bench.runs.all[0]))
    name = f"{len(session.bench.runs.all[0]):,} spectra, {Path(path).stat().st_size / 1e6:.0f} MB"
    times = {
        f"{name}: first spectrum": [shown - started],
        f"{name}: whole list": [listed - started],
        f"{name}: longest stall meanwhile": [max(session.stalls, default=0)],
    }
    started = time.perf_counter()
    session.window.spectra.model.sort(2)
    return times | {f"{name}: sorting": [session.until(lambda: True) - started]}


def measured(home: Path, step: Callable[..., Times], *arguments: object) -> Times:
    env = {**os.environ, "SPECTRAVIEW_HOME": str(home), "NUMBA_CACHE_DIR": str(home / "numba")}
    env.pop("PYTHONDONTWRITEBYTECODE", None)
    env["PYTHONPYCACHEPREFIX"] = str(home / "bytecode")
    if not env.get("DISPLAY"):
        env.setdefault("QT_QPA_PLATFORM", "offscreen")
    command = [sys.executable, "-m", "benchmarks.window", "--step", step.__name__, str(time.time())]
    done = subprocess.run(
        [*command, *map(str, arguments)], env=env, cwd=ROOT, capture_output=True, text=True
    )
    if done.returncode:
        sys.exit(f"{step.__name__} failed:\n{done.stderr}")
    return json.loads(done.stdout)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=float, default=1000, help="of the large run")
    parser.add_argument("--step", nargs="+", help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.step:
        name, launched, *arguments = args.step
        print(json.dumps(globals()[name](float(launched), *arguments)), flush=True)
        for session in Session.made:
            session.bench.warmup.shut_down()
        os._exit(0)

    from benchmarks.large_runs import write_run

    with tempfile.TemporaryDirectory() as folder:
        home = Path(folder)
        measured(home / "installing", start_up)  # leaves byte code, as an installer does
        (home / "installing/bytecode").rename(home / "bytecode")
        times = measured(home, first_launch)
        times["Window up"] = [measured(home, start_up)["Window up"][0] for _ in range(5)]
        times |= measured(home, browsing)
        write_run(home / "large.mzML", args.megabytes, indexed=False)
        times |= measured(home, large_run, home / "large.mzML")
    print_table(["", "median (ms)", "95th percentile (ms)"], map(_row, times.items()))


def _row(item: tuple[str, list[float]]) -> list[Any]:
    name, times = item
    high = 1000 * sorted(times)[int(0.95 * len(times))] if times[1:] else ""
    return [name, 1000 * statistics.median(times), high]


if __name__ == "__main__":
    main()
