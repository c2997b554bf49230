"""The manual's examples work, and its links lead somewhere."""

import gzip
import re
import shlex
import shutil
from pathlib import Path

import pytest

import spectraview as sv
from spectraview.cli.main import main
from spectraview.formats.example import example_files
from spectraview.review.exports import write_accepted
from spectraview.review.importing import import_file
from spectraview.review.records import Judgement
from spectraview.review.review import Review

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page):
    return re.findall(r"^```(sh|python)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """A folder with the files that the examples name, all made from the simulated example."""
    folder = tmp_path_factory.mktemp("manual")
    run, fasta = example_files()
    for name in ("run.mzML", "other.mzML"):
        (folder / name).write_bytes(gzip.decompress(run.read_bytes()))
    shutil.copy(fasta, folder / "proteins.fasta")
    sv.write_matches(sv.search(folder / "run.mzML", fasta=fasta), folder / "found.tsv")
    with Review() as review, sv.open_run(folder / "run.mzML") as opened:
        import_file(review, folder / "found.tsv", [opened])
        review.judge({e.id: Judgement("accepted") for e in review.entries if not e.decoy})
        review.save_as(folder / "review.svreview")
        write_accepted(review, folder / "library.mzSpecLib.txt", pytest.fail)
    return folder


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_the_examples_run(page, files, tmp_path, monkeypatch, qapp):
    monkeypatch.chdir(shutil.copytree(files, tmp_path / "work"))
    names = {}
    for language, code in examples(page):
        if language == "python":
            assert not re.search(r"(from|import) spectraview\.", code), "submodules are private"
            exec(code, names)
            continue
        for line in code.replace("\\\n", " ").splitlines():
            program, *words = shlex.split(line, comments=True)
            assert program == "spectraview", line
            assert main(words) == 0, line


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!http)([^)]+)\)", page.read_text("utf-8")):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link
