"""The `asmdsl` command: picks a subcommand, and turns errors into messages and exit codes."""

from __future__ import annotations

import argparse
import gc
import sys
from collections.abc import Sequence

from asmdsl.cli import check, console, convert, diff, experiments, fmt, lsp, planning, verify
from asmdsl.cli.console import ExitCode
from asmdsl.diagnostics import InternalError, SpecError, UsageError
from asmdsl.report.diagnostics import records

COMMANDS = {
    "solve": planning.solve,
    "evaluate": planning.evaluate,
    "check": check.check,
    "certify": planning.certify,
    "verify": verify.verify,
    "count": experiments.count,
    "sweep": experiments.sweep,
    "study": experiments.study,
    "diff": diff.diff,
    "fmt": fmt.fmt,
    "convert": convert.convert,
    "lsp": lsp.lsp,
}

_EPILOG = """\
examples:
  asmdsl solve lamp.asm
  asmdsl solve tasks.xlsx --cycle 60 -o report.html
  asmdsl solve --help

exit codes: 0 done, 1 the spec or plan fails, 2 wrong usage, 3 undecided"""


def main(argv: Sequence[str] | None = None) -> int:
    console.prepare_streams()
    # A large spec makes millions of small objects and few cycles: collecting often only costs time.
    gc.set_threshold(100_000)
    try:
        return int(_run(list(sys.argv[1:] if argv is None else argv)))
    except SpecError as error:
        console.print_diagnostics(error.diagnostics)
        return ExitCode.FAILED
    except UsageError as error:
        console.print_error(str(error))
        return ExitCode.USAGE
    except InternalError as error:
        console.print_error(f"INTERNAL ERROR: {error}")
        console.print_message("This is a bug in asmdsl. Trust no result of this run; report it.")
        return ExitCode.INTERNAL
    except KeyboardInterrupt:
        console.print_message("Interrupted.")
        return ExitCode.INTERRUPTED


def _run(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="asmdsl",
        description="Plan an assembly line from a spec or a task table.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="store_true", help="print the version and exit")
    commands = parser.add_subparsers(dest="command", title="commands", metavar="COMMAND")
    for name, (_, summary, options, usage) in COMMANDS.items():
        # Abbreviations are off: a script that used one would break when an option is added.
        command = commands.add_parser(
            name,
            help=summary,
            usage=usage,
            description=f"{summary[0].upper()}{summary[1:]}.",
            allow_abbrev=False,
        )
        for add in options if name in argv else ():  # the others' would slow every start
            add(command)
    try:
        args, unknown = parser.parse_known_args(argv)
        if unknown:
            culprit = commands.choices.get(args.command, parser)
            culprit.error(f"unrecognized arguments: {' '.join(unknown)}")
    except SystemExit as stop:
        console.print_result("", end="")  # flushes the help, also into a closed pipe
        return ExitCode.USAGE if stop.code else ExitCode.OK
    if args.version:
        from importlib.metadata import version

        console.print_result(f"asmdsl {version('asmdsl')}")
        return ExitCode.OK
    if args.command is None:
        parser.print_help(sys.stderr)
        return ExitCode.USAGE
    try:
        return COMMANDS[args.command].run(args)
    except SpecError as error:
        if getattr(args, "json", False):  # a script that asked for JSON gets JSON
            console.print_json({"status": "error", "diagnostics": records(error.diagnostics)})
        raise
