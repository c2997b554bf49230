# PyInstaller recipe for every platform. `python packaging/run.py build` runs it.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules

from spectraview.version import __version__

ROOT = Path(SPECPATH).parent
ICON = str(ROOT / "resources" / "icon.png")

analysis = Analysis(
    [str(ROOT / "packaging" / "standalone.py")],
    pathex=[str(ROOT)],
    datas=[
        (str(ROOT / "resources"), "spectraview/_resources"),
        (str(ROOT / "LICENSE"), "."),
        *collect_data_files("psims", includes=["**/unimod_tables.xml.gz"]),
    ],
    hiddenimports=collect_submodules("spectraview"),
    excludes=[
        "IPython", "dask", "distributed", "matplotlib", "mypy", "pandas", "PIL", "psims", "pytest",
        "scipy", "setuptools", "sqlalchemy", "tkinter", "torch", "PySide6.QtQml", "PySide6.QtQuick",
    ],
    # numba keeps compiled kernels only for functions whose source file it can see.
    module_collection_mode={"spectraview": "py"},
)
archive = PYZ(analysis.pure)


def program(name, console):
    icon = None if sys.platform == "linux" else ICON
    return EXE(archive, analysis.scripts, name=name, exclude_binaries=True, console=console, icon=icon)


# Windows and macOS tell programs with a window from programs with a console.
programs = [program("spectraview", console=True)]
if sys.platform != "linux":
    programs.append(program("spectraview-window", console=False))
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="spectraview")

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="SpectraView.app",
        icon=ICON,
        version=__version__,
        bundle_identifier="spectraview.SpectraView",
        info_plist={
            "CFBundleExecutable": "spectraview-window",
            "NSHighResolutionCapable": True,
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": "Mass spectra and identifications",
                    "CFBundleTypeExtensions": "mzML mzXML mgf ms2 mzid pepXML mzTab svreview".split(),
                    "CFBundleTypeRole": "Viewer",
                }
            ],
        },
    )
