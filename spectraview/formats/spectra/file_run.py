"""A run that keeps the byte range of each spectrum and parses one range when asked."""

from __future__ import annotations

import threading
import time
from array import array
from collections.abc import Iterator

from spectraview.errors import InputError
from spectraview.formats.collector import collector_paused
from spectraview.formats.spectra.listing_cache import Listing, load_listing, save_listing
from spectraview.formats.spectra.reader import NOT_FOUND, BadRecord, Reader, tidy_peaks
from spectraview.formats.spectra.source import Source
from spectraview.formats.unpack import CHUNK_BYTES
from spectraview.model.run import Run
from spectraview.model.spectrum import Spectrum, SpectrumInfo
from spectraview.progress import Progress

MAX_RECORD_BYTES = 2**28
_MOST_PROBLEMS = 1000
_LONGEST_MARKER = 256  # kept from a buffer's end, where the start of a record may be cut in two
_RECORDS_PER_TURN = 16


class FileRun(Run):
    """Empty until `list_spectra` is called, which one thread may do while others read."""

    def __init__(self, source: Source, reader: Reader) -> None:
        super().__init__(source.path, reader.format)
        self.size = source.stamp.size  # in bytes, as stored
        self.listed = False
        self._source = source
        self._reader = reader
        self._spans = array("q")  # offset, length and first line of each record
        self._unreadable: dict[int, InputError] = {}
        self._reported: set[str] = set()

    def list_spectra(self, progress: Progress | None = None) -> None:
        """Fill `infos`. Raises `InputError` if the file holds nothing that can be read."""
        if self.listed:
            return
        progress = progress or Progress()
        listing = None if self.infos else load_listing(self._source)
        if listing:
            self._restore(listing, progress)
        else:
            with collector_paused():
                self._scan(progress)
                self._save()
        if self.problems and len(self._unreadable) == len(self.infos):
            raise self.problems[0]
        if not self.infos and not self._reader.may_be_empty:
            raise InputError(f"looks like {self.format} but holds no spectrum", self.path)
        self.listed = True
        progress.update(1.0, f"Listing {self.name}")

    def __getitem__(self, index: int) -> Spectrum:
        if not 0 <= index < len(self.infos):
            cause = f"no such spectrum: the file has {len(self.infos)}, counted from 0"
            raise InputError(cause, self.path, f"index {index}")
        if index in self._unreadable:
            raise InputError(*self._unreadable[index].args)
        info = self.infos[index]
        offset, length, line = self._spans[3 * index : 3 * index + 3]
        try:
            peaks, dropped = tidy_peaks(self._reader.peaks(self._source.read(offset, length)))
        except BadRecord as error:
            raise self._fault(error, info.label, line) from None
        if dropped:
            cause = f"left out {dropped} of its peaks, which have NaN, infinity or a negative m/z"
            self.report(InputError(cause, self.path, info.label))
        return Spectrum(info, *peaks)

    def check_unchanged(self) -> None:
        """Raise `InputError` if the file was deleted or changed since it was opened."""
        self._source.check_unchanged()

    def report(self, problem: InputError) -> None:
        """Add to `problems`, once."""
        if len(self.problems) >= _MOST_PROBLEMS:
            problem = InputError("has more problems than are listed", self.path)
        if str(problem) not in self._reported:
            self._reported.add(str(problem))
            self.problems.append(problem)

    def close(self) -> None:
        self._source.close()

    def _fault(self, error: BadRecord, label: str, line: int) -> InputError:
        where = f"line {line + (error.line or 0)}" if self._reader.has_lines else ""
        return InputError(str(error), self.path, ", ".join(filter(None, (label, where))))

    def _restore(self, listing: Listing, progress: Progress) -> None:
        for index, cause, place in listing.faults:
            self.report(problem := InputError(cause, self.path, place))
            if index >= 0:
                self._unreadable[index] = problem
        with collector_paused():
            for spans, infos in listing.batches:
                self._spans.fromlist(spans)
                self.infos.extend(infos)
                progress.check()
                time.sleep(0)
        # Unpack a gzip file now, so that no later read has to wait for it.
        self._source.prepare(progress)

    def _save(self) -> None:
        faults = [(-1, problem.cause, problem.place) for problem in self.problems]
        faults += [(index, error.cause, error.place) for index, error in self._unreadable.items()]
        save_listing(self._source, self._spans, self.infos, faults)

    def _scan(self, progress: Progress) -> None:
        in_background = threading.current_thread() is not threading.main_thread()
        for index, (offset, line, record) in enumerate(self._records(progress)):
            if index < len(self.infos):  # listed before a cancel
                continue
            try:
                info = self._reader.describe(record, index)
            except BadRecord as error:
                info = SpectrumInfo(index, peak_count=0)
                self._unreadable[index] = self._fault(error, info.label, line)
                self.report(self._unreadable[index])
            self._spans.extend((offset, len(record), line))
            self.infos.append(info)
            if in_background and index % _RECORDS_PER_TURN == 0:
                time.sleep(0)  # or the window waits 5 ms for the interpreter at each Qt call

    def _records(self, progress: Progress) -> Iterator[tuple[int, int, bytes]]:
        """The offset, first line and bytes of each whole record."""
        reader, buffer, base, line = self._reader, b"", 0, 1
        start = NOT_FOUND
        # Reading as much again as is held keeps the work on one huge record linear.
        while more := self._source.read(base + len(buffer), max(CHUNK_BYTES, len(buffer))):
            buffer, position = buffer + more, 0
            while True:
                start, end = reader.locate(buffer, position)
                gap_end = _safe_cut(buffer, position) if start == NOT_FOUND else start
                line = self._pass_gap(buffer[position:gap_end], line)
                if end == NOT_FOUND:
                    break
                record, position = buffer[start:end], end
                yield base + start, line, record
                line += record.count(b"\n") if reader.has_lines else 0
            buffer, base = buffer[gap_end:], base + gap_end
            if len(buffer) > MAX_RECORD_BYTES:
                cause = f"is over the limit of {MAX_RECORD_BYTES >> 20} MB a spectrum"
                raise InputError(cause, self.path, f"spectrum {len(self.infos) + 1}")
            progress.update(0.99 * self._source.fraction(base), f"Listing {self.name}")
        if start != NOT_FOUND and not self._source.damage and reader.is_whole(buffer):
            yield base, line, buffer
            start, buffer = NOT_FOUND, b""
        self._finish(buffer, line, inside_record=start != NOT_FOUND)

    def _pass_gap(self, gap: bytes, line: int) -> int:
        try:
            self._reader.check_gap(gap)
        except BadRecord as error:
            self.report(self._fault(error, "", line))
        return line + gap.count(b"\n")

    def _finish(self, rest: bytes, line: int, inside_record: bool) -> None:
        if self._source.damage:
            self.report(self._source.damage)
        elif inside_record:
            cut = BadRecord("the file is cut short inside this spectrum")
            self.report(self._fault(cut, f"spectrum {len(self.infos) + 1}", line))
        else:
            self._pass_gap(rest, line)
            try:
                self._reader.check_end()
            except BadRecord as error:
                self.report(InputError(str(error), self.path))


def _safe_cut(buffer: bytes, position: int) -> int:
    """Where to cut text that holds no record: at the start of its last line or tag."""
    least = max(position, len(buffer) - _LONGEST_MARKER)
    return max(least, buffer.rfind(b"\n", least) + 1, buffer.rfind(b"<", least))
