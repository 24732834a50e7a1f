"""Refusing a bad `-o` before the run, and any `-o` that would lose an input."""

from __future__ import annotations

import argparse
from pathlib import PurePath

from asmdsl.formats.files import is_overwritten, refuse_to_overwrite

_INPUTS = {
    "spec": "the input",
    "edges": "the input given to --edges",
    "plan": "the input given to --plan",
}


def check_outputs(args: argparse.Namespace) -> None:
    for path in args.output:
        from asmdsl.report.saving import check_destination

        protect_inputs(args, path)
        check_destination(path)


def protect_inputs(args: argparse.Namespace, output: str) -> None:
    for option, role in _INPUTS.items():
        if given := getattr(args, option, None):
            refuse_to_overwrite(given, output, role)
    start = getattr(args, "from_plan", None)
    if isinstance(start, str) and is_overwritten(start, output):
        from asmdsl.formats.plans import PLAN_SUFFIXES, read_plan

        # A new plan may replace the old one, but it holds less than a task table does.
        if read_plan(start).origin == "task table":
            refuse_to_overwrite(start, output, "the task table given to --from")
        if PurePath(output).suffix.lower() not in PLAN_SUFFIXES:
            refuse_to_overwrite(start, output, "the input given to --from")
