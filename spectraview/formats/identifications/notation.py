"""Modified sequences as engines write them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from operator import itemgetter

from spectraview.chem.masses import RESIDUE_MASS
from spectraview.chem.modifications import Modification
from spectraview.chem.peptide import Peptide
from spectraview.chem.proforma import MAX_LENGTH, parse_peptides
from spectraview.errors import InputError
from spectraview.formats.identifications import shifts

Placed = tuple[int, Modification]

_PLAIN = re.compile(f"[{''.join(r for r in RESIDUE_MASS if r != 'X')}]{{1,{MAX_LENGTH}}}")
# Nearly every modified peptide is letters with a bracket after some, which needs no tokens.
_USUAL = re.compile(r"_?(?:[A-Z]++(?:\[[\w.+>-]++\]|\(\w++ \([A-Z]++\)\))?+)++_?")
_USUAL_PIECE = re.compile(r"([A-Z]+)(?:\[([^\]]+)\]|\((\w+ \([A-Z]+\))\))?")
_FLANKED = re.compile(r"(?:[A-Z_*-]|\[[A-Z-]+\])\.(.+)\.(?:[A-Z_*-]|\[[A-Z-]+\])")
# A charge, a cross-link, a second peptide, a global rule, or a choice of descriptions.
_ONLY_PROFORMA = re.compile(r"/|[A-Z\]]\+[A-Z\[]|^<\[|\||\]\?|\[INFO:", re.IGNORECASE)
_TOKEN = re.compile(
    r"(?P<residues>[A-Z]+)"
    r"|\[(?P<square>(?:[^\[\]]|\[[^\[\]]*\])*)\]"
    r"|\((?P<round>(?:[^()]|\([^()]*\))*)\)"
    r"|<(?P<angle>(?:->|[^<>])*)>"
    r"|\{(?P<curly>[+-]?[\d.]+)\}"
    r"|(?P<number>[+-](?:\d+\.?\d*|\.\d+))"
    r"|(?P<word>[a-z]+)"
    r"|(?P<other>.)",
    re.DOTALL | re.ASCII,
)
# SEQUEST's symbols mean what each search declared; these are the customary ones.
_SYMBOLS = {"M": "Oxidation", "S": "Phospho", "T": "Phospho", "Y": "Phospho"}
_AMINE_MODIFICATIONS = ("Acetyl", "Carbamyl", "TMT6plex", "iTRAQ4plex")
# The ends as chemists and PeptideShaker write them.
_STARTS = {"NH2": "", "H": "", "Ac": "[Acetyl]-", "Acetyl": "[Acetyl]-", "TMT": "[TMT6plex]-"}
_ENDS = {"COOH": "", "OH": "", "NH2": "-[Amidated]", "CONH2": "-[Amidated]"}
_BRACKETED = re.compile(r"(\[[^\]]*\]|\((?:[^()]|\([^()]*\))*\))")


def read_sequence(text: str, exact: bool = False) -> tuple[Peptide, ...]:
    """Read ProForma or an engine's notation. Only ProForma can hold more than one peptide.

    K.AM[15.9949]K.R   AM[147]K   _AM(Oxidation (M))K_   AM+15.995K   AM(UniMod:35)K   AM<ox>K
    """
    text = text.strip()
    if _PLAIN.fullmatch(text):
        return (Peptide(text),)
    if len(text) > 50 * MAX_LENGTH:
        raise InputError(f"a peptide may have at most {MAX_LENGTH} residues")
    if _USUAL.fullmatch(text):
        return (_usual(text, exact),)
    text = _with_usual_ends(without_flanks(_in_capitals(text)).strip("_").replace("−", "-"))
    if _ONLY_PROFORMA.search(text):
        ion = re.fullmatch(r"([^/]+)/([1-9]\d?)", text)
        if ion and not _ONLY_PROFORMA.search(ion[1]):
            return (read_sequence(ion[1], exact)[0].with_charge(int(ion[2])),)
        return parse_peptides(text)
    sequence, tags = _split(text)
    return (build(sequence, [placed(sequence, site, tag, exact) for site, tag in tags]),)


def without_flanks(text: str) -> str:
    """`AMK` for `K.AMK.R` or `[K].AMK.[R]`."""
    flanked = _FLANKED.fullmatch(text)
    return flanked[1] if flanked else text


def is_plain(text: str) -> bool:
    return bool(_PLAIN.fullmatch(text))


def build(sequence: str, mods: Iterable[Placed] = ()) -> Peptide:
    """A checked peptide from its letters and its modifications in any order."""
    ordered = tuple(sorted(mods, key=itemgetter(0)))
    if not _PLAIN.fullmatch(sequence):
        _check_residues(sequence, ordered)
    if ordered and not (ordered[0][0] >= 0 and ordered[-1][0] <= len(sequence) + 1):
        raise InputError("a modification lies outside the sequence")
    peptide = Peptide(sequence, ordered)
    if ordered and any(mod.mass < -50 for _, mod in ordered) and peptide.mass <= 0:
        raise InputError("the modifications leave this peptide with no mass")
    return peptide


def with_terminus(sequence: str, mods: Iterable[Placed]) -> list[Placed]:
    """For engines that put an N-terminal modification on the first residue: move it back."""
    moved: list[Placed] = []
    for site, mod in mods:
        side_chain = sequence[0] == "K" and (1, mod) not in moved
        terminal = site == 1 and mod.name in _AMINE_MODIFICATIONS and not side_chain
        moved.append((0 if terminal else site, mod))
    return moved


def placed(sequence: str, site: int, tag: str, exact: bool) -> Placed:
    if site == 0 and tag.lower() in ("gl", "pyro"):  # means nothing without the first residue
        site = 1
    return site, shifts.from_text(tag, shifts.place(sequence, site), exact)


def _in_capitals(text: str) -> str:
    """Small letters mark a modification or a terminus, unless there are no others."""
    parts = _BRACKETED.split(text)
    if not "".join(parts[::2]).islower():
        return text
    parts[::2] = [part.upper() for part in parts[::2]]
    return re.sub(r"^(.\.)?N(?=\[)", r"\1n", "".join(parts))


def _with_usual_ends(text: str) -> str:
    start, dash, rest = text.partition("-")
    if dash and start in _STARTS and rest[:1].isalpha():
        text = _STARTS[start] + rest
    rest, dash, end = text.rpartition("-")
    if dash and end in _ENDS and not re.fullmatch(r"(\[[^\]]*\])+", rest):
        text = rest + _ENDS[end]
    return text


def _usual(text: str, exact: bool) -> Peptide:
    sequence, mods = "", []
    for letters, square, rounded in _USUAL_PIECE.findall(text):
        sequence += letters
        if square or rounded:
            where = letters[-1] if len(sequence) > 1 else shifts.N_TERM + letters
            mods.append((len(sequence), shifts.from_text(square or rounded, where, exact)))
    if _PLAIN.fullmatch(sequence) and "-" not in text:
        return Peptide(sequence, tuple(mods))
    return build(sequence, mods)


def _split(text: str) -> tuple[str, list[tuple[int, str]]]:
    """The letters, and each modification's site and text."""
    sequence, waiting = "", ""
    tags: list[tuple[int, str]] = []
    closed = False  # the separator after the N-terminus, or before the C-terminus, has been seen
    for token in _TOKEN.finditer(text):
        kind = token.lastgroup or ""
        value = token[kind]
        if kind == "residues":
            if closed and sequence:
                raise InputError(f"residues follow the C-terminus at character {token.start() + 1}")
            if waiting:
                tags.append((len(sequence) + 1, waiting))
            sequence, waiting, closed = sequence + value, "", False
        elif kind == "word":
            following = text[token.end() : token.end() + 1]
            if (
                value in ("n", "c")
                and following in ("[", "(", "+")
                and bool(sequence) == (value == "c")
            ):
                closed = value == "c"
            elif value in ("p", "ox", "cam", "deam") and following.isupper():
                waiting = value  # pS, oxM
            elif not sequence and following == "-":
                tags.append((0, value))  # ace-PEPTIDE
            else:
                raise InputError(f"'{value}' does not say which modification it stands for")
        elif kind != "other":
            if closed and not sequence and tags:
                raise InputError("stacked N-terminal modifications are written [+1][+2]-PEPTIDE")
            # Prosit writes [] for a bare terminus, and PEAKS notes a residue that was replaced.
            if value and not value.startswith("sub "):
                tags.append((len(sequence) + (closed and bool(sequence)), value))
        elif value in "-._" and not closed:
            closed = True
        elif value in "*#@^~$" and sequence[-1:] in _SYMBOLS:
            tags.append((len(sequence), _SYMBOLS[sequence[-1]]))
        elif not value.isspace():
            raise InputError(f"'{value}' at character {token.start() + 1} cannot be read")
    return sequence, tags


def _check_residues(sequence: str, mods: tuple[Placed, ...]) -> None:
    if not 0 < len(sequence) <= MAX_LENGTH:
        raise InputError(f"a peptide has from 1 to {MAX_LENGTH} residues")
    sites = {site for site, _ in mods}
    for site, letter in enumerate(sequence, 1):
        if letter not in RESIDUE_MASS or (letter == "X" and site not in sites):
            raise InputError(f"the residue '{letter}' has no single mass")
