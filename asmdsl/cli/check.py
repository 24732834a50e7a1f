"""`asmdsl check`."""

from __future__ import annotations

import argparse
import sys
from collections import Counter

import asmdsl
from asmdsl.cli import console, options
from asmdsl.cli.command import command, flag, option
from asmdsl.cli.console import ExitCode
from asmdsl.cli.line_options import add_line_options, line_options_from
from asmdsl.cli.spec_files import spec_files
from asmdsl.cli.table_options import add_table_options, table_options_from
from asmdsl.diagnostics import Diagnostic, Severity, SpecError, UsageError
from asmdsl.language.overrides import Overrides
from asmdsl.report.diagnostics import render_github, render_json, render_text
from asmdsl.report.numbers import counted

# Tables are checked only when named: a folder may also hold plans, and tables of anything else.
_SUFFIXES_IN_FOLDERS = (".asm", ".alb", ".in2")


@command(
    "find errors in specs, and test their `expect` lines",
    option(
        "specs",
        metavar="SPEC",
        nargs="+",
        help="a file in any format, or a folder to search for .asm, .alb and .IN2 files",
    ),
    option("--plan", metavar="FILE", help="a built line that must satisfy the spec"),
    option("--proof", metavar="FILE", help="a proof file that must hold; it saves the search"),
    flag("--strict", "fail on warnings too"),
    *options.formats("github"),
    *options.LINE_SIZE,
    *options.SEARCH,
    add_line_options,
    add_table_options,
)
def check(args: argparse.Namespace) -> int:
    paths = spec_files(args.specs, _SUFFIXES_IN_FOLDERS)
    for name in ("plan", "proof"):
        if getattr(args, name) and len(paths) > 1:
            raise UsageError(f"--{name} goes with one spec, not {len(paths)}")
    # A fault in an option is told once, and not for each file.
    table_options_from(args)
    Overrides(**line_options_from(args))
    findings: list[Diagnostic] = []
    unopened = 0
    for path in paths:
        try:
            findings += _check_file(path, args)
        except UsageError as error:
            console.print_error(str(error))
            unopened += 1
    _print_findings(findings, args.format)
    counts = Counter(finding.severity for finding in findings)
    if args.format != "json" and unopened < len(paths):
        console.print_message(_summary(len(paths) - unopened, counts))
    if unopened:
        return ExitCode.USAGE
    if counts[Severity.ERROR] or (args.strict and counts[Severity.WARNING]):
        return ExitCode.FAILED
    return ExitCode.UNDECIDED if counts[Severity.UNDECIDED] else ExitCode.OK


def _check_file(path: str, args: argparse.Namespace) -> list[Diagnostic]:
    said: set[tuple[str, str]] = set()

    def tell_once(note: Diagnostic) -> None:  # a table may be its own plan
        if note.severity is Severity.WARNING:
            return  # it is among the findings
        if (note.source.name, note.message) not in said:
            said.add((note.source.name, note.message))
            console.print_note(note)

    try:
        product = options.load_spec(args, path, tell_once)
    except SpecError as error:
        return list(error.diagnostics)
    given = options.given(args, "plan", "proof", *options.SIZES)
    with console.progress(product) as on_progress:
        return asmdsl.check(product, **given, on_progress=on_progress, on_note=tell_once)


def _print_findings(findings: list[Diagnostic], format: str) -> None:
    if format == "json":
        console.print_result(render_json(findings))
    elif findings and format == "github":
        console.print_data(render_github(findings))
    elif findings:
        console.print_result(render_text(findings, console.use_color(sys.stdout)), end="\n\n")


def _summary(files: int, counts: Counter[Severity]) -> str:
    found = [
        counted(counts[kind], kind) for kind in (Severity.ERROR, Severity.WARNING) if counts[kind]
    ]
    if counts[Severity.UNDECIDED]:
        found.append(f"{counts[Severity.UNDECIDED]} undecided")
    return f"Checked {counted(files, 'file')}: {', '.join(found) or 'nothing wrong'}."
