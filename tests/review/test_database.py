import os
import sqlite3
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path

import pytest

from spectraview.errors import InputError
from spectraview.review import schema
from spectraview.review.records import Judgement, ReadOnlyError, ReviewError
from spectraview.review.recovery import discard, leftovers
from spectraview.review.review import Review, unnamed_folder
from tests.review.making import accept, fill, match


def saved_review(path):
    with Review() as review:
        fill(review, [match(index=n) for n in range(200)])
        accept(review, 1)
        review.save_as(path)
    return path


@pytest.fixture
def saved(tmp_path):
    (tmp_path / "project").mkdir()
    return saved_review(tmp_path / "project" / "a b#?%41é.svreview")


def alter(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute(statement)


def test_a_closed_review_is_one_file(saved):
    assert list(saved.parent.iterdir()) == [saved]
    assert list(unnamed_folder().iterdir()) == []


def test_a_newer_version_is_refused_untouched(saved):
    alter(saved, "PRAGMA user_version = 99")
    before = saved.read_bytes()
    for read_only in (False, True):
        with pytest.raises(ReviewError, match=r"newer SpectraView \(format 99"):
            Review.open(saved, read_only)
    assert saved.read_bytes() == before
    assert list(saved.parent.iterdir()) == [saved]


@pytest.fixture
def next_format(saved, monkeypatch):
    step = ["ALTER TABLE matches ADD COLUMN mobility REAL"]
    monkeypatch.setattr(schema, "STEPS", [*schema.STEPS, step])
    return step


def test_an_older_file_is_upgraded_for_writing_but_not_for_reading(saved, next_format):
    before = saved.read_bytes()
    with Review.open(saved, read_only=True) as review:
        assert review.judgement(1).verdict == "accepted"
    assert saved.read_bytes() == before
    Review.open(saved).close()
    with closing(sqlite3.connect(saved)) as connection:
        assert schema.version_of(connection) == len(schema.STEPS)
        assert connection.execute("SELECT mobility FROM matches").fetchone() == (None,)


def test_an_upgrade_that_fails_changes_nothing(saved, next_format):
    before = saved.read_bytes()
    next_format.append("DROP TABLE absent")
    with pytest.raises(ReviewError, match="cannot be opened"):
        Review.open(saved)
    assert saved.read_bytes() == before
    assert list(saved.parent.iterdir()) == [saved]


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: path.write_bytes(b""), "not a SpectraView review"),
        (lambda path: path.write_text("scan\tpeptide\n" * 99), "not a SpectraView review"),
        (lambda path: alter(path, "PRAGMA application_id = 7"), "not a SpectraView review"),
        (lambda path: path.write_bytes(path.read_bytes()[:20_000]), "damaged"),
        (lambda path: alter(path, "UPDATE matches SET score = 'high'"), "damaged"),
        (lambda path: alter(path, "DELETE FROM matches WHERE id = 1"), "damaged"),
        (lambda path: alter(path, "DELETE FROM sources"), "damaged"),
        (lambda path: alter(path, "DROP TABLE labels"), "no such table"),
        (Path.unlink, "no such file"),
    ],
)
def test_what_is_not_a_sound_review_gets_a_message(saved, spoil, cause):
    spoil(saved)
    with pytest.raises(ReviewError, match=cause) as refusal:
        Review.open(saved)
    assert saved.name in str(refusal.value)
    assert set(saved.parent.iterdir()) <= {saved}


def test_a_second_window_may_read_and_save_a_copy_but_not_write(saved):
    with Review.open(saved) as first:
        with pytest.raises(ReadOnlyError, match="open in another window"):
            Review.open(saved)
        with Review.open(saved, read_only=True) as second:
            with pytest.raises(ReadOnlyError, match="reading only"):
                accept(second, 2)
            with pytest.raises(ReadOnlyError, match="open in another window"):
                second.save_as(saved)
            second.set_setting("figure", {"dpi": 600})
            second.save_as(saved.with_name("copy.svreview"))
            accept(second, 2)
        with Review.open(second.path) as copy:
            assert (copy.judgement(2).verdict, copy.setting("figure")) == ("accepted", {"dpi": 600})
        accept(first, 3)
    with Review.open(saved) as again:
        assert [again.judgement(id).verdict for id in (1, 2, 3)] == ["accepted", "", "accepted"]


def test_a_full_disk_refuses_the_change_and_keeps_the_rest(saved):
    with Review.open(saved) as review:
        review._database.rows("PRAGMA max_page_count = 1")  # the file can grow no further
        with pytest.raises(ReviewError, match="not saved: the disk is full"):
            accept(review, 2, note="x" * 50_000)
        with pytest.raises(ReviewError, match="the disk is full"):
            fill(review, [match(index=n) for n in range(2000)])
        assert (review.judgement(2), len(review.entries)) == (Judgement(), 200)
        review._database.rows("PRAGMA max_page_count = 100000")
        accept(review, 3)
    with Review.open(saved) as again:
        assert [again.judgement(id).verdict for id in (1, 2, 3)] == ["accepted", "", "accepted"]
        assert len(again.entries) == 200


@contextmanager
def read_only_folder():
    """With a review in it. Permissions do not bind the superuser, who steps down meanwhile."""
    with tempfile.TemporaryDirectory() as name:
        path, user = saved_review(Path(name, "a.svreview")), os.geteuid()
        path.parent.chmod(0o555)
        os.seteuid(user or 65534)
        try:
            yield path
        finally:
            os.seteuid(user)
            path.parent.chmod(0o700)


@pytest.mark.skipif(os.name != "posix", reason="sets POSIX permissions")
def test_a_read_only_folder_can_be_read_and_says_why_it_cannot_be_written():
    with read_only_folder() as path:
        with pytest.raises(ReadOnlyError, match="its folder is read-only"):
            Review.open(path)
        with Review.open(path, read_only=True) as review:
            assert review.judgement(1).verdict == "accepted"
            with pytest.raises(ReadOnlyError, match="its folder is read-only"):
                review.save_as(path.with_name("b.svreview"))


@pytest.mark.parametrize(("name", "cause"), [("absent/a", "does not exist"), ("home", "a folder")])
def test_work_goes_on_after_saving_failed(review, tmp_path, name, cause):
    fill(review, [match()])
    with pytest.raises(InputError, match=cause):
        review.save_as(tmp_path / name)
    accept(review, 1)
    assert not review.named
    assert [path.name for path in tmp_path.iterdir()] == ["home"]


@pytest.mark.skipif(os.name != "posix", reason="elsewhere an open file cannot be deleted")
def test_a_file_deleted_while_open_is_noticed_and_can_be_saved_again(saved):
    with Review.open(saved) as review:
        saved.unlink()
        with pytest.raises(ReviewError, match="moved or deleted"):
            accept(review, 2)
        review.save_as(saved)
        accept(review, 2)
    with Review.open(saved) as again:
        assert again.select().counts()["accepted"] == 2


def test_an_unusable_data_folder_is_reported_and_a_name_gets_round_it(review, home, tmp_path):
    home.write_text("a file where the folder should be")
    with pytest.raises(ReviewError, match="its folder does not exist"):
        fill(review, [match()])
    review.save_as(tmp_path / "a.svreview")
    assert len(fill(review, [match()])) == 1


def test_only_unnamed_reviews_with_work_are_kept():
    with Review() as idle, Review() as used:
        fill(idle, [match()])
        fill(used, [match()])
        accept(used, 1)
    assert [(found.path, found.judged) for found in leftovers()] == [(used.path, 1)]
    discard(used.path)
    assert list(unnamed_folder().iterdir()) == []


def test_a_leftover_that_a_window_took_up_is_not_discarded(review):
    fill(review, [match()])
    with pytest.raises(ReadOnlyError):
        discard(review.path)
    assert review.path.exists()
