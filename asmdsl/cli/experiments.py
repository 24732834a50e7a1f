"""The commands that end in figures: `count`, `sweep` and `study`."""

from __future__ import annotations

import itertools
import re
import sys
from argparse import SUPPRESS, ArgumentTypeError, Namespace
from collections.abc import Iterator

import asmdsl
from asmdsl.cli import console, options, outputs
from asmdsl.cli.command import command, option
from asmdsl.cli.console import ExitCode
from asmdsl.cli.options import CYCLE, JSON, OBJECTIVE, OUTPUT, SEARCH, SPEC, TIME_LIMIT
from asmdsl.model.measures import is_textbook
from asmdsl.quantities import Number, seconds

_RANGE = re.compile(r"(.+?)\.\.(.+?)(?::(.+))?")


@command(
    "count the feasible sequences",
    # The line plays no part in a count, but a script may pass one cycle time to every command.
    *SPEC,
    option("--cycle", type=options.duration, help=SUPPRESS),
    TIME_LIMIT,
    JSON,
    usage="SPEC [options]",
)
def count(args: Namespace) -> int:
    product = options.load_spec(args)
    with console.progress() as on_progress:
        result = asmdsl.count(product, time_limit=args.time_limit, on_progress=on_progress)
    sys.set_int_max_str_digits(0)  # 10,000 free steps have a count of 35,660 digits
    if args.json:
        console.print_json(result.to_dict())
    elif result.sequences is not None:
        noun = "sequence" if result.sequences == 1 else "sequences"
        console.print_result(f"{result.sequences} feasible {noun}")
    elif result.interrupted:
        console.print_result("Undecided: the count was interrupted.")
    else:
        console.print_result("Undecided: too many subassemblies to count within the limit.")
    if result.sequences == 0:
        console.print_message("`asmdsl check` shows the rules that clash.")
    elif product.zones or any(step.station for step in product.steps):
        console.print_message("The count leaves out `together`, `apart` and `station` rules.")
    elif not is_textbook(product):
        console.print_message("The count is of sequences, and leaves out what fits a station.")
    return console.exit_code(result.status)


def _cycles(text: str) -> Iterator[Number]:
    """Ranges stay lazy: the sweep refuses one that is too long before it is listed."""
    try:
        return itertools.chain(*(_expand(item.strip()) for item in text.split(",") if item.strip()))
    except ArgumentTypeError as error:
        raise ArgumentTypeError(f"{error} (a list is 8,9,10 and a range is 8..21)") from None


def _expand(item: str) -> Iterator[Number]:
    if not (match := _RANGE.fullmatch(item)):
        return iter([options.duration(item)])
    if match[2][-1].isalpha() and not match[1][-1].isalpha() and not match[2].endswith("s"):
        raise ArgumentTypeError(f"give both ends of {item} their unit")
    first, last, step = (seconds(options.duration(end or "1")) for end in match.groups())
    if last < first:
        raise ArgumentTypeError(f"the range {item} ends before it starts")
    further = (first + index * step for index in range(1, (last - first) // step + 1))
    return itertools.chain([match[1]], further)


@command(
    "compare cycle times, beside a planner that ignores the line",
    *SPEC,
    option(
        "--cycles",
        required=True,
        type=_cycles,
        metavar="LIST",
        help="cycle times and ranges, such as 8,9,10 or 8..21 or, in steps of 0.5 s, 8..12:0.5",
    ),
    OBJECTIVE,
    *SEARCH,
    *OUTPUT,
    usage="SPEC --cycles LIST [options]",
)
def sweep(args: Namespace) -> int:
    outputs.check_outputs(args)
    product, given = options.load_for_planning(args), options.given(args, "objective")
    with console.progress(product, objective=args.objective) as on_progress:
        result = asmdsl.sweep(product, args.cycles, **given, on_progress=on_progress)
    outputs.deliver(result, args)
    codes = {console.exit_code(row.status) for row in result.rows}
    # That some cycle times are too short is a finding of the sweep, not its failure.
    return ExitCode.UNDECIDED if ExitCode.UNDECIDED in codes else min(codes)


@command(
    "run the paper's annealer at several initial temperatures",
    *SPEC,
    option(
        "--temperatures",
        required=True,
        metavar="LIST",
        help="initial temperatures, such as 0.05,0.1,0.2",
    ),
    option(
        "--runs",
        type=options.whole_number(1),
        default=100,
        metavar="N",
        help="runs at each temperature (default: 100)",
    ),
    CYCLE,
    *SEARCH,
    *OUTPUT,
    usage="SPEC --temperatures LIST [options]",
)
def study(args: Namespace) -> int:
    outputs.check_outputs(args)
    product, given = options.load_spec(args), options.given(args, "runs", "cycle")
    with console.progress() as on_progress:
        result = asmdsl.study(product, args.temperatures, **given, on_progress=on_progress)
    outputs.deliver(result, args)
    is_complete = all(row.runs == args.runs for row in result.rows)
    return console.exit_code(result.status) or (ExitCode.OK if is_complete else ExitCode.UNDECIDED)
