import pytest

from spectraview.formats.runs import open_run
from spectraview.review.review import Review
from tests.review.making import write_run


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("SPECTRAVIEW_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture
def review():
    with Review() as new:
        yield new


@pytest.fixture
def run(tmp_path):
    with open_run(write_run(tmp_path / "project" / "run.mgf")) as opened:
        yield opened
