"""Limits, progress and interruption, shared by every search and prover."""

from __future__ import annotations

import math
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from asmdsl.diagnostics import UsageError

MAX_WORKERS = 256
# Loading libraries and kernels is free for this long, or it would use up a short limit.
LOADING_GRACE = 0.5


@dataclass(frozen=True)
class Progress:
    """What a long run is doing. A `notice` is worth showing even where no bar is."""

    phase: str
    fraction: float | None = None
    stations: int | None = None
    lower_bound: int | None = None
    notice: str | None = None
    cycle: float | None = None  # the best so far, where the cycle time is the question
    operators: int | None = None  # where stations may have copies
    operator_bound: int | None = None


ProgressCallback = Callable[[Progress], None]


class _Clock:
    """The seconds of a run, without those in which some thread compiles a kernel."""

    def __init__(self) -> None:
        self._lock, self._started = threading.Lock(), time.monotonic()
        self._stoppers, self._stopped_at, self._grace = 0, 0.0, LOADING_GRACE

    @property
    def seconds(self) -> float:
        with self._lock:
            return (self._stopped_at if self._stoppers else time.monotonic()) - self._started

    def stop(self, change: int) -> None:
        """1 stops the clock, and -1 takes one such stop back."""
        with self._lock:
            now = time.monotonic()
            self._started += now - self._stopped_at if self._stoppers else 0
            self._stoppers, self._stopped_at = self._stoppers + change, now

    @contextmanager
    def loading(self) -> Iterator[None]:
        begun = self.seconds
        yield
        excused = max(0.0, min(self.seconds - begun, self._grace))
        with self._lock:
            self._started, self._grace = self._started + excused, self._grace - excused


@dataclass(frozen=True)
class Control:
    """Without a deadline, work must be bounded by counts, so that it is the same on any machine."""

    seed: int = 0
    workers: int = 1
    deadline: float | None = None  # on the `clock`
    on_progress: ProgressCallback | None = None
    interrupt: threading.Event = field(default_factory=threading.Event)
    stops: tuple[threading.Event, ...] = ()  # any of these ends the work too
    clock: _Clock = field(default_factory=_Clock, repr=False)

    @classmethod
    def create(
        cls,
        time_limit: float | None = None,
        seed: int = 0,
        workers: int | None = None,
        on_progress: ProgressCallback | None = None,
        cancel: threading.Event | None = None,
    ) -> Control:
        if time_limit is not None and not 0 <= time_limit < math.inf:
            raise UsageError(f"the time limit must be 0 seconds or more, not {time_limit}")
        if workers is not None and not 1 <= workers <= MAX_WORKERS:
            raise UsageError(f"the number of workers must be 1 to {MAX_WORKERS}, not {workers}")
        workers, cancel = workers or available_cores(), cancel or threading.Event()
        return cls(seed % 2**63, workers, time_limit, on_progress, cancel)

    @property
    def elapsed(self) -> float:
        return self.clock.seconds

    @property
    def remaining(self) -> float | None:
        return None if self.deadline is None else max(0.0, self.deadline - self.elapsed)

    @property
    def interrupted(self) -> bool:
        return self.interrupt.is_set()

    @property
    def expired(self) -> bool:
        return self.interrupted or self.remaining == 0 or any(s.is_set() for s in self.stops)

    def within(self, seconds: float) -> Control:
        """A control whose deadline, if it has one, is at most this far off."""
        if self.deadline is None:
            return self
        return replace(self, deadline=min(self.deadline, self.elapsed + seconds))

    def one_of(self, questions: int) -> Control:
        """An equal part of the time, for the first of several questions that are still to come."""
        return self.within((self.remaining or 0) / questions)

    def report(self, progress: Progress) -> None:
        if self.on_progress:
            self.on_progress(progress)

    @contextmanager
    def catching_interrupts(self) -> Iterator[None]:
        """Turn the first Ctrl-C into `interrupted`. A second one raises as usual."""
        is_ours_to_take = (
            threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        )
        if not is_ours_to_take:
            yield
            return

        def handle(*_: object) -> None:
            self.interrupt.set()
            signal.signal(signal.SIGINT, signal.default_int_handler)

        signal.signal(signal.SIGINT, handle)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return min(len(os.sched_getaffinity(0)), MAX_WORKERS)
    return min(os.cpu_count() or 1, MAX_WORKERS)
