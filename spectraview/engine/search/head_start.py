"""On the first search after installation, let a second process compile half of the kernels.

Numba compiles one function at a time in a process, and that takes longer than indexing a
proteome. Whatever the second process has not saved in time is compiled here as usual.
"""

from __future__ import annotations

import gc
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from spectraview.chem.peptide import Peptide
from spectraview.chem.tolerance import Tolerance
from spectraview.engine.fragmentation.context import pack
from spectraview.engine.search.claims import are_copies, claim
from spectraview.engine.search.evidence import Remainder, weigh
from spectraview.engine.search.ions import Ladders, match
from spectraview.engine.search.likelihood import instrument_for
from spectraview.engine.search.peaklist import flatten
from spectraview.model.query import Query
from spectraview.model.spectrum import Spectrum, SpectrumInfo


@contextmanager
def compiling_ahead() -> Iterator[None]:
    """Wrap the opening of a database and the search. Does nothing if the kernels are on disk."""
    helper = None
    if (os.cpu_count() or 1) > 1 and not getattr(sys, "frozen", False) and not _on_disk(claim):
        with suppress(OSError):
            nowhere = subprocess.DEVNULL
            command = [sys.executable, "-m", __name__]
            home = Path(__file__).parents[3]  # so that it finds this very package
            helper = subprocess.Popen(command, cwd=home, stdout=nowhere, stderr=nowhere)
    try:
        yield
    finally:
        if helper:
            helper.terminate()
            helper.wait()


def _on_disk(kernel: Any) -> bool:
    if not hasattr(kernel, "stats"):  # numba is switched off
        return True
    source = Path(kernel.py_func.__code__.co_filename)
    saved = Path(kernel.stats.cache_path).glob(f"{source.stem}.{kernel.__name__}-*.nbi")
    return any(index.stat().st_mtime >= source.stat().st_mtime for index in saved)


def compile_scoring() -> None:
    """Score one made-up peptide, calling the kernels in the order in which a search does."""
    peptide, tolerance = Peptide("PEPTIDEK", charge=2), Tolerance(0.5, "da")
    spectrum = Spectrum(SpectrumInfo(), np.array([147.1, 227.1]), np.ones(2))
    peaks, instrument = flatten([Query(spectrum, tolerance, ())], 0), instrument_for(tolerance, "")
    codes, _, offsets, charges = pack([peptide])
    masses, first = np.array(peptide.residue_masses()), np.zeros(1, np.int64)
    ladders = Ladders(offsets, codes, masses, np.cumsum(masses))
    ions = match(ladders, charges, first, peaks, instrument)
    left = Remainder(peaks.spent, np.ones(2), np.ones(1), np.zeros((2, 2)))
    weigh(ions, first, first, peaks, left, instrument, 0.25)
    chosen = np.column_stack([first, first, charges])
    claim(ladders, ions, chosen, peaks, instrument.channels, False, left.taken, left.vectors[0])
    are_copies(ladders, first, first)


if __name__ == "__main__":
    gc.disable()
    compile_scoring()
