"""ProForma text to peptides and back.

pyteomics is not used here: it accepts some invalid strings, drops stacked shifts, and cannot say
where a mistake is.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NoReturn

from spectraview.chem.masses import RESIDUE_MASS
from spectraview.chem.modifications import Modification, ModRule, find_modification
from spectraview.chem.peptide import Peptide
from spectraview.errors import InputError

MAX_LENGTH = 1000
MAX_CHARGE = 99
_MAX_TEXT = 50_000
_CHARGE = re.compile(r"/([+-]?)(\d{1,9})", re.ASCII)
_DISULFIDE_NAMES = {
    "disulfide", "x:disulfide", "xlmod:02009", "mod:00034", "dehydro", "unimod:374",
    "l-cystine (cross-link)", "m:l-cystine (cross-link)",
}  # fmt: skip
_UNSUPPORTED = {
    "{": "labile modifications ({...})",
    "(?": "residues of unknown order ((?...))",
    "(>": "named peptides ((>...))",
    "(": "modifications on a range of residues ((...))",
    "/[": "charge carriers other than protons (/[...])",
}


class ProFormaError(InputError):
    """A mistake in a sequence, at `text[start:end]`."""

    def __init__(self, cause: str, text: str, start: int, end: int) -> None:
        shown = text if len(text) <= 60 else text[:57] + "..."
        super().__init__(cause, place=f"'{shown}', character {start + 1}")
        self.args = (cause, text, start, end)
        self.start = start
        self.end = end


def parse_peptides(text: str) -> tuple[Peptide, ...]:
    """Read one peptide, co-fragmented ones (`A/2+B/3`) or two cross-linked chains (`A//B/3`)."""
    return _Parser(text).peptides()


def parse_peptide(text: str) -> Peptide:
    first, *others = parse_peptides(text)
    if others:
        raise ProFormaError("one peptide is needed here, not several", text, 0, len(text))
    return first


def format_peptides(peptides: Sequence[Peptide], charge: bool = True) -> str:
    """The inverse of `parse_peptides`."""
    text, open_link = "", ""
    for peptide in peptides:
        text += "//" if open_link else "+" if text else ""
        open_link = "" if open_link or peptide is peptides[-1] else peptide.link
        text += peptide.proforma(charge and not open_link)
    return text


def link_chains(
    first: Peptide,
    first_site: int,
    second: Peptide,
    second_site: int,
    linker: Modification,
    label: str = "XL1",
) -> tuple[Peptide, Peptide]:
    """Join two chains. Each then weighs as much as the whole, with the rest on its link site."""
    return (
        first.with_mod(
            first_site, Modification(linker.mass + second.mass, str(linker), link=label)
        ),
        second.with_mod(second_site, Modification(linker.mass + first.mass, link=label)),
    )


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text.rstrip()
        self.at = len(self.text) - len(self.text.lstrip())
        self.rules: list[ModRule] = []

    def fail(self, cause: str, start: int | None = None) -> NoReturn:
        """Blame the text from `start` up to here, or else the next character."""
        end = self.at + 1 if start is None else self.at
        raise ProFormaError(cause, self.text, self.at if start is None else start, end)

    def sees(self, token: str) -> bool:
        return self.text.startswith(token, self.at)

    def takes(self, token: str) -> bool:
        if seen := self.sees(token):
            self.at += len(token)
        return seen

    def refuse_next(self, expected: str) -> NoReturn:
        for token, feature in _UNSUPPORTED.items():
            if self.sees(token):
                self.fail(f"{feature} are not supported")
        found = self.text[self.at : self.at + 1]
        self.fail(f"expected {expected}, not '{found}'" if found else f"expected {expected}")

    def peptides(self) -> tuple[Peptide, ...]:
        if len(self.text) > _MAX_TEXT:
            self.fail(f"a sequence may have at most {_MAX_TEXT:,} characters")
        while self.sees("<"):
            self.global_rule()
        found = self.ion()
        while self.takes("+"):
            found += self.ion()
        if self.at < len(self.text):
            self.refuse_next("a residue, a [modification], /charge or + and another peptide")
        return found

    def global_rule(self) -> None:
        start = self.at
        self.at += 1
        if not self.sees("["):
            self.fail("global isotope labels (<13C>) are not supported", start)
        name = self.bracket()
        end = self.text.find(">", self.at)
        if end < 0 or not self.takes("@"):
            self.fail("a fixed modification is written like <[Carbamidomethyl]@C>", start)
        sites, self.at = self.text[self.at : end], end + 1
        try:
            self.rules += [ModRule.parse(f"[{name}]@{site}") for site in sites.split(",")]
        except InputError as error:
            self.fail(error.cause, start)

    def ion(self) -> tuple[Peptide, ...]:
        start = self.at
        chains = [self.chain()]
        while self.takes("//"):
            chains.append(self.chain())
        joined = self.joined(chains, start)
        charge = self.charge()
        return tuple(chain.with_charge(charge) for chain in joined)

    def joined(self, chains: list[Peptide], start: int) -> Sequence[Peptide]:
        ends = [[placed for placed in chain.mods if placed[1].link] for chain in chains]
        if ends == [[]]:
            return chains
        if [len(own) for own in ends] != [1, 1]:
            self.fail("cross-links other than one link between two chains are not supported", start)
        (site_a, a), (site_b, b) = ends[0][0], ends[1][0]
        linkers = {replace(end, link="") for end in (a, b) if end.mass or end.name}
        if a.link.lower() != b.link.lower() or len(linkers) != 1:
            self.fail("both ends of a cross-link need the same label, and one linker", start)
        first, second = (
            replace(chain, mods=tuple(placed for placed in chain.mods if not placed[1].link))
            for chain in chains
        )
        return link_chains(first, site_a, second, site_b, linkers.pop(), a.link)

    def charge(self) -> int | None:
        start = self.at
        if not self.sees("/") or self.sees("/["):
            return None
        found = _CHARGE.match(self.text, start)
        if not found:
            self.fail("expected a charge after /, such as /2")
        self.at = found.end()
        if self.sees("["):
            self.fail("charge carriers other than protons are not supported")
        if found[1] == "-":
            self.fail("negative charges are not supported", start)
        if not 1 <= int(found[2]) <= MAX_CHARGE:
            self.fail(f"a charge must be from 1 to {MAX_CHARGE}", start)
        return int(found[2])

    def chain(self) -> Peptide:
        start = self.at
        mods: list[tuple[int, Modification]] = []
        if self.sees("["):
            self.refuse_unplaced()
            mods += self.tags(0)
            if not self.takes("-"):
                self.fail("an N-terminal modification is followed by -, as in [Acetyl]-PEPTIDE")
        residues = ""
        while (letter := self.text[self.at : self.at + 1]).isalpha() and letter.isascii():
            letter = letter.upper()
            if letter not in RESIDUE_MASS:
                self.fail(f"the ambiguous residue {letter} is not supported: it has two masses")
            if letter == "X" and not self.text.startswith("[", self.at + 1):
                self.fail("the unknown residue X is not supported without a mass, as in X[+113.08]")
            if len(residues) == MAX_LENGTH:
                self.fail(f"a peptide may have at most {MAX_LENGTH} residues")
            residues += letter
            self.at += 1
            mods += self.tags(len(residues))
        if not residues:
            self.refuse_next("a residue")
        if self.takes("-"):
            if not self.sees("["):
                self.refuse_next("a C-terminal modification, as in PEPTIDE-[Amidated]")
            mods += self.tags(len(residues) + 1)
        if any(self.sees(token) for token in _UNSUPPORTED):
            self.refuse_next("a residue")
        peptide = Peptide(residues, tuple(mods))
        for rule in self.rules:
            peptide = with_fixed(peptide, rule)
        if peptide.mass <= 0:
            self.fail("the modifications leave this peptide with no mass", start)
        return peptide

    def refuse_unplaced(self) -> None:
        start = self.at
        while self.sees("["):
            self.bracket()
        if self.sees("?") or self.sees("^"):
            self.fail("modifications of unknown position ([...]?) are not supported", start)
        self.at = start

    def bracket(self) -> str:
        start, depth = self.at, 0
        while self.at < len(self.text):
            depth += {"[": 1, "]": -1}.get(self.text[self.at], 0)
            self.at += 1
            if not depth:
                return self.text[start + 1 : self.at - 1]
        self.fail("this [ is never closed", start)

    def tags(self, site: int) -> list[tuple[int, Modification]]:
        found = []
        while self.sees("["):
            start = self.at
            content = self.bracket()
            try:
                if mod := _read_tag(content):
                    found.append((site, mod))
            except InputError as error:
                self.fail(error.cause, start)
        return found


def _read_tag(content: str) -> Modification | None:
    """Of descriptions joined by |, take the first that we can read. INFO alone changes nothing."""
    errors = []
    for part in content.split("|"):
        if not part.strip().lower().startswith("info:"):
            try:
                return _read_description(part.strip())
            except InputError as error:
                errors.append(error)
    if errors:
        raise errors[0]
    return None


def _read_description(text: str) -> Modification:
    name, labelled, label = text.partition("#")
    if not text:
        raise InputError("these brackets are empty")
    if not labelled:
        return find_modification(name)
    if label.upper() == "BRANCH":
        raise InputError("branched peptides (#BRANCH) are not supported")
    if not re.fullmatch(r"XL[A-Z0-9]+", label.upper()):
        raise InputError("groups of possible sites (#g1) are not supported")
    if name.lower() in _DISULFIDE_NAMES:
        name = "Xlink:Disulfide"
    return replace(find_modification(name) if name else Modification(0.0), link=label)


def with_fixed(peptide: Peptide, rule: ModRule) -> Peptide:
    """Put the rule's modification on every site that it names and that does not have it yet."""
    sequence = peptide.sequence
    if not rule.terminus:
        sites = [n for n, residue in enumerate(sequence, 1) if residue in rule.residues]
    else:
        site = 0 if rule.terminus.endswith("N-term") else len(sequence) + 1
        allowed = not rule.residues or sequence[peptide.residue_of(site)] in rule.residues
        sites = [site] if allowed else []
    for site in sites:
        if rule.modification not in peptide.mods_at(site):
            peptide = peptide.with_mod(site, rule.modification)
    return peptide
