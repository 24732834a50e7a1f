"""Where a result goes: the screen, and each `-o`, which is checked before the run."""

from __future__ import annotations

import argparse
from pathlib import PurePath
from typing import Literal

from asmdsl.cad.viewing import Viewing
from asmdsl.cli import console
from asmdsl.diagnostics import UsageError
from asmdsl.formats.files import is_overwritten, refuse_to_overwrite
from asmdsl.formats.plans import PLAN_SUFFIXES, read_plan
from asmdsl.model.plan import Plan
from asmdsl.product import Product
from asmdsl.report.account import Account
from asmdsl.report.plan_text import render_account
from asmdsl.report.saving import Result, check_destination, report_on, save
from asmdsl.report.terminal import printable

_INPUTS = {
    "spec": "the input",
    "edges": "the input given to --edges",
    "setups": "the input given to --setups",
    "plan": "the input given to --plan",
}


def deliver(result: Result, args: argparse.Namespace) -> None:
    """Print first, so that a file that cannot be written does not lose the result."""
    report = report_on(result)
    if args.json:
        console.print_json(result.to_dict())
    elif isinstance(report, Account):
        console.print_result(render_account(report, console.terminal(), isinstance(result, Plan)))
    else:
        console.print_result(report.text(console.terminal()))
    for path in args.output:
        if isinstance(report, Account) and report.plan is None:
            console.print_message(f"There is no plan to write to {printable(path)}")
        else:
            save(result, path, assembly=_assembly(args), on_note=console.print_note)
            console.print_message(f"Wrote {printable(path)}")
    if isinstance(report, Account):
        console.print_diagnostics(report.diagnostics)


def check_outputs(args: argparse.Namespace) -> None:
    for path in args.output:
        protect_inputs(args, path)
        check_destination(path)
        if _suffix(path) == ".glb" and "assembly" not in args:
            raise UsageError(f"cannot write {path}: an animation is of one plan")


def check_assembly(args: argparse.Namespace, product: Product) -> None:
    suffixes = set(map(_suffix, args.output))
    if _assembly(args) and not suffixes & {".html", ".glb"}:
        raise UsageError("--assembly is for pictures: pass -o with an .html or a .glb file")
    if _assembly(args) or ".glb" in suffixes:
        assembly = Viewing(_assembly(args)).required(product)
        for path in args.output:
            refuse_to_overwrite(assembly, path, "the assembly")


def _assembly(args: argparse.Namespace) -> str | Literal[False] | None:
    given: str | None = getattr(args, "assembly", None)
    return False if given == "none" else given


def _suffix(path: str) -> str:
    return PurePath(path).suffix.lower()


def protect_inputs(args: argparse.Namespace, output: str) -> None:
    for option, role in _INPUTS.items():
        if given := getattr(args, option, None):
            refuse_to_overwrite(given, output, role)
    start = getattr(args, "from_plan", None)
    if isinstance(start, str) and is_overwritten(start, output):
        # A new plan may replace the old one, but it holds less than a task table does.
        if read_plan(start).origin == "task table":
            refuse_to_overwrite(start, output, "the task table given to --from")
        if _suffix(output) not in PLAN_SUFFIXES:
            refuse_to_overwrite(start, output, "the input given to --from")
