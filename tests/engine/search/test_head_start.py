import subprocess

from spectraview.engine.search import claims, evidence, head_start, ions
from spectraview.engine.search.spectrum import search_spectrum


def test_the_helper_compiles_the_very_kernels_that_a_search_uses(database, simulated):
    search_spectrum(simulated("GLILVGGYGTR+GPPGVFEFEK"), database)
    head_start.compile_scoring()
    assert [len(k.signatures) for k in (ions._match, evidence._weigh, claims.claim)] == [1, 1, 1]


def test_no_process_is_started_once_the_kernels_are_on_disk(monkeypatch):
    head_start.compile_scoring()
    started = []
    monkeypatch.setattr(subprocess, "Popen", lambda *command, **_: started.append(command))
    with head_start.compiling_ahead():
        assert not started
