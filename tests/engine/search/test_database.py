import gzip
import tempfile
from collections import Counter
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyteomics import parser

from spectraview.chem.enzymes import ENZYMES
from spectraview.chem.modifications import ModRule
from spectraview.engine.search import database as module
from spectraview.engine.search import table
from spectraview.engine.search.database import open_database
from spectraview.engine.search.digestion import digest
from spectraview.engine.search.ions import spell
from spectraview.errors import Cancelled, InputError
from spectraview.model.settings import EngineSettings
from spectraview.progress import Progress

PROTEIN = "MSTEPLKAMCDEFGMRPQNVYKLLSTMEEWRGGHDAAPSK"
proteins = st.text("ACDEKLMPRFX*", min_size=1, max_size=40).map(lambda inner: f"M{inner}W")


def rules(*texts):
    return tuple(map(ModRule.parse, texts))


def listed(database):
    return [str(database.peptide(row)) for row in range(len(database))]


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("SPECTRAVIEW_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@given(st.text("ACDEKLPRW", min_size=1, max_size=60), st.integers(0, 3))
def test_plain_digestion_agrees_with_pyteomics(protein, missed):
    settings = EngineSettings(missed_cleavages=missed, min_length=2, max_length=15)
    theirs = parser.cleave(protein, "[KR](?!P)", missed, 2, 15, regex=True)
    assert {piece.sequence for piece in digest(protein, settings)} == theirs


@given(
    st.lists(proteins, min_size=1, max_size=3),
    st.sampled_from(sorted(ENZYMES)),
    st.sampled_from(["full", "semi", "none"]),
    st.integers(0, 2),
)
def test_the_index_holds_what_plain_digestion_gives(sequences, enzyme, specificity, missed):
    settings = EngineSettings(
        enzyme=enzyme,
        specificity=specificity,
        missed_cleavages=missed,
        min_length=2,
        max_length=12,
        variable_mods=(),
    )
    sequences = [*sequences, "GS"]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "random.fasta")
        path.write_text("".join(f">p{n}\n{one}\n" for n, one in enumerate(sequences)))
        database = open_database([path], settings)
    expected = Counter(piece.sequence for one in sequences for piece in digest(one, settings))
    assert Counter(database.peptide(row).sequence for row in range(len(database))) == expected


def test_every_placement_of_variable_modifications_is_listed_once(index_of):
    mods = rules("Phospho@ST", "Oxidation@M", "Methyl@S")
    database = index_of(">p\nASTMSGGK\n", variable_mods=mods, max_variable_mods=3)
    options = [(2, "Phospho"), (2, "Methyl"), (3, "Phospho"), (4, "Oxidation")]
    options += [(5, "Phospho"), (5, "Methyl")]
    expected = [
        chosen
        for size in range(4)
        for chosen in combinations(options, size)
        if len({site for site, _ in chosen}) == size
    ]
    peptides = map(database.peptide, range(len(database)))
    found = [tuple((site, mod.name) for site, mod in peptide.mods) for peptide in peptides]
    assert sorted(found) == sorted(expected)


def test_terminal_modifications_sit_only_where_their_rule_allows(index_of):
    database = index_of(
        ">p\nMSAAAGGKQLLLLLLRDEEEEEEE\n",
        missed_cleavages=0,
        max_variable_mods=1,
        fixed_mods=rules("Amidated@Protein C-term"),
        variable_mods=rules("Acetyl@Protein N-term", "Gln->pyro-Glu@N-term:Q"),
    )
    assert set(listed(database)) == {
        "MSAAAGGK", "[Acetyl]-MSAAAGGK", "SAAAGGK", "[Acetyl]-SAAAGGK", "QLLLLLLR",
        "[Gln->pyro-Glu]-QLLLLLLR", "DEEEEEEE-[Amidated]",
    }  # fmt: skip


@pytest.mark.parametrize("mirrored", [False, True])
def test_the_table_the_peptides_and_their_ladders_agree(index_of, mirrored):
    database = index_of(
        f">p\n{PROTEIN}\n",
        fixed_mods=rules("Carbamidomethyl@C", "TMT6plex@N-term", "TMT6plex@K"),
        variable_mods=rules("Oxidation@M", "Acetyl@Protein N-term", "Amidated@C-term"),
    )
    rows = np.arange(len(database))
    ladders, _ = spell(database, rows, np.full(len(rows), mirrored))
    peptides = [database.peptide(row, mirrored) for row in rows]
    assert database.masses(rows) == pytest.approx([p.mass for p in peptides], abs=2e-4)
    assert (np.diff(database.masses(rows)) >= 0).all()
    masses = [mass for peptide in peptides for mass in peptide.residue_masses()]
    assert ladders.masses == pytest.approx(masses, abs=1e-4)
    for row, peptide in enumerate(peptides):
        suffixes = np.cumsum(peptide.residue_masses()[:0:-1])[2:8] / 0.02048
        marks = database.table.marks[row, table.MARKS * mirrored :][: len(suffixes)]
        assert marks == pytest.approx(suffixes % 2**16, abs=1.01)


def test_sorting_in_parts_gives_the_same_table(fasta, database, home, monkeypatch):
    monkeypatch.setattr(table, "_SORTED_AT_ONCE", 500)
    monkeypatch.setattr(table, "_LETTERS_AT_ONCE", 777)
    for ours, theirs in zip(open_database([fasta]).table, database.table, strict=True):
        assert np.array_equal(ours, theirs)


def test_a_peptide_names_every_protein_that_yields_it_with_i_as_l(index_of):
    database = index_of(">a x\nPEPTIDEK\n>b\nGKEEPTIDEK\n>c\nPEPTLDEK\n>d\nPEPTIDEKPEPK\n")
    row = listed(database).index("PEPTIDEK")
    assert database.proteins_of(row) == ("a", "c")
    assert database.proteins_of(row, True) == ("DECOY_a", "DECOY_c")
    assert str(database.peptide(row, True)) == "PEDITPEK"


def test_a_mirror_image_that_is_a_target_is_no_decoy(index_of):
    database = index_of(">a\nADEFGHK\n>b\nAHGFEDK\n>c\nASTLTSK\n>d\nAVVVWWK\n")
    _, refused = spell(database, np.arange(4), np.ones(4, bool))
    assert [p for p, no in zip(listed(database), refused, strict=True) if not no] == ["AVVVWWK"]


@pytest.mark.parametrize("name", ["DECOY_a", "rev_sp|a", "XXX_a", "REV__a", "sp|a_REVERSED|b"])
def test_decoys_in_the_fasta_are_recognised(index_of, name):
    database = index_of(f">{name}\nEDITPEPKSAMEPEPK\n>a\nPEPTIDEKSAMEPEPK\n", missed_cleavages=0)
    rows, mirrored = database.peptides_between(0, 5000, decoys=True)
    flags = database.are_decoys(rows, mirrored)
    found = {
        database.peptide(r).sequence: (d, database.proteins_of(r))
        for r, d in zip(rows, flags, strict=True)
    }
    assert found == {
        "PEPTIDEK": (False, ("a",)), "SAMEPEPK": (False, ("a",)), "EDITPEPK": (True, (name,)),
    }  # fmt: skip


def test_decoys_that_do_not_balance_the_targets_are_replaced(index_of):
    database = index_of(">a\nPEPTIDEK\n>b\nSAMPLERK\n>c\nELVISLIVESK\n>DECOY_a\nEDITPEPK\n")
    assert len(database.proteins) == 3 and not database.proteins.has_decoys
    assert "do not balance" in str(database.problems[0])


def test_a_tag_is_found_with_i_and_l_as_one_and_never_across_proteins(index_of):
    found = index_of(">a first\nPEPTIDEK\n>b\nAATLDEWWK\n").proteins.find
    assert [(o.protein.identifier, o.start, o.sequence) for o in found("tlde")] == [
        ("a", 3, "TIDE"),
        ("b", 2, "TLDE"),
    ]
    assert found("EKAA") == []


def test_the_cache_goes_by_content_and_keeps_the_problems(tmp_path, home, monkeypatch):
    first, second = tmp_path / "a.fasta", tmp_path / "b.fasta"
    for path in (first, second):
        path.write_text(f">p\n{PROTEIN}\n>empty\n")
    built = listed(open_database([first]))
    monkeypatch.setattr(module, "read_fasta", None)
    cached = open_database([second])
    assert listed(cached) == built
    assert "b.fasta, line 3" in str(cached.problems[0])


def test_other_content_or_settings_get_another_index(index_of):
    assert listed(index_of(">p\nPEPTIDEK\n")) == ["PEPTIDEK"]
    assert listed(index_of(">p\nPEPTADEK\n")) == ["PEPTADEK"]
    heavy = index_of(">p\nPEPTADEK\n", fixed_mods=rules("+8@K"))
    assert heavy.masses(np.arange(1))[0] == pytest.approx(heavy.peptide(0).mass)


@pytest.mark.parametrize(
    "damage", [lambda b: b"", lambda b: b[:-9], lambda b: b[:-70] + b"!" + b[-69:]]
)
def test_a_damaged_cache_is_rebuilt(index_of, home, damage):
    before = listed(index_of(f">p\n{PROTEIN}\n"))
    (cached,) = home.rglob("*.index")
    sound = cached.read_bytes()
    cached.write_bytes(damage(sound))
    assert listed(index_of(f">p\n{PROTEIN}\n")) == before
    assert cached.read_bytes() == sound


def test_without_a_writable_cache_the_index_stays_in_memory(index_of, home):
    home.write_text("a file where the folder should be")
    assert listed(index_of(">p\nPEPTIDEK\n")) == ["PEPTIDEK"]


def test_cancelling_leaves_nothing_in_the_cache(fasta, home):
    progress = Progress(lambda done, stage: progress.cancel() if "Digesting" in stage else None)
    with pytest.raises(Cancelled):
        open_database([fasta], progress=progress)
    assert not [path for path in home.rglob("*") if path.is_file()]


def test_too_large_a_search_space_is_refused_with_its_size(fasta, home, monkeypatch):
    monkeypatch.setattr(table, "MOST_PEPTIDES", 2_000_000)
    with pytest.raises(InputError, match=r"simulated.fasta: .* about \d+ million peptides"):
        open_database([fasta], EngineSettings(specificity="none"))
    assert not home.exists()


def test_several_files_are_joined_and_may_be_compressed(tmp_path):
    (tmp_path / "a.fasta").write_text(">a\nPEPTIDEK\n")
    (tmp_path / "b.fasta.gz").write_bytes(gzip.compress(b">b\nELVISLIVESK\n>a\nPEPTIDEK\n"))
    database = open_database([tmp_path / "a.fasta", tmp_path / "b.fasta.gz"])
    assert listed(database) == ["PEPTIDEK", "ELVISLIVESK"]


@pytest.mark.parametrize(
    ("text", "settings", "cause"),
    [
        ("", {}, "is empty"),
        (">p\nAKAK\n", {}, "cuts no peptide"),
        (">p\nPEPTIDEK\n", {"variable_mods": rules("-60@N-term")}, "G without mass"),
    ],
)
def test_what_cannot_be_indexed_is_refused_with_the_cause(index_of, text, settings, cause):
    with pytest.raises(InputError, match=cause):
        index_of(text, **settings)
