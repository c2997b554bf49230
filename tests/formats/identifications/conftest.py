import pytest

from spectraview.formats.identifications import read_matches


@pytest.fixture
def read(tmp_path):
    """Read text or bytes as a file whose name says nothing of its format."""

    def read(content):
        path = tmp_path / "ids.dat"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_matches(path)

    return read
