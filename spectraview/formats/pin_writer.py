"""Write Percolator's tab-separated input."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

from spectraview.chem.masses import to_mass
from spectraview.chem.peptide import Peptide
from spectraview.chem.proforma import parse_peptide
from spectraview.formats.output import text_output
from spectraview.model.match import Match


def write_pin(matches: Sequence[Match], path: str | Path, features: Sequence[str]) -> None:
    """For matches of rank 1. `features` names numbers in their `extra`.

    Percolator lets the rows of one ScanNr and ExpMass compete, so each peptide of a mixture is
    given the mass of its own precursor. SpecId is file_scan_charge_slot.
    """
    files = list(dict.fromkeys(match.file for match in matches))
    head = ["SpecId", "Label", "ScanNr", *["filename"] * (len(files) > 1), "ExpMass", "CalcMass"]
    with text_output(path) as stream:
        columns = [*head, "score", "slot", *features, "Peptide", "Proteins"]
        stream.write("\t".join(columns) + "\n")
        for match in matches:
            peptide = parse_peptide(match.peptide)
            scan = (match.index or 0) + 1 if match.scan is None else match.scan
            observed = peptide.mass
            if match.precursor_mz and match.charge:
                observed = to_mass(match.precursor_mz, match.charge)
            cells = [
                f"{_word(Path(match.file).stem)}_{scan}_{match.charge or 0}_{match.slot}",
                "-1" if match.decoy else "1",
                str(scan),
                *[_word(match.file)] * (len(files) > 1),
                f"{observed:.5f}",
                f"{peptide.mass:.5f}",
                f"{match.score or 0:.6g}",
                str(match.slot),
                *(f"{float(match.extra.get(name, 0)):.6g}" for name in features),
                _flanked(peptide),
                *(map(_word, match.proteins or ["unknown"])),
            ]
            stream.write("\t".join(cells) + "\n")


def _flanked(peptide: Peptide) -> str:
    """As Comet writes it, but with no neighbours named: `-.n[42.0106]AM[15.9949]K.-`."""
    parts = ["n", *peptide.sequence, "c"]
    for site, mod in peptide.mods:
        parts[site] += f"[{mod.mass:.4f}]"
    return f"-.{''.join(part for part in parts if part not in ('n', 'c'))}.-"


def _word(text: str) -> str:
    return re.sub(r"\s+", "_", text)
