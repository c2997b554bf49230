"""Modifications, and the rules that say where a search may put them."""

from __future__ import annotations

import re
from dataclasses import dataclass

from spectraview.chem import unimod
from spectraview.chem.masses import RESIDUE_MASS, formula_mass
from spectraview.errors import InputError

MAX_SHIFT = 100_000.0


@dataclass(frozen=True, slots=True)
class Modification:
    """A monoisotopic mass shift, with its name unless it was given as a number.

    One end of a cross-link has the link's label in `link`, and a `mass` that holds the linker and
    the whole other chain, so that fragments carry the partner with no further ado.
    """

    mass: float
    name: str = ""
    accession: int | None = None  # in Unimod
    link: str = ""

    @property
    def average_mass(self) -> float:
        if self.link:
            return self.mass
        if self.name.startswith("Formula:"):
            return formula_mass(self.name.removeprefix("Formula:"), average=True)
        entry = unimod.find(self.accession) if self.accession else None
        return entry.average_mass if entry else self.mass

    def __str__(self) -> str:
        """What stands between the brackets in ProForma."""
        if self.link:
            return f"{self.name}#{self.link}"
        return self.name or f"{self.mass:+.6f}".rstrip("0").rstrip(".")


# These need no catalogue, which keeps its loading off the common path.
COMMON = tuple(
    Modification(mass, name, accession)
    for accession, name, mass in (
        (35, "Oxidation", 15.994915),
        (4, "Carbamidomethyl", 57.021464),
        (21, "Phospho", 79.966331),
        (1, "Acetyl", 42.010565),
        (7, "Deamidated", 0.984016),
        (28, "Gln->pyro-Glu", -17.026549),
        (27, "Glu->pyro-Glu", -18.010565),
        (385, "Ammonia-loss", -17.026549),
        (5, "Carbamyl", 43.005814),
        (2, "Amidated", -0.984016),
        (34, "Methyl", 14.01565),
        (36, "Dimethyl", 28.0313),
        (37, "Trimethyl", 42.04695),
        (121, "GG", 114.042927),
        (737, "TMT6plex", 229.162932),
        (2016, "TMTpro", 304.207146),
        (214, "iTRAQ4plex", 144.102063),
        (730, "iTRAQ8plex", 304.20536),
        (259, "Label:13C(6)15N(2)", 8.014199),
        (267, "Label:13C(6)15N(4)", 10.008269),
        (2020, "Xlink:Disulfide", -2.01565),
    )
)
_COMMON = {key: mod for mod in COMMON for key in (mod.name.lower(), mod.accession)}
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)", re.ASCII)
_OTHER_VOCABULARIES = {
    "m": "PSI-MOD", "mod": "PSI-MOD", "r": "RESID", "resid": "RESID", "x": "XL-MOD",
    "xlmod": "XL-MOD", "g": "GNO", "gno": "GNO",
}  # fmt: skip
_SUGARS = {
    "hexnac": "C8H13NO5", "neuac": "C11H17NO8", "neugc": "C11H17NO9", "dhex": "C6H10O4",
    "hexa": "C6H8O6", "hexn": "C6H11NO4", "hex": "C6H10O5", "fuc": "C6H10O4", "pen": "C5H8O4",
}  # fmt: skip
_SUGAR = re.compile(rf"\s*({'|'.join(_SUGARS)})\s*(\d*)\s*", re.IGNORECASE)


def find_modification(text: str) -> Modification:
    """Read a Unimod name, `UNIMOD:35`, `+15.995`, `Formula:O` or `Glycan:HexNAc2`."""
    text = text.strip().replace("−", "-")
    prefix, _, rest = (part.strip() for part in text.partition(":"))
    prefix = prefix.lower()
    if rest and prefix in ("u", "obs", *_OTHER_VOCABULARIES) and rest[0] in "+-":
        return find_modification(rest)
    if _NUMBER.fullmatch(text):
        if text[0] not in "+-":
            raise InputError(f"a mass shift needs a sign: write +{text} or UNIMOD:{text}")
        return _sized(Modification(float(text)))
    if rest and prefix == "formula":
        if ":z" in rest:
            raise InputError("charged formulas are not supported")
        return _sized(Modification(formula_mass(rest), f"Formula:{rest}"))
    if rest and prefix == "glycan":
        return _sized(Modification(_glycan_mass(rest), f"Glycan:{rest}"))
    if rest and prefix in _OTHER_VOCABULARIES:
        raise InputError(
            f"{_OTHER_VOCABULARIES[prefix]} terms ('{text}') are not supported: "
            "use the Unimod name or the mass shift"
        )
    key: str | int = rest if prefix == "u" and rest else text
    if prefix == "unimod" and rest.isdecimal() and len(rest) < 10:
        key = int(rest)
    if common := _COMMON.get(key.lower() if isinstance(key, str) else key):
        return common
    if entry := unimod.find(key):
        return Modification(entry.mass, entry.name, entry.accession)
    raise InputError(f"'{text}' is not in Unimod (names from other vocabularies are not supported)")


def _sized(mod: Modification) -> Modification:
    if not abs(mod.mass) <= MAX_SHIFT:
        raise InputError(f"a mass shift may be at most {MAX_SHIFT:,.0f} Da")
    return mod


def _glycan_mass(composition: str) -> float:
    if _SUGAR.sub("", composition):
        raise InputError(f"the glycan '{composition}' has a sugar that is not supported")
    sugars = _SUGAR.findall(composition)
    return sum(formula_mass(_SUGARS[name.lower()]) * int(count or 1) for name, count in sugars)


@dataclass(frozen=True, slots=True)
class ModRule:
    """A modification and where it may sit.

    With a `terminus` ("N-term", "C-term", "Protein N-term" or "Protein C-term") it sits on that
    terminus, and `residues`, unless empty, are the end residues that allow it.
    """

    modification: Modification
    residues: str = ""
    terminus: str = ""

    @classmethod
    def parse(cls, text: str) -> ModRule:
        """Read `Oxidation@M`, `+79.966@S,T,Y`, `Acetyl@Protein N-term` or `-17.03@N-term:Q`."""
        name, at, where = (part.strip() for part in text.rpartition("@"))
        site = re.fullmatch(r"(?:(protein[ -]?)?([nc])-?term:?)?([a-z, ]*)", where.lower())
        if not (at and name and where and site) or "term" in site[3]:
            raise InputError(
                f"'{text}' is not a modification rule: write it like Oxidation@M, "
                "Phospho@STY, Acetyl@Protein N-term or Gln->pyro-Glu@N-term:Q"
            )
        residues = "".join(dict.fromkeys(re.sub("[, ]", "", site[3]).upper()))
        if unknown := set(residues) - set(RESIDUE_MASS):
            raise InputError(f"'{min(unknown)}' in '{text}' is not supported as a residue")
        terminus = f"{'Protein ' if site[1] else ''}{site[2].upper()}-term" if site[2] else ""
        if name.startswith("[") and name.endswith("]"):
            name = name[1:-1]
        signed = f"+{name}" if _NUMBER.fullmatch(name) and name[0] not in "+-" else name
        return cls(find_modification(signed), residues, terminus)

    def __str__(self) -> str:
        return f"{self.modification}@{':'.join(filter(None, (self.terminus, self.residues)))}"
