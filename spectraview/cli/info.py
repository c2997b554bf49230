"""`spectraview info`: what a spectrum file holds."""

from __future__ import annotations

import argparse
import json
from typing import Any

from spectraview.cli.console import console_progress, warn_all


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="mzML, mzXML, MGF, MS2, DTA or a peak list")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument(
        "--check",
        action=argparse.BooleanOptionalAction,
        help="read every peak, to find damaged spectra (default: in files up to 32 MB)",
    )


def run(args: argparse.Namespace) -> int:
    from spectraview.formats.runs import open_run
    from spectraview.formats.summary import summarise

    progress = console_progress()
    with open_run(args.file, progress) as spectra:
        summary = summarise(spectra, args.check, progress)
        warn_all(spectra.problems)
    print(json.dumps(summary) if args.json else _as_text(summary))
    return 0


def _as_text(summary: dict[str, Any]) -> str:
    times = summary["retention_time"]
    rows = {
        "file": summary["file"],
        "format": summary["format"],
        "spectra": f"{summary['spectra']:,}",
        "levels": _counts(summary["ms_levels"], "MS{}"),
        "peaks": f"{summary['peaks']:,}" + ("" if summary["checked"] else " (as the file states)"),
        "profile": summary["profile"] and f"{summary['profile']:,} spectra",
        "scans": summary["scans"] and "{} to {}".format(*summary["scans"]),
        "time": times and f"{times[0] / 60:.2f} to {times[1] / 60:.2f} min",
        "precursors": summary["precursor_mz"]
        and "m/z {:.4f} to {:.4f}".format(*summary["precursor_mz"]),
        "charges": _counts(summary["charges"]),
        "activation": _counts(summary["activations"]),
        "analyser": _counts(summary["analyzers"]),
        "problems": len(summary["problems"]),
    }
    return "\n".join(f"{name:<12}{value}" for name, value in rows.items() if value)


def _counts(counts: dict[str, int], label: str = "{}") -> str:
    return ", ".join(f"{label.format(name)} ({count:,})" for name, count in counts.items())
