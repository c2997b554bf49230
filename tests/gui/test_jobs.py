import gc
import threading

import pytest

from spectraview.errors import Cancelled, InputError
from spectraview.gui.jobs import Jobs
from spectraview.gui.state.messages import Messages


@pytest.fixture
def said():
    return []


@pytest.fixture
def jobs(qapp, said):
    messages = Messages()
    messages.posted.connect(said.append)
    jobs = Jobs(messages)
    yield jobs
    assert jobs.shut_down(30)


def until_cancelled(progress):
    while True:
        progress.update(0.5, "half")
        threading.Event().wait(0.001)


def test_work_is_done_elsewhere_and_answered_on_the_gui_thread(jobs, qtbot):
    seen = []
    jobs.worker("w").submit(
        lambda _: (threading.current_thread(), gc.isenabled()),
        lambda answer: seen.extend([*answer, threading.current_thread()]),
    )
    qtbot.waitUntil(lambda: bool(seen))
    assert seen[0] is not threading.main_thread()
    assert seen[1:] == [False, threading.main_thread()]


def test_a_new_request_cancels_the_last_and_drops_its_late_answer(jobs, qtbot):
    worker, answers, started, go = jobs.worker("w"), [], threading.Event(), threading.Event()
    first = worker.submit(lambda _: started.set() or go.wait(), answers.append)
    started.wait()
    worker.submit(lambda _: "new", answers.append)
    go.set()
    qtbot.waitUntil(lambda: not worker.busy)
    assert first.progress.cancelled
    assert answers == ["new"]


def test_appended_requests_are_answered_in_order(jobs, qtbot):
    worker, answers = jobs.worker("w"), []
    for n in range(20):
        worker.append(lambda _, n=n: n, answers.append)
    qtbot.waitUntil(lambda: not worker.busy)
    assert answers == list(range(20))


@pytest.mark.parametrize(
    ("error", "level"),
    [(InputError("bad", "a.mgf"), "error"), (OSError(2, "gone"), "error"), (KeyError(1), "bug")],
)
def test_an_error_comes_back_as_a_message(jobs, said, qtbot, error, level):
    def fail(_):
        raise error

    jobs.worker("w").submit(fail, said.append)
    qtbot.waitUntil(lambda: bool(said))
    assert [message.level for message in said] == [level]


def test_the_user_can_cancel_a_job_that_reports_progress(jobs, qtbot):
    failures = []
    job = jobs.worker("w").submit(until_cancelled, failures.append, "Long", failures.append)
    qtbot.waitUntil(lambda: job.stage == "half")
    jobs.cancel(job)
    assert [type(failure) for failure in failures] == [Cancelled]
    assert not jobs.pending


def test_quitting_does_not_wait_for_work_that_cannot_be_stopped(jobs):
    started, go = threading.Event(), threading.Event()
    jobs.worker("w").submit(lambda _: started.set() or go.wait(), print)
    started.wait()
    assert not jobs.shut_down(patience=0.01)
    go.set()
