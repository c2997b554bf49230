"""Build the standalone application in dist/, then use it once to see that it works."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from spectraview.formats.example import example_files

ROOT = Path(__file__).resolve().parents[1]
FOLDER = ROOT / "dist" / "spectraview"


def build() -> None:
    spec = ROOT / "packaging" / "spectraview.spec"
    subprocess.run([sys.executable, "-m", "PyInstaller", "--noconfirm", spec], cwd=ROOT, check=True)
    if sys.platform == "linux":
        shutil.copytree(ROOT / "packaging" / "linux", FOLDER, dirs_exist_ok=True)
        shutil.copy(ROOT / "resources" / "icon.svg", FOLDER / "spectraview.svg")


def check() -> None:
    """Search the example and export a figure, with no Python on the path."""
    program = FOLDER / ("spectraview.exe" if os.name == "nt" else "spectraview")
    run, fasta = example_files()
    with tempfile.TemporaryDirectory() as scratch:
        env = {**os.environ, "PATH": scratch, "SPECTRAVIEW_HOME": scratch}
        table, figure = Path(scratch, "found.tsv"), Path(scratch, "figure.pdf")
        for arguments in (
            ["search", run, "--fasta", fasta, "-o", table],
            ["annotate", run, "--scan", "4", "--peptide", "GLILVGGYGTR[Formyl]", "-o", figure],
        ):
            subprocess.run([program, *arguments], env=env, check=True)
        if "GPPGVFEFEK" not in table.read_text() or not figure.read_bytes().startswith(b"%PDF"):
            sys.exit("The application was built, but gave wrong results on the example.")


if __name__ == "__main__":
    build()
    check()
    print(f"Built and checked: {FOLDER}")
