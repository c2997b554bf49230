"""A column that lists a peptide's modifications beside its letters."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from spectraview.chem.peptide import Peptide
from spectraview.errors import InputError
from spectraview.formats.identifications import notation, shifts
from spectraview.formats.identifications.notation import Placed

_END = r"(?:(?:protein|any) )?[nc](?:-?term\w*)"
_SITE = rf"(?P<site>{_END}|[a-z]?\d{{1,4}}[a-z]?)"
_FORMS = tuple(
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        # FragPipe and Proteome Discoverer: 2M(15.9949), M2(Oxidation), N-term(42.0106)
        rf"{_SITE}(?:\(prot\))?\s*\((?P<what>.+)\)",
        r"(?P<site>[nc])\((?P<what>[\d.+-]+)\)",
        # Comet and Crux: 2_V_15.9949, and 1_S_229.1629_n for a terminus
        r"\d{1,4}_[sv]_(?P<what>[\d.+-]+)_(?P<site>[nc])",
        r"(?P<site>\d{1,4})_[sv]_(?P<what>[\d.+-]+)",
        # mzTab and pFind: 2-UNIMOD:35, 2,Oxidation[M]
        rf"{_SITE}\s*[-:|,]\s*(?P<what>.+)",
        # Oxidation@M2, Oxidation (M2), Acetyl@N-term, 1xOxidation [M2]
        rf"(?:1x)?(?P<what>.+?)\s*[@(\[]{_SITE}[)\]]?",
    )
)
# Mascot and MaxQuant: Oxidation (M), 2 Phospho (ST)
_COUNTED = re.compile(r"(?:(?P<count>\d\d?) )?(?P<what>\D.*?) ?[(@](?P<residues>[A-Z]+)\)?")
_SEVERAL_SITES = re.compile(r"\d{1,2}x([^\[\];]{1,200}?) ?\[([^\[\]]*;[^\[\]]*)\]")
_BARRED = re.compile(r"-?\d{1,4}\|[^|]+(?:\|-?\d{1,4}\|[^|]+)*")


def read_listed(sequence: str, text: str, exact: bool = False) -> list[Placed]:
    """Read `N-term(42.0106), 2M(15.9949)` and the like."""
    return [
        notation.placed(sequence, site, f"+{what}" if what[:1].isdigit() else what, exact)
        for item in _items(text)
        for site, what in _sites(sequence, item)
    ]


def with_listed(peptide: Peptide, listed: Sequence[Placed]) -> Peptide:
    """Add a column's modifications. One that the sequence shows too is applied once."""
    shown = list(peptide.mods)
    for site, mod in listed:
        # One writer's N-terminus is another's first residue.
        near = (one for one in shown if peptide.residue_of(one[0]) == peptide.residue_of(site))
        if same := next((one for one in near if abs(one[1].mass - mod.mass) < 0.6), None):
            shown.remove(same)
    return notation.build(peptide.sequence, [*shown, *listed]).with_charge(peptide.charge)


def _items(text: str) -> list[str]:
    if _BARRED.fullmatch(text):  # PEPREC: 0|Acetyl|2|Oxidation|-1|Amidated
        parts = text.split("|")
        sites = ("C-term" if site == "-1" else site for site in parts[::2])
        return [f"{site}|{what}" for site, what in zip(sites, parts[1::2], strict=True)]
    # Proteome Discoverer: 2xOxidation [M2; M5]
    text = _SEVERAL_SITES.sub(
        lambda found: ";".join(f"{found[1]}@{site.strip()}" for site in found[2].split(";")), text
    )
    between = ";" if re.match(r"\d+,[A-Za-z]", text) else r";|,(?!\d+\))"
    return list(filter(None, map(str.strip, re.split(between, text))))


def _sites(sequence: str, item: str) -> Iterator[tuple[int, str]]:
    item = item[: shifts.MAX_NAME]
    if parts := next(filter(None, (form.fullmatch(item) for form in _FORMS)), None):
        site = parts["site"].lower()
        if number := re.search(r"\d+", site):
            yield int(number[0]), parts["what"].strip()
        else:
            yield (0 if site.split()[-1][0] == "n" else len(sequence) + 1), parts["what"].strip()
        return
    # With no position it will do if the peptide leaves no choice.
    counted = _COUNTED.fullmatch(item)
    sites = [n for n, letter in enumerate(sequence, 1) if counted and letter in counted["residues"]]
    if not counted or len(sites) != int(counted["count"] or 1):
        raise InputError(f"the modification '{item[:60]}' does not say where it sits")
    yield from ((site, counted["what"]) for site in sites)
