import gzip

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spectraview.errors import InputError
from spectraview.formats import text
from spectraview.formats.unpack import CutShort
from tests.spectrum_files import saved


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_any_usual_encoding_and_line_end_gives_the_same_text(tmp_path, encoding):
    path = saved(tmp_path, "protéine\r\n5 µg\rthe end of it – €\n".encode(encoding))
    assert text.read_text(path) == "protéine\n5 µg\nthe end of it – €\n"


def test_a_declared_code_page_is_used(tmp_path):
    xml = '<?xml version="1.0" encoding="windows-1251"?><a>белок</a>'
    assert text.read_text(saved(tmp_path, xml.encode("cp1251"))) == xml


@given(st.text("aé€𝛼\r\n"), st.integers(4, 9), st.sampled_from(["utf-8", "utf-16"]))
def test_characters_and_line_ends_survive_being_read_in_pieces(tmp_path_factory, words, size, code):
    path = saved(tmp_path_factory.getbasetemp(), words.encode(code))
    expected = words.replace("\r\n", "\n").replace("\r", "\n")
    assert "".join(text.read_pieces(path, size=size)) == expected


def test_a_cut_gzip_file_gives_its_whole_lines_first(tmp_path):
    packed = gzip.compress("".join(f"line {n}\n" for n in range(5000)).encode())
    lines = []
    with pytest.raises(CutShort):
        lines.extend(text.read_lines(saved(tmp_path, packed[:3000])))
    assert lines == [f"line {n}" for n in range(len(lines))] != []


def test_limits_are_named(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "MAX_LINE_CHARACTERS", 10)
    monkeypatch.setattr(text, "MAX_TEXT_CHARACTERS", 10)
    path = saved(tmp_path, "short\n" + "x" * 50)
    with pytest.raises(InputError, match="line 2: is longer than the limit"):
        list(text.read_lines(path))
    with pytest.raises(InputError, match="over the limit"):
        text.read_text(path)


@pytest.mark.parametrize(
    "written", ["-1234.5", "-1234,5", "-1.234,5", "-1,234.5", "−1 234,5", "-1'234.5"]
)
def test_numbers_in_any_locale(written):
    assert text.parse_number(written) == -1234.5


@pytest.mark.parametrize("written", ["", "1_0", "1,2,3", "1.2.3", "12 5", "ten"])
def test_what_is_not_a_number_is_refused(written):
    with pytest.raises(ValueError, match="not a number"):
        text.parse_number(written)
