"""Sharing effort among jobs on threads, by the clock or, without a time limit, by counted work.

Effort is always stated in seconds. Without a time limit they are nominal: each kernel counts its
steps, and the same jobs run for the same counts on any machine and any number of workers.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from asmdsl.control import Control

Result = TypeVar("Result")

# Kernels see neither the clock nor Ctrl-C, so they return after about this many seconds.
CHUNK = 0.01
_NOMINAL_CORES = 2
_NOMINAL_LANES = 4
_REPORT_EVERY = 0.1


class Meter:
    """One job's allowance."""

    def __init__(self, control: Control, seconds: float, settled: threading.Event) -> None:
        self.seconds = seconds
        self._control, self._settled = control, settled
        self._begun, self._charged = control.elapsed, 0.0

    @property
    def spent(self) -> float:
        return (
            self._charged if self._control.deadline is None else self._control.elapsed - self._begun
        )

    @property
    def is_over(self) -> bool:
        return self.spent >= self.seconds or self._settled.is_set() or self._control.expired

    def charge(self, nominal_seconds: float) -> None:
        self._charged += nominal_seconds

    def settle(self) -> None:
        """End the other jobs too, unless that would make the result depend on their speed."""
        if self._control.deadline is not None:
            self._settled.set()


class Crew:
    """Runs rounds of jobs within a budget: the time limit, or else `effort` nominal seconds."""

    def __init__(self, control: Control, effort: float, report: Callable[[float], None]) -> None:
        self.control, self._report = control, report
        self.is_timed = control.deadline is not None
        self.budget = effort if control.remaining is None else control.remaining
        self.lanes = max(2, control.workers) if self.is_timed else _NOMINAL_LANES
        self._cores = control.workers if self.is_timed else _NOMINAL_CORES
        self._charged = 0.0

    @property
    def left(self) -> float:
        if self.control.expired:
            return 0.0
        return self.control.remaining or max(0.0, self.budget - self._charged)

    def charge(self, nominal_seconds: float) -> None:
        """Count work done between rounds."""
        self._charged += nominal_seconds

    def run(self, jobs: Sequence[Callable[[Meter], Result]], seconds: float) -> list[Result]:
        """Run all the jobs in about `seconds`, and return their results in order."""
        seconds = min(seconds, self.left)
        each = seconds / -(-len(jobs) // self._cores)
        settled = threading.Event()

        def work(job: Callable[[Meter], Result]) -> Result:
            return job(Meter(self.control, each, settled))

        with ThreadPoolExecutor(self.control.workers) as pool:
            try:
                futures = [pool.submit(work, job) for job in jobs]
                while wait(futures, _REPORT_EVERY).not_done:
                    self._report(1 - self.left / max(self.budget, CHUNK))
            finally:
                settled.set()
        self.charge(seconds)
        self._report(1 - self.left / max(self.budget, CHUNK))
        return [future.result() for future in futures]
