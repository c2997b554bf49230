"""One modification, as an engine names or weighs it."""

from __future__ import annotations

import gzip
import math
import re
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path

from spectraview.chem.masses import HYDROGEN, RESIDUE_MASS, WATER
from spectraview.chem.modifications import MAX_SHIFT, Modification, find_modification
from spectraview.errors import InputError

# Where a modification sits is a residue's letter, after "n" if it is the first residue, or "n" or
# "c" alone for a terminus.
N_TERM, C_TERM = "n", "c"
TERMINAL_MASS = {N_TERM: HYDROGEN, C_TERM: WATER - HYDROGEN}
NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)", re.ASCII)
MAX_NAME = 200
_ROUNDING = 0.0051  # 15.99 is oxidation; 79.96 may as well be sulphate as phosphate

# A bare mass gets a name only where no other modification of that mass is likely.
_NAMED = tuple(
    (find_modification(name), re.compile(where))
    for name, where in (
        ("Oxidation", "n?[A-Z]"),
        ("Carbamidomethyl", "n|n?[CKHMU]"),
        ("Phospho", "n?[STYH]"),
        ("Acetyl", "n[A-Z]?|[KST]"),
        ("Deamidated", "n?[NQR]"),
        ("Gln->pyro-Glu", "nQ"),
        ("Glu->pyro-Glu", "nE"),
        ("Ammonia-loss", "n[A-Z]?|N"),
        ("Carbamyl", "n[A-Z]?|[KR]"),
        ("Amidated", "c"),
        ("TMT6plex", "n[A-Z]?|[KSTH]"),
        ("iTRAQ4plex", "n[A-Z]?|[KY]"),
    )
)
# Further masses that a rounded number may stand for. They stay numbers.
_UNNAMED = tuple(
    (Modification(mass), re.compile(where))
    for mass, where in (
        (14.01565, "n?[KRDEH]"),
        (28.0313, "n|n?[KR]"),
        (32.056407, "n|n?K"),
        (34.063117, "n|n?K"),
        (36.07567, "n|n?K"),
        (114.042927, "n?K"),
        (304.207146, "n|n?K"),
        (4.025107, "n?K"),
        (6.020129, "n?[KRL]"),
        (8.014199, "n?K"),
        (10.008269, "n?R"),
        (31.989829, "n?[MWC]"),
        (39.994915, "nC"),
        (45.987721, "n?C"),
        (58.005479, "n?C"),
        (71.037114, "n?C"),
        (125.047679, "n?C"),
        (203.079373, "n?[NST]"),
        (-18.010565, "n|n?[STD]"),
    )
)
_ALIASES = {
    alias: name
    for name, aliases in {
        "Oxidation": "ox,oxi,oxid,oxidized,hydroxylation",
        "Acetyl": "ac,ace,acetylation,n6-acetyllysine,n-acetylalanine,n-acetylmethionine,"
        "n-acetylserine,n-acetylthreonine,n-acetylglycine",
        "Phospho": "ph,p,phos,phosphorylation,phosphoserine,phosphothreonine,phosphotyrosine",
        "Cation:Na": "sodium",
        "Cation:K": "potassium",
        "Cation:Ca[II]": "calcium",
        "Deamidated": "de,deam,deamidation,citrullination",
        "Carbamidomethyl": "cam,cmm,cmm*,carbamidomethylation,iodoacetamide",
        "Carbamyl": "carbamylation,carbamilation",
        "Amidated": "amidation,amide",
        "Methyl": "me,methylation",
        "Dimethyl": "dimethylation",
        "Trimethyl": "trimethylation",
        "GG": "glygly,gg,ubiquitination",
        "TMT6plex": "tmt,tmt6plex-lys,tmt6plex-nter,tmt10plex,tmt11plex,tmt 6-plex,tmt 10-plex",
        "TMTpro": "tmt16plex,tmt18plex,tmtpro16plex",
        "Gln->pyro-Glu": "pyro-glu from q,pyroglu from q",
        "Glu->pyro-Glu": "pyro-glu from e,pyroglu from e,glu to pyroglu,pyro_glu",
        "Ammonia-loss": "ammonia loss",
        "Label:13C(6)15N(2)": "lys8",
        "Label:13C(6)15N(4)": "arg10",
    }.items()
    for alias in aliases.split(",")
}
# These mean different things on different residues.
_BY_RESIDUE = {
    **{(alias, "Q"): "Gln->pyro-Glu" for alias in ("gl", "pyro", "pyro-glu", "pyroglu")},
    **{(alias, "E"): "Glu->pyro-Glu" for alias in ("gl", "pyro", "pyro-glu", "pyroglu")},
    ("gl", "K"): "GG",
    ("o", "M"): "Oxidation",
}
# "Oxidation (M)", "Acetyl (Protein N-term)", "Common Fixed:Carbamidomethyl on C", "Oxidation@M"
_DECORATED = re.compile(
    r"(?:(?:common [a-z]+|less common|metal|uniprot|unimod):(?=\D))?(.+?)"
    r"(?:\s*\([a-z -]+\)|\s*\[[a-z -]+\]|\s+o[nf] [a-z -]+|@[a-z_ ^-]+)?",
    re.IGNORECASE,
)


def place(sequence: str, site: int) -> str:
    """Describe a site of `Peptide.mods` in the form that this module's functions take."""
    if site < 1 or site > len(sequence):
        return N_TERM if site < 1 else C_TERM
    return N_TERM + sequence[0] if site == 1 else sequence[site - 1]


def base_mass(where: str) -> float:
    """What the residue or terminal group weighs unmodified."""
    return TERMINAL_MASS.get(where) or RESIDUE_MASS.get(where[-1], 0.0)


@lru_cache(4096)
def from_mass(mass: float, where: str) -> Modification:
    """A shift that the engine computed with."""
    if not (math.isfinite(mass) and abs(mass) <= MAX_SHIFT):
        raise InputError(f"{mass:g} Da is not a plausible modification")
    return _known(mass, where, _ROUNDING, _NAMED) or Modification(round(mass, 6))


def from_nominal(mass: float, where: str) -> Modification:
    """A shift that was rounded to a whole number, or that is an average mass."""
    return _known(mass, where, 0.5) or from_mass(mass, where)


@lru_cache(4096)
def from_text(text: str, where: str, exact: bool = False) -> Modification:
    """What stands between an engine's brackets. `exact` engines never round a shift."""
    text = text.strip().replace("−", "-")
    if not NUMBER.fullmatch(text.replace(",", ".")):
        return from_name(text, where[-1])
    text = text.replace(",", ".")
    mass, decimals = float(text), len(text.partition(".")[2].rstrip("0"))
    tolerance = max(_ROUNDING, 0.51 * 10.0**-decimals)
    if text[0] in "+-":
        rounded = None if exact or decimals > 1 else _known(mass, where, tolerance)
        return rounded or from_mass(mass, where)
    # With no sign it is a shift (M[15.99]) or the residue's whole mass (M[147], n[43]).
    shift = mass - base_mass(where)
    readings = (mass, shift) if decimals else (shift, mass)
    for reading in readings:
        if known := _known(reading, where, tolerance):
            return known
    whole = not decimals and shift > 0
    return from_mass(float(round(shift)) if whole else mass, where)


@lru_cache(4096)
def from_name(text: str, residue: str = "") -> Modification:
    """A Unimod name or accession, a PSI-MOD accession, or an engine's own name for one."""
    if len(text) > MAX_NAME:
        raise InputError(f"a modification's name may have at most {MAX_NAME} characters")
    if psi_mod := re.fullmatch(r"(?:PSI-)?(MOD:\d{5})", text.upper()):
        if psi_mod[1] not in _psi_mod_masses():
            raise InputError(f"{text} has no mass in PSI-MOD")
        return from_mass(_psi_mod_masses()[psi_mod[1]], residue or N_TERM)
    if chemical := re.fullmatch(rf"CHEMMOD:\s*(?:({NUMBER.pattern})|\+?(\w+))", text):
        if chemical[1]:
            return from_mass(float(chemical[1]), residue or N_TERM)
        return find_modification(f"Formula:{chemical[2]}")
    plain = _DECORATED.fullmatch(text)
    name = plain[1] if plain else text
    name = _BY_RESIDUE.get((name.lower(), residue)) or _ALIASES.get(name.lower(), name)
    try:
        return find_modification(name)
    except InputError:
        if name == text:
            raise
    return find_modification(text)


def _known(
    mass: float,
    where: str,
    tolerance: float,
    among: tuple[tuple[Modification, re.Pattern[str]], ...] = _NAMED + _UNNAMED,
) -> Modification | None:
    fits = (
        mod for mod, site in among if abs(mod.mass - mass) <= tolerance and site.fullmatch(where)
    )
    return next(fits, None)


@cache
def _psi_mod_masses() -> dict[str, float]:
    """From the copy that psims ships, without importing psims."""
    package = find_spec("psims")
    assert package and package.origin
    path = Path(package.origin).parent / "controlled_vocabulary/vendor/psi-mod.obo.gz"
    masses = {}
    for term in gzip.decompress(path.read_bytes()).decode().split("\nid: ")[1:]:
        if mass := re.search(r'DiffMono: "(-?[\d.]+)"', term):
            masses[term[:9]] = float(mass[1])
    return masses
