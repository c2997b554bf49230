"""The database search beside Sage and Comet.

python -m benchmarks.search [human] [trap] [mixtures] [filter] [click] [large] [--no-peers]
"""

from __future__ import annotations

import argparse
import csv
import gzip
import os
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.common import (
    DATA,
    PEER_PYTHON,
    SPECTRAVIEW,
    TOOLS,
    Measured,
    grade,
    measure,
    milliseconds,
    print_table,
)
from spectraview.chem.proforma import parse_peptide
from spectraview.engine.search.batch import FILTERS, Batch, Options
from spectraview.engine.search.calibration import Calibration
from spectraview.engine.search.database import Database, open_database
from spectraview.engine.search.spectrum import search_spectrum
from spectraview.formats.runs import open_run
from spectraview.model.query import Query
from spectraview.peaks.query import prepare
from spectraview.progress import Progress

HUMAN_RUNS = sorted(DATA.glob("runs/human/*"))
HUMAN, YEAST, ECOLI = (DATA / "fasta" / n for n in ("human.fasta.gz", "yeast.fasta", "ecoli.fasta"))
PEERS = {"sage": "Sage", "sage-chimera": "Sage, chimeric", "comet": "Comet"}
ALPHAS = (1.0, 0.6, 0.3, 0.1)


class Bench:
    """Runs engines in a scratch folder. Each writes its results to `table`."""

    def __init__(self, folder: Path, with_peers: bool) -> None:
        self.folder, self.table, self._with_peers = folder, folder / "results.tsv", with_peers

    def ours(self, *arguments: object, index: bool = True, kernels: bool = True) -> Measured:
        """`index` and `kernels` say whether those may be on disk already."""
        fresh = {"SPECTRAVIEW_HOME": not index, "NUMBA_CACHE_DIR": not kernels}
        env = {name: tempfile.mkdtemp(dir=self.folder) for name, wanted in fresh.items() if wanted}
        return measure(
            *SPECTRAVIEW, "search", "--threads", 2, *arguments, "-o", self.table, env=env
        )

    def peers(self, *engines: str) -> Sequence[str]:
        return engines if self._with_peers else ()

    def peer(self, engine: str, *arguments: object) -> Measured:
        return measure(PEER_PYTHON, TOOLS / "peers.py", engine, *arguments, "-o", self.table)

    def rows(self) -> list[dict[str, str]]:
        with self.table.open(newline="", encoding="utf-8") as stream:
            return [row for row in csv.DictReader(stream, delimiter="\t") if row["rank"] == "1"]

    def plain(self, name: str, *paths: Path) -> Path:
        """The files unpacked and joined, as the peers need them."""
        parts = [
            gzip.decompress(p.read_bytes()) if p.suffix == ".gz" else p.read_bytes() for p in paths
        ]
        (self.folder / name).write_bytes(b"\n".join(part.rstrip() for part in parts) + b"\n")
        return self.folder / name

    def made_by(self, tool: str, name: str, *arguments: object) -> Path:
        (self.folder / name).write_text(measure(sys.executable, TOOLS / tool, *arguments).output)
        return self.folder / name

    def mixtures(self, alpha: float, count: int = 253) -> Path:
        options = ("--alpha", alpha, "--merge", 0.3, "--count", count)
        return self.made_by("mix.py", "mixtures.mgf", DATA / "labelled/dev/cid.mgf", *options)

    def compile(self) -> None:
        self.ours(DATA / "runs/yeast_hcd.mzML", "--fasta", ECOLI)


def human(bench: Bench) -> None:
    """Five human HCD runs with 4 Th isolation windows, at q <= 0.01"""

    def row(name: str, took: Measured) -> list[object]:
        counts = grade("search", bench.table)
        return [name, counts["psms"], counts["peptides"], counts["second_psms"], *took[:2]]

    bench.compile()
    work = (*HUMAN_RUNS, "--fasta", bench.plain("human.fasta", HUMAN))
    rows = [
        row(
            "SpectraView, no index, kernels not compiled",
            bench.ours(*work, index=False, kernels=False),
        ),
        row("SpectraView, no index", bench.ours(*work)),
        row("SpectraView, index cached", bench.ours(*work)),
        row("SpectraView --single, index cached", bench.ours(*work, "--single")),
        *(row(PEERS[engine], bench.peer(engine, *work)) for engine in bench.peers(*PEERS)),
    ]
    print_table(["engine", "matches", "peptides", "second and third", "seconds", "MB"], rows)

    bench.ours(*HUMAN_RUNS, "--fasta", bench.made_by("entrap.py", "traps.fasta", HUMAN))
    counts = grade("search", bench.table)
    groups = {"all": ("psms", "entrapped"), "second and third": ("second_psms", "second_entrapped")}
    print_table(
        ["with entrapment proteins", "matches", "entrapped", "estimated false %"],
        [
            [name, counts[total], counts[trapped], 200 * counts[trapped] / max(counts[total], 1)]
            for name, (total, trapped) in groups.items()
        ],
    )


def trap(bench: Bench) -> None:
    """Ion-trap runs of BSA and E. coli"""

    def row(name: str, _: Measured) -> list[object]:
        q = [float(row["q_value"]) for row in bench.rows() if row["decoy"] == "false"]
        return [name, *(sum(value <= rate for value in q) for rate in (0.01, 0.05))]

    work = (DATA / "runs/bsa_cid.mzML", DATA / "runs/ecoli_cid.mzML", "--fasta", ECOLI)
    rows = [
        row("SpectraView", bench.ours(*work)),
        row("SpectraView --score xcorr", bench.ours(*work, "--score", "xcorr")),
    ]
    for engine in bench.peers("comet", "sage"):
        rows.append(row(PEERS[engine], bench.peer(engine, *work, "--fragment-tol", "0.5da")))
    print_table(["engine", "matches at q <= 0.01", "at q <= 0.05"], rows)


def mixtures(bench: Bench) -> None:
    """Mixtures of two real ion-trap spectra of yeast, and consensus spectra of one peptide"""
    rows: list[list[object]] = []
    for alpha in ALPHAS:
        bench.ours(path := bench.mixtures(alpha), "--fasta", YEAST)
        estimates = [float(row["alpha"]) for row in bench.rows() if row["slot"] == "2"]
        right = 100 * grade("pairs", path, bench.table)["both_exact"]
        rows.append([alpha, right, statistics.median(estimates)])
    print_table(["true alpha", "both right %", "median estimated alpha"], rows)

    rows, consensus = [], sorted(DATA.glob("labelled/train/cid_nist_*"))
    spectra = bench.plain("nist.mgf", *consensus).read_text().count("BEGIN IONS")
    for fasta in (ECOLI, YEAST, HUMAN):
        bench.ours(*consensus, "--fasta", fasta)
        claimed = sum(row["slot"] == "2" for row in bench.rows())
        rows.append([fasta.name, spectra, 100 * claimed / spectra])
    print_table(["NIST spectra against", "spectra", "second peptide claimed %"], rows)


def filters(bench: Bench) -> None:
    """What each filter leaves of the pairs that fit two precursor masses, on 100 mixtures"""
    database, rows = open_database([YEAST]), []
    for alpha in (1.0, 0.3):
        with open_run(bench.mixtures(alpha, 100)) as run:
            queries = [prepare(run, index) for index in range(len(run))]
        for name in FILTERS:
            _filtered(queries[0], database, name)
            start = time.process_time()
            left, kept = zip(*(_filtered(query, database, name) for query in queries), strict=True)
            took = (time.process_time() - start) / len(queries)
            rows.append([alpha, name, 100 * np.mean(left), 100 * np.mean(kept), 1000 * took])
    print_table(["alpha", "filter", "pairs left %", "true pairs kept %", "ms a spectrum"], rows)


def _filtered(query: Query, database: Database, name: str) -> tuple[float, bool]:
    options = Options(filter=name, decoys=False)
    batch = Batch([query], database, options, Calibration(), Progress())
    batch.search()
    pool, share = batch.pool, 1.0
    for ion in range(2):
        windows = pool.windows[pool.windows["ion"] == ion]
        fitting = [database.peptides_between(w["low"], w["high"], False)[0] for w in windows]
        rows = np.concatenate([np.empty(0, np.int64), *fitting])
        share *= np.isin(rows, pool.picks.row).sum() / max(len(rows), 1)
    listed = {pool.peptide(n).sequence.replace("I", "L") for n in range(len(pool.prior))}
    labels = [parse_peptide(label).sequence for label in query.spectrum.info.sequences]
    return share, all(label.replace("I", "L") in listed for label in labels)


def click(bench: Bench) -> None:
    """With the human index cached: milliseconds"""
    database = open_database([HUMAN])
    opening = "import sys, spectraview.engine.search.database as d; d.open_database(sys.argv[1:])"
    measure(sys.executable, "-c", opening, HUMAN)
    with open_run(DATA / "runs/human/hek293_a.mzML") as run:
        indices = [info.index for info in run.infos if info.ms_level == 2]
        search_spectrum(prepare(run, indices[0]), database)
        steps: dict[str, tuple[Callable[[Any], object], Sequence[Any]]] = {
            "open the index": (lambda _: open_database([HUMAN]), range(5)),
            "the same in a new process, imports included": (
                lambda _: measure(sys.executable, "-c", opening, HUMAN),
                range(3),
            ),
            "read a spectrum, find its precursors, search": (
                lambda index: search_spectrum(prepare(run, index), database),
                indices,
            ),
        }
        rows = [[name, *milliseconds(*step)] for name, step in steps.items()]
    print_table(["step", "median", "95th percentile"], rows)


def large(bench: Bench) -> None:
    """35,824 HCD spectra without MS1 against human and yeast, with no index cached"""
    bench.compile()
    spectra = bench.plain("large.mgf", DATA / "labelled/train/hcd_pxd028735.mgf.gz")
    work = (spectra, "--fasta", bench.plain("both.fasta", HUMAN, YEAST))
    rows: list[list[object]] = [["SpectraView, 2 threads", *bench.ours(*work, index=False)[:2], ""]]
    on_two = bench.table.read_bytes()
    took = bench.ours(*work, "--threads", 1, index=False)
    same = "yes" if bench.table.read_bytes() == on_two else "NO"
    rows.append(["SpectraView, 1 thread", *took[:2], same])
    rows += [["Sage, 2 threads", *bench.peer(e, *work)[:2], ""] for e in bench.peers("sage")]
    print_table(["engine", "seconds", "MB", "same table as on 2 threads"], rows)


SECTIONS = {
    "human": human, "trap": trap, "mixtures": mixtures, "filter": filters, "click": click,
    "large": large,
}  # fmt: skip


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help="default: all")
    parser.add_argument("--no-peers", action="store_true")
    args = parser.parse_args()
    if unknown := set(args.sections) - set(SECTIONS):
        parser.error(f"'{min(unknown)}' is not one of {', '.join(SECTIONS)}")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.environ["SPECTRAVIEW_HOME"] = str(Path(folder, "home"))
        for name in args.sections or SECTIONS:
            print(f"{SECTIONS[name].__doc__}:\n")
            SECTIONS[name](Bench(Path(folder), not args.no_peers))


if __name__ == "__main__":
    main()
