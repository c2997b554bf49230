"""A fingerprint from files, as the command line and the Python interface ask for it."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from spectraview.engine.fingerprint.masses import Masses, list_spectrum, peptide_masses
from spectraview.engine.search.proteins import Proteins
from spectraview.errors import InputError
from spectraview.formats.fasta import read_fasta
from spectraview.formats.masslist import read_masses
from spectraview.formats.runs import open_run


def read_inputs(
    peaks: Path, scan: int | None, fastas: Iterable[Path]
) -> tuple[Masses, Proteins, list[InputError]]:
    """The masses, the proteins, and the records that had to be left out of either."""
    if scan is None:
        listed = read_masses(peaks)
        spectrum, problems = list_spectrum(listed), list(listed.problems)
    else:
        with open_run(peaks) as run:
            spectrum, problems = run.scan(scan), []
        if spectrum.info.ms_level > 1 and spectrum.info.precursors:
            raise InputError("is not an MS1 spectrum", peaks, spectrum.info.label)
    try:
        masses = peptide_masses(spectrum)
    except InputError as error:
        raise InputError(error.cause, peaks, error.place) from None
    read = [read_fasta(path) for path in dict.fromkeys(fastas)]
    if not read:
        raise InputError("a fingerprint needs a FASTA")
    problems += [problem for fasta in read for problem in fasta.problems]
    return masses, Proteins.of(one for fasta in read for one in fasta.proteins), problems
