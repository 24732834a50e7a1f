"""`asmdsl evaluate`."""

from __future__ import annotations

import argparse

from asmdsl.cli import console, options, outputs, results
from asmdsl.cli.console import ExitCode


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_spec(parser)
    parser.usage = "%(prog)s SPEC [--sequence A,B,C | --plan FILE] [options]"
    given = parser.add_mutually_exclusive_group()
    given.add_argument(
        "--sequence", metavar="A,B,C", help="every step in order; stations fill in that order"
    )
    given.add_argument(
        "--plan",
        metavar="FILE",
        help="a saved plan (.json, .csv, .xlsx), with its own stations and cycle time "
        "(default: the table's current stations)",
    )
    options.add_line_size(parser)
    options.add_output(parser)


def run(args: argparse.Namespace) -> int:
    from asmdsl.api.checking import evaluate
    from asmdsl.report.account import of_plan

    outputs.check_outputs(args)
    plan = evaluate(
        options.load_spec(args),
        args.sequence,
        plan=args.plan,
        cycle=args.cycle,
        stations=args.stations,
        on_note=console.print_note,
    )
    results.deliver_plan(plan, of_plan(plan), args, with_steps=True)
    return ExitCode.OK if plan.feasible else ExitCode.FAILED
