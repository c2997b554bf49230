import re
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pypdf import PdfReader

from spectraview.errors import Cancelled, InputError
from spectraview.figure.batch import save_figures
from spectraview.figure.file_names import safe_name
from spectraview.figure.matches import together
from spectraview.model.match import Match
from spectraview.progress import Progress
from tests.figure.drawing import figure

PEPTIDES = ("PEPTIDEK", "SAMPLER", "ELVISK")
ITEMS = [("", partial(figure, p, file="run.mgf.gz", info={"scan": 7})) for p in PEPTIDES]


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_files_are_named_after_run_scan_and_peptide(tmp_path):
    save_figures(ITEMS, tmp_path / "new", "svg")
    assert names(tmp_path / "new") == sorted(f"run_scan7_{p}.svg" for p in PEPTIDES)


def test_titles_with_forbidden_characters_give_safe_unique_names(tmp_path):
    titles = ('a File:"x/y.raw"', 'A file:"x\\y.raw"', "../..", "nul")
    items = [("", partial(figure, info={"title": title})) for title in titles]
    done = save_figures(items, tmp_path, "svg", naming="{title}")
    expected = ["a_File_x_y.raw.svg", "A_file_x_y.raw_2.svg", "figure.svg", "_nul.svg"]
    assert [path.name for path in done.paths] == expected
    assert names(tmp_path) == sorted(expected)


@given(st.text(max_size=400))
def test_any_text_makes_a_plain_name(text):
    name = safe_name(text)
    assert 0 < len(name.encode()) <= 121
    assert not re.search(r'[\x00-\x20<>:"/\\|?*]|^[.-]|\.$', name)


def test_an_earlier_export_is_replaced_only_on_request(tmp_path):
    for overwrite, count in ((False, 1), (True, 1), (False, 2)):
        save_figures(ITEMS[:1], tmp_path, "svg", overwrite=overwrite)
        assert len(names(tmp_path)) == count


def test_one_pdf_has_a_page_for_each_and_may_be_written_by_another_thread(tmp_path, qapp):
    with ThreadPoolExecutor(1) as pool:
        done = pool.submit(save_figures, ITEMS, tmp_path / "a.pdf", "pdf", one_file=True).result()
    pages = ["".join(page.extract_text().split()) for page in PdfReader(done.paths[0]).pages]
    assert [peptide in page for peptide, page in zip(PEPTIDES, pages, strict=True)] == [True] * 3
    assert done.figures == 3


def test_a_bad_item_is_reported_and_the_rest_are_written(tmp_path):
    done = save_figures([("", partial(figure, "PEP[")), *ITEMS], tmp_path, "pdf")
    assert (len(done.problems), len(names(tmp_path))) == (1, 3)


@pytest.mark.parametrize(("one_file", "left"), [(False, 1), (True, 0)])
def test_cancelling_keeps_whole_files_only(tmp_path, one_file, left):
    progress = Progress(lambda fraction, _: fraction > 0.3 and progress.cancel())
    target = tmp_path / "a.pdf" if one_file else tmp_path
    with pytest.raises(Cancelled):
        save_figures(ITEMS, target, "pdf", progress=progress, one_file=one_file)
    assert len(names(tmp_path)) == left


def test_a_file_in_the_folders_place_is_refused(tmp_path):
    (tmp_path / "a").write_text("mine")
    with pytest.raises(InputError, match="is a file"):
        save_figures(ITEMS, tmp_path / "a", "svg")


def test_a_pair_shares_a_figure_and_rivals_do_not():
    rows = [(0, "A", 1), (0, "B", 2), (1, "C", 1), (1, "D", 1)]
    groups = together(Match("r", index, None, peptide, slot) for index, peptide, slot in rows)
    assert ["".join(match.peptide for match in group) for group in groups] == ["AB", "C", "D"]
