import gzip
import os

import pytest

from spectraview.errors import InputError
from spectraview.formats.runs import open_run
from spectraview.formats.spectra import listing_cache
from spectraview.formats.spectra.mgf import MgfReader
from tests.spectrum_files import INTENSITY, MGF, MZ, peaks, saved

VARIED = "".join(
    MGF.replace("=a", f"=é scan={n}\nSEQ={'A' * n}\nRTINSECONDS={n / 7 if n % 2 else ''}").replace(
        "=2+", f"=1,{n},50\nPEPMASS=5{n}"
    )
    for n in range(40)
)


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("SPECTRAVIEW_HOME", str(tmp_path / "home"))
    monkeypatch.setattr(listing_cache, "LEAST_FILE_BYTES", 0)
    return tmp_path / "home" / "cache" / "listings"


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_second_opening_describes_nothing_and_loses_nothing(cache, tmp_path, monkeypatch, pack):
    path = saved(tmp_path, pack((VARIED + MGF.replace("=464", "=x") + MGF[:20]).encode()))
    first = open_run(path)
    monkeypatch.setattr(MgfReader, "describe", None)
    second = open_run(path)
    assert second.infos == first.infos
    assert list(map(str, second.problems)) == list(map(str, first.problems)) != []
    assert peaks(second[39]) == (MZ, INTENSITY)
    with pytest.raises(InputError, match="PEPMASS"):
        second[40]


def test_a_real_listing_survives_the_cache(cache, data):
    path = data / "formats" / "mzml" / "ms3_tmt11.mzML"
    assert open_run(path).infos == open_run(path).infos
    assert len(list(cache.iterdir())) == 1


@pytest.mark.parametrize(
    "damage",
    [lambda raw: b"", lambda raw: raw[:-30], lambda raw: raw.replace(b"scan=7", b"scan=8")],
)
def test_a_damaged_cache_is_rebuilt(cache, tmp_path, damage):
    path = saved(tmp_path, VARIED)
    infos = open_run(path).infos
    (entry,) = cache.iterdir()
    good = entry.read_bytes()
    entry.write_bytes(damage(good))
    assert open_run(path).infos == infos
    assert entry.read_bytes() == good


def test_a_changed_run_is_listed_again(cache, tmp_path):
    open_run(saved(tmp_path, MGF))
    path = saved(tmp_path, MGF.replace("=a", "=b"))
    os.utime(path, (1, 1))
    assert open_run(path).infos[0].title == "b"


def test_the_cache_stays_within_its_size(cache, tmp_path, monkeypatch):
    monkeypatch.setattr(listing_cache, "MOST_CACHE_BYTES", 3000)
    for number in range(8):
        open_run(saved(tmp_path, MGF, f"{number}.mgf"))
    assert 0 < sum(entry.stat().st_size for entry in cache.iterdir()) <= 3000


def test_a_cache_that_cannot_be_written_does_no_harm(cache, tmp_path):
    (tmp_path / "home").write_text("a file where the folder should be")
    assert len(open_run(saved(tmp_path, MGF))) == 1
