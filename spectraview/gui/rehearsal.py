"""Run every engine once on the example, which leaves their machine code in numba's cache."""

from __future__ import annotations

import os
import sys
from contextlib import suppress

from spectraview.engine.classic import METHODS
from spectraview.engine.denovo import sequencer
from spectraview.engine.search.database import open_database
from spectraview.engine.search.spectrum import search_spectrum
from spectraview.formats.example import example_files
from spectraview.formats.runs import open_run
from spectraview.gui.state.warmup import note_prepared
from spectraview.model.settings import EngineSettings
from spectraview.peaks.query import prepare

_BELOW_NORMAL_PRIORITY_CLASS = 0x4000


def prepare_engine() -> None:
    _give_way()
    spectra, fasta = example_files()
    settings = EngineSettings()
    with open_run(spectra) as run:
        query = prepare(run, next(info.index for info in run.infos if info.ms_level == 2), settings)
    search_spectrum(query, open_database([fasta], settings))
    print("The search is ready.", flush=True)  # the window waits for this first line
    sequencer.warm_up()
    METHODS["sandwich"](query, settings)
    note_prepared()
    print("De novo sequencing is ready.")


def _give_way() -> None:
    """The window comes first."""
    if sys.platform == "win32":
        import ctypes

        this_process = ctypes.c_void_p(-1)
        ctypes.windll.kernel32.SetPriorityClass(this_process, _BELOW_NORMAL_PRIORITY_CLASS)
    else:
        with suppress(OSError):
            os.nice(5)
