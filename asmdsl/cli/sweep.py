"""`asmdsl sweep`."""

from __future__ import annotations

import argparse
import re
from collections.abc import Iterator
from itertools import chain, count, takewhile

from asmdsl.cli import console, options, outputs, results
from asmdsl.cli.console import ExitCode
from asmdsl.quantities import Number, seconds

_RANGE = re.compile(r"(.+?)\.\.(.+?)(?::(.+))?")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_spec(parser)
    parser.usage = "%(prog)s SPEC --cycles LIST [options]"
    parser.add_argument(
        "--cycles",
        required=True,
        type=_cycles,
        metavar="LIST",
        help="cycle times and ranges, such as 8,9,10 or 8..21 or, in steps of 0.5 s, 8..12:0.5",
    )
    options.add_objective(parser)
    options.add_search(parser)
    options.add_output(parser)


def run(args: argparse.Namespace) -> int:
    from asmdsl.api.experiments import sweep
    from asmdsl.report.experiments import of_sweep

    outputs.check_outputs(args)
    product = options.load_spec(args)
    arguments = options.search_from(args) | {"objective": args.objective}
    with console.progress(product, objective=args.objective) as on_progress:
        result = sweep(product, args.cycles, **arguments, on_progress=on_progress)
    results.deliver(result, args, of_sweep(result).text)
    codes = {results.exit_code(row.status) for row in result.rows}
    # That some cycle times are too short is a finding of the sweep, not its failure.
    return ExitCode.UNDECIDED if ExitCode.UNDECIDED in codes else min(codes)


def _cycles(text: str) -> Iterator[Number]:
    """Ranges stay lazy: the sweep refuses one that is too long before it is listed."""
    try:
        return chain(*(_expand(item.strip()) for item in text.split(",") if item.strip()))
    except argparse.ArgumentTypeError as error:
        advice = "a list is 8,9,10 and a range is 8..21"
        raise argparse.ArgumentTypeError(f"{error} ({advice})") from None


def _expand(item: str) -> Iterator[Number]:
    if not (match := _RANGE.fullmatch(item)):
        return iter([options.duration(item)])
    if match[2][-1].isalpha() and not match[1][-1].isalpha() and not match[2].endswith("s"):
        raise argparse.ArgumentTypeError(f"give both ends of {item} their unit")
    first, last, step = (seconds(options.duration(end or "1")) for end in match.groups())
    if last < first:
        raise argparse.ArgumentTypeError(f"the range {item} ends before it starts")
    further = takewhile(lambda cycle: cycle <= last, (first + index * step for index in count(1)))
    return chain([match[1]], further)
