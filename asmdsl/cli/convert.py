"""`asmdsl convert`."""

from __future__ import annotations

import argparse

import asmdsl
from asmdsl.api.converting import refuse_line_options
from asmdsl.cli import console, options, outputs
from asmdsl.cli.command import command, flag, option
from asmdsl.cli.console import ExitCode
from asmdsl.cli.line_options import add_line_options, line_options_from
from asmdsl.cli.table_options import add_table_options, table_options_from
from asmdsl.formats.assemblies import assembly_kind
from asmdsl.report.numbers import counted
from asmdsl.report.terminal import printable


def _add_assembly_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("CAD assemblies")
    group.add_argument(
        "--tolerance",
        metavar="MM",
        help="the widest gap that is a contact, and ledge that does not block "
        "(default: 0.1%% of the diagonal, less for small parts)",
    )
    group.add_argument("--times", metavar="FILE", help="a table of part names and times")
    group.add_argument(
        "--update", action="store_true", help="renew the geometry in the spec, and keep its edits"
    )


@command(
    "convert between specs, task tables and benchmark formats, or from CAD",
    option(
        "spec",
        metavar="INPUT",
        help="a spec, a task table, a benchmark file, or an assembly: STEP, glTF, or a folder of "
        "placed STL or OBJ files",
    ),
    option(
        "-o",
        "--output",
        required=True,
        metavar="FILE",
        help="the file to write: .asm, .csv, .tsv, .xlsx or .alb",
    ),
    options.CYCLE,
    options.OPERATORS,
    flag("--force", "go on even if the format cannot hold everything, or edits would be lost"),
    options.JSON,
    _add_assembly_options,
    add_line_options,
    add_table_options,
    usage="INPUT -o FILE [options]",
)
def convert(args: argparse.Namespace) -> int:
    outputs.protect_inputs(args, args.output)
    if assembly_kind(args.spec):
        return _from_assembly(args)
    product = options.load_spec(args)
    for name in ("tolerance", "times", "update"):
        if getattr(args, name):
            raise asmdsl.UsageError(f"--{name} goes with a CAD assembly, and {args.spec} is none")
    losses = asmdsl.convert(
        product,
        args.output,
        cycle=args.cycle,
        operators=args.operators,
        force=args.force,
        on_note=console.print_note,
    )
    if args.json:
        console.print_json({"losses": list(losses)})
    console.print_message(f"Wrote {printable(args.output)}")
    return ExitCode.OK


def _from_assembly(args: argparse.Namespace) -> int:
    refuse_line_options(operators=args.operators, **line_options_from(args))
    given = {
        name: getattr(args, name) for name in ("tolerance", "times", "cycle", "update", "force")
    }
    with console.progress() as on_progress:
        result = asmdsl.convert_assembly(
            args.spec, args.output, **given, table=table_options_from(args), on_progress=on_progress
        )
    console.print_diagnostics(result.diagnostics)
    if args.json:
        console.print_json(result.to_dict())
    found = [counted(len(result.parts), "part"), counted(result.liaisons, "contact")]
    found.append(counted(result.virtual_liaisons, "virtual liaison"))
    console.print_message(f"\nWrote {printable(args.output)}: {', '.join(found)}")
    return ExitCode.FAILED if result.has_errors else ExitCode.OK
