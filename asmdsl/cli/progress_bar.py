"""A progress bar that appears only once a run turns out to be long."""

from __future__ import annotations

import threading
from dataclasses import replace
from typing import TYPE_CHECKING, Self

from asmdsl.cli.console import print_message
from asmdsl.control import Progress
from asmdsl.report.terminal import printable
from asmdsl.report.topics import Topics

if TYPE_CHECKING:
    import rich.progress

DELAY_SECONDS = 1.0


class ProgressBar:
    """Any thread may update it. A short run does not even import rich."""

    def __init__(self, color: bool, topics: Topics | None = None) -> None:
        self._color, self._topics = color, topics
        self._latest = Progress("working")
        self._display: rich.progress.Progress | None = None
        self._lock = threading.Lock()
        self._timer = threading.Timer(DELAY_SECONDS, self._appear)

    def __enter__(self) -> Self:
        self._timer.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._timer.cancel()
        self._timer.join()
        if self._display:
            self._display.stop()

    def update(self, news: Progress) -> None:
        prover, _, term = news.phase.partition(": ")
        if self._topics and not self._topics.covers(term):
            news = replace(news, phase=prover)
        with self._lock:
            if news.stations is None and news.lower_bound is None:
                known = self._latest
                news = replace(known, phase=news.phase, fraction=news.fraction)
            self._latest = news
            self._draw()

    def say(self, notice: str) -> None:
        with self._lock:
            if self._display:
                self._display.console.out(notice, highlight=False)
            else:
                print_message(notice)

    def _appear(self) -> None:
        from rich.console import Console
        from rich.progress import BarColumn, TextColumn, TimeElapsedColumn
        from rich.progress import Progress as Display

        display = Display(
            TextColumn("{task.description}", markup=False),
            BarColumn(bar_width=24),
            TimeElapsedColumn(),
            TextColumn("{task.fields[best]}", markup=False),
            console=Console(stderr=True, color_system="auto" if self._color else None),
            transient=True,
            refresh_per_second=4,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        task = display.add_task("", total=None, best="")
        if begun := display.tasks[task].start_time:
            display.tasks[task].start_time = begun - DELAY_SECONDS
        with self._lock:
            self._display = display
            self._draw()
            display.start()

    def _draw(self) -> None:
        if self._display is None:
            return
        news, task = self._latest, self._display.tasks[0]
        figures = [("stations", news.stations), ("lower bound", news.lower_bound)]
        if (news.operators, news.operator_bound) != (None, None):
            figures = [("operators", news.operators), ("lower bound", news.operator_bound)]
        best = ", ".join(f"{name} {value}" for name, value in figures if value is not None)
        task.total = None if news.fraction is None else 1  # without a total, the bar pulses
        # A task that once was complete would freeze its clock for the phases that follow.
        done = min(news.fraction or 0, 0.999)
        self._display.update(task.id, description=printable(news.phase), completed=done, best=best)
