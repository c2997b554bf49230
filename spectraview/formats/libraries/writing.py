"""Write library entries as mzSpecLib text or as annotated MGF."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path

from spectraview.chem.peptide import Peptide
from spectraview.chem.proforma import format_peptides
from spectraview.formats.libraries.entries import LibraryEntry
from spectraview.formats.output import text_output
from spectraview.version import __version__

_DISSOCIATION = {
    "CID": "MS:1000133|collision-induced dissociation",
    "HCD": "MS:1000422|beam-type collision-induced dissociation",
    "ETD": "MS:1000598|electron transfer dissociation",
    "EThcD": "MS:1002631|electron-transfer/higher-energy collision dissociation",
}
_SAME_ION = 1.1  # m/z: the recorded precursor may be the next isotope


def write_mzspeclib(entries: Iterable[LibraryEntry], path: str | Path, name: str = "") -> int:
    """Returns the number of entries. In a pair's mzPAF, `1@` and `2@` name the peptides."""
    name = _one_line(name or Path(path).name.partition(".")[0] or "library")
    header = (
        "<mzSpecLib>",
        "MS:1003186|library format version=1.0",
        f"MS:1003188|library name={name}",
        f"MS:1003189|library description=Written by SpectraView {__version__}",
        "<AttributeSet Spectrum=all>",
        "<AttributeSet Analyte=all>",
        "<AttributeSet Interpretation=all>",
    )
    count = 0
    with text_output(path) as stream:
        stream.write("\n".join(header) + "\n")
        for count, entry in enumerate(entries, 1):
            lines = (f"<Spectrum={count}>", *_attributes(entry), *_analytes(entry), "<Peaks>")
            stream.write("\n".join((*lines, *_peaks(entry, "\t", "?"))) + "\n\n")
    return count


def write_annotated_mgf(entries: Iterable[LibraryEntry], path: str | Path) -> int:
    """A SEQ line for each peptide, and each explained peak's mzPAF as its third field."""
    count = 0
    with text_output(path) as stream:
        for entry in entries:
            lines = ("BEGIN IONS", *_mgf_header(entry), *_peaks(entry, " ", ""), "END IONS")
            stream.write("\n".join(lines) + "\n\n")
            count += 1
    return count


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _ions(entry: LibraryEntry) -> list[tuple[Peptide, ...]]:
    """Two cross-linked chains are one ion."""
    peptides = entry.peptides
    return [peptides] if peptides and peptides[0].link else [(peptide,) for peptide in peptides]


def _observed_mz(entry: LibraryEntry, peptide: Peptide) -> float:
    """The recorded precursor if it is this peptide's. A second peptide often has none."""
    recorded = [precursor.mz for precursor in entry.spectrum.info.precursors]
    nearest = min(recorded, key=lambda mz: abs(mz - peptide.mz), default=peptide.mz)
    closest = min(entry.peptides, key=lambda other: abs(other.mz - nearest))
    own = abs(closest.mz - peptide.mz) < 1e-6 and abs(nearest - peptide.mz) <= _SAME_ION
    return nearest if own else peptide.mz


def _peaks(entry: LibraryEntry, gap: str, unexplained: str) -> Iterator[str]:
    mz, intensity = entry.spectrum.mz.tolist(), entry.spectrum.intensity.tolist()
    for position, height, note in zip(
        mz, intensity, entry.annotations or [""] * len(mz), strict=True
    ):
        yield f"{position:.6f}{gap}{height:.8g}{gap}{note or unexplained}".rstrip()


def _attributes(entry: LibraryEntry) -> Iterator[str]:
    info, first = entry.spectrum.info, entry.peptides[0]
    yield f"MS:1003061|library spectrum name={entry.proforma}"
    yield f"MS:1003208|experimental precursor monoisotopic m/z={_observed_mz(entry, first):.6f}"
    if first.charge:
        yield f"MS:1000041|charge state={first.charge}"
    yield f"MS:1000511|ms level={info.ms_level}"
    origin = "MS:1003192|decoy spectrum" if entry.decoy else "MS:1003073|observed spectrum"
    yield f"MS:1003072|spectrum origin type={origin}"
    yield "MS:1003065|spectrum aggregation type=MS:1003066|singleton spectrum"
    if info.activation:
        yield f"MS:1000044|dissociation method={_DISSOCIATION[info.activation]}"
    if entry.source:
        yield f"MS:1003203|constituent spectrum file={_one_line(entry.source)}"
    if info.scan is not None:
        yield f"MS:1003057|scan number={info.scan}"
    if info.retention_time is not None:
        yield f"[1]MS:1000894|retention time={info.retention_time:.3f}"
        yield "[1]UO:0000000|unit=UO:0000010|second"
    if entry.note:
        yield "[2]MS:1003275|other attribute name=note"
        yield f"[2]MS:1003276|other attribute value={_one_line(entry.note)}"
    yield f"MS:1003059|number of peaks={len(entry.spectrum)}"


def _analytes(entry: LibraryEntry) -> Iterator[str]:
    ions = _ions(entry)
    for n, chains in enumerate(ions, 1):
        yield f"<Analyte={n}>"
        yield f"MS:1003270|proforma peptidoform ion notation={format_peptides(chains)}"
        yield f"MS:1001117|theoretical neutral mass={chains[0].mass:.6f}"
        yield f"MS:1003053|theoretical monoisotopic m/z={chains[0].mz:.6f}"
        for group, protein in enumerate(entry.proteins_of(n - 1), 1):
            yield f"[{group}]MS:1000885|protein accession={_one_line(protein)}"
    if len(ions) > 1:
        yield "<Interpretation=1>"
        yield f"MS:1003163|analyte mixture members={','.join(map(str, range(1, len(ions) + 1)))}"


def _mgf_header(entry: LibraryEntry) -> Iterator[str]:
    info, ions = entry.spectrum.info, _ions(entry)
    yield f"TITLE={_one_line(info.title or f'{entry.source} {info.native_id or info.label}')}"
    if len(ions) > 1:
        for peptide, *_ in ions:
            charge = f" {peptide.charge}+" if peptide.charge else ""
            yield f"PEPMASS={_observed_mz(entry, peptide):.6f} 0{charge}"
    elif ions:
        yield f"PEPMASS={_observed_mz(entry, ions[0][0]):.6f}"
        if ions[0][0].charge:
            yield f"CHARGE={ions[0][0].charge}+"
    if info.scan is not None:
        yield f"SCANS={info.scan}"
    if info.retention_time is not None:
        yield f"RTINSECONDS={info.retention_time:.3f}"
    for chains in ions:
        yield f"SEQ={format_peptides(chains, charge=False)}"
    for n in range(len(ions)):
        if entry.proteins_of(n):
            yield f"PROTEINS{n + 1 if n else ''}={_one_line(';'.join(entry.proteins_of(n)))}"
    if entry.note:
        yield f"NOTE={_one_line(entry.note)}"
