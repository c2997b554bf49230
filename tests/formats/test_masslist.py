import pytest

from spectraview.errors import InputError
from spectraview.formats.masslist import read_masses
from tests.spectrum_files import MGF, MZ, arrays, mzml, saved, spectrum, term

MASSES = [927.4934, 1163.6307, 1249.6212]


@pytest.mark.parametrize(
    "text",
    [
        "927.4934\n1163.6307\n1249.6212",
        "Mass\n1249,6212\n927,4934\n1163,6307\n",
        "1249,6212\n927,4934\n1163,6307\n",
        "927.4934, 1163.6307, 1249.6212\n",
        "m/z;height\n927,4934;5\n1163,6307;6\n1249,6212;7\n",
        "COM=digest\n# masses\n927.4934 5\n1163.6307 6\n1249.6212 7\n" + MGF,
    ],
)
def test_lists_as_people_write_them(tmp_path, text):
    masses = read_masses(saved(tmp_path, text))
    assert (masses.mz.tolist(), masses.charge, masses.problems) == (MASSES, 1, [])


@pytest.mark.parametrize(("written", "charge"), [("Mr", 0), ("1-", -1), ("2+ and 3+", 1)])
def test_a_charge_line_says_what_the_masses_are(tmp_path, written, charge):
    assert read_masses(saved(tmp_path, f"CHARGE={written}\n927.4934\n")).charge == charge


def test_a_bad_line_is_reported_and_hides_no_other(tmp_path):
    masses = read_masses(saved(tmp_path, "927.4934\n1163.6307\nkeratin?\n1249.6212"))
    assert masses.mz.tolist() == MASSES
    assert [problem.place for problem in masses.problems] == ["line 3"]


def test_of_several_ms1_spectra_the_strongest_is_used_with_a_note(tmp_path):
    def survey(number, current, mz):
        terms = term(1000511, 1) + term(1000285, current) + term(1000128)
        return spectrum(number, terms=terms, selected="", data=arrays(mz))

    masses = read_masses(saved(tmp_path, mzml(survey(1, 5, [1, 2]), survey(2, 9, MZ), spectrum(3))))
    assert (masses.mz.tolist(), masses.profile) == (MZ, True)
    assert "only scan 2" in masses.problems[0].cause


def test_fragment_spectra_give_their_precursors_singly_charged(tmp_path):
    masses = read_masses(saved(tmp_path, MGF))
    assert masses.mz == pytest.approx([928.4621], abs=1e-4)
    assert "precursors" in masses.problems[0].cause


@pytest.mark.parametrize("text", ["", "no numbers here", ">P1\nPEPTIDEK"])
def test_a_file_without_masses_is_refused(tmp_path, text):
    with pytest.raises(InputError, match=r"empty|no masses"):
        read_masses(saved(tmp_path, text))


def test_a_real_fingerprint_is_read_up_to_its_first_spectrum(data):
    path = data / "special" / "bsa_fingerprint.mgf"
    lines = path.read_text().partition("BEGIN IONS")[0].splitlines()
    expected = [float(line.split()[0]) for line in lines if line[:1].isdigit()]
    assert read_masses(path).mz.tolist() == sorted(expected)
