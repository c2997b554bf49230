"""Import, sort, filter and judge 100,000 identifications in the real window.

The matches are simulated: each has a spectrum and a peptide of its own, which is the hardest case
for sorting and searching. They come as a Sage table, mzTab, pepXML and mzIdentML.
"""

from __future__ import annotations

import argparse
import csv
import os
import sqlite3
import tempfile
import time
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks.common import print_table
from benchmarks.simulated_ids import write_inputs
from spectraview.review.filters import Filter

FILTERS = {
    "verdict": Filter(verdicts=("",)),
    "score and q-value": Filter(min_score=0.2, max_q_value=0.05),
    "protein": Filter(protein="p1"),
    "sequence": Filter(sequence="LE"),
    "modification": Filter(modification="oxidation"),
    "all five": Filter(
        verdicts=("",), max_q_value=0.5, protein="p", sequence="K", modification="16"
    ),
}


def bare_copy(table: Path) -> None:
    """The least that any import does: read the rows, and commit them to SQLite."""
    with table.open() as stream, closing(sqlite3.connect(table.with_suffix(".db"))) as database:
        rows = csv.reader(stream, delimiter="\t")
        names = next(rows)
        with database:
            database.execute(f"CREATE TABLE matches ({', '.join(names)})")
            database.executemany(f"INSERT INTO matches VALUES ({','.join('?' * len(names))})", rows)


def seconds(work: Callable[[], object]) -> tuple[float, float]:
    """Wall time and CPU time."""
    wall, cpu = time.perf_counter(), time.process_time()
    work()
    return time.perf_counter() - wall, time.process_time() - cpu


def measure_window(folder: Path, names: list[str], count: int) -> None:
    from PySide6.QtCore import QEventLoop

    from spectraview.gui.application import make_application
    from spectraview.gui.review.table import COLUMNS
    from spectraview.gui.window import Window

    application, window = make_application(), Window()
    review, bench = window.review, window.bench
    bench.warmup.running = True  # holds the engines back: they are measured elsewhere
    window.shell.show()

    def finish(action: Callable[[], object]) -> None:
        action()
        while bench.jobs.pending:
            application.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        application.processEvents()

    def opening(name: str) -> tuple[float, float]:
        taken = seconds(partial(finish, partial(bench.files.open, [folder / name])))
        listed = review.session.review.select(Filter(linked=True))
        assert len(listed) == count * (name != "run.mgf"), f"{name}: {len(listed)} are linked"
        return taken

    opening("run.mgf")
    rows = [
        (
            "read the Sage table into SQLite, unchecked",
            *seconds(partial(bare_copy, folder / "sage.tsv")),
        )
    ]
    for name in names:
        finish(review.session.start_new)
        rows.append((f"import {name}: read, link, save, list", *opening(name)))
    finish(partial(review.session.save_as, folder / "saved.svreview"))
    finish(review.session.start_new)
    rows.append(("open the saved review", *opening("saved.svreview")))
    print_table((f"{count:,} identifications", "seconds", "CPU seconds"), rows)

    def timed(action: Callable[[], object], repeats: int = 5) -> tuple[float, ...]:
        walls, cpus = zip(*(seconds(partial(finish, action)) for _ in range(repeats)), strict=True)
        return tuple(1000 * taken for taken in (median(walls), max(walls), median(cpus)))

    rows = [("accept, save, show the next", *timed(partial(review.judge.give, "accepted"), 40))]
    rows.append(("undo", *timed(partial(review.judge.travel, False), 20)))
    for section, (key, *_) in enumerate(COLUMNS):
        if key in ("verdict", "scan", "peptide", "score", "q_value", "proteins", "note"):
            rows.append((f"sort by {key}", *timed(partial(review.matches.sort_by, section))))
    review.matches.sort_by([column.key for column in COLUMNS].index("peptide"))
    for name, wanted in FILTERS.items():
        rows.append((f"filter by {name}", *timed(partial(review.table.set_filter, wanted))))
    print_table(("until it is drawn", "median ms", "slowest ms", "median CPU ms"), rows)
    window.shell.close()
    bench.shut_down()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=100_000)
    count = parser.parse_args().count
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SPECTRAVIEW_HOME"] = folder
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        measure_window(Path(folder), write_inputs(Path(folder), count), count)


if __name__ == "__main__":
    main()
