"""`asmdsl fmt`."""

from __future__ import annotations

import argparse
import difflib
import sys
from contextlib import suppress

from asmdsl.cli import console
from asmdsl.cli.command import command, flag, option
from asmdsl.cli.console import ExitCode
from asmdsl.cli.spec_files import spec_files
from asmdsl.diagnostics import SpecError, UsageError
from asmdsl.formats.files import DecodedText, decode, read_bytes, write_atomically
from asmdsl.formats.loading import TableOptions
from asmdsl.formats.sources import format_of, open_source
from asmdsl.language.formatter import format_text
from asmdsl.report.numbers import counted
from asmdsl.report.terminal import printable


@command(
    "rewrite specs in the standard layout",
    option("specs", metavar="SPEC", nargs="+", help="a spec, or a folder to search for .asm files"),
    flag("--check", "write nothing; exit 1 if a file would change"),
    flag("--diff", "as --check, and show the changes"),
)
def fmt(args: argparse.Namespace) -> int:
    is_dry_run = args.check or args.diff
    changed = unchanged = 0
    worst = ExitCode.OK
    for path in spec_files(args.specs, (".asm",)):
        try:
            data, stored, after = _format_file(path, write=not is_dry_run)
        except SpecError as error:
            console.print_diagnostics(error.diagnostics)
            console.print_message(f"\nNot formatted, as it has errors: {printable(path)}")
            worst = max(worst, ExitCode.FAILED)
            continue
        except UsageError as error:
            console.print_error(str(error))
            worst = max(worst, ExitCode.USAGE)
            continue
        before = stored.text
        changed += before != after
        unchanged += before == after
        if before != after and args.diff:
            _print_diff(path, data, stored, after)
        elif before != after:
            verb = "Would reformat" if is_dry_run else "Reformatted"
            console.print_result(f"{verb} {printable(path)}")
    if changed or unchanged:
        outcome = "would change" if is_dry_run else "changed"
        console.print_message(f"{counted(changed, 'file')} {outcome}, {unchanged} already tidy.")
    return max(worst, ExitCode.FAILED if changed and is_dry_run else ExitCode.OK)


def _format_file(path: str, write: bool) -> tuple[bytes, DecodedText, str]:
    """The file as it was, and its new text. It keeps its encoding and its kind of line end."""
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
    return data, stored, formatted


def _print_diff(path: str, data: bytes, stored: DecodedText, formatted: str) -> None:
    """A pipe gets a patch in the file's own bytes, which is the only kind that applies to it."""
    name = printable(path)
    shown = _diff(name, stored.text, formatted)
    if sys.stdout.isatty():  # the spec's control characters are shown and not obeyed
        shown = "\n".join(printable(line.expandtabs()) for line in shown.split("\n"))
    patch = None
    with suppress(UnicodeEncodeError):
        if stored.newline.encode(stored.encoding) in (b"\n", b"\r\n"):  # else no tool sees lines
            # Latin-1 maps each byte to a character and back.
            parts = (name.encode(), data, stored.encode(formatted))
            patch = _diff(*(part.decode("latin-1") for part in parts)).encode("latin-1") + b"\n"
    console.print_data(shown, patch)


def _diff(name: str, before: str, after: str) -> str:
    def lines(text: str) -> list[str]:
        *ended, last = text.split("\n")
        return ended + ([f"{last}\n\\ No newline at end of file"] if last else [])

    return "\n".join(difflib.unified_diff(lines(before), lines(after), name, name, lineterm=""))
