"""`asmdsl convert`."""

from __future__ import annotations

import argparse

from asmdsl.cli import console, options, outputs
from asmdsl.report.terminal import printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_spec(parser)
    parser.add_argument(
        "-o",
        "--output",
        required=True,
        metavar="FILE",
        help="the file to write: .asm, .csv, .tsv, .xlsx or .alb",
    )
    options.add_cycle(parser)
    parser.add_argument(
        "--force", action="store_true", help="go on even if the format cannot hold everything"
    )


def run(args: argparse.Namespace) -> int:
    from asmdsl.api.converting import convert

    outputs.protect_inputs(args, args.output)
    product = options.load_spec(args)
    convert(product, args.output, cycle=args.cycle, force=args.force, on_note=console.print_note)
    console.print_message(f"Wrote {printable(args.output)}")
    return console.ExitCode.OK
