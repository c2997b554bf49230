"""A small made-up proteome, and spectra simulated from predicted intensities."""

import random
from pathlib import Path

import numpy as np
import pytest

from spectraview.chem.proforma import parse_peptides
from spectraview.chem.tolerance import Tolerance
from spectraview.engine.fragmentation.intensities import model_for, predict_peaks
from spectraview.engine.search.database import open_database
from spectraview.model.query import Query
from spectraview.model.settings import EngineSettings
from spectraview.model.spectrum import Precursor, Spectrum, SpectrumInfo

KNOWN = (
    "GLILVGGYGTR", "GPPGVFEFEK", "GLILVGGFGTR", "YSDFEKPR", "GAIAAAHYIR", "FHLGNLGVR",
    "KFPVFYGR", "VETNFDAYR", "AMDEFMGLYTEK", "LSAETPYSGDVK",
)  # fmt: skip


@pytest.fixture(scope="session")
def fasta(tmp_path_factory):
    rng = random.Random(1)
    filler = ("".join(rng.choices("AADEEFGGHIKLLMNPQRSSTVWYC", k=400)) for _ in range(300))
    entries = [f">known{n} made up\nMAK{peptide}AAK\n" for n, peptide in enumerate(KNOWN)]
    entries += [f">filler{n}\n{sequence}\n" for n, sequence in enumerate(filler)]
    path = tmp_path_factory.mktemp("fasta") / "simulated.fasta"
    path.write_text("".join(entries))
    return path


@pytest.fixture(scope="session")
def database(fasta):
    return open_database([fasta])


@pytest.fixture
def index_of(tmp_path):
    """Open a database of the text given, under changed settings."""

    def opened(text, **settings):
        path = Path(tmp_path, "proteins.fasta")
        path.write_text(text)
        return open_database([path], EngineSettings(**settings))

    return opened


@pytest.fixture(scope="session")
def simulated():
    """A query for peptides joined by +, with noise peaks. Each `stated` one is a precursor."""

    def query(proforma, amounts=(1, 0.5, 0.3), tolerance=Tolerance(20), stated=None, seed=0):
        rng = np.random.default_rng(seed)
        peptides = [p.with_charge(p.charge or 2) for p in parse_peptides(proforma)]
        peaks = dict(zip(rng.uniform(150, 1100, 40), rng.uniform(1e-3, 3e-3, 40), strict=True))
        for peptide, amount in zip(peptides, amounts, strict=False):
            for mz, share in zip(*predict_peaks(peptide, model_for(tolerance)), strict=True):
                if share * amount > 1e-3:
                    peaks[round(mz, 4)] = peaks.get(round(mz, 4), 0) + share * amount
        mz, intensity = np.array(sorted(peaks.items())).T.copy()
        precursors = tuple(Precursor(p.mz, p.charge) for p in peptides[:stated])
        info = SpectrumInfo(precursors=precursors, profile=False)
        return Query(Spectrum(info, mz, intensity), tolerance, precursors)

    return query
