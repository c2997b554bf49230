import json

from spectraview.cli.main import main
from tests.spectrum_files import MGF, mzml, saved, spectrum


def test_json_has_the_counts(tmp_path, capsys):
    assert main(["info", str(saved(tmp_path, MGF * 3)), "--json"]) == 0
    summary = json.loads(capsys.readouterr().out)
    assert (summary["spectra"], summary["msn"], summary["peaks"]) == (3, 3, 6)


def test_the_text_is_for_people(tmp_path, capsys):
    assert main(["info", str(saved(tmp_path, mzml(spectrum(4), spectrum(9))))]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert {"format      mzML", "scans       4 to 9", "charges     2+ (2)"} <= set(lines)


def test_damaged_peaks_are_a_warning_unless_checking_is_off(tmp_path, capsys):
    path = str(saved(tmp_path, MGF + MGF.replace(" 20", " x")))
    assert main(["info", path]) == 0
    assert "spectrum 2, line 13" in capsys.readouterr().err
    assert main(["info", path, "--no-check"]) == 0
    assert capsys.readouterr().err == ""


def test_a_file_with_no_readable_spectrum_is_bad_input(tmp_path, capsys):
    assert main(["info", str(saved(tmp_path, MGF.replace(" 20", " x")))]) == 2
    output = capsys.readouterr()
    assert (output.out, output.err.count("\n")) == ("", 1)
