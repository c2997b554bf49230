"""Instrument makers' own files, which only their libraries read: say how to convert them."""

from __future__ import annotations

from pathlib import Path

from spectraview.errors import InputError

_THERMO_MAGIC = b"\x01\xa1" + "Finnigan".encode("utf-16-le")
_MSCONVERT = 'ProteoWizard: msconvert "{name}" --mzML --zlib --filter "peakPicking vendor"'
_THERMO = "a Thermo raw file"
_FILES = {
    ".raw": _THERMO,
    **dict.fromkeys((".wiff", ".wiff2", ".scan", ".t2d"), "a Sciex raw file"),
    **dict.fromkeys((".baf", ".tdf", ".tdf_bin", ".tsf", ".yep"), "a Bruker raw file"),
    ".lcd": "a Shimadzu raw file",
    ".uimf": "a UIMF file",
    ".mz5": "an mz5 file",
    ".mzmlb": "an mzMLb file",
}
_FOLDER_CONTENTS = {
    "a Bruker raw folder": ("analysis.tdf", "analysis.tsf", "analysis.baf", "analysis.yep", "fid"),
    "an Agilent raw folder": ("AcqData",),
    "a Waters raw folder": ("_FUNC001.DAT", "_func001.dat", "_HEADER.TXT"),
}
_FOLDERS = {".d": "a Bruker or Agilent raw folder", ".raw": "a Waters raw folder"}


def refuse_vendor_data(path: Path) -> None:
    """For a path that no reader recognised. Raises `InputError` if it is a maker's format."""
    what = _folder_kind(path) if path.is_dir() else _file_kind(path)
    if not what:
        return
    how = _MSCONVERT.format(name=path.name)
    if what == _THERMO:
        how = f'ThermoRawFileParser: ThermoRawFileParser -i "{path.name}" -f 2, or with {how}'
    raise InputError(f"is {what}; convert it to mzML with {how}", path) from None


def _folder_kind(path: Path) -> str:
    for what, names in _FOLDER_CONTENTS.items():
        if any((path / name).exists() for name in names):
            return what
    return _FOLDERS.get(path.suffix.lower(), "")


def _file_kind(path: Path) -> str:
    try:
        if not path.is_file():
            return ""
        with path.open("rb") as file:
            start = file.read(len(_THERMO_MAGIC))
    except OSError:
        return ""
    return _THERMO if start == _THERMO_MAGIC else _FILES.get(path.suffix.lower(), "")
