import shutil

import pytest

from spectraview.formats.example import example_files


@pytest.fixture
def runs(tmp_path, monkeypatch):
    """Four copies of the simulated run, and a cache of their own."""
    monkeypatch.setenv("SPECTRAVIEW_HOME", str(tmp_path / "home"))
    return [shutil.copy(example_files()[0], tmp_path / f"run{n}.mzML.gz") for n in range(4)]
