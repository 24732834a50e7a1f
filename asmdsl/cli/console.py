"""Results go to standard output; diagnostics and progress go to standard error."""

from __future__ import annotations

import io
import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from enum import IntEnum
from typing import IO, Any, AnyStr, TextIO

from asmdsl.control import Progress, ProgressCallback
from asmdsl.diagnostics import Diagnostic, UsageError
from asmdsl.product import Product
from asmdsl.report.diagnostics import render_text
from asmdsl.report.terminal import Terminal, printable
from asmdsl.report.topics import Topics
from asmdsl.results.solution import Status


class ExitCode(IntEnum):
    OK = 0
    FAILED = 1
    USAGE = 2
    UNDECIDED = 3
    INTERNAL = 70
    INTERRUPTED = 130


def exit_code(status: Status) -> ExitCode:
    failures = {"infeasible": ExitCode.FAILED, "undecided": ExitCode.UNDECIDED}
    return failures.get(status, ExitCode.OK)


def prepare_streams() -> None:
    """A name that the terminal's encoding lacks is escaped, and a closed stream is ignored."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def is_terminal(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") != "dumb"


def use_color(stream: TextIO) -> bool:
    return is_terminal(stream) and not os.environ.get("NO_COLOR")


def terminal() -> Terminal:
    """What standard output can show."""
    width = Terminal.width
    if sys.stdout.isatty():
        with suppress(OSError):
            width = os.get_terminal_size(sys.stdout.fileno()).columns or width
    return Terminal(use_color(sys.stdout), _speaks_unicode(sys.stdout), width)


def print_result(text: str, end: str = "\n") -> None:
    _print(sys.stdout, text + end)


def print_data(text: str, encoded: bytes | None = None) -> None:
    """Lines for a program. A pipe or a file gets UTF-8, or `encoded`, whatever its own encoding."""
    if hasattr(sys.stdout, "buffer") and not sys.stdout.isatty():
        data = f"{text}\n".encode(errors="backslashreplace") if encoded is None else encoded
        _print(sys.stdout.buffer, data)
    else:
        print_result(text)


def print_json(document: Any) -> None:
    print_result(json.dumps(document, indent=2, ensure_ascii=not _speaks_unicode(sys.stdout)))


def print_message(text: str) -> None:
    with suppress(OSError):
        _write(sys.stderr, text + "\n")


def print_error(message: str) -> None:
    label = Terminal(color=use_color(sys.stderr)).paint("error", "bad")
    print_message(f"{label}: " + "\n".join(map(printable, message.split("\n"))))


def print_diagnostics(diagnostics: Iterable[Diagnostic]) -> None:
    if found := list(diagnostics):
        print_message(render_text(found, color=use_color(sys.stderr)).rstrip("\n"))


def print_note(note: Diagnostic) -> None:
    """For `on_note`."""
    print_diagnostics([note])


@contextmanager
def progress(*products: Product, objective: str = "stations") -> Iterator[ProgressCallback]:
    """A callback for `on_progress`. Notices always show; a bar only on a terminal.

    The bar names no figure that means nothing for these products.
    """
    if is_terminal(sys.stderr):
        from asmdsl.cli.progress_bar import ProgressBar  # which prints through this module

        topics = Topics.of(*products, objective=objective) if products else None
        with ProgressBar(use_color(sys.stderr), topics) as bar:
            yield _with_notices(bar.update, bar.say)
    else:
        yield _with_notices(lambda _: None, print_message)


def _with_notices(update: ProgressCallback, say: Callable[[str], None]) -> ProgressCallback:
    said: set[str] = set()

    def report(news: Progress) -> None:
        if news.notice and news.notice not in said:
            said.add(news.notice)
            say(news.notice)
        update(news)

    return report


def _speaks_unicode(stream: TextIO) -> bool:
    return (stream.encoding or "utf-8").lower().startswith("utf")


def _print(stream: IO[AnyStr], content: AnyStr) -> None:
    try:
        _write(stream, content)
    except OSError as error:
        # A reader that has gone, such as `head`, must not stop files from being written.
        if not isinstance(error, BrokenPipeError):
            raise UsageError(f"cannot write to standard output: {error.strerror}") from None


def _write(stream: IO[AnyStr], content: AnyStr) -> None:
    try:
        stream.write(content)
        stream.flush()
    except OSError:
        # Python flushes again on exit, and would complain there.
        with suppress(OSError), open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        raise
