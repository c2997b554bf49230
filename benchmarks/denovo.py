"""De novo accuracy and speed: `python -m benchmarks.denovo [single] [pairs] [strategies] [speed]`.

All parts together take about six minutes of one core.
Answers come from the command line with its defaults, and are graded by code that shares nothing
with the product. The two halves of the pooled pair search are called from Python.
"""

from __future__ import annotations

import csv
import gzip
import re
import runpy
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from benchmarks.common import (
    DATA,
    PEER_PYTHON,
    SPECTRAVIEW,
    TOOLS,
    grade,
    measure,
    milliseconds,
    print_table,
)
from spectraview.engine.denovo.sequencer import sequence, warm_up
from spectraview.formats.results_table import write_results
from spectraview.formats.runs import open_run
from spectraview.model.match import as_matches
from spectraview.model.query import Query
from spectraview.model.settings import EngineSettings
from spectraview.peaks.query import prepare

DEV = DATA / "labelled/dev"
SETTINGS = EngineSettings()
# Boosted trees that score each cleavage site alone, and for pairs one peptide after the other.
BASELINE = {"hcd": "0.31 / 0.73", "cid": "0.06 / 0.39"}
PAIR_BASELINE = {("hcd", 1.0): "0.27 / 0.49", ("cid", 1.0): "0.02 / 0.21"}
MERGE = {"hcd": 0.005, "cid": 0.3}
MIXTURES = [(kind, alpha) for kind in MERGE for alpha in (1.0, 0.8, 0.6)]


def single(folder: Path) -> None:
    accuracy, calibration = [], []
    for kind, options in (
        ("hcd", []), ("cid", []), ("tof", []), ("phospho", ["--var-mod", "Phospho@STY"]),
    ):  # fmt: skip
        spectra, table = DEV / f"{kind}.mgf", folder / f"{kind}.tsv"
        measure(*SPECTRAVIEW, "denovo", spectra, *options, "-o", table)
        got = grade("single", spectra, table)
        recalls = f"{got['peptide_recall']:.3f} / {got['residue_recall']:.3f}"
        accuracy.append((kind, got["spectra"], BASELINE.get(kind, ""), recalls))
        calibration.append((kind, *right_by_confidence(spectra, table)))
    print_table(("set", "spectra", "site baseline", "peptide / residue recall"), accuracy)
    bands = ("confidence 0.45-0.55", "0.65-0.75", "0.85-0.95", "over 0.95")
    print_table(("share of residues right (count)", *bands), calibration)


def right_by_confidence(spectra: Path, table: Path) -> list[str]:
    grader = runpy.run_path(str(TOOLS / "grade.py"))
    labels, chances, right = grader["read_labels"](str(spectra)), [], []
    with table.open(newline="", encoding="utf-8") as lines:
        for row in csv.DictReader(lines, delimiter="\t"):
            if row["rank"] == "1":
                chances += map(float, row["confidence"].split())
                right += grader["right_residues"](row["peptide"], labels[int(row["index"])][0])
    bands = ((0.45, 0.55), (0.65, 0.75), (0.85, 0.95), (0.951, 1))
    held = [np.array(right)[(np.array(chances) >= a) & (np.array(chances) <= b)] for a, b in bands]
    return [f"{band.mean():.2f} ({len(band)})" if len(band) else "" for band in held]


def mixture_file(folder: Path, kind: str, alpha: float) -> Path:
    path = folder / f"{kind}_{alpha}.mgf"
    if not path.exists():
        options = "--alpha", alpha, "--merge", MERGE[kind]
        mixed = measure(sys.executable, TOOLS / "mix.py", DEV / f"{kind}.mgf", *options)
        path.write_text(mixed.output + "\n")
    return path


def pair_grades(spectra: Path, table: Path) -> str:
    got = grade("pairs", spectra, table)
    return f"{got['both_under_4_wrong']:.3f} / {got['both_run_over_3']:.3f}"


def pairs(folder: Path) -> None:
    rows = []
    for kind, alpha in MIXTURES:
        spectra, table = mixture_file(folder, kind, alpha), folder / "pairs.tsv"
        measure(*SPECTRAVIEW, "denovo", spectra, "--pairs", "-o", table)
        rows.append(
            (kind, alpha, PAIR_BASELINE.get((kind, alpha), ""), pair_grades(spectra, table))
        )
    print_table(("pairs", "alpha", "site baseline", "both under 4 wrong / both a run over 3"), rows)


def queries(path: Path) -> list[Query]:
    with open_run(path) as run:
        return [prepare(run, index, SETTINGS) for index in range(len(run))]


def strategies(folder: Path) -> None:
    def graded(spectra: Path, strategy: str) -> str:
        def rows(query: Query) -> list:
            found = sequence(query, SETTINGS, top=1, pairs=True, strategy=strategy)
            return as_matches(spectra.name, query.spectrum.info, found)

        with ThreadPoolExecutor(2) as pool:
            matches = [row for some in pool.map(rows, queries(spectra)) for row in some]
        write_results(matches, folder / "strategy.tsv")
        return pair_grades(spectra, folder / "strategy.tsv")

    rows = [
        (*mixture, *(graded(mixture_file(folder, *mixture), s) for s in ("joint", "sequential")))
        for mixture in MIXTURES
    ]
    print_table(("pairs", "alpha", "joint alone", "sequential alone"), rows)


def speed(folder: Path) -> None:
    warm_up()
    spectra = DEV / "hcd.mgf"
    count = len(hcd := queries(spectra))
    ours = measure(*SPECTRAVIEW, "denovo", spectra, "--threads", 2, "-o", folder / "speed.tsv")
    rows = [("SpectraView de novo, start-up included", count / ours.seconds, ours.megabytes)]
    rows.append(("Sage search, human, index left out", count / sage_seconds(spectra, folder), ""))
    print_table(("hcd on two threads", "spectra a second", "MB"), rows)
    clicks = [("hcd", False, hcd[::17]), ("cid", False, queries(DEV / "cid.mgf")[::3])]
    clicks += [(kind, True, queries(mixture_file(folder, kind, 1.0))[:40]) for kind in MERGE]
    rows = [
        (
            kind + " pair" * both,
            *milliseconds(lambda q, p=both: sequence(q, SETTINGS, pairs=p), some),
        )
        for kind, both, some in clicks
    ]
    print_table(("one spectrum, best five", "median ms", "95th percentile"), rows)


def sage_seconds(spectra: Path, folder: Path) -> float:
    fasta = folder / "human.fasta"
    fasta.write_bytes(gzip.decompress((DATA / "fasta/human.fasta.gz").read_bytes()))
    command = PEER_PYTHON, TOOLS / "peers.py", "sage", spectra, "--fasta", fasta
    done = subprocess.run([*command, "-o", folder / "sage.tsv"], capture_output=True, text=True)
    if not (found := re.search(r"read and search ([\d.]+) s", done.stderr)):
        sys.exit(f"Sage failed:\n{done.stderr}")
    return float(found[1])


def main() -> None:
    parts = {part.__name__: part for part in (single, pairs, strategies, speed)}
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[1:] or parts:
            parts[name](Path(folder))


if __name__ == "__main__":
    main()
