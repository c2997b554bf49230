import pytest

from spectraview.errors import InputError
from spectraview.formats.unpack import CutShort
from spectraview.formats.xml import iter_elements, local_name, root_name
from tests.spectrum_files import saved


def test_the_root_is_found_behind_a_prolog_and_a_prefix():
    assert root_name('<?xml version="1.0"?>\n<!-- <no> --><!DOCTYPE a><p:root x="1">') == "root"
    assert root_name("BEGIN IONS <a>") == ""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_elements_come_in_any_namespace_whatever_encoding_is_declared(tmp_path, encoding):
    xml = '<?xml version="1.0" encoding="UTF-8"?><r xmlns="urn:x"><a v="é"/><b/><a v="2"/></r>'
    found = iter_elements(saved(tmp_path, xml.encode(encoding)), ["a"])
    assert [(local_name(element), element.get("v")) for element in found] == [
        ("a", "é"),
        ("a", "2"),
    ]


def test_a_wanted_element_keeps_the_wanted_ones_inside_it(tmp_path):
    found = iter_elements(saved(tmp_path, "<r><a><b>1</b><b>2</b></a></r>"), ["a", "b"])
    assert ["".join(element.itertext()) for element in found] == ["1", "2", "12"]


@pytest.mark.parametrize(("ending", "cause"), [("<a", "cut short"), ("</x></r>", "damaged")])
def test_a_fault_is_raised_after_the_elements_before_it(tmp_path, ending, cause):
    found = iter_elements(saved(tmp_path, f'<r><a v="1"/>\n{ending}'), ["a"])
    assert next(found).get("v") == "1"
    with pytest.raises(CutShort, match=f"line 2: .*{cause}"):
        list(found)


def test_a_file_that_declares_entities_is_refused(tmp_path):
    private = saved(tmp_path, "private", "private.txt").as_uri()
    for entity in ('"many words"', f'SYSTEM "{private}"'):
        path = saved(tmp_path, f"<!DOCTYPE r [<!ENTITY e {entity}>]><r><a>&e;</a></r>")
        with pytest.raises(InputError, match="entities"):
            list(iter_elements(path, ["a"]))


def test_an_external_definition_is_not_loaded(tmp_path):
    definition = saved(tmp_path, '<!ENTITY e "private">', "r.dtd").as_uri()
    path = saved(tmp_path, f'<!DOCTYPE r SYSTEM "{definition}"><r><a>&e;</a></r>')
    assert ["".join(element.itertext()) for element in iter_elements(path, ["a"])] == ["&e;"]


def test_a_long_file_is_let_go_of_as_it_is_read_and_no_element_loses_a_part(tmp_path):
    text = "<r>" + f"<other/><a><b>{'x' * 500}</b><b/><b/></a>" * 3000 + "</r>"
    elements = iter_elements(saved(tmp_path, text), ["a", "b"])
    sizes = [(len(one), len(one.getparent())) for one in elements if one.tag == "a"]
    assert [own for own, _ in sizes] == [3] * 3000
    assert max(held for _, held in sizes) < 1500
