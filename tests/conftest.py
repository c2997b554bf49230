import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def data():
    """The folder of real spectra and proteomes."""
    if not DATA.is_dir():
        pytest.skip("needs the real data in ../shared/data")
    return DATA


@pytest.fixture(scope="session", autouse=True)
def _own_home(tmp_path_factory):
    """Keep caches, settings and unnamed reviews out of the real user's folders."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPECTRAVIEW_HOME", str(tmp_path_factory.mktemp("home")))
        yield


def pytest_make_parametrize_id(val, argname):
    """Bytes make unreadable test names, and gzip's time stamp makes them differ between workers."""
    return argname if isinstance(val, bytes) else None
