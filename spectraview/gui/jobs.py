"""Work off the GUI thread: plain values in, plain values out."""

from __future__ import annotations

import gc
import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from queue import SimpleQueue
from typing import Any, NamedTuple, TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from spectraview.errors import Cancelled
from spectraview.gui.state.messages import Messages
from spectraview.progress import Progress

T = TypeVar("T")
Work = Callable[[Progress], T]
Failed = Callable[[Exception], None]


@dataclass(eq=False)
class Job:
    """One request. With a label it is shown in the status bar, where the user can cancel it."""

    label: str
    fraction: float = 0.0
    stage: str = ""

    def __post_init__(self) -> None:
        self.progress = Progress(self._report)

    def _report(self, fraction: float, stage: str) -> None:
        self.fraction, self.stage = fraction, stage


class _Waiting(NamedTuple):
    """Stays on the GUI thread, because callbacks keep widgets alive."""

    worker: Worker
    done: Callable[[Any], None]
    failed: Failed | None


class Jobs(QObject):
    """Makes the workers, and hands their answers to the GUI thread."""

    changed = Signal()  # a job was asked for or has ended
    _answered = Signal()

    def __init__(self, messages: Messages) -> None:
        super().__init__()
        self._messages = messages
        self._waiting: dict[Job, _Waiting] = {}
        self._answers: SimpleQueue[tuple[Job, object, Exception | None]] = SimpleQueue()
        self._threads: list[threading.Thread] = []
        self._closed = False
        self._answered.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        # A collection that starts on a worker would destroy Qt objects there.
        gc.disable()
        self._collected = self._asked = time.monotonic()
        self._collector = QTimer(self, interval=500)
        self._collector.timeout.connect(self._collect)
        self._collector.start()

    def worker(self, name: str) -> Worker:
        """Make one for each kind of request and keep it. It has a thread only while it works."""
        return Worker(self, name)

    @property
    def pending(self) -> list[Job]:
        return list(self._waiting)

    def cancel(self, job: Job) -> None:
        """Stop a job as the user does: its `failed`, if it has one, is given `Cancelled`."""
        job.progress.cancel()
        self._finish(job, None, Cancelled())

    def shut_down(self, patience: float = 2.0) -> bool:
        """Cancel everything. False if a thread is still busy, as it is inside a compilation."""
        self._closed = True
        self._collector.stop()
        for job in self._waiting:
            job.progress.cancel()
        self._waiting.clear()
        deadline = time.monotonic() + patience
        for thread in self._threads:
            thread.join(max(0.0, deadline - time.monotonic()))
        if any(thread.is_alive() for thread in self._threads):
            return False
        gc.enable()
        return True

    def _register(self, job: Job, waiting: _Waiting) -> None:
        if self._closed:
            job.progress.cancel()
        else:
            self._waiting[job] = waiting
            self._asked = time.monotonic()
            self.changed.emit()

    def _forget(self, worker: Worker) -> None:
        for job in self._of(worker):
            job.progress.cancel()
            del self._waiting[job]
            self.changed.emit()

    def _of(self, worker: Worker) -> list[Job]:
        return [job for job, waiting in self._waiting.items() if waiting.worker is worker]

    def _start(self, name: str, target: Callable[[], None]) -> None:
        thread = threading.Thread(target=target, name=f"spectraview {name}", daemon=True)
        self._threads = [*(t for t in self._threads if t.is_alive()), thread]
        thread.start()

    def _run(self, job: Job, work: Work[object]) -> None:
        """The only method that is called on a worker's thread."""
        try:
            job.progress.check()
            self._answers.put((job, work(job.progress), None))
        except Exception as error:
            self._answers.put((job, None, error))
        if not self._closed:
            self._answered.emit()

    def _deliver(self) -> None:
        while not self._answers.empty():
            self._finish(*self._answers.get())

    def _finish(self, job: Job, value: object, error: Exception | None) -> None:
        waiting = self._waiting.pop(job, None)
        if waiting is None:  # a late answer
            return
        try:
            if error is None:
                waiting.done(value)
            elif waiting.failed:
                waiting.failed(error)
            else:
                raise error
        except Cancelled:
            if job.label:
                self._messages.info(f"{job.label}: cancelled")
        except Exception as problem:
            self._messages.report(problem)
        self.changed.emit()

    def _collect(self) -> None:
        """Young objects often. All of them take a moment, so that waits for the user to pause."""
        now = time.monotonic()
        age, quiet = now - self._collected, now - self._asked
        if self._asked > self._collected and age > (30 if quiet > 5 else 300):
            self._collected = now
            gc.collect()
        else:
            gc.collect(1)


class Worker:
    """Does one job at a time. `work` gets a `Progress` and must not touch Qt or the state objects.

    `done` and `failed` are called on the GUI thread. An error becomes a message unless there is a
    `failed`, which may raise it again to the same effect.
    """

    def __init__(self, jobs: Jobs, name: str) -> None:
        self._jobs = jobs
        self._name = name
        self._lock = threading.Lock()
        self._queue: deque[tuple[Job, Work[object]]] = deque()
        self._running = False

    @property
    def busy(self) -> bool:
        return bool(self._jobs._of(self))

    def submit(
        self,
        work: Work[T],
        done: Callable[[T], None],
        label: str = "",
        failed: Failed | None = None,
    ) -> Job:
        """Replace whatever this worker was asked before."""
        self.cancel()
        return self.append(work, done, label, failed)

    def append(
        self,
        work: Work[T],
        done: Callable[[T], None],
        label: str = "",
        failed: Failed | None = None,
    ) -> Job:
        """Run after the earlier requests."""
        job = Job(label)
        self._jobs._register(job, _Waiting(self, done, failed))
        with self._lock:
            self._queue.append((job, work))
            idle, self._running = not self._running, True
        if idle:
            self._jobs._start(self._name, self._drain)
        return job

    def cancel(self) -> None:
        """Stop every request and drop its answer: neither `done` nor `failed` is called."""
        with self._lock:
            self._queue.clear()
        self._jobs._forget(self)

    def _drain(self) -> None:
        while True:
            with self._lock:
                if not self._queue:
                    self._running = False
                    return
                job, work = self._queue.popleft()
            self._jobs._run(job, work)
