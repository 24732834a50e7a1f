"""Precedence as a list with a whole edge in each cell, such as `1 -> 2`."""

from __future__ import annotations

import re

from asmdsl.formats.findings import Findings, quoted
from asmdsl.formats.tables.edges import Arc, Certainty, EdgeList
from asmdsl.formats.tables.grid import Cell
from asmdsl.formats.tables.references import Ids
from asmdsl.formats.tables.table import Table, is_comment

_ARROW = re.compile(r"[-=]+>|[→⇒⟶≺]")
_BETWEEN = re.compile(rf"{_ARROW.pattern}|[-–<>]")
_LONGEST = 200


def pair_lists(table: Table, ids: Ids) -> list[EdgeList]:
    """The table as a list of edges, if it is one column in which most cells name two tasks."""
    if len(table.columns) > 1:
        return []
    cells = [row.first for row in table.rows if not is_comment(row)]
    ids = ids.as_used_in([cell.text for cell in cells], are_edges=True)
    paired = [cell for cell in cells[:100] if _pair(cell, ids)]
    if not paired or 2 * len(paired) < len(cells[:100]):
        return []

    def read(findings: Findings) -> list[Arc]:
        arcs: list[Arc] = []
        for cell in cells:
            place = table.sheet.position(cell)
            if pair := _pair(cell, ids):
                arcs.append(Arc(*pair, place))
            elif arcs or any(map(ids.find, re.split(r"\W+", cell.text))):  # else it is a heading
                message = f"the edge {quoted(cell.text)} does not name two tasks"
                advice = "write it as `1 -> 2`, with their ids"
                findings.error("unknown-name", message, place, advice)
        return arcs

    has_arrows = all(_ARROW.search(cell.text) for cell in paired)
    ends = "the first half of each cell", "the second"
    return [EdgeList(table, ids, Certainty.PAIRS_IN_CELLS, ends, has_arrows or None, read)]


def _pair(cell: Cell, ids: Ids) -> tuple[str, str] | None:
    if len(cell.text) > _LONGEST:
        return None
    text = cell.text.strip("()[] ")
    for sign in _BETWEEN.finditer(text):  # any of them, since an id may hold a dash too
        first, second = ids.find(text[: sign.start()].strip()), ids.find(text[sign.end() :].strip())
        if first and second:
            return first, second
    names = ids.named_in(cell._replace(text=text)) or []
    return (names[0], names[1]) if len(names) == 2 else None
