"""What a subcommand is: a function, with the summary and the options of its `--help`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import Any, NamedTuple

Option = Callable[[ArgumentParser], object]
Run = Callable[[Namespace], int]


class Command(NamedTuple):
    run: Run
    summary: str
    options: tuple[Option, ...]
    usage: str | None


def command(summary: str, *options: Option, usage: str | None = None) -> Callable[[Run], Command]:
    """`usage` is what follows the command's name."""
    return lambda run: Command(run, summary, options, usage and f"%(prog)s {usage}")


def option(*flags: str, **settings: Any) -> Option:
    """As `add_argument`, for any parser."""
    return lambda parser: parser.add_argument(*flags, **settings)


def flag(name: str, help: str) -> Option:
    return option(name, action="store_true", help=help)
