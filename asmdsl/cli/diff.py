"""`asmdsl diff`."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from asmdsl.cli import console, options
from asmdsl.cli.console import ExitCode
from asmdsl.cli.format_option import add_format
from asmdsl.cli.table_options import add_table_options, table_options_from
from asmdsl.diagnostics import UsageError

if TYPE_CHECKING:
    from asmdsl.product import Product

_EXIT_CODES = {"not-worse": ExitCode.OK, "worse": ExitCode.FAILED, "undecided": ExitCode.UNDECIDED}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [options] OLD NEW\n       %(prog)s [options] --against REV SPEC"
    parser.add_argument("old", metavar="OLD", help="the spec before the change")
    parser.add_argument("new", metavar="NEW", nargs="?", help="the spec after it")
    parser.add_argument("--against", metavar="REV", help="compare SPEC with itself in git at REV")
    parser.add_argument(
        "--fail-on-worse",
        action="store_true",
        help="exit 1 if the product loses feasibility or stability or needs more stations, "
        "and 3 if that is undecided",
    )
    add_format(parser, "markdown")
    options.add_line_size(parser)
    options.add_search(parser)
    add_table_options(parser)


def run(args: argparse.Namespace) -> int:
    from asmdsl.api.diffing import diff
    from asmdsl.report.diff import render_diff, render_diff_markdown

    old, new = _versions(args)
    with console.progress() as on_progress:
        result = diff(
            old,
            new,
            cycle=args.cycle,
            stations=args.stations,
            on_progress=on_progress,
            **options.search_from(args),
        )
    console.print_diagnostics(result.new.diagnostics if result.new else ())
    if args.format == "json":
        console.print_json(result.to_dict())
    elif args.format == "markdown":
        console.print_data(render_diff_markdown(result, new.source.name))
    else:
        console.print_result(render_diff(result, console.terminal()))
    return _EXIT_CODES[result.verdict] if args.fail_on_worse else ExitCode.OK


def _versions(args: argparse.Namespace) -> tuple[Product | None, Product]:
    from asmdsl.checking.history import content_at
    from asmdsl.formats.loading import load, load_bytes

    if (args.new is None) == (args.against is None):
        raise UsageError("give two specs, OLD and NEW, or one with --against REV")
    table, on_note = table_options_from(args), console.print_note
    first = load(args.old, table=table, on_note=on_note)
    if args.new is not None:
        return first, load(args.new, table=table, on_note=on_note)
    content = content_at(args.against, args.old)
    if content is None:
        return None, first
    return load_bytes(content, f"{args.against}:{args.old}", table=table, on_note=on_note), first
