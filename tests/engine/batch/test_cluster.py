import os
import signal
import socket
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from spectraview.cli.main import main
from spectraview.formats.example import example_files

distributed = pytest.importorskip("distributed")


def search(runs, output, *more):
    words = ["search", *runs, "--fasta", example_files()[1], "-o", output, *more]
    return main(list(map(str, words)))


def test_a_cluster_that_loses_a_worker_gives_the_local_table(runs, tmp_path):
    assert search(runs, tmp_path / "local.tsv") == 0
    with (
        distributed.LocalCluster(
            2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        distributed.Client(cluster) as client,
        ThreadPoolExecutor(1) as background,
    ):
        pids = client.run(os.getpid)
        address = cluster.scheduler_address
        status = background.submit(search, runs, tmp_path / "cluster.tsv", "--scheduler", address)
        while not (busy := [worker for worker, tasks in client.processing().items() if tasks]):
            assert not status.done()
            time.sleep(0.01)
        os.kill(pids[busy[0]], getattr(signal, "SIGKILL", signal.SIGTERM))
        assert status.result() == 0
    assert (tmp_path / "cluster.tsv").read_text() == (tmp_path / "local.tsv").read_text()


def test_a_scheduler_that_does_not_answer_is_named(runs, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("spectraview.engine.batch.cluster._CONNECT_SECONDS", 0.3)
    with socket.socket() as ours:  # bound and not listening, so that nothing else is reached
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        assert search(runs, tmp_path / "out.tsv", "--scheduler", address) == 2
    assert f"{address}: no Dask scheduler answers" in capsys.readouterr().err
    assert not (tmp_path / "out.tsv").exists()
