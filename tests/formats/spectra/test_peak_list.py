import pytest

from spectraview.errors import InputError
from spectraview.formats.runs import run_from_text
from spectraview.formats.spectra.peak_table import MAX_ROWS
from spectraview.model.spectrum import Precursor
from tests.spectrum_files import peaks


@pytest.mark.parametrize(
    "text",
    [
        "147.1128 10\n1227.1026 2000",
        "147.1128\t10\r\n1227.1026\t2e3\r\n",
        "147.1128,10\n1227.1026,2000",
        "147.1128, 10\n1227.1026, 2000",
        "147,1128;10\n1227,1026;2000",
        "147,1128 10\n1227,1026 2000",
        "147,1128;10\n1.227,1026;2.000",
        "147,1128;10\n1\u00a0227,1026;2\u00a0000",
        '147.1128,10\n"1,227.1026","2,000"',
        '"147,1128","10"\n"1227,1026","2000"',
        "1227.1026 2000\n147.1128 10",
        "2024 digest\n\nM/Z;Intensity\n147,1128;10\n;\n1227,1026;2000\n;;\n",
        "Intensity,m/z\n10,147.1128\n2000,1227.1026",
        "No,Mass,Charge,Abundance\n7,147.1128,1,10\n9,1227.1026,1,2000",
        "1 147.1128 10\n2 1227.1026 2000",
        ",147.1128,10\n,1227.1026,2000",
        "147.1128 10 y1\n# a comment\n1227.1026 2000",
        "| m/z | intensity |\n|---|---|\n| 147.1128 | 10 |\n| 1227.1026 | 2000 |",
        "```\n１４７.１１２８ 10\n1227.1026 2000\n```",
    ],
)
def test_tables_as_people_write_them(text):
    assert peaks(run_from_text(text)[0]) == ([147.1128, 1227.1026], [10, 2000])


def test_a_single_column_has_equal_intensities():
    assert peaks(run_from_text("147.1\n227.1")[0]) == ([147.1, 227.1], [1, 1])


@pytest.mark.parametrize(
    "titles",
    [
        "PEPMASS=464.7347\nCHARGE=2+",
        "Precursor m/z: 464,7347, z = 2",
        "# precursor 464.7347 charge 2",
    ],
)
def test_lines_above_the_table_may_give_the_precursor(titles):
    assert run_from_text(f"{titles}\n147.1 10").infos[0].precursor == Precursor(464.7347, 2)


def test_a_comma_that_could_mean_either_is_refused():
    with pytest.raises(InputError, match="line 1: '147,10' could have decimal commas"):
        run_from_text("147,10\n227,20")


def test_a_heading_settles_what_the_comma_means():
    assert peaks(run_from_text("mz,intensity\n147,10")[0]) == ([147], [10])
    assert peaks(run_from_text("mz\n147,10")[0]) == ([147.1], [1])


@pytest.mark.parametrize("row", ["n/a,5", "#VALUE!,5", "ca. 100.25,5", "100.25,", ",5.5"])
@pytest.mark.parametrize("position", [1, 2])
def test_a_spoilt_row_is_named_wherever_it_is(row, position):
    lines = ["m/z,intensity", "147.1,10", "227.1,20", "324.2,30"]
    lines.insert(position, row)
    with pytest.raises(InputError, match=f"line {position + 1}: .* is not an m/z"):
        run_from_text("\n".join(lines))


def test_a_table_of_identifications_is_not_taken_for_peaks():
    with pytest.raises(InputError, match="holds no spectra"):
        run_from_text("scan,charge,peptide\n17,2,PEPTIDEK\n18,2,AMK")


def test_too_many_rows_are_refused():
    with pytest.raises(InputError, match="limit of 1,000,000"):
        run_from_text("1.5 1\n" * (MAX_ROWS + 1))
