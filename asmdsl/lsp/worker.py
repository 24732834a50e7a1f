"""The process that searches, so that no search holds up the server or can bring it down."""

from __future__ import annotations

import os
import pickle
import threading
import time
import traceback
from contextlib import suppress
from dataclasses import replace
from typing import BinaryIO, NamedTuple

import asmdsl
from asmdsl.diagnostics import Source
from asmdsl.lsp.summary import summary_of

# Seconds: from an edit to the check and to the solve, and the most that the solve takes.
CHECK_PAUSE, SOLVE_PAUSE, SOLVE_SECONDS = 0.1, 0.5, 2.0
HEADER = 4  # bytes, with the length of a message


class Job(NamedTuple):
    """It replaces the one before it for that file. Without a text, it only does that."""

    uri: str
    ticket: int
    text: str | None


def framed(message: object) -> bytes:
    data = pickle.dumps(message)
    return len(data).to_bytes(HEADER) + data


def claim_standard_output() -> BinaryIO:
    """From here on, whatever a library prints goes to standard error."""
    own = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    return own


class _Desk:
    def __init__(self) -> None:
        self._jobs: dict[str, tuple[Job, float, threading.Event]] = {}
        self._changed = threading.Condition()

    def listen(self, source: BinaryIO) -> None:
        while size := int.from_bytes(source.read(HEADER)):
            job = Job(*pickle.loads(source.read(size)))
            with self._changed:
                if old := self._jobs.pop(job.uri, None):
                    old[2].set()
                if job.text is not None:
                    self._jobs[job.uri] = job, time.monotonic(), threading.Event()
                self._changed.notify()
        os._exit(0)  # the server is gone

    def work(self, sink: BinaryIO) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._jobs)
                job, came, cancel = next(reversed(self._jobs.values()))
            try:
                _answer(job, came, cancel, sink)
            except Exception:  # the next edit may well be fine
                traceback.print_exc()
            with self._changed:
                if not cancel.is_set():
                    del self._jobs[job.uri]


def _answer(job: Job, came: float, cancel: threading.Event, sink: BinaryIO) -> None:
    def send(result: object) -> None:
        if not cancel.is_set():
            sink.write(framed((job.uri, job.ticket, result)))
            sink.flush()

    with suppress(asmdsl.SpecError):  # errors are reported already, and a plan needs a cycle time
        if cancel.wait(came + CHECK_PAUSE - time.monotonic()):
            return
        product = asmdsl.parse(job.text or "")
        findings = asmdsl.check(product, workers=1, cancel=cancel)
        send([replace(found, source=Source()) for found in findings])
        if not cancel.wait(came + SOLVE_PAUSE - time.monotonic()):
            send(
                summary_of(
                    asmdsl.solve(product, time_limit=SOLVE_SECONDS, workers=1, cancel=cancel)
                )
            )
    send(None)  # that was all


def main() -> None:
    if hasattr(os, "nice"):
        os.nice(5)
    desk, sink = _Desk(), claim_standard_output()
    threading.Thread(target=desk.listen, args=(os.fdopen(0, "rb"),), daemon=True).start()
    desk.work(sink)


if __name__ == "__main__":
    main()
