"""Options that several commands share, and the API's arguments that they stand for."""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from asmdsl.cli import console
from asmdsl.cli.table_options import add_table_options, table_options_from
from asmdsl.diagnostics import UsageError
from asmdsl.quantities import seconds

if TYPE_CHECKING:
    from asmdsl.product import Product

_CURRENT_STATIONS = object()  # `--from` without a file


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


def add_spec(parser: argparse.ArgumentParser) -> None:
    """SPEC, and the options that say how to read a table."""
    parser.add_argument(
        "spec",
        metavar="SPEC",
        help="a .asm spec, a task table (CSV, XLSX, XLS, ODS, JSON), .alb or .IN2",
    )
    add_table_options(parser)


def add_cycle(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--cycle",
        type=duration,
        metavar="T",
        help="the cycle time, such as 60, 1.5min, 2h or 3d, in place of the spec's",
    )


def add_line_size(parser: argparse.ArgumentParser) -> None:
    """`--cycle` and `--stations`."""
    add_cycle(parser)
    parser.add_argument(
        "--stations",
        type=whole_number(1),
        metavar="M",
        help="the least cycle time on M stations; with --cycle, whether the product fits",
    )


def add_objective(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--objective",
        choices=("stations", "energy", "cost"),
        default="stations",
        help="what makes a plan the best (default: stations)",
    )


def add_method(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--method",
        choices=("auto", "paper"),
        default="auto",
        help="the tuned search, or the paper's annealer (default: auto)",
    )


def add_question(parser: argparse.ArgumentParser) -> None:
    """Everything that `question_from` reads."""
    add_line_size(parser)
    add_objective(parser)
    parser.add_argument(
        "--smooth",
        action="store_true",
        help="among the plans with the fewest stations, even out the loads",
    )
    parser.add_argument(
        "--from",
        dest="from_plan",
        nargs="?",
        const=_CURRENT_STATIONS,
        metavar="PLAN",
        help="rebalance a saved plan with the fewest moves; without PLAN, the table's "
        "current stations",
    )
    parser.add_argument(
        "--max-moves",
        type=whole_number(0),
        metavar="N",
        help="when rebalancing, move at most N steps to another station",
    )
    add_method(parser)


def add_time_limit(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--time-limit",
        type=_time_limit,
        metavar="SECONDS",
        help="stop after this long (default: effort follows the product's size)",
    )


def add_search(parser: argparse.ArgumentParser) -> None:
    """`--time-limit`, `--seed` and `--workers`."""
    add_time_limit(parser)
    parser.add_argument(
        "--seed", type=int, default=0, metavar="N", help="the random seed (default: 0)"
    )
    parser.add_argument(
        "--workers", type=whole_number(1), metavar="N", help="threads to use (default: all cores)"
    )


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def add_output(parser: argparse.ArgumentParser) -> None:
    """`--json` and `-o`."""
    add_json(parser)
    parser.add_argument(
        "-o",
        "--output",
        action="append",
        default=[],
        metavar="FILE",
        help="also write the result as .html, .svg, .xlsx, .csv or .json; may be repeated",
    )


def load_spec(args: argparse.Namespace) -> Product:
    """The product in SPEC. What was assumed about a table goes to standard error."""
    from asmdsl.formats.loading import load

    return load(args.spec, table=table_options_from(args), on_note=console.print_note)


def search_from(args: argparse.Namespace) -> dict[str, Any]:
    return {"time_limit": args.time_limit, "seed": args.seed, "workers": args.workers}


def question_from(args: argparse.Namespace, product: Product) -> dict[str, Any]:
    """The keyword arguments that `solve` and `certify` share."""
    from_plan = args.from_plan
    if from_plan is _CURRENT_STATIONS:
        if not product.current_stations:
            raise UsageError(
                f"{args.spec} has no column of current stations; name a saved plan: --from PLAN"
            )
        from_plan = dict(product.current_stations)
    elif from_plan is not None:
        from asmdsl.formats.plans import read_plan

        from_plan = read_plan(from_plan, on_note=console.print_note)
    names = ("cycle", "stations", "objective", "method", "smooth", "max_moves")
    return {name: getattr(args, name) for name in names} | {"from_plan": from_plan}
