"""Options that several commands share, and the API's arguments that they stand for."""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable
from typing import Any

from asmdsl.cli import console
from asmdsl.cli.command import Option, flag, option
from asmdsl.cli.line_options import add_line_options, line_options_from
from asmdsl.cli.table_options import add_table_options, table_options_from
from asmdsl.diagnostics import UsageError
from asmdsl.formats.findings import OnNote
from asmdsl.formats.loading import load
from asmdsl.language.real_lines import idle_statements
from asmdsl.language.silencing import unsilenced
from asmdsl.product import Product
from asmdsl.quantities import seconds


def duration(text: str) -> str:
    """An argument type: a time of more than 0. It stays text, since a unit in it is evidence."""
    try:
        value = seconds(text)
    except UsageError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    if value <= 0:
        raise argparse.ArgumentTypeError(f"must be more than 0, not {text}")
    return text


def whole_number(least: int) -> Callable[[str], int]:
    """An argument type: a whole number from `least`."""

    def read(text: str) -> int:
        if not (text.strip().isdecimal() and len(text) < 100 and int(text) >= least):
            raise argparse.ArgumentTypeError(f"must be a whole number from {least}, not {text!r}")
        return int(text)

    return read


def _time_limit(text: str) -> float:
    try:
        value = float(seconds(text))
    except UsageError:
        value = math.nan
    if not value >= 0:
        raise argparse.ArgumentTypeError(f"must be 0 seconds or more, not {text!r}")
    return value


def choice(name: str, choices: tuple[str, ...], help: str) -> Option:
    """The first choice is the default."""
    return option(name, choices=choices, default=choices[0], help=f"{help} (default: {choices[0]})")


def formats(own: str) -> tuple[Option, ...]:
    """Text, JSON and the command's `own` format; and `--json`, which every other command has."""
    return (
        choice("--format", ("text", "json", own), "how to print the result"),
        option(
            "--json", action="store_const", const="json", dest="format", help="as --format json"
        ),
    )


SPEC = (
    option(
        "spec",
        metavar="SPEC",
        help="a .asm spec, a task table (CSV, XLSX, XLS, ODS, JSON), .alb or .IN2",
    ),
    add_line_options,
    add_table_options,
)
CYCLE = option(
    "--cycle",
    type=duration,
    metavar="T",
    help="the cycle time, such as 60, 1.5min, 2h or 3d, in place of the spec's",
)
OPERATORS = option(
    "--operators",
    type=whole_number(1),
    metavar="N",
    help="the least cycle time for N operators; with --cycle, whether they are enough",
)
SIZES = ("cycle", "stations", "operators")
LINE_SIZE = (
    CYCLE,
    option(
        "--stations",
        type=whole_number(1),
        metavar="M",
        help="the least cycle time on M stations; with --cycle, whether the product fits",
    ),
    OPERATORS,
)
OBJECTIVE = choice("--objective", ("stations", "energy", "cost"), "what makes a plan the best")
TIME_LIMIT = option(
    "--time-limit",
    type=_time_limit,
    metavar="SECONDS",
    help="stop after this long (default: effort follows the product's size)",
)
SEARCH = (
    TIME_LIMIT,
    option("--seed", type=int, default=0, metavar="N", help="the random seed (default: 0)"),
    option(
        "--workers", type=whole_number(1), metavar="N", help="threads to use (default: all cores)"
    ),
)
JSON = flag("--json", "print the result as JSON")


def _output(formats: str) -> Option:
    help = f"also write the result as {formats}; may be repeated"
    return option("-o", "--output", action="append", default=[], metavar="FILE", help=help)


OUTPUT = (JSON, _output(".html, .svg, .xlsx, .csv or .json"))
PLAN_OUTPUT = (
    JSON,
    _output(".html, .svg, .xlsx, .csv, .json or .glb, an animation"),
    option(
        "--assembly",
        metavar="FILE",
        help="the CAD model, for pictures in .html and for .glb; or none "
        "(default: the one that the spec was converted from)",
    ),
)


def load_spec(
    args: argparse.Namespace, path: str | None = None, on_note: OnNote = console.print_note
) -> Product:
    """The product in SPEC, or in `path`. What was assumed about a table goes to standard error."""
    table, line = table_options_from(args), line_options_from(args)
    return load(path or args.spec, table=table, on_note=on_note, **line)


def load_for_planning(args: argparse.Namespace) -> Product:
    """Also warns of a statement that the plan will not show, such as `sd` without a confidence."""
    product = load_spec(args)
    console.print_diagnostics(unsilenced(idle_statements(product)))
    return product


def given(args: argparse.Namespace, *names: str) -> dict[str, Any]:
    """These options and those of `SEARCH`, as the API's keyword arguments."""
    return {name: getattr(args, name) for name in (*names, "time_limit", "seed", "workers")}
