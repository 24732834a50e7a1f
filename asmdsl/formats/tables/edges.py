"""Precedence that stands apart from the tasks, in any form, and which way it leads."""

from __future__ import annotations

from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple

from asmdsl.diagnostics import Position
from asmdsl.formats.findings import Findings
from asmdsl.formats.tables.contest import choice_of
from asmdsl.formats.tables.evidence import leans
from asmdsl.formats.tables.options import TableOptions
from asmdsl.formats.tables.references import Ids
from asmdsl.formats.tables.table import Table
from asmdsl.formats.tables.vocabulary import Meaning

_EARLIER = {Meaning.FROM, Meaning.PREDECESSORS}
_LATER = {Meaning.TO, Meaning.SUCCESSORS}


class Arc(NamedTuple):
    earlier: str
    later: str
    position: Position | None


class Certainty(IntEnum):
    """How sure it is that a table is meant as precedence."""

    PAIRS_IN_CELLS = 0
    COLUMNS_OF_IDS = 1
    MATRIX = 2
    NAMED_COLUMNS = 3


class EdgeList(NamedTuple):
    """`read` gives each pair with the end first that `ends` describes first.

    `is_forward` says whether that is the earlier task, if the file says so.
    """

    table: Table
    ids: Ids
    certainty: Certainty
    ends: tuple[str, str]
    is_forward: bool | None
    read: Callable[[Findings], list[Arc]]


def stated_direction(first: Meaning, second: Meaning) -> bool | None:
    """Whether edges lead from the first to the second, as far as their headers say."""
    if first in _EARLIER or second in _LATER or (first, second) == (Meaning.BEFORE, Meaning.AFTER):
        return True
    if first in _LATER or second in _EARLIER or (first, second) == (Meaning.AFTER, Meaning.BEFORE):
        return False
    return None


def arcs_of(edges: EdgeList, options: TableOptions, findings: Findings) -> list[Arc]:
    """Unless the user or the file says otherwise, edges lead down the list of tasks."""
    table, pairs, is_forward = edges.table, edges.read(findings), edges.is_forward
    if options.edges_lead:
        is_forward = options.edges_lead == "forward"
    elif is_forward is None and not any(a == b for a, b, _ in pairs):
        index = {name: number for number, name in enumerate(edges.ids.names)}
        is_forward = leans(sum(index[a] < index[b] for a, b, _ in pairs), len(pairs))
        # Nobody writes `3, 1` for an edge from 1 to 3 without a word about it.
        if edges.certainty is Certainty.PAIRS_IN_CELLS and not is_forward:
            is_forward = None
    if is_forward is None:
        raise findings.fatal(
            "ambiguous-table",
            f"{' and '.join(edges.ends)} hold tasks, "
            "but nothing says whether these are edges, and which way they lead",
            table.position,
            choice_of(("--edges-lead forward", "--edges-lead backward", "--edges none")),
        )
    earlier, later = edges.ends if is_forward else edges.ends[::-1]
    where = f' on sheet "{table.sheet.name}"' if table.sheet.name else ""
    counted = "" if edges.ids.first is None else f"; they count the rows from {edges.ids.first}"
    findings.note("table-edges", f"edges lead from {earlier} to {later}{where}{counted}")
    return pairs if is_forward else [Arc(b, a, position) for a, b, position in pairs]
