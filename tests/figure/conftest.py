import pytest

from spectraview.annotation.matching import annotate
from spectraview.chem.proforma import parse_peptides
from spectraview.figure.content import Figure
from spectraview.figure.matches import figure_for
from spectraview.formats.runs import open_run


@pytest.fixture(scope="session")
def scan_193(data):
    """A real spectrum of two peptides."""
    with open_run(data / "runs/human/hek293_a.mzML") as run:
        return figure_for(run, run.scan(193), parse_peptides("KADVEEEFLALR/3+KISLEDIQAFEK/3"))


@pytest.fixture(scope="session")
def real_figures(data):
    """200 real spectra, from Orbitrap, ion-trap and time-of-flight instruments."""
    figures = []
    for name, count in (("hcd", 100), ("cid", 45), ("tof", 36), ("phospho", 19)):
        with open_run(data / f"labelled/dev/{name}.mgf") as run:
            for info in run.infos[:: len(run) // count][:count]:
                figures.append(Figure(annotate(run[info.index], parse_peptides(info.sequences[0]))))
    return figures
