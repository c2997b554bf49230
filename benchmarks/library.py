"""Library search beside the FASTA search on a BSA run, and whether its error rate holds.

python -m benchmarks.library [--denovo]
"""

from __future__ import annotations

import argparse
import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from benchmarks.common import DATA, print_table
from spectraview.engine.library import confidence as library_confidence
from spectraview.engine.library import run as library_run
from spectraview.engine.library.library import Library, open_library
from spectraview.engine.search.confidence import assign_confidence
from spectraview.engine.search.database import open_database
from spectraview.engine.search.run import search_run
from spectraview.formats.fasta import read_fasta
from spectraview.formats.libraries import read_library
from spectraview.formats.runs import open_run
from spectraview.model.match import Match
from spectraview.model.run import Run
from spectraview.model.settings import EngineSettings

LIBRARY = DATA / "special/bsa_library.msp.gz"
FASTA = DATA / "fasta/ecoli.fasta"
RATES = (0.01, 0.05)


def by_library(run: Run, library: Library, filter: str = "fragments") -> list[Match]:
    result = library_run.search_run(run, library, filter=filter)
    return library_confidence.assign_confidence([result]).matches


def by_fasta(run: Run) -> list[Match]:
    return assign_confidence([search_run(run, open_database([FASTA], EngineSettings()))]).matches


def accepted(matches: Sequence[Match], rate: float, protein: str = "") -> list[Match]:
    passing = (m for m in matches if not m.decoy and m.q_value is not None and m.q_value <= rate)
    return [match for match in passing if protein in ";".join(match.proteins)]


def timed(name: str, search: Callable[[], list[Match]]) -> list[object]:
    start = time.process_time()
    matches = search()
    seconds = time.process_time() - start
    strict, loose = (accepted(matches, rate, "ALBU_BOVIN") for rate in RATES)
    peptides = len({match.peptide for match in loose})
    return [name, len(strict), len(loose), peptides, sum(m.slot > 1 for m in loose), seconds]


def with_entrapment() -> tuple[Library, float]:
    """BSA and ion-trap spectra of peptides that no protein of the sample holds; their share."""
    present = " ".join(p.sequence for p in read_fasta(FASTA).proteins).replace("I", "L")
    absent = [
        replace(entry, proteins=(("ENTRAP",),))
        for path in sorted(DATA.glob("labelled/train/cid_[mp]*"))
        for entry in read_library(path).entries
        if entry.peptides[0].sequence.replace("I", "L") not in present
    ]
    entries = read_library(LIBRARY).entries + absent
    return Library(entries), len(absent) / len(entries)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--denovo", action="store_true", help="also with this filter: minutes more")
    filters = {"library": "fragments"}
    if parser.parse_args().denovo:
        filters["library, de novo filter"] = "denovo"
    with open_run(DATA / "runs/bsa_cid.mzML") as run:
        rows = [timed("FASTA", lambda: by_fasta(run))]
        for name, chosen in filters.items():
            rows.append(timed(name, lambda f=chosen: by_library(run, open_library([LIBRARY]), f)))
        library, share = with_entrapment()
        matches = by_library(run, library)
    header = ("BSA at q <= 0.01", "at q <= 0.05", "peptides", "second peptides", "CPU s")
    print_table(("bsa_cid against", *header), rows)
    rows = []
    for rate in (*RATES, 0.2):
        targets = [m for m in matches if not m.decoy and m.q_value is not None]
        peptides = {m.peptide: m for m in targets if float(m.extra["peptide_q_value"]) <= rate}
        row: list[object] = [rate]
        for passing in (accepted(matches, rate), list(peptides.values())):
            trapped = sum("ENTRAP" in match.proteins for match in passing)
            row += [len(passing), f"{trapped / share / max(len(passing), 1):.1%}"]
        rows.append(row)
    header = ("matches", "estimated false", "peptides", "estimated false")
    print_table((f"q, with {share:.0%} absent peptides", *header), rows)


if __name__ == "__main__":
    main()
