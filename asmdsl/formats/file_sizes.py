"""The sizes beyond which a file is refused before it is read in full."""

from __future__ import annotations

from asmdsl.diagnostics import Position
from asmdsl.formats.findings import Findings
from asmdsl.language.spec_sizes import MAX_SETUPS, MAX_STEPS

MAX_UNPACKED_BYTES = 100 * 2**20
MAX_CELLS = 500_000


def check_task_count(count: int, position: Position, findings: Findings) -> None:
    if count > MAX_STEPS:
        message = f"the file has more than the limit of {MAX_STEPS:,} steps"
        raise findings.fatal("too-large", message, position, "plan the line in sections")


def check_setup_count(count: int, findings: Findings) -> None:
    if count > MAX_SETUPS:
        message = f"the file has more than the limit of {MAX_SETUPS:,} setups"
        raise findings.fatal("too-large", message, None, "plan the line in sections")


def check_cell_count(count: int, findings: Findings) -> None:
    if count > (most := MAX_CELLS + MAX_SETUPS * findings.has_setups):
        message = f"the file has more than the limit of {most:,} cells or lines"
        raise findings.fatal("too-large", message, None, "save the task list on its own")
