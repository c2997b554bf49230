"""The process that the crash tests kill."""

from itertools import count

from spectraview.review.records import Judgement
from spectraview.review.review import Review
from tests.review.making import fill, match

MATCHES = 40


def judgement_number(n):
    """Long notes spread a change over several pages, so that half of one would show."""
    return Judgement(("accepted", "rejected", "unsure")[n % 3], f"{n} " * 800)


def judge_for_ever(path, first, pipe):
    """Step n judges two matches, and is acknowledged once it has returned."""
    review = Review.open(path) if path else Review()
    if not path:
        fill(review, [match(index=n) for n in range(MATCHES)])
    for n in count(first):
        review.judge(dict.fromkeys(ids_of_step(n), judgement_number(n)), str(n))
        pipe.send(n)


def ids_of_step(n):
    return n % MATCHES + 1, (n + 7) % MATCHES + 1
