"""The simulated example that ships with the package."""

from __future__ import annotations

from pathlib import Path

from spectraview.paths import resource


def example_files() -> tuple[Path, Path]:
    """A small simulated run with MS1 scans, and a FASTA of made-up proteins that fits it."""
    return resource("example/simulated_run.mzML.gz"), resource("example/simulated_proteins.fasta")
