"""Finished runs of an unfinished batch, kept in the cache so that the batch can resume."""

from __future__ import annotations

import gzip
import hashlib
import time
import zlib
from contextlib import suppress
from pathlib import Path

from spectraview.engine.batch.codec import decode, encode
from spectraview.engine.batch.jobs import Found, Job
from spectraview.errors import InputError
from spectraview.formats.output import whole_file
from spectraview.paths import cache_dir
from spectraview.version import __version__

_KEPT_SECONDS = 30 * 24 * 3600


class Checkpoints:
    """One is used only for the same release, job and files, none of which has changed since."""

    def __init__(self, job: Job, runs: list[Path]) -> None:
        self._folder = cache_dir() / "unfinished"
        common = (__version__, job, [_state(path) for path in job.sources])
        self._paths = {
            run: self._folder / hashlib.sha256(repr((common, _state(run))).encode()).hexdigest()
            for run in runs
        }

    def load(self, run: Path) -> Found | None:
        try:
            return decode(gzip.decompress(self._paths[run].read_bytes()))
        except (OSError, EOFError, ValueError, zlib.error):  # absent or damaged: do the run again
            return None

    def save(self, run: Path, found: Found) -> None:
        with suppress(OSError, InputError):  # a full cache costs the resuming, not the batch
            self._folder.mkdir(parents=True, exist_ok=True)
            with whole_file(self._paths[run]) as scratch:
                scratch.write_bytes(gzip.compress(encode(found), 1))

    def discard(self) -> None:
        """This batch's, and those of batches that were given up long ago."""
        own = set(self._paths.values())
        with suppress(OSError):
            for path in self._folder.iterdir():
                if path in own or time.time() - path.stat().st_mtime > _KEPT_SECONDS:
                    path.unlink()


def _state(path: Path) -> object:
    try:
        status = path.stat()
    except OSError:  # reported when the file is opened
        return None
    return str(path.resolve()), status.st_size, status.st_mtime_ns
