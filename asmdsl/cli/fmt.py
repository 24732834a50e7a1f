"""`asmdsl fmt`."""

from __future__ import annotations

import argparse
import difflib
import sys

from asmdsl.cli import console
from asmdsl.cli.console import ExitCode
from asmdsl.cli.spec_files import spec_files
from asmdsl.diagnostics import SpecError, UsageError
from asmdsl.report.terminal import printable
from asmdsl.report.wording import counted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "specs", metavar="SPEC", nargs="+", help="a spec, or a folder to search for .asm files"
    )
    parser.add_argument(
        "--check", action="store_true", help="write nothing; exit 1 if a file would change"
    )
    parser.add_argument("--diff", action="store_true", help="as --check, and show the changes")


def run(args: argparse.Namespace) -> int:
    is_dry_run = args.check or args.diff
    changed = unchanged = 0
    worst = ExitCode.OK
    for path in spec_files(args.specs, (".asm",)):
        try:
            before, after = _format_file(path, write=not is_dry_run)
        except SpecError as error:
            console.print_diagnostics(error.diagnostics)
            console.print_message(f"\nNot formatted, as it has errors: {printable(path)}")
            worst = max(worst, ExitCode.FAILED)
            continue
        except UsageError as error:
            console.print_error(str(error))
            worst = max(worst, ExitCode.USAGE)
            continue
        changed += before != after
        unchanged += before == after
        if before != after and args.diff:
            console.print_result(_diff(path, before, after))
        elif before != after:
            verb = "Would reformat" if is_dry_run else "Reformatted"
            console.print_result(f"{verb} {printable(path)}")
    if changed or unchanged:
        outcome = "would change" if is_dry_run else "changed"
        console.print_message(f"{counted(changed, 'file')} {outcome}, {unchanged} already tidy.")
    return max(worst, ExitCode.FAILED if changed and is_dry_run else ExitCode.OK)


def _format_file(path: str, write: bool) -> tuple[str, str]:
    """The text before and after. The file keeps its encoding and its kind of line end."""
    from asmdsl.formats.files import decode, read_bytes, write_atomically
    from asmdsl.formats.loading import TableOptions
    from asmdsl.formats.sources import format_of, open_source
    from asmdsl.language.formatter import format_text

    data = read_bytes(path)
    if format_of(open_source(data, path, TableOptions(), None).source) != "spec":
        raise UsageError(f"{path} is not a spec; `asmdsl convert` makes one from a table")
    stored = decode(data, path)
    formatted = format_text(stored.text, path)
    if write and formatted != stored.text:
        try:
            write_atomically(path, stored.encode(formatted))
        except UnicodeEncodeError:
            raise UsageError(
                f"cannot write {path} as {stored.encoding}; save it as UTF-8"
            ) from None
    return stored.text, formatted


def _diff(path: str, before: str, after: str) -> str:
    """A unified diff. On a terminal, the spec's control characters are shown and not obeyed."""

    def lines(text: str) -> list[str]:
        *ended, last = text.split("\n")
        return ended + ([f"{last}\n\\ No newline at end of file"] if last else [])

    name = printable(path)
    diff = "\n".join(difflib.unified_diff(lines(before), lines(after), name, name, lineterm=""))
    if sys.stdout.isatty():
        return "\n".join(printable(line.expandtabs()) for line in diff.split("\n"))
    return diff
