"""mzIdentML 1.0 to 1.3."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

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
    number,
    positive,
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
_Evidence = tuple[str, bool | None, str]  # the protein's id, whether a decoy, the peptide's id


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
        self.evidences: dict[str, _Evidence] = {}
        self.files: dict[str, str] = {}
        self.searches: dict[str, int] = {}
        self.residue_shifts: dict[str, dict[str, float]] = {}

    def protein(self, element: Element) -> None:
        name = element.get("id", "")
        self.proteins[name] = (element.get("accession", "").split() or [name])[0]

    def peptide(self, element: Element) -> None:
        self.chains[element.get("id", "")] = read_chain(element)

    def evidence(self, element: Element) -> None:
        protein = element.get("dBSequence_ref") or element.get("DBSequence_Ref", "")
        decoy = truth(element.get("isDecoy"))
        self.evidences[element.get("id", "")] = protein, decoy, element.get("peptide_ref", "")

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
        reference = element.get("spectrumID", "")
        terms = {t.get("accession"): t.get("value", "") for t in element.iterchildren("{*}cvParam")}
        title = next((terms[term] for term in _TITLES if terms.get(term)), "")
        scans = (whole(terms[term]) for term in _SCANS if term in terms)
        scan = clues(reference).scan or next(filter(None, scans), None)
        if scan is None and has_charge(title):
            scan = clues(title).scan
        parent = element.getparent()
        listed = "" if parent is None else parent.get("id", "")
        search = self.searches.setdefault(listed, len(self.searches))
        source = _ref(element, "spectraData_ref")
        file = self.files.get(source, source)
        items = [(i, _parameters(i)) for i in element.iterchildren("{*}SpectrumIdentificationItem")]
        for item, given in items:
            link = given.get(_CROSS_LINK)
            partners = [
                self._chain(i) for i, other in items if link and other.get(_CROSS_LINK) == link
            ]
            labels = self.residue_shifts.get(_ref(item, "massTable_ref") or self._only_table(), {})
            peptide = written(self._chain(item), partners, labels)
            row = Row(peptide, line_of(item), file, scan, reference, title, search=search)
            self._fill(row, item, given)
            self.draft.rows.append(row)

    def _only_table(self) -> str:
        return next(iter(self.residue_shifts)) if len(self.residue_shifts) == 1 else ""

    def _evidences(self, item: Element) -> Iterator[_Evidence]:
        for child in item.iterchildren("{*}PeptideEvidenceRef", "{*}PeptideEvidence"):
            if found := self.evidences.get(child.get("peptideEvidence_ref") or child.get("id", "")):
                yield found

    def _chain(self, item: Element) -> Chain:
        name = _ref(item, "peptide_ref") or next((e[2] for e in self._evidences(item)), "")
        return self.chains.get(name) or Chain(name or "?", fault="the file does not define it")

    def _fill(self, row: Row, item: Element, given: dict[str, str]) -> None:
        row.rank = max(1, whole(item.get("rank")) or 1)
        row.charge = charge_of(item.get("chargeState"))
        row.mz = positive(item.get("experimentalMassToCharge"))
        if row.charge and (calculated := positive(item.get("calculatedMassToCharge"))):
            row.mass = to_mass(calculated, row.charge)
        evidences = list(self._evidences(item))
        row.proteins = tuple(dict.fromkeys(self.proteins.get(e[0], e[0]) for e in evidences))
        if any(decoy is not None for _, decoy, _ in evidences):
            row.decoy = all(decoy for _, decoy, _ in evidences)
        draft = self.draft
        draft.score_name = draft.score_name or scores.main_score(given)
        name = draft.score_name if draft.score_name in given else scores.main_score(given)
        row.score = scores.upward(name, number(given.get(name)))
        row.q_value = number(given.get(scores.q_value_name(given)))


def _parameters(item: Element) -> dict[str, str]:
    """By name, but the cross-link term, whose name has changed between versions, by accession."""
    return {
        _CROSS_LINK if one.get("accession") == _CROSS_LINK else one.get("name", ""): one.get(
            "value", ""
        )
        for one in item.iterchildren("{*}cvParam", "{*}userParam")
    }
