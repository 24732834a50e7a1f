"""From a result to the screen, to files and to an exit code."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from typing import TYPE_CHECKING

from asmdsl.cli import console
from asmdsl.cli.console import ExitCode
from asmdsl.report.terminal import Terminal, printable

if TYPE_CHECKING:
    from asmdsl.model.plan import Plan
    from asmdsl.report.account import Account
    from asmdsl.results.certificate import Certificate
    from asmdsl.results.solution import Solution, Status
    from asmdsl.results.study import Study
    from asmdsl.results.sweep import Sweep


def deliver(
    result: Plan | Solution | Certificate | Sweep | Study,
    args: argparse.Namespace,
    render: Callable[[Terminal], str],
    can_be_saved: bool = True,
) -> None:
    """Print first, so that a file that cannot be written does not lose the result."""
    if args.json:
        console.print_json(result.to_dict())
    else:
        console.print_result(render(console.terminal()))
    for path in args.output:
        from asmdsl.report.saving import save

        if can_be_saved:
            save(result, path)
        outcome = "Wrote" if can_be_saved else "There is no plan to write to"
        console.print_message(f"{outcome} {printable(path)}")


def deliver_plan(
    result: Plan | Solution | Certificate,
    account: Account,
    args: argparse.Namespace,
    with_steps: bool = False,
) -> None:
    from asmdsl.report.plan_text import render_account

    def render(terminal: Terminal) -> str:
        return render_account(account, terminal, with_steps)

    deliver(result, args, render, can_be_saved=account.plan is not None)
    console.print_diagnostics(account.diagnostics)


def exit_code(status: Status) -> ExitCode:
    failures = {"infeasible": ExitCode.FAILED, "undecided": ExitCode.UNDECIDED}
    return failures.get(status, ExitCode.OK)
