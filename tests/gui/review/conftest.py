import pytest
from PySide6.QtWidgets import QFileDialog

from tests.review.making import write_run, write_table


@pytest.fixture
def files(tmp_path):
    """A simulated run of four spectra, the third a pair, and its five identifications."""
    folder = tmp_path / "project"
    return write_run(folder / "run.mgf"), write_table(folder / "ids.tsv")


@pytest.fixture
def reviewer(user, files):
    user.focus()
    user.open(*files)
    return user


@pytest.fixture
def save(monkeypatch):
    """Press a key that asks for a file name, and answer with `path`."""

    def press(user, key, path):
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
        user.press(key)

    return press
