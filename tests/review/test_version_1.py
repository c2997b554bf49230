"""version_1/ was saved by the first release, from a simulated run. It is never made again."""

import re
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from spectraview.figure.style import Style
from spectraview.formats.runs import open_run
from spectraview.model.settings import EngineSettings
from spectraview.review.filters import Filter
from spectraview.review.importing import import_file
from spectraview.review.records import Judgement
from spectraview.review.review import Review
from spectraview.review.selection import reviewed_spectra
from spectraview.review.settings import from_json
from tests.review.making import fill, match

HERE = Path(__file__).parent


@pytest.fixture
def path(tmp_path):
    return shutil.copytree(HERE / "version_1", tmp_path / "old") / "review.svreview"


@pytest.mark.parametrize("read_only", [True, False])
def test_verdicts_spectra_labels_and_settings_are_read(path, read_only):
    with Review.open(path, read_only) as review:
        verdicts = [review.judgement(entry.id).verdict for entry in review.entries]
        assert verdicts == ["accepted", "", "accepted", "unsure", "", "", "accepted"]
        assert review.judgement(1) == Judgement("accepted", "=1+1 <b>α</b>", "PEPTLDEK/2")
        assert review.entry(6).run is None
        accepted = review.select(Filter(verdicts=("accepted",)))
        first, pair, pasted = reviewed_spectra(review, accepted, pytest.fail)
        assert (first.spectrum.info.scan, str(first.settings.tolerance)) == (11, "0.02 Da")
        assert first.labels == {"147.1128": {"dx": 4.5, "dy": 12.0, "colour": "#d55e00"}}
        assert list(map(str, pair.peptides)) == ["KADVEEEFLALR/3", "KISLEDIQAFEK/3"]
        assert pasted.spectrum.mz.tolist() == [147.1128, 227.1026]
        assert from_json(Style, review.setting("figure")).font_size == 9
        assert from_json(EngineSettings, review.setting("engine")).missed_cleavages == 1
        assert from_json(Filter, review.setting("filter")).max_q_value == 0.05


def test_its_history_can_be_redone_and_undone(path):
    with Review.open(path) as review:
        review.redo()
        assert review.judgement(2).verdict == "rejected"
        assert len(list(iter(review.undo, None))) == 5
        assert not review.has_work


def test_its_identifications_are_still_recognised(path):
    with Review.open(path) as review, open_run(path.with_name("run.mgf.gz")) as run:
        result = import_file(review, path.with_name("ids.tsv"), [run])
        assert (result.added, result.known) == (0, 6)


def layout(path):
    with closing(sqlite3.connect(path)) as connection:
        return sorted(connection.execute("SELECT name, sql FROM sqlite_master WHERE sql NOT NULL"))


def test_once_opened_it_has_the_tables_of_a_new_review(path, review):
    Review.open(path).close()
    fill(review, [match()])
    assert layout(path) == layout(review.path)


def test_the_manual_names_every_column_and_its_query_runs(path):
    manual = (HERE.parents[1] / "docs" / "review-file.md").read_text(encoding="utf-8")
    sections = {part.split()[0]: part for part in manual.split("\n### ")}
    Review.open(path).close()
    with closing(sqlite3.connect(path)) as connection:
        columns = connection.execute(
            "SELECT t.name, c.name FROM sqlite_master t, pragma_table_info(t.name) c"
        ).fetchall()
        query = re.search(r"```sql(.*?)```", manual, re.DOTALL)[1]
        assert len(connection.execute(query).fetchall()) == 3
    assert [(t, c) for t, c in columns if not re.search(rf"\b{c}\b", sections[t])] == []
