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


@dataclass(frozen=True)
class Progress:
    """What a long run is doing. A `notice` is worth showing even where no bar is."""

    phase: str
    fraction: float | None = None
    stations: int | None = None
    lower_bound: int | None = None
    notice: str | None = None
    cycle: float | None = None  # the best so far, where the cycle time is the question


ProgressCallback = Callable[[Progress], None]


@dataclass(frozen=True)
class Control:
    """Without a deadline, work must be bounded by counts, so that it is the same on any machine."""

    seed: int = 0
    workers: int = 1
    deadline: float | None = None  # on the clock of `time.monotonic`
    on_progress: ProgressCallback | None = None
    interrupt: threading.Event = field(default_factory=threading.Event)
    started: float = field(default_factory=time.monotonic)
    # Compiling kernels is start-up, not search. Shared with the controls made by `share`.
    _start_up: list[float] = field(default_factory=lambda: [0.0], repr=False)

    @classmethod
    def create(
        cls,
        time_limit: float | None = None,
        seed: int = 0,
        workers: int | None = None,
        on_progress: ProgressCallback | None = None,
    ) -> Control:
        if time_limit is not None and not 0 <= time_limit < math.inf:
            raise UsageError(f"the time limit must be 0 seconds or more, not {time_limit}")
        if workers is not None and not 1 <= workers <= MAX_WORKERS:
            raise UsageError(f"the number of workers must be 1 to {MAX_WORKERS}, not {workers}")
        deadline = None if time_limit is None else time.monotonic() + time_limit
        return cls(seed % 2**63, workers or available_cores(), deadline, on_progress)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start_up[0] - self.started

    @property
    def remaining(self) -> float | None:
        if self.deadline is None:
            return None
        return max(0.0, self.deadline - self.started - self.elapsed)

    @property
    def interrupted(self) -> bool:
        return self.interrupt.is_set()

    @property
    def expired(self) -> bool:
        return self.interrupted or self.remaining == 0

    def share(self, fraction: float) -> Control:
        """A control that ends after this fraction of the time that is left."""
        if self.deadline is None or self.remaining is None:
            return self
        return replace(self, deadline=self.deadline - self.remaining * (1 - fraction))

    def report(self, progress: Progress) -> None:
        if self.on_progress:
            self.on_progress(progress)

    @contextmanager
    def clock_stopped(self) -> Iterator[None]:
        """Time spent inside does not count against the limit."""
        begun = time.monotonic()
        try:
            yield
        finally:
            self._start_up[0] += time.monotonic() - begun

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
