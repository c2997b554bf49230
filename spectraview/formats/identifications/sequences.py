"""The peptides that a spectrum file carries itself, as an MGF does in its SEQ lines."""

from __future__ import annotations

from spectraview.chem.peptide import Peptide
from spectraview.chem.proforma import format_peptides
from spectraview.errors import InputError
from spectraview.formats.identifications import notation
from spectraview.formats.identifications.checking import precursor_problem
from spectraview.formats.identifications.rows import Identifications, Written, attempt
from spectraview.model.match import Match
from spectraview.model.run import Run
from spectraview.model.spectrum import SpectrumInfo


def matches_in_run(run: Run) -> Identifications:
    """Already linked. The peptides of one spectrum take slots 1, 2, ..."""
    found = Identifications([], format="SEQ lines")
    for info in list(run.infos):
        peptides = [one for text in info.sequences for one in _written(text)]
        for slot, peptide in enumerate(peptides, 1):
            found.matches.append(_match(run.name, info, slot, peptide))
            if peptide.problem:
                cause = f"'{peptide.text[:60]}' {peptide.problem}"
                found.problems.append(InputError(cause, run.path, info.label))
    return found


def _written(text: str) -> list[Written]:
    written = attempt(text, notation.read_sequence, text)
    if written.problem or written.chains[0].link:
        return [written]
    return [Written(text, (peptide,)) for peptide in written.chains]


def _match(file: str, info: SpectrumInfo, slot: int, written: Written) -> Match:
    if written.problem:
        return Match(file, info.index, info.scan, written.text, slot, problem=written.problem)
    mz, charge = _ion(written.chains[0], info)
    return Match(
        file,
        info.index,
        info.scan,
        format_peptides(written.chains, charge=False),
        slot,
        charge=charge,
        precursor_mz=mz,
        reference=info.title,
        problem=precursor_problem(written.chains[0].mass, mz, charge) if mz and charge else "",
    )


def _ion(peptide: Peptide, info: SpectrumInfo) -> tuple[float | None, int | None]:
    """The precursor that suits the peptide best, and its charge."""
    ions = [
        (p.mz, peptide.charge or abs(p.charge or 0) or max(1, round(peptide.mass / max(p.mz, 1))))
        for p in info.precursors
    ]
    if not ions:
        return None, peptide.charge
    return min(ions, key=lambda ion: abs(peptide.with_charge(ion[1]).mz - ion[0]))
