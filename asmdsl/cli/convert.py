"""`asmdsl convert`."""

from __future__ import annotations

import argparse

import asmdsl
from asmdsl.cli import console, options, outputs
from asmdsl.cli.command import command, flag, option
from asmdsl.report.terminal import printable


@command(
    "convert between specs, task tables and benchmark formats",
    *options.SPEC,
    option(
        "-o",
        "--output",
        required=True,
        metavar="FILE",
        help="the file to write: .asm, .csv, .tsv, .xlsx or .alb",
    ),
    options.CYCLE,
    options.OPERATORS,
    flag("--force", "go on even if the format cannot hold everything"),
)
def convert(args: argparse.Namespace) -> int:
    outputs.protect_inputs(args, args.output)
    product = options.load_spec(args)
    asmdsl.convert(
        product,
        args.output,
        cycle=args.cycle,
        operators=args.operators,
        force=args.force,
        on_note=console.print_note,
    )
    console.print_message(f"Wrote {printable(args.output)}")
    return console.ExitCode.OK
