"""`asmdsl study`."""

from __future__ import annotations

import argparse

from asmdsl.cli import console, options, outputs, results
from asmdsl.cli.console import ExitCode


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_spec(parser)
    parser.usage = "%(prog)s SPEC --temperatures LIST [options]"
    parser.add_argument(
        "--temperatures",
        required=True,
        metavar="LIST",
        help="initial temperatures, such as 0.05,0.1,0.2",
    )
    parser.add_argument(
        "--runs",
        type=options.whole_number(1),
        default=100,
        metavar="N",
        help="runs at each temperature (default: 100)",
    )
    options.add_cycle(parser)
    options.add_search(parser)
    options.add_output(parser)


def run(args: argparse.Namespace) -> int:
    from asmdsl.api.experiments import study
    from asmdsl.report.experiments import of_study

    outputs.check_outputs(args)
    product = options.load_spec(args)
    arguments = options.search_from(args) | {"runs": args.runs, "cycle": args.cycle}
    with console.progress() as on_progress:
        result = study(product, args.temperatures, **arguments, on_progress=on_progress)
    results.deliver(result, args, of_study(result).text)
    is_complete = all(row.runs == args.runs for row in result.rows)
    return results.exit_code(result.status) or (ExitCode.OK if is_complete else ExitCode.UNDECIDED)
