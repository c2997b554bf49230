from pathlib import Path

import pytest
from pypdf import PdfReader

from spectraview.chem.proforma import parse_peptides
from spectraview.cli.main import main
from spectraview.figure.content import label_key
from spectraview.figure.style import Style
from spectraview.formats.results_table import write_results
from spectraview.formats.runs import open_run
from spectraview.model.match import Match
from spectraview.review.records import Judgement, Source, as_entry
from spectraview.review.review import Review
from spectraview.review.settings import to_json
from tests.simulated import simulate

SPECTRA = ("PEPTIDEK/2+PEPTLEDK/2", "SAMPLER/2", "ELVISK/2")
ROWS = (
    (0, "PEPTIDEK", {"q_value": 0.0, "proteins": ("ALBU",)}),
    (0, "PEPTLEDK", {"q_value": 0.0, "slot": 2}),
    (1, "SAMPLER", {"q_value": 0.2}),
    (1, "ASMPLER", {"rank": 2}),
    (2, "ELVISK", {"decoy": True}),
)
MATCHES = [
    Match("a.mgf", n, n + 1, p, charge=2, precursor_mz=parse_peptides(f"{p}/2")[0].mz, **more)
    for n, p, more in ROWS
]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with open("a.mgf", "w") as mgf:
        for scan, spectrum in enumerate(map(simulate, SPECTRA), 1):
            print(f"BEGIN IONS\nSCANS={scan}\nPEPMASS={spectrum.info.precursor.mz}", file=mgf)
            peaks = zip(spectrum.mz, spectrum.intensity, strict=True)
            print(
                "CHARGE=2+",
                *(f"{mz} {height}" for mz, height in peaks),
                "END IONS",
                sep="\n",
                file=mgf,
            )
    write_results(MATCHES, "ids.tsv")


@pytest.fixture
def review():
    with Review() as review, open_run("a.mgf") as run:
        id = review.attach(run).id
        entries = [as_entry(match, 0, 0, str(n), id, "a.mgf") for n, match in enumerate(MATCHES)]
        review.put(None, Source("file", "ids.tsv"), entries)
        first, second, third, *_ = (entry.id for entry in review.entries)
        review.judge({first: Judgement("accepted"), second: Judgement("rejected")})
        review.judge({third: Judgement("unsure", correction="SAMPIER/2")})
        review.set_labels(id, 0, {label_key(227.1026): {"colour": "#123456"}})
        review.set_setting("figure", to_json(Style(width_mm=89, title="{protein}!")))
        review.save_as("a.svreview")


def figures(line):
    return main(["figures", *line.split()])


def written():
    return sorted(path.name for path in Path("out").iterdir())


@pytest.mark.parametrize(
    ("options", "more"),
    [
        ("--max-q 0.01", []),
        ("", ["a_scan2_SAMPLER"]),
        ("--lower-ranks --decoys", ["a_scan2_ASMPLER", "a_scan2_SAMPLER", "a_scan3_ELVISK"]),
    ],
)
def test_each_chosen_identification_or_pair_gets_a_file(options, more):
    assert figures(f"ids.tsv --spectra a.mgf --format svg -o out {options}") == 0
    assert written() == [f"{name}.svg" for name in ("a_scan1_PEPTIDEK_PEPTLEDK", *more)]


def test_a_name_ending_in_pdf_gets_all_as_pages():
    assert figures("ids.tsv --spectra a.mgf --format pdf -o all.pdf") == 0
    assert len(PdfReader("all.pdf").pages) == 2


def test_a_review_brings_its_verdicts_corrections_labels_and_style(review):
    assert figures("a.svreview --format svg -o out") == 0
    assert written() == ["a_scan1_PEPTIDEK.svg", "a_scan2_SAMPIER.svg"]
    svg = Path("out", written()[0]).read_text("utf-8")
    assert all(part in svg for part in ("#123456", 'width="89mm"', "ALBU!"))


def test_options_choose_a_verdict_and_override_the_reviews_style(review):
    assert figures("a.svreview --verdict accepted --size double -o out") == 0
    (name,) = written()
    assert 'width="183mm"' in Path("out", name).read_text("utf-8")


def test_a_reviews_lost_run_is_named_and_can_be_given(review, capsys):
    Path("a.mgf").rename("elsewhere.txt")
    assert figures("a.svreview -o out") == 2
    assert "a.mgf" in capsys.readouterr().err
    assert figures("a.svreview --spectra elsewhere.txt -o out") == 0


def test_real_identifications_are_linked_and_drawn(data):
    folder = data / "formats/pairs/maxquant"
    arguments = [str(folder / "msms.txt"), "--spectra", str(folder / "BSA_min_23.mzXML")]
    assert main(["figures", *arguments, "-o", "out"]) == 0
    (pair,) = (name for name in written() if "_scan96_" in name)
    assert len(pair.partition("_scan96_")[2].split("_")) == 2


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("ids.tsv -o out", "--spectra"),
        ("ids.tsv --spectra a.mgf --max-q -1 -o out", "no identification is selected"),
        ("ids.tsv --spectra a.mgf --verdict accepted -o out", "needs a review"),
        ("ids.tsv --spectra a.mgf -o ids.tsv", "is a file"),
        ("missing.tsv --spectra a.mgf -o out", "missing.tsv"),
    ],
)
def test_bad_input_gets_one_line_and_no_folder(capsys, line, cause):
    assert figures(line) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert cause in message
    assert not Path("out").exists()
