"""The textbook methods: sequencers beside the default, shift recovery, and XCorr against Comet.

python -m benchmarks.methods [sequencers] [shifts] [xcorr] [fingerprint] [--every N]
"""

from __future__ import annotations

import argparse
import csv
import re
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.common import DATA, grade, print_table
from spectraview.chem.proforma import parse_peptide, with_fixed
from spectraview.chem.tolerance import Tolerance
from spectraview.engine.classic import METHODS
from spectraview.engine.fingerprint import ranking
from spectraview.engine.fingerprint.masses import list_spectrum, peptide_masses
from spectraview.engine.inspection.shifts import explain_shift
from spectraview.engine.scores.sequest import Sp, XCorr
from spectraview.engine.search.proteins import Proteins
from spectraview.formats.fasta import read_fasta
from spectraview.formats.masslist import read_masses
from spectraview.formats.results_table import write_results
from spectraview.formats.runs import open_run
from spectraview.model.match import as_matches
from spectraview.model.settings import EngineSettings
from spectraview.model.spectrum import Spectrum
from spectraview.peaks.query import prepare

SETTINGS = EngineSettings()
_SHIFTED = (("phospho", 79.9663), ("hcd", 15.9949))
_SHIFTED_LISTS = 60


def timed(work: Callable[[], object], times: list[float]):
    start = time.process_time()
    result = work()
    times.append((time.process_time() - start) * 1000)
    return result


def sequencers(folder: Path, every: int) -> None:
    from spectraview.engine.denovo.sequencer import sequence

    sample, table, rows = folder / "hcd.mgf", folder / "found.tsv", []
    blocks = re.findall(
        r"BEGIN IONS.*?END IONS\n", (DATA / "labelled/dev/hcd.mgf").read_text(), re.S
    )
    sample.write_text("".join(blocks[::every]))
    with open_run(sample) as run:
        queries = [prepare(run, index) for index in range(len(run))]
    for name, method in {"default": sequence, **METHODS}.items():
        method(queries[0], SETTINGS)  # loads or compiles its kernels
        matches, times = [], []
        for query in queries:
            found = timed(partial(method, query, SETTINGS, top=1), times)
            matches += as_matches(sample.name, query.spectrum.info, found)
        write_results(matches, table)
        graded = grade("single", sample, table)
        recall = graded["peptide_recall"], graded["residue_recall"]
        rows.append((name, len(queries), *recall, statistics.median(times), max(times)))
    header = "sequencer", "spectra", "peptide recall", "residue recall", "median ms", "slowest ms"
    print_table(header, rows)


def shifts() -> None:
    """One modification is taken off each label. The site counts only with the right mass."""
    rows = []
    for name, mass in _SHIFTED:
        cases = list(_without(name, mass))
        for most in (1, 2):
            right_mass, right_site, times = 0, 0, []
            for query, peptide, site in cases:
                found = timed(partial(explain_shift, query, peptide, shifts=most), times).proposals
                if (
                    found
                    and len(found[0].shifts) == 1
                    and abs(found[0].peptide.mass - peptide.mass - mass) < 0.02
                ):
                    right_mass += 1
                    right_site += found[0].shifts[0].residue == site - 1
            shares = right_mass / len(cases), right_site / len(cases)
            rows.append((f"dev/{name}, {mass:+}", len(cases), most, *shares, max(times)))
    print_table(
        ("taken off", "spectra", "shifts allowed", "right mass", "right site", "slowest ms"), rows
    )


def _without(name: str, mass: float) -> Iterator[tuple]:
    with open_run(DATA / f"labelled/dev/{name}.mgf") as run:
        for info in run.infos:
            label = parse_peptide(info.sequences[0])
            if placed := next((one for one in label.mods if abs(one[1].mass - mass) < 0.01), None):
                bare = replace(label, mods=tuple(one for one in label.mods if one is not placed))
                yield prepare(run, info.index), bare, placed[0]


def xcorr(folder: Path) -> None:
    """Our scores for each of the five peptides that Comet lists for a spectrum."""
    with open_run(DATA / "runs/bsa_cid.mzML") as run:
        spectra = {
            i.index + 1: run[i.index] for i in run.infos if i.precursor and i.precursor.charge
        }
    tolerance, pairs = Tolerance(0.5, "da"), {"XCorr": [], "Sp": []}
    for hit in _comet(folder, spectra):
        peptide = parse_peptide(hit["modified_peptide"][2:-2].replace("[", "[+"))
        peptide = with_fixed(peptide, SETTINGS.fixed_mods[0]).with_charge(int(hit["charge"]))
        spectrum = spectra[int(hit["scan"])]
        pairs["XCorr"].append((XCorr(spectrum, tolerance)(peptide), float(hit["xcorr"])))
        pairs["Sp"].append((Sp(spectrum, tolerance)(peptide), float(hit["sp_score"])))
    rows = []
    for name, values in pairs.items():
        ranks = np.argsort(np.argsort(values, axis=0), axis=0)
        rows.append((name, len(values), f"{np.corrcoef(ranks.T)[0, 1]:.4f}"))
    print_table(("score on bsa_cid", "matches", "rank correlation with Comet"), rows)


def _comet(folder: Path, spectra: dict[int, Spectrum]) -> list[dict[str, str]]:
    with (folder / "bsa.mgf").open("w") as stream:
        for scan, one in spectra.items():
            ion = one.info.precursor
            stream.write(f"BEGIN IONS\nSCANS={scan}\nPEPMASS={ion.mz}\nCHARGE={ion.charge}+\n")
            stream.writelines(
                f"{mz} {height}\n" for mz, height in zip(one.mz, one.intensity, strict=True)
            )
            stream.write("END IONS\n")
    subprocess.run(["comet-ms", "-p"], cwd=folder, capture_output=True)
    text = (folder / "comet.params.new").read_text()
    changed = {"database_name": DATA / "fasta/ecoli.fasta", "output_txtfile": 1, "num_threads": 1}
    for key, value in changed.items():
        text = re.sub(rf"(?m)^{key} = .*$", f"{key} = {value}", text)
    (folder / "comet.params").write_text(text)
    subprocess.run(["comet-ms", "bsa.mgf"], cwd=folder, capture_output=True, check=True)
    return list(csv.DictReader((folder / "bsa.txt").read_text().splitlines()[1:], delimiter="\t"))


def fingerprint() -> None:
    """A list moved by whole daltons has no protein, so any significant hit for it is wrong."""
    masses = peptide_masses(list_spectrum(read_masses(DATA / "special/bsa_fingerprint.mgf")))
    proteins = Proteins.of(read_fasta(DATA / "fasta/ecoli.fasta").proteins)
    settings, times = ranking.with_defaults(SETTINGS), []
    true = timed(partial(ranking.rank_proteins, masses, proteins, settings), times)
    wrong = 0
    for step in range(_SHIFTED_LISTS):
        moved = masses._replace(neutral=masses.neutral + (step + 2) * 1.0005)
        wrong += (
            ranking.rank_proteins(moved, proteins, settings, top=1).hits[0].score > true.threshold
        )
    first, second, *_ = true.hits
    print_table(
        ("fingerprint's first protein", "score", "next score", "threshold", "ms", "false alarms"),
        [
            (
                first.protein.identifier.replace("|", " "),
                first.score,
                second.score,
                true.threshold,
                times[0],
                f"{wrong} of {_SHIFTED_LISTS}",
            )
        ],
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*")
    parser.add_argument("--every", type=int, default=10, help="sequence every Nth spectrum")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        parts = {
            "sequencers": partial(sequencers, Path(folder), args.every),
            "shifts": shifts,
            "xcorr": partial(xcorr, Path(folder)),
            "fingerprint": fingerprint,
        }
        for name in args.parts or parts:
            parts[name]()


if __name__ == "__main__":
    main()
