"""The server's end of the worker process, which is started again if it dies."""

from __future__ import annotations

import asyncio
import logging
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress

from asmdsl.lsp.worker import HEADER, Job, framed

OnResult = Callable[[str, int, object], None]


class Background:
    def __init__(self, on_result: OnResult) -> None:
        self._on_result = on_result
        self._waiting: dict[str, Job] = {}
        self._has_news = asyncio.Event()
        self._task: asyncio.Task[None] | None = None

    def submit(self, job: Job) -> None:
        """Never waits. A job that is not sent yet is replaced."""
        self._waiting[job.uri] = job
        self._has_news.set()
        if self._task is None or self._task.done():
            self._task = asyncio.create_task(self._run())

    async def _run(self) -> None:
        command, pipe = (sys.executable, "-P", "-m", "asmdsl.lsp.worker"), asyncio.subprocess.PIPE
        process = await asyncio.create_subprocess_exec(*command, stdin=pipe, stdout=pipe)
        assert process.stdin and process.stdout
        sending = asyncio.create_task(self._send(process.stdin))
        try:
            while True:
                size = int.from_bytes(await process.stdout.readexactly(HEADER))
                self._on_result(*pickle.loads(await process.stdout.readexactly(size)))
        except asyncio.IncompleteReadError:
            logging.getLogger(__name__).error("the search has died; the next edit starts it again")
        finally:
            sending.cancel()
            with suppress(ProcessLookupError):
                process.kill()
            await process.wait()

    async def _send(self, sink: asyncio.StreamWriter) -> None:
        with suppress(OSError):
            while await self._has_news.wait():
                self._has_news.clear()
                while self._waiting:
                    sink.write(framed(tuple(self._waiting.pop(next(iter(self._waiting))))))
                    await sink.drain()
