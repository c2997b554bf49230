"""Opening a gigabyte run, with and without an index, beside pyteomics and pyOpenMS.

    python -m benchmarks.large_runs [--megabytes 1000]

The runs repeat the real scans of runs/human/hek293_a.mzML. They are made in a temporary folder and
deleted afterwards, so they are read from the operating system's file cache by every reader. Each
measurement has a process of its own. "First spectrum" includes importing the reader; the other
times do not.
"""

from __future__ import annotations

import argparse
import hashlib
import itertools
import json
import random
import re
import sys
import tempfile
import threading
import time
from pathlib import Path

from benchmarks.common import DATA, PEER_PYTHON, measure, milliseconds, print_table

SCANS = DATA / "runs" / "human" / "hek293_a.mzML"
INDEXED = b'<indexedmzML xmlns="http://psi.hupo.org/ms/mzml">\n'
SECONDS_A_SCAN = 0.1


def write_run(path: Path, megabytes: float, indexed: bool) -> int:
    """Returns the number of spectra."""
    text = SCANS.read_bytes()
    scans = re.findall(rb"<spectrum .*?</spectrum>", text, re.S)
    count = round(megabytes * 1e6 * len(scans) / sum(map(len, scans)))
    header = text[text.index(b"<mzML") : text.index(b"<spectrum ")]
    header = re.sub(rb'(<spectrumList[^>]*count=")\d+', rb"\g<1>%d" % count, header)
    checksum, offsets = hashlib.sha1(), []
    with path.open("wb") as file:

        def write(data: bytes) -> None:
            checksum.update(data)
            file.write(data)

        write(b'<?xml version="1.0" encoding="utf-8"?>\n' + INDEXED * indexed + header)
        for index, scan in zip(range(count), itertools.cycle(scans)):
            name = b"controllerType=0 controllerNumber=1 scan=%d" % (index + 1)
            offsets.append(b'<offset idRef="%b">%d</offset>\n' % (name, file.tell()))
            write(_renumbered(scan, name, index) + b"\n")
        write(b"</spectrumList>\n</run>\n</mzML>\n")
        if indexed:
            start = file.tell()
            write(b'<indexList count="1">\n<index name="spectrum">\n' + b"".join(offsets))
            write(b"</index>\n</indexList>\n<indexListOffset>%d</indexListOffset>\n" % start)
            write(b"<fileChecksum>")
            write(checksum.hexdigest().encode() + b"</fileChecksum>\n</indexedmzML>\n")
    return count


def _renumbered(scan: bytes, name: bytes, index: int) -> bytes:
    scan = re.sub(
        rb' id="[^"]*" index="\d+"', b' id="%b" index="%d"' % (name, index), scan, count=1
    )
    minutes = b"%.8f" % (index * SECONDS_A_SCAN / 60)
    return re.sub(rb'(MS:1000016" value=")[^"]*', rb"\g<1>" + minutes, scan, count=1)


def time_spectraview(path: str) -> dict[str, float]:
    """As the window does it: one thread lists while another shows spectra."""
    launched = time.perf_counter()
    from spectraview.formats.runs import start_run

    started = time.perf_counter()
    run = start_run(path)
    lister = threading.Thread(target=run.list_spectra)
    lister.start()
    while not run.infos and lister.is_alive():
        time.sleep(0.001)
    run[0]
    first = time.perf_counter() - launched
    lister.join()
    whole = time.perf_counter() - started
    _, slow = milliseconds(run.__getitem__, random.Random(0).choices(range(len(run)), k=500))
    return {"spectra": len(run), "first": first, "whole": whole, "any": slow}


def time_pyteomics(path: str) -> dict[str, float]:
    """Its fastest way through a file: no index, and peaks left undecoded."""
    launched = time.perf_counter()
    from psims.controlled_vocabulary.controlled_vocabulary import OBOCache
    from pyteomics import mzml

    bundled = OBOCache(enabled=False, use_remote=False)
    vocabulary = bundled.load("http://purl.obolibrary.org/obo/ms/psi-ms.obo")
    started = time.perf_counter()
    with mzml.MzML(path, use_index=False, decode_binary=False, cv=vocabulary) as reader:
        next(reader)
        first = time.perf_counter() - launched
        count = 1 + sum(1 for _ in reader)
    return {"spectra": count, "first": first, "whole": time.perf_counter() - started}


def time_pyopenms(path: str) -> dict[str, float]:
    launched = time.perf_counter()
    import pyopenms

    started = time.perf_counter()
    run = pyopenms.MSExperiment()
    pyopenms.MzMLFile().load(path, run)
    ended = time.perf_counter()
    picks = random.Random(0).choices(range(run.size()), k=500)
    _, slow = milliseconds(lambda index: run[index].get_peaks(), picks)
    return {"spectra": run.size(), "first": ended - launched, "whole": ended - started, "any": slow}


READERS = {"SpectraView": time_spectraview, "pyteomics": time_pyteomics, "pyOpenMS": time_pyopenms}


def row(reader: str, path: Path, count: int, note: str = "") -> list[object]:
    python = PEER_PYTHON if reader == "pyOpenMS" else sys.executable
    command = (python, "-m", "benchmarks.large_runs", "--time", reader, path)
    done = measure(*command, env={"SPECTRAVIEW_HOME": str(path.parent / "home")})
    found = json.loads(done.output.splitlines()[-1])
    if found["spectra"] != count:
        sys.exit(f"{reader} found {found['spectra']} spectra of {count}")
    figures = (found["first"], found["whole"], found.get("any", ""), done.megabytes)
    return [path.stem, f"{count:,}", reader + note, *figures]


def rows_for(folder: Path, megabytes: float, indexed: bool, peers: bool) -> list[list[object]]:
    path = folder / f"{megabytes:g} MB, {'indexed' if indexed else 'no index'}.mzML"
    count = write_run(path, megabytes, indexed)
    rows = [row("SpectraView", path, count), row("SpectraView", path, count, ", second opening")]
    if peers:
        rows += [row(peer, path, count) for peer in ("pyteomics", "pyOpenMS")]
    path.unlink()
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--megabytes", type=float, default=1000)
    parser.add_argument("--time", nargs=2, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.time:
        print(json.dumps(READERS[args.time[0]](args.time[1])))
        return
    with tempfile.TemporaryDirectory() as folder:
        rows = rows_for(Path(folder), args.megabytes / 10, indexed=True, peers=False)
        for indexed in (True, False):
            rows += rows_for(Path(folder), args.megabytes, indexed, peers=True)
    times = ("first spectrum (s)", "whole list (s)", "any spectrum, 95th percentile (ms)")
    print_table(("run", "spectra", "reader", *times, "memory (MB)"), rows)


if __name__ == "__main__":
    main()
