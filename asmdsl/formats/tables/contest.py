"""The one way to decide between readings: the best score wins, and a tie is reported."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from asmdsl.diagnostics import SpecError
from asmdsl.formats.findings import Findings
from asmdsl.formats.tables.table import Table

Proposal = TypeVar("Proposal")

_MOST_OFFERED = 6


def leaders(proposals: Iterable[Proposal], score: Callable[[Proposal], Any]) -> list[Proposal]:
    """Those with the best score, in their order."""
    scored = [(score(proposal), proposal) for proposal in proposals]
    best = max((points for points, _ in scored), default=None)
    return [proposal for points, proposal in scored if points == best]


def choice_of(options: Iterable[str]) -> str:
    """A hint that offers each reading of a tie."""
    return f"choose one: {' or '.join(list(dict.fromkeys(options))[:_MOST_OFFERED])}"


def columns_tie(
    table: Table, role: str, rivals: Sequence[int], findings: Findings, or_else: str = ""
) -> SpecError:
    titles = " or ".join(map(table.title, rivals[:_MOST_OFFERED]))
    message = f"the {role} may be in {table.noun} {titles}"
    advice = choice_of(table.option(role, column) for column in rivals)
    advice += f"; {or_else}" if or_else else ""
    return findings.fatal("ambiguous-column", message, table.place(rivals[0]), advice)


def roles_tie(table: Table, column: int, roles: Sequence[str], findings: Findings) -> SpecError:
    message = f"{table.noun} {table.title(column)} may hold the {' or the '.join(roles)}"
    advice = choice_of(table.option(role, column) for role in roles)
    return findings.fatal("ambiguous-column", message, table.place(column), advice)


def tables_tie(
    what: str, rivals: Sequence[Table], options: Iterable[str], findings: Findings
) -> SpecError:
    message = f"there are several {what}: here, and at {rivals[1].position.cell}"
    return findings.fatal("ambiguous-table", message, rivals[0].position, choice_of(options))
