import re
import struct
import zlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spectraview.errors import InputError
from spectraview.formats.runs import open_run, readable_spectra, run_from_text
from spectraview.formats.spectra import numpress
from spectraview.formats.spectra.reader import MAX_PEAKS
from spectraview.model.spectrum import Precursor
from tests.spectrum_files import (
    INTENSITY,
    MZ,
    arrays,
    binary,
    mzml,
    opened,
    peaks,
    precursor,
    spectrum,
    term,
)


def only(header="", **parts):
    return run_from_text(mzml(spectrum(**parts), header=header))[0]


def group(name, terms):
    return f'<referenceableParamGroup id="{name}">{terms}</referenceableParamGroup>'


def configuration(name, *analyzers, model=""):
    listed = "".join(f'<analyzer order="{n}">{term(a)}</analyzer>' for n, a in enumerate(analyzers))
    return f'<instrumentConfiguration id="{name}">{model}{listed}</instrumentConfiguration>'


def test_ms_level_is_seen_through_a_parameter_group():
    reference = '<referenceableParamGroupRef ref="g"/>'
    info = only(group("g", term(1000511, 2) + term(1000128)), terms=reference, selected="").info
    assert (info.ms_level, info.profile) == (2, True)


def test_array_encoding_is_seen_through_a_parameter_group():
    data = arrays().replace(term(1000523), '<referenceableParamGroupRef ref="g"/>')
    assert peaks(only(group("g", term(1000523)), data=data)) == (MZ, INTENSITY)


@pytest.mark.parametrize("ion", [term(1000744, 0.0), term(1000744, "NaN"), term(1000744, -1), ""])
def test_an_unusable_selected_ion_falls_back_on_the_isolation_target(ion):
    assert only(selected=precursor(ion, term(1000827, 464.7347))).info.precursor.mz == 464.7347


def test_a_precursor_with_no_usable_mz_is_none():
    assert only(selected=precursor(term(1000744, 0), term(1000827, 0))).info.precursor is None


@pytest.mark.parametrize("accession", [1002815, 1002476])
def test_ion_mobility_is_found_under_the_scan_and_under_the_selected_ion(accession):
    mobility = term(accession, 0.95)
    assert only(scan=mobility).info.ion_mobility == 0.95
    assert only(selected=precursor(term(1000744, 464.7) + mobility)).info.ion_mobility == 0.95


def test_the_isolation_window_may_be_lopsided():
    window = term(1000827, 500) + term(1000828, 0.5) + term(1000829, 1.5)
    assert only(selected=precursor(window=window)).info.isolation == (499.5, 501.5)


def test_every_selected_ion_of_every_precursor_is_kept():
    two_ions = term(1000744, 400) + "</selectedIon><selectedIon>" + term(1000744, 401)
    guessed = term(1000744, 600) + term(1000633, 2) + term(1000633, 3)
    info = only(selected=precursor(two_ions) + precursor(guessed)).info
    assert info.precursors == (Precursor(400), Precursor(401), Precursor(600, None, None, (2, 3)))


def test_a_negative_scan_has_a_negative_charge():
    info = only(terms=term(1000511, 2) + term(1000129)).info
    assert (info.negative, info.precursor.charge) == (True, -2)


@pytest.mark.parametrize(("unit", "seconds"), [("UO:0000031", 120), ("UO:0000010", 2)])
def test_retention_time_is_in_seconds(unit, seconds):
    assert only(scan=term(1000016, 2, f' unitAccession="{unit}"')).info.retention_time == seconds


@pytest.mark.parametrize(
    ("accessions", "filter_string", "activation"),
    [
        ([1000133], "", "CID"),
        ([1000422], "", "HCD"),
        ([1000598], "", "ETD"),
        ([1000250], "", "ETD"),
        ([1002631], "", "EThcD"),
        ([1000598, 1002678], "", "EThcD"),
        ([1000133], "FTMS + c NSI d Full ms2 464.73@hcd30.00 [100-900]", "HCD"),
        ([1000598], "FTMS + c Full ms2 464.73@etd50.00@hcd25.00 [100-900]", "EThcD"),
        ([], "FTMS + c Full ms3 464.73@cid35.00 227.10@hcd55.00 [100-900]", "HCD"),
    ],
)
def test_activation(accessions, filter_string, activation):
    selected = precursor(activation="".join(map(term, accessions)))
    assert only(selected=selected, scan=term(1000512, filter_string)).info.activation == activation


def test_the_analyser_comes_from_the_filter_then_the_scan_then_the_run():
    header = configuration("first", 1000081, 1000484) + configuration("second", 1000081, 1000084)
    assert only(header).info.analyzer == "orbitrap"
    assert only(header, configuration="second").info.analyzer == "tof"
    assert only(header, scan=term(1000512, "ITMS + c NSI")).info.analyzer == "ion trap"


def test_a_hybrid_described_once_does_not_claim_its_orbitrap_for_fragments():
    model = '<cvParam cvRef="MS" accession="MS:1000556" name="LTQ Orbitrap XL"/>'
    header = configuration("first", 1000484, model=model)
    assert only(header).info.analyzer == ""
    assert only(header, terms=term(1000511, 1)).info.analyzer == "orbitrap"


@pytest.mark.parametrize(
    "rewrite",
    [
        lambda xml: xml.replace('"', "'"),
        lambda xml: xml.replace("\n", ""),
        lambda xml: re.sub(r" (\w+=)", r"\n\t\1", xml),
        lambda xml: xml.replace('="', ' = "'),
        lambda xml: re.sub(r'(accession="\S+") (name="n") (value="[^"]*")', r"\3 \2 \1", xml),
        lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1ms:", xml).replace("xmlns", "xmlns:ms"),
        lambda xml: xml.replace("<scanList>", f"<!-- {term(1000511, 5)} --><scanList>"),
        lambda xml: xml.replace("<spectrumList>", f"<spectrumList><!-- {spectrum(9)} -->"),
        lambda xml: re.sub(r"<binary>(.{4})(.*?)<", r"<binary>\n\1\n\2\n<", xml),
        lambda xml: re.sub(r"<binary>(.*?)<", r"<binary><![CDATA[\1]]><", xml),
        lambda xml: xml.replace("</spectrum>", "</spectrum >"),
    ],
)
def test_any_way_of_writing_the_same_xml_reads_the_same(rewrite):
    xml = mzml(spectrum(1), spectrum(2))
    run = run_from_text(rewrite(xml))
    assert (run.infos, run.problems) == (run_from_text(xml).infos, [])
    assert peaks(run[1]) == (MZ, INTENSITY)


def test_escaped_characters_in_a_title_are_restored():
    title = term(1000796, "a &lt;b&gt; &amp;lt; &#233;&#xe9; 400->200 &other;")
    assert only(terms=title).info.title == "a <b> &lt; éé 400->200 &other;"


def test_a_spectrum_may_be_an_empty_element():
    run = run_from_text(mzml('<spectrum id="scan=1" defaultArrayLength="0"/>', spectrum(2)))
    assert [len(s) for s in run] == [0, 2]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (arrays(mz=[1, 2, 3]), "3 m/z values but 2 intensities"),
        (arrays().replace("<binary>", "<binary>?", 1), "base64"),
        (binary(1000514, b"noise", 1000523, 1000574), "zlib"),
        (binary(1000514, zlib.compress(bytes(16))[:-5], 1000523, 1000574), "incomplete"),
        (binary(1000514, bytes(12), 1000523), "middle of a number"),
        (binary(1000514, bytes(16)), "how many bits"),
        (binary(1000514, bytes(16), 1000523, 1003780).replace('"n"', '"zstd"'), "not supported"),
        (binary(1000514, bytes(15), 1002312), "Numpress"),
        ("", "missing"),
    ],
)
def test_a_damaged_spectrum_is_named_and_hides_no_other(data, cause):
    run = run_from_text(mzml(spectrum(1), spectrum(2, data=data), spectrum(3)))
    assert [s.info.scan for s in readable_spectra(run)] == [1, 3]
    assert [problem.place for problem in run.problems] == ["scan 2"]
    assert cause in run.problems[0].cause


def test_a_spectrum_that_lost_its_opening_tag_is_reported():
    run = run_from_text(mzml(spectrum(1), spectrum(2)[5:], spectrum(3)))
    assert [info.scan for info in run.infos] == [1, 3]
    assert "opening tag" in run.problems[0].cause


def test_a_zlib_bomb_is_refused_at_the_peak_limit():
    bomb = zlib.compress(bytes(5 * MAX_PEAKS), 1)
    with pytest.raises(InputError, match="limit of 5,000,000"):
        only(data=binary(1000514, bomb, 1000521, 1000574))


def test_a_declared_size_over_the_limit_is_refused_unread():
    with pytest.raises(InputError, match="limit of 5,000,000"):
        only(count=MAX_PEAKS + 1)


def test_impossible_peaks_are_dropped_and_the_rest_sorted():
    data = arrays([300, np.nan, 100, 200, -5, 400], [3, 9, 1, -2, 9, np.inf])
    run = run_from_text(mzml(spectrum(data=data)))
    assert peaks(run[0]) == ([100, 200, 300], [1, 0, 3])
    assert "left out 3" in run.problems[0].cause


def half_bytes(values):
    halves = []
    for value in values:
        digits = [value >> 4 * place & 15 for place in range(8)]
        filler, head, most = (15, 8, 7) if value < 0 else (0, 0, 8)
        left_out = 0
        while left_out < most and digits[7 - left_out] == filler:
            left_out += 1
        halves += [head + left_out if left_out else 0, *digits[: 8 - left_out]]
    halves += [0] * (len(halves) % 2)
    return bytes(high << 4 | low for high, low in zip(halves[::2], halves[1::2], strict=True))


@given(st.lists(st.integers(0, 2**32 - 1)))
def test_numpress_integers_round_trip(values):
    assert numpress.decode_positive_integers(half_bytes(values)).tolist() == values


@given(st.lists(st.integers(0, 2**29), min_size=2))
def test_numpress_linear_round_trips(values):
    misses = np.diff(values, 2).tolist()
    data = struct.pack(">d", 1000) + struct.pack("<2I", *values[:2]) + half_bytes(misses)
    assert numpress.decode_linear(data).tolist() == [value / 1000 for value in values]


def test_numpress_short_logs_may_be_compressed_again():
    logs = np.round(np.log1p(INTENSITY) * 10000).astype("<u2")
    packed = zlib.compress(struct.pack(">d", 10000) + logs.tobytes())
    data = binary(1000515, packed, 1002748) + arrays(intensity=[0, 0])
    assert only(data=data).intensity == pytest.approx(INTENSITY, rel=1e-4)


@pytest.mark.parametrize("name", ["numpress_small", "numpress_and_zlib_two_terms"])
def test_real_numpress_peaks_include_the_base_peak_that_the_file_states(data, name):
    path = data / "formats" / "mzml" / f"{name}.mzML"
    stated = re.findall(r'name="base peak m/z" value="([^"]+)"', path.read_text())
    tallest = [s.mz[s.intensity.argmax()] for s in open_run(path)]
    assert tallest == pytest.approx(list(map(float, stated)), abs=0.02)


def test_attributes_in_another_order_are_read_even_late_in_a_file(tmp_path):
    turned = '<cvParam value="3" accession="MS:1000511"/>'
    text = mzml(*map(spectrum, range(100)), spectrum(100, terms=turned))
    assert opened(tmp_path, text).infos[-1].ms_level == 3


def test_a_space_in_a_closing_tag_loses_no_precursor():
    assert only(selected=precursor().replace("</precursor>", "</precursor >")).info.precursor
