"""What the text by which an engine names a spectrum, or a run, gives away."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import unquote

_SUFFIX = re.compile(
    r"(\.(gz|zip|mzml|mzxml|mzdata|mgf|ms2|cms2|dta|pkl|apl|raw|wiff2?|d|baf|tdf|txt|csv|tsv|xml"
    r"|pep|pepxml|mzmlb|mz5|pin|target|decoy)|_(un)?calibrated|-calib)+$"
)
_USI = re.compile(r"mzspec:[^:]*:(?P<run>.+?):(?P<kind>scan|index):(?P<number>\d{1,12})(?::.*)?")
_KEYED_SCAN = re.compile(r"(?<![a-z])scan(?:s|id| number| no)?(?:\s*[=:#]\s*|\s+)(\d{1,12})", re.I)
# run.first scan.last scan.charge, as in DTA file names
_DOTTED = re.compile(r"(.*?)\.(\d{1,12})\.\d{1,12}\.(\d{0,2})(?:\.dta|_\d+)?(?:\s.*)?")
_IN_EVERY_RUN = {"analysis.tdf", "analysis.tdf_bin", "analysis.baf", "analysis.yep"}
_TIME = re.compile(r"RTINSECONDS=\S*")
_LOST_SIGNS = str.maketrans("+\"'", "   ")


class Clues(NamedTuple):
    run: str = ""
    scan: int | None = None
    charge: int | None = None


def clues(reference: str) -> Clues:
    """From a native id, a title, a USI or a bare number."""
    number = reference.removeprefix("scan=")
    if number.isdecimal() and len(number) < 13:
        return Clues(scan=int(number))
    if usi := _USI.fullmatch(reference):
        return Clues(usi["run"], int(usi["number"]) if usi["kind"] == "scan" else None)
    if dotted := "." in reference and _DOTTED.fullmatch(reference):
        return Clues(dotted[1], int(dotted[2]), int(dotted[3] or 0) or None)
    keyed = _KEYED_SCAN.search(reference)
    return Clues(scan=int(keyed[1]) if keyed else None)


def has_charge(title: str) -> bool:
    """Whether it ends in scans and a charge, so that one spectrum may have several such titles."""
    return "." in title and bool(_DOTTED.fullmatch(title))


@lru_cache(1024)
def file_name(location: str) -> str:
    """The last part of a path or URL from any system, or the vendor's folder that it lies in."""
    if re.match(r"[a-zA-Z]{2,}:[/\\]", location):
        location = unquote(location)
    *folders, name = re.split(r"[/\\]", location.strip().rstrip("/\\"))
    return folders[-1] if folders and name.lower() in _IN_EVERY_RUN else name


def run_stem(name: str) -> str:
    """What `r1.raw`, `R1.mzML.gz` and `r1_calibrated.mgf` have in common."""
    return _SUFFIX.sub("", file_name(name)[-255:].casefold())


def loose_title(title: str) -> str:
    """A title without what engines do to it: URL escapes, lost signs, appended times."""
    text = _TIME.sub("", unquote(unquote(title)) if "%" in title else title).casefold()
    return " ".join(text.translate(_LOST_SIGNS).split()).removesuffix(".dta")
