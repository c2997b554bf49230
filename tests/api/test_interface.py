import subprocess
import sys

import pytest

import spectraview as sv
from spectraview.formats.example import example_files

RUN, FASTA = example_files()
PAIR = "GLILVGGYGTR/2+GPPGVFEFEK/2"


def test_every_exported_name_exists():
    assert all(getattr(sv, name) is not None for name in sv.__all__)


def test_help_loads_no_heavy_library():
    script = (
        "import sys, contextlib; from spectraview.cli.main import COMMANDS, main\n"
        "for words in [[], *([name] for name in COMMANDS)]:\n"
        "    with contextlib.suppress(SystemExit): main([*words, '--help'])\n"
        "sys.exit(', '.join({'numpy', 'numba', 'PySide6', 'pyteomics'} & set(sys.modules)) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_a_pair_is_annotated_and_exported(tmp_path, qapp):
    result = sv.annotate(RUN, PAIR, scan=4, settings=sv.Settings(ions="by"))
    assert (result.tolerance, result.peptides) == ("20 ppm", tuple(PAIR.split("+")))
    assert {row["slot"] for row in result.fragments if row["ion"] == "y5"} == {1, 2}
    assert not [row for row in result.fragments if row["ion"].startswith("a")]
    result.save_figure(tmp_path / "pair.svg", width_mm=120, title="My pair")
    assert "My pair" in (tmp_path / "pair.svg").read_text()


def test_an_open_run_stays_open():
    with sv.open_run(RUN) as run:
        by_index = sv.annotate(run, PAIR, index=3)
        assert by_index.fragments == sv.annotate(run, PAIR, scan=4).fragments


def test_matches_survive_writing_and_reading(tmp_path):
    found = sv.search(RUN, fasta=FASTA)
    sv.write_matches(found, tmp_path / "found.tsv")
    read = sv.read_matches(tmp_path / "found.tsv", spectra=RUN)
    assert [(m.index, m.slot, m.peptide) for m in read] == [
        (m.index, m.slot, m.peptide) for m in found
    ]


def test_a_bad_file_among_good_ones_is_a_warning():
    with pytest.warns(UserWarning, match="missing.mgf"):
        assert sv.denovo([RUN, "missing.mgf"], method="graph", scans=[52])


@pytest.mark.parametrize(
    "wrong", [{"fragment_tol": 20}, {"enzyme": "spoon"}, {"specificity": "half"}, {"max_length": 3}]
)
def test_bad_settings_are_refused_at_once(wrong):
    with pytest.raises(sv.InputError):
        sv.Settings(**wrong)
