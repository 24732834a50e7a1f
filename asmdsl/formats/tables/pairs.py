"""Precedence as a list with a whole edge in each cell, such as `1 -> 2`."""

from __future__ import annotations

import re

from asmdsl.formats.findings import Findings, quoted
from asmdsl.formats.tables.content import leans
from asmdsl.formats.tables.edges import Arc
from asmdsl.formats.tables.grid import Cell, CellError
from asmdsl.formats.tables.layout import Table, is_comment
from asmdsl.formats.tables.references import Ids

_ARROW = re.compile(r"[-=]+>|[→⇒⟶≺]")
_BETWEEN = re.compile(rf"{_ARROW.pattern}|[-–<>]")
_LONGEST = 200


def lists_pairs(table: Table, ids: Ids) -> bool:
    """Whether the table is one column, in which most cells name two tasks."""
    cells = _cells(table)[:100]
    return len(table.columns) == 1 and 2 * sum(bool(_pair(c, ids)) for c in cells) >= len(cells) > 0


def read_pairs(table: Table, ids: Ids, findings: Findings) -> list[Arc]:
    arcs: list[Arc] = []
    has_arrows = True
    for cell in _cells(table):
        place = table.sheet.position(cell)
        if pair := _pair(cell, ids):
            arcs.append(Arc(*pair, place))
            has_arrows &= bool(_ARROW.search(cell.text))
        elif arcs or any(map(ids.find, re.split(r"\W+", cell.text))):  # else it is a heading
            message = f"the edge {quoted(cell.text)} does not name two tasks"
            findings.error("unknown-name", message, place, "write it as `1 -> 2`, with their ids")
    index = {name: number for number, name in enumerate(ids.names)}
    if not (has_arrows or leans(sum(index[a] < index[b] for a, b, _ in arcs), len(arcs))):
        message = "these cells pair tasks, but nothing says which of the two comes first"
        advice = "write them as `1 -> 2`, or pass --edges none"
        raise findings.fatal("ambiguous-table", message, table.position, advice)
    message = f"each cell from {table.position.cell} down is an edge, with the earlier task first"
    findings.note("table-edges", message)
    return arcs


def _cells(table: Table) -> list[Cell]:
    return [cell for row in table.rows if not is_comment(row) for cell in row.cells.values()]


def _pair(cell: Cell, ids: Ids) -> tuple[str, str] | None:
    if len(cell.text) > _LONGEST:
        return None
    text = cell.text.strip("()[] ")
    for sign in _BETWEEN.finditer(text):  # any of them, since an id may hold a dash too
        first, second = ids.find(text[: sign.start()].strip()), ids.find(text[sign.end() :].strip())
        if first and second:
            return first, second
    try:
        names = ids.referred_to(cell._replace(text=text))
    except CellError:
        return None
    return (names[0], names[1]) if len(names) == 2 else None
