"""The labelled spectra that models learn from, and their split by peptide."""

from __future__ import annotations

import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from spectraview.chem.peptide import Peptide
from spectraview.chem.proforma import parse_peptide
from spectraview.formats.runs import open_run
from spectraview.model.spectrum import Spectrum

TRAIN = Path(__file__).resolve().parents[2] / "shared/data/labelled/train"


class Labelled(NamedTuple):
    source: str  # the file's name, such as hcd_massivekb
    spectrum: Spectrum
    peptide: Peptide  # with its charge


def read_labelled(pattern: str, folder: Path = TRAIN) -> Iterator[Labelled]:
    """Every spectrum of the files that match, as in `read_labelled("cid_*")`."""
    for path in sorted(folder.glob(pattern)):
        with open_run(path) as run:
            for spectrum in run:
                info = spectrum.info
                peptide = parse_peptide(info.sequences[0]).with_charge(info.precursor.charge)
                yield Labelled(path.name.split(".")[0], spectrum, peptide)


def held_out(peptide: Peptide) -> bool:
    """One peptide in twenty is for validation, in all its charges and modified forms."""
    return zlib.crc32(peptide.sequence.replace("I", "L").encode()) % 20 == 0
