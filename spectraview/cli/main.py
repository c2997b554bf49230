"""Choose the command, and turn what goes wrong into one line and an exit status."""

from __future__ import annotations

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from spectraview.errors import Cancelled, InputError
from spectraview.version import __version__

# A command is a module with `add_arguments(parser)` and `run(args) -> int`. Only the one that is
# asked for is imported, and it imports heavy libraries inside `run`, so that --help is instant.
COMMANDS = {
    "info": "summarise a spectrum file",
    "annotate": "match peptides against one spectrum; write a figure or a fragment table",
    "inspect": "find the mass shifts that keep a peptide from fitting one spectrum",
    "denovo": "sequence spectra without a database",
    "search": "search spectra against proteins or a spectral library",
    "ids": "read any engine's identifications as a results table",
    "figures": "export a figure for each identification",
    "fingerprint": "rank proteins against a list of peptide masses",
}
BAD_INPUT = 2
_INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    # Work is spread over our own threads; a second pool inside each would only contend.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")  # on every platform
    try:
        return _run(words)
    except (KeyboardInterrupt, Cancelled):
        return _INTERRUPTED
    except BrokenPipeError:  # as in `spectraview ids FILE | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        return refuse(InputError(error.strerror or str(error), error.filename or ""))
    except InputError as error:
        return refuse(error)


def refuse(error: InputError) -> int:
    print(f"spectraview: {error}", file=sys.stderr)
    return BAD_INPUT


def _run(words: list[str]) -> int:
    if words and words[0] in COMMANDS:
        name = words.pop(0)
        parser = _Parser(prog=f"spectraview {name}", description=COMMANDS[name])
    else:
        name = "window"
        listing = "\n".join(f"  {command:<13}{what}" for command, what in COMMANDS.items())
        parser = _Parser(
            prog="spectraview",
            description="Open the window, or run one of the commands below without it.",
            epilog=f"commands (spectraview COMMAND --help):\n{listing}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    command = import_module(f"spectraview.cli.{name}")
    command.add_arguments(parser)
    return command.run(parser.parse_args(words))
