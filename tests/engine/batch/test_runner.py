import os
import shutil

import numpy as np
import pytest

from spectraview.chem.proforma import parse_peptide
from spectraview.engine.batch import runner
from spectraview.engine.batch.codec import decode, encode
from spectraview.engine.batch.jobs import DatabaseJob, Found
from spectraview.errors import Cancelled, InputError
from spectraview.formats.example import example_files
from spectraview.model.candidate import Candidate, Hit
from spectraview.model.settings import EngineSettings
from spectraview.paths import cache_dir

JOB = DatabaseJob(settings=EngineSettings(), sources=(example_files()[1],))


def batch(files, job=JOB):
    with runner.run_batch(job, files) as outcome:
        return outcome


@pytest.fixture
def searched(monkeypatch):
    """The names of the runs that get searched. The first time, the third is interrupted."""
    names, find_in = [], runner.find_in

    def spy(path, *rest):
        names.append(path.name[:4])
        if len(names) == 3:
            raise Cancelled
        return find_in(path, *rest)

    monkeypatch.setattr(runner, "find_in", spy)
    return names


def interrupted(runs):
    with pytest.raises(Cancelled):
        batch(runs)


def test_q_values_are_pooled_over_the_runs(runs):
    alone, pooled = (min(m.q_value for m in batch(some).matches) for some in (runs[:1], runs))
    assert pooled == pytest.approx(alone / 4)


def test_a_bad_run_does_not_stop_the_others(runs):
    runs[1].write_text("not spectra")
    outcome = batch(runs)
    assert {match.file[:4] for match in outcome.matches} == {"run0", "run2", "run3"}
    assert [failure.file for failure in outcome.failures] == [str(runs[1])]


def test_an_interrupted_batch_resumes_and_gives_the_same_matches(runs, searched):
    interrupted(runs)
    resumed = batch(runs).matches
    assert searched == ["run0", "run1", "run2", "run2", "run3"]
    assert not list((cache_dir() / "unfinished").iterdir())
    assert resumed == batch(runs).matches


def test_a_changed_run_is_not_resumed(runs, searched):
    interrupted(runs)
    os.utime(runs[0], (1, 1))
    batch(runs)
    assert searched[3:] == ["run0", "run2", "run3"]


def test_other_settings_are_not_resumed(runs, searched):
    interrupted(runs)
    batch(runs, DatabaseJob(settings=EngineSettings(missed_cleavages=1), sources=JOB.sources))
    assert len(searched[3:]) == 4


def test_a_damaged_checkpoint_is_made_again(runs, searched):
    interrupted(runs)
    for path in (cache_dir() / "unfinished").iterdir():
        path.write_bytes(path.read_bytes()[:100])
    batch(runs)
    assert len(searched[3:]) == 4


def test_two_runs_of_one_name_are_refused(runs, tmp_path):
    (tmp_path / "other").mkdir()
    with pytest.raises(InputError, match="same name"):
        batch([runs[0], shutil.copy(runs[0], tmp_path / "other")])


def test_stored_values_come_back_equal():
    hit = Hit(parse_peptide("AM[Oxidation]K/2"), np.float64(1.5), scores={"xcorr": 2.0})
    value = Found([Candidate((hit,), "search", 1.5)], ("a note",))
    assert decode(encode(value)) == value


@pytest.mark.parametrize("name", ["os:system", "spectraview.engine.batch.codec:import_module"])
def test_reading_a_checkpoint_calls_no_function(name):
    with pytest.raises(ValueError, match="not a stored result"):
        decode(f'{{"is": "{name}", "of": ["json"]}}'.encode())
