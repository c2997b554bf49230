"""An MGF file with SEQ lines as a library, such as one of accepted spectra."""

from __future__ import annotations

from itertools import groupby
from pathlib import Path

from spectraview.chem.proforma import parse_peptides
from spectraview.errors import InputError
from spectraview.formats.identifications.sequences import matches_in_run
from spectraview.formats.libraries.entries import LibraryEntry, LibraryFile
from spectraview.formats.runs import open_run
from spectraview.progress import Progress


def read_labelled_mgf(path: Path, found: LibraryFile, progress: Progress) -> None:
    with open_run(path, progress.part(0, 0.4)) as run:
        for index, group in groupby(
            matches_in_run(run).matches, key=lambda match: match.index or 0
        ):
            progress.update(0.4 + 0.6 * index / len(run), f"Reading {path.name}")
            matches = list(group)
            try:
                if fault := next((m.problem for m in matches if m.problem), ""):
                    raise InputError(fault)
                if not all(match.charge for match in matches):
                    raise InputError("it has no charge")
                peptides = [
                    p.with_charge(m.charge) for m in matches for p in parse_peptides(m.peptide)
                ]
                found.entries.append(LibraryEntry(run[index], tuple(peptides), source=run.name))
            except InputError as error:
                cause = f"{matches[0].peptide[:40]} is left out: {error.cause}"
                found.problems.append(InputError(cause, path, run.infos[index].label))
