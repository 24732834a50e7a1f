"""`asmdsl verify`."""

from __future__ import annotations

from argparse import Namespace

import asmdsl
from asmdsl.cli import console, options
from asmdsl.cli.command import command, option
from asmdsl.cli.console import ExitCode
from asmdsl.report.diagnostics import records
from asmdsl.report.verification import render_verification


@command(
    "check a proof file against a spec, without searching",
    *options.SPEC,
    option("proof", metavar="FILE", help="a file that `certify --proof` wrote"),
    *options.LINE_SIZE,
    options.JSON,
    usage="SPEC FILE [options]",
)
def verify(args: Namespace) -> int:
    size = {name: getattr(args, name) for name in options.SIZES}
    result = asmdsl.verify(options.load_spec(args), args.proof, **size)
    if args.json:
        console.print_json({**result.to_dict(), "diagnostics": records(result.diagnostics)})
    elif result.plan:
        console.print_result(render_verification(result, result.plan))
    console.print_diagnostics(result.diagnostics)
    if result.diagnostics:
        return ExitCode.FAILED
    return ExitCode.OK if result.stations_proven else ExitCode.UNDECIDED
