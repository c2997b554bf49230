import multiprocessing
import random
import time
from contextlib import contextmanager, suppress

import pytest

from spectraview.review.records import ReadOnlyError
from spectraview.review.recovery import leftovers
from spectraview.review.review import Review
from tests.review import writer
from tests.review.making import fill, match


@contextmanager
def writing(path, first=0, method="forkserver"):
    """A process that has judged at least once. The list gets all it acknowledged before dying."""
    if method not in multiprocessing.get_all_start_methods():
        method = "spawn"
    context = multiprocessing.get_context(method)
    context.set_forkserver_preload(["pytest", "tests.review.writer"])
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=writer.judge_for_ever, args=(path, first, theirs))
    process.start()
    theirs.close()
    try:
        acknowledged = [ours.recv()]
        yield acknowledged
    finally:
        process.kill()
        process.join()
    with ours, suppress(EOFError, OSError):
        while True:
            acknowledged.append(ours.recv())


@pytest.fixture
def path(review, tmp_path):
    fill(review, [match(index=n) for n in range(writer.MATCHES)])
    review.save_as(tmp_path / "a.svreview")
    review.close()
    return tmp_path / "a.svreview"


def test_no_acknowledged_verdict_is_lost_in_100_kills(path):
    chance, expected, done, torn = random.Random(1), {}, 0, 0
    for kill in range(100):
        with writing(path, done) as acknowledged:
            time.sleep(chance.uniform(0, 0.01))
        torn += path.with_name(f"{path.name}-journal").exists()
        with Review.open(path, read_only=kill % 2 == 1) as review:
            last = int(review.upcoming())
            assert last - acknowledged[-1] in (0, 1)  # the step under way is whole or absent
            for n in range(done, last + 1):
                expected.update(dict.fromkeys(writer.ids_of_step(n), writer.judgement_number(n)))
            assert {id: review.judgement(id) for id in expected} == expected
            done = last + 1
    assert torn, "no kill fell inside a commit, so recovery was not tried"


def test_another_process_keeps_writers_out_but_not_readers(path):
    with writing(path):
        with pytest.raises(ReadOnlyError, match="open in another window"):
            Review.open(path)
        with Review.open(path, read_only=True) as reader:
            assert reader.judgement(1).verdict
    Review.open(path).close()


def test_an_unnamed_review_is_offered_after_a_crash_and_not_before():
    with writing(None, method="spawn"):
        assert leftovers() == []
    (found,) = leftovers()
    with Review.open(found.path) as review:
        assert found.crashed and not review.named
        assert found.judged == len(review.entries) - review.select().counts()[""] >= 2
