"""`asmdsl diff`."""

from __future__ import annotations

import argparse
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from asmdsl.cli import console, options
from asmdsl.cli.console import ExitCode
from asmdsl.cli.format_option import add_format
from asmdsl.cli.table_options import add_table_options, table_options_from
from asmdsl.diagnostics import Diagnostic, Position, Severity, Source, SpecError, UsageError

if TYPE_CHECKING:
    from asmdsl.product import Product

_EXIT_CODES = {"not-worse": ExitCode.OK, "worse": ExitCode.FAILED, "undecided": ExitCode.UNDECIDED}


class _Versions(NamedTuple):
    old: Product | None
    new: Product
    title: str
    was_broken: bool = False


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
    from asmdsl.api.checking import diff
    from asmdsl.report.diff import render_diff, render_diff_markdown

    old, new, title, was_broken = _versions(args)
    with console.progress(old or new, new) as on_progress:
        result = diff(
            old,
            new,
            cycle=args.cycle,
            stations=args.stations,
            on_progress=on_progress,
            **options.search_from(args),
        )
    if was_broken:
        result = replace(result, reason="the old version has errors")
    console.print_diagnostics(result.new.diagnostics if result.new else ())
    if args.format == "json":
        console.print_json(result.to_dict())
    elif args.format == "markdown":
        console.print_data(render_diff_markdown(result, title))
    else:
        console.print_result(render_diff(result, console.terminal()))
    return _EXIT_CODES[result.verdict] if args.fail_on_worse else ExitCode.OK


def _versions(args: argparse.Namespace) -> _Versions:
    from asmdsl.formats.loading import load

    if (args.new is None) == (args.against is None):
        raise UsageError("give two specs, OLD and NEW, or one with --against REV")
    table, on_note = table_options_from(args), console.print_note
    first = load(args.old, table=table, on_note=on_note)
    if args.new is None:
        return _against_revision(first, args)
    return _Versions(first, load(args.new, table=table, on_note=on_note), args.new)


def _against_revision(new: Product, args: argparse.Namespace) -> _Versions:
    from asmdsl.checking.earlier import earlier_path, load_earlier
    from asmdsl.checking.history import Revision
    from asmdsl.model.compiler import compile_as_given

    revision, table = Revision.find(args.against, args.old), table_options_from(args)
    title = args.old
    if (path := earlier_path(revision, new, table)) is None:
        return _Versions(None, new, title)
    if path != revision.path_of(args.old):
        title = f"{path} -> {title}"
        _note("renamed-spec", f"at {revision.name}, this file was {path}", new.source)
    try:
        old = load_earlier(revision, path, table, console.print_note)
        compile_as_given(old, args.cycle, args.stations)  # some errors show only here
    except SpecError as error:
        # The past cannot be mended, and must not fail the change that mends the spec.
        first = error.diagnostics[0]
        message = f"the old version has errors, so it is not compared; the first: {first.message}"
        _note("broken-earlier-version", message, first.source, first.position)
        return _Versions(None, new, title, was_broken=True)
    return _Versions(old, new, title)


def _note(code: str, message: str, source: Source, position: Position | None = None) -> None:
    console.print_note(Diagnostic(code, message, position, source, severity=Severity.NOTE))
