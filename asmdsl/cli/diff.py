"""`asmdsl diff`."""

from __future__ import annotations

import argparse
from dataclasses import replace
from typing import NamedTuple

import asmdsl
from asmdsl.cli import console, options
from asmdsl.cli.command import command, flag, option
from asmdsl.cli.console import ExitCode
from asmdsl.cli.line_options import add_line_options, line_options_from
from asmdsl.cli.table_options import add_table_options, table_options_from
from asmdsl.diagnostics import SpecError, UsageError
from asmdsl.formats.findings import Findings
from asmdsl.levels import levels_of
from asmdsl.model.compiler import LineSize, compile_as_given
from asmdsl.product import Product
from asmdsl.report.diff import render_diff, render_diff_markdown

_EXIT_CODES = {"not-worse": ExitCode.OK, "worse": ExitCode.FAILED, "undecided": ExitCode.UNDECIDED}


class _Versions(NamedTuple):
    old: Product | None
    new: Product
    title: str
    was_broken: bool = False


@command(
    "show what a change to a spec does to the line",
    option("old", metavar="OLD", help="the spec before the change"),
    option("new", metavar="NEW", nargs="?", help="the spec after it"),
    option("--against", metavar="REV", help="compare SPEC with itself in git at REV"),
    flag(
        "--fail-on-worse",
        "exit 1 if the product loses feasibility or stability or needs more operators, "
        "and 3 if that is undecided",
    ),
    *options.formats("markdown"),
    *options.LINE_SIZE,
    *options.SEARCH,
    add_line_options,
    add_table_options,
    usage="[options] OLD NEW\n       %(prog)s [options] --against REV SPEC",
)
def diff(args: argparse.Namespace) -> int:
    old, new, title, was_broken = _versions(args)
    given = options.given(args, *options.SIZES)
    with console.progress(old or new, new) as on_progress:
        result = asmdsl.diff(old, new, **given, on_progress=on_progress)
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
    if (args.new is None) == (args.against is None):
        raise UsageError("give two specs, OLD and NEW, or one with --against REV")
    first = options.load_spec(args, args.old)
    if args.new is None:
        return _against_revision(first, args)
    return _Versions(first, options.load_spec(args, args.new), args.new)


def _against_revision(new: Product, args: argparse.Namespace) -> _Versions:
    from asmdsl.checking.earlier import earlier_path, load_earlier
    from asmdsl.checking.history import Revision

    revision, table = Revision.find(args.against, args.old), table_options_from(args)
    title, line = args.old, line_options_from(args)
    if (path := earlier_path(revision, new, table, line)) is None:
        return _Versions(None, new, title)
    if path != revision.path_of(args.old):
        title = f"{path} -> {title}"
        message = f"at {revision.name}, this file was {path}"
        Findings(new.source, console.print_note).note("renamed-spec", message)
    try:
        old = load_earlier(revision, path, table, line, console.print_note)
        compile_as_given(
            levels_of(old).product, LineSize(args.cycle, args.stations, args.operators)
        )  # some errors show only here
    except SpecError as error:
        # The past cannot be mended, and must not fail the change that mends the spec.
        first = error.diagnostics[0]
        message = f"the old version has errors, so it is not compared; the first: {first.message}"
        findings = Findings(first.source, console.print_note)
        findings.note("broken-earlier-version", message, first.position)
        return _Versions(None, new, title, was_broken=True)
    return _Versions(old, new, title)
