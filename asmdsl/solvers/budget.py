"""An allowance of seconds: on the clock or, without a time limit, of counted work.

Counted seconds are nominal. Each solver charges for its steps, and the same jobs run for the same
counts on any machine and any number of workers.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from typing import TypeVar

from asmdsl.control import Control

Result = TypeVar("Result")

# Kernels see neither the clock nor Ctrl-C, so they return after about this many seconds.
CHUNK = 0.01
_NOMINAL_CORES = 2
_NOMINAL_LANES = 4
_REPORT_EVERY = 0.1
_NOTHING = 1e-6  # what rounding leaves of a budget


class Budget:
    def __init__(
        self, control: Control, seconds: float, report: Callable[[], None] = lambda: None
    ) -> None:
        self.control, self.seconds, self.report = control.within(seconds), seconds, report
        self.is_timed = control.deadline is not None
        self._begun, self._charged = control.elapsed, 0.0
        self._whole: Budget | None = None

    @property
    def spent(self) -> float:
        return self.control.elapsed - self._begun if self.is_timed else self._charged

    @property
    def left(self) -> float:
        if self.control.expired:
            return 0.0
        return self.control.remaining or max(0.0, self.seconds - self.spent)

    @property
    def is_spent(self) -> bool:
        return self.left < _NOTHING

    @property
    def lanes(self) -> int:
        """How many jobs a round should have."""
        return self.control.workers if self.is_timed else _NOMINAL_LANES

    def part(self, seconds: float) -> Budget:
        """What the part does not use stays with the whole."""
        part = Budget(self.control, max(0.0, min(seconds, self.left)), self.report)
        part._whole = self
        return part

    def share(self, fraction: float) -> Budget:
        return self.part(fraction * self.left)

    def charge(self, nominal_seconds: float) -> None:
        self._charged += nominal_seconds
        if self._whole:
            self._whole.charge(nominal_seconds)

    def settle(self) -> None:
        """End the other jobs of the round, unless the result would then depend on their speed."""
        if self.is_timed and self.control.stops:
            self.control.stops[-1].set()

    def run(self, jobs: Sequence[Callable[[Budget], Result]], seconds: float) -> list[Result]:
        """Run a round of jobs on threads in about `seconds`, and return their results in order."""
        seconds, workers = min(seconds, self.left), self.control.workers
        each = seconds / -(-len(jobs) // (workers if self.is_timed else _NOMINAL_CORES))
        control = replace(self.control, stops=(*self.control.stops, threading.Event()))
        with ThreadPoolExecutor(workers) as pool:
            try:
                futures = [pool.submit(lambda job: job(Budget(control, each)), job) for job in jobs]
                while wait(futures, _REPORT_EVERY).not_done:
                    self.report()
            finally:
                control.stops[-1].set()
        self.charge(seconds)
        self.report()
        return [future.result() for future in futures]
