"""mzIdentML 1.0 to 1.3."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from spectraview.chem.masses import RESIDUE_MASS, to_mass
from spectraview.chem.modifications import ModRule
from spectraview.errors import InputError
from spectraview.formats.identifications import scores
from spectraview.formats.identifications.mzidentml_peptides import (
    Chain,
    read_chain,
    read_modification,
    terms_of,
    written,
)
from spectraview.formats.identifications.references import clues, file_name, has_charge
from spectraview.formats.identifications.rows import (
    Draft,
    Row,
    charge_of,
    line_of,
    positive,
    rank_of,
    truth,
    whole,
)
from spectraview.formats.xml import Element, iter_elements, local_name
from spectraview.progress import Progress

ROOTS = ("MzIdentML", "mzIdentML")
_TITLES = ("MS:1000796", "MS:1001416")
_SCANS = ("MS:1001115", "MS:1000797", "MS:1003057")
_CROSS_LINK = "MS:1002511"
_TERMINI = {
    "MS:1001189": "N-term", "MS:1001190": "C-term",
    "MS:1002057": "Protein N-term", "MS:1002058": "Protein C-term",
}  # fmt: skip


class _Evidence(NamedTuple):
    protein: str  # its id
    decoy: bool | None
    peptide: str  # its id


class _Item(NamedTuple):
    element: Element
    chain: Chain
    given: dict[str, str]  # its parameters, by name
    evidences: list[_Evidence]
    link: str | None  # shared by the items of one cross-link


def read_mzidentml(draft: Draft, path: Path, progress: Progress) -> None:
    reader = _Reader(draft)
    handlers = {
        "DBSequence": reader.protein,
        "Peptide": reader.peptide,
        "PeptideEvidence": reader.evidence,
        "SearchModification": reader.search_modification,
        "MassTable": reader.mass_table,
        "SpectraData": reader.spectra_data,
        "SpectrumIdentificationResult": reader.result,
    }
    for element in iter_elements(path, handlers, progress):
        handlers[local_name(element)](element)


def _ref(element: Element, name: str) -> str:
    """Version 1.0 starts its references with a capital."""
    return element.get(name) or element.get(name[0].upper() + name[1:], "")


class _Reader:
    """What a result refers to comes before it in the file."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.proteins: dict[str, str] = {}
        self.chains: dict[str, Chain] = {}
        self.evidences: dict[str | None, _Evidence] = {}
        self.cross_linked = False
        self.files: dict[str, str] = {}
        self.searches: dict[str, int] = {}
        self.residue_shifts: dict[str, dict[str, float]] = {}

    def protein(self, element: Element) -> None:
        name = element.get("id", "")
        self.proteins[name] = (element.get("accession", "").split() or [name])[0]

    def peptide(self, element: Element) -> None:
        chain = self.chains[element.get("id", "")] = read_chain(element)
        self.cross_linked = self.cross_linked or bool(chain.donor)

    def evidence(self, element: Element) -> None:
        protein = element.get("dBSequence_ref") or element.get("DBSequence_Ref", "")
        evidence = _Evidence(protein, truth(element.get("isDecoy")), element.get("peptide_ref", ""))
        self.evidences[element.get("id", "")] = evidence

    def spectra_data(self, element: Element) -> None:
        name = element.get("id", "")
        self.files[name] = file_name(element.get("location") or element.get("name") or name)

    def mass_table(self, element: Element) -> None:
        """Metabolic labels, and some fixed modifications, are given as other residue masses."""
        masses = {r.get("code", ""): positive(r.get("mass")) for r in element.iter("{*}Residue")}
        shifts = {
            r: mass - RESIDUE_MASS[r] for r, mass in masses.items() if mass and RESIDUE_MASS.get(r)
        }
        self.residue_shifts[element.get("id", "")] = {
            r: s for r, s in shifts.items() if abs(s) > 0.5
        }

    def search_modification(self, element: Element) -> None:
        if not truth(element.get("fixedMod")):
            return
        terms = (_TERMINI.get(one.get("accession", "")) for one in element.iter("{*}cvParam"))
        terminus = next(filter(None, terms), "")
        residues = "".join(r for r in element.get("residues", "") if r in RESIDUE_MASS)
        with suppress(InputError):  # the masses may still show it
            where = residues[:1] or terminus[-6:-5].lower()
            if where and (
                mod := read_modification(terms_of(element), where, element.get("massDelta"))
            ):
                self.draft.fixed.append(ModRule(mod, residues, terminus))

    def result(self, element: Element) -> None:
        """Children are told apart by hand, as lxml's filters take longer than all the rest."""
        terms, items = {}, []
        for child in element:
            if accession := child.get("accession"):
                terms[accession] = child.get("value", "")
            elif local_name(child) == "SpectrumIdentificationItem":
                items.append(self._item(child))
        reference = element.get("spectrumID", "")
        title = next(filter(None, map(terms.get, _TITLES)), "")
        scan = clues(reference).scan or whole(next(filter(None, map(terms.get, _SCANS)), ""))
        if scan is None and has_charge(title):
            scan = clues(title).scan
        parent = element.getparent()
        listed = "" if parent is None else parent.get("id", "")
        search = self.searches.setdefault(listed, len(self.searches))
        source = _ref(element, "spectraData_ref")
        file = self.files.get(source, source)
        for item in items:
            partners = [one.chain for one in items if one.link == item.link] if item.link else ()
            peptide = written(item.chain, partners, self._labels(item.element))
            row = Row(peptide, line_of(item.element), file, scan, reference, title, search=search)
            self._fill(row, item)
            self.draft.rows.append(row)

    def _item(self, element: Element) -> _Item:
        given, evidences, link = {}, [], None
        for child in element:
            if value := child.get("value"):
                given[child.get("name", "")] = value
                if self.cross_linked and child.get("accession") == _CROSS_LINK:
                    link = value
            elif found := self.evidences.get(child.get("peptideEvidence_ref") or child.get("id")):
                evidences.append(found)
        name = _ref(element, "peptide_ref") or next((one.peptide for one in evidences), "")
        chain = self.chains.get(name) or Chain(name or "?", fault="the file does not define it")
        return _Item(element, chain, given, evidences, link)

    def _labels(self, item: Element) -> dict[str, float]:
        if not self.residue_shifts:
            return {}
        only = next(iter(self.residue_shifts)) if len(self.residue_shifts) == 1 else ""
        return self.residue_shifts.get(_ref(item, "massTable_ref") or only, {})

    def _fill(self, row: Row, item: _Item) -> None:
        attribute = item.element.get
        row.rank = rank_of(attribute("rank"))
        row.charge = charge_of(attribute("chargeState"))
        row.mz = positive(attribute("experimentalMassToCharge"))
        if row.charge and (calculated := positive(attribute("calculatedMassToCharge"))):
            row.mass = to_mass(calculated, row.charge)
        row.proteins = tuple({self.proteins.get(e.protein, e.protein): 0 for e in item.evidences})
        if (stated := {one.decoy for one in item.evidences}) - {None}:
            row.decoy = all(stated)
        name, row.score, row.q_value = scores.choose(item.given, self.draft.score_name)
        self.draft.score_name = self.draft.score_name or name
