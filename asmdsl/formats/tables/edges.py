"""Precedence as a list of its own: two columns of tasks."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from asmdsl.diagnostics import Position
from asmdsl.formats.findings import Findings, quoted
from asmdsl.formats.tables.content import continues, leans
from asmdsl.formats.tables.grid import Cell, CellError, Row
from asmdsl.formats.tables.layout import Table, is_comment
from asmdsl.formats.tables.references import Ids
from asmdsl.formats.tables.vocabulary import Meaning

_EARLIER = {Meaning.FROM, Meaning.PREDECESSORS}
_LATER = {Meaning.TO, Meaning.SUCCESSORS}
_DIRECTED = {*_EARLIER, *_LATER, Meaning.BEFORE, Meaning.AFTER}
_TASKS = {Meaning.ID, Meaning.TASK, Meaning.ROW_NUMBER, Meaning.DESCRIPTION, Meaning.UNKNOWN}


class Arc(NamedTuple):
    earlier: str
    later: str
    position: Position | None


class EdgeList(NamedTuple):
    table: Table
    first: int
    second: int

    @property
    def is_named(self) -> bool:
        """A header between the two counts too: an unheaded column may continue it."""
        return any(self.first <= c <= self.second for c in self.table.columns_meaning(*_DIRECTED))


def edge_lists(table: Table, ids: Ids) -> list[EdgeList]:
    """The table's list of edges or, where each task has several columns of links, one for each."""
    links = table.columns_meaning(Meaning.PREDECESSORS, Meaning.SUCCESSORS)
    unnamed = [c for c in table.columns[2:20] if table.meaning(c) is Meaning.UNKNOWN]
    further = [c for c in unnamed if continues(table, c) and _share_of_ids(table, c, ids) >= 0.8]
    links = sorted({*links, *further, *(column - 1 for column in further)})
    named = [c for c in table.columns[:20] if table.meaning(c) in _TASKS and c not in links]
    named = named if len(links) > 1 else []
    if keys := [column for column in named if _share_of_ids(table, column, ids) >= 0.8]:
        key = min(keys, key=lambda column: table.meaning(column) is Meaning.ROW_NUMBER)
        # Under `no., predecessor, successor`, each row is an edge, and has both its ends.
        is_edges = {Meaning.PREDECESSORS, Meaning.SUCCESSORS} <= set(map(table.meaning, links))
        is_by_task = not is_edges or (
            len(table.cells(key)) == len(ids.names)
            and any(_names(row[column], ids) == [] for row in table.sample for column in links)
        )
        if is_by_task and not table.columns_meaning(Meaning.TIME):
            return [EdgeList(table, *sorted((key, column))) for column in links]
    return [edges] if (edges := edge_list(table, ids)) else []


def edge_list(table: Table, ids: Ids) -> EdgeList | None:
    """The table as a list of edges, if its header says so or two columns are full of ids."""
    if table.header.cells and all(map(ids.find, table.header.texts)):
        table = Table(table.sheet, Row(0, {}), [table.header, *table.rows])  # not a header at all
    if table.columns_meaning(Meaning.TIME) and not table.columns_meaning(*_DIRECTED):
        return None
    usable = [c for c in table.columns[:20] if table.meaning(c) in _DIRECTED | _TASKS]
    share = {column: _share_of_ids(table, column, ids) for column in usable}
    full = [c for c in usable if share[c] >= 0.8 or (table.meaning(c) in _DIRECTED and share[c])]

    if len(full) > 3 and not table.columns_meaning(*_DIRECTED):
        return None  # no two of so many columns stand out

    def rank(pair: tuple[int, int]) -> tuple[int, int]:
        meanings = [table.meaning(column) for column in pair]
        return sum(m in _DIRECTED for m in meanings), -meanings.count(Meaning.ROW_NUMBER)

    pair = max(combinations(reversed(full), 2), key=rank, default=None)  # a count stands left
    return EdgeList(table, *sorted(pair)) if pair else None


def read_edges(edges: EdgeList, ids: Ids, findings: Findings) -> Iterator[Arc]:
    table, first, second = edges
    place = table.sheet.position
    pairs: list[Arc] = []
    for row in table.rows:
        is_remark = len(row.cells) == 1 and not any(_names(c, ids) for c in row.cells.values())
        if is_remark or is_comment(row):
            continue
        ends = []
        for cell in (row[first], row[second]):
            try:
                ends.append(ids.referred_to(cell))
            except CellError as error:
                message = f"the edge's end {quoted(cell.text)} {error.cause}"
                findings.error(error.code, message, place(cell), error.help)
                ends.append([])
        pairs += (Arc(a, b, place(row[first])) for a in ends[0] for b in ends[1])
    is_forward = _is_forward(edges, pairs, ids, findings)
    earlier, later = (first, second) if is_forward else (second, first)
    where = f' on sheet "{table.sheet.name}"' if table.sheet.name else ""
    message = f"edges lead from column {table.title(earlier)} to {table.title(later)}{where}"
    findings.note("table-edges", message)
    for a, b, position in pairs:
        yield Arc(a, b, position) if is_forward else Arc(b, a, position)


def _is_forward(edges: EdgeList, pairs: list[Arc], ids: Ids, findings: Findings) -> bool:
    table = edges.table
    first, second = table.meaning(edges.first), table.meaning(edges.second)
    if first in _EARLIER or second in _LATER or (first, second) == (Meaning.BEFORE, Meaning.AFTER):
        return True
    if first in _LATER or second in _EARLIER or (first, second) == (Meaning.AFTER, Meaning.BEFORE):
        return False
    index = {name: number for number, name in enumerate(ids.names)}
    is_forward = leans(sum(index[a] < index[b] for a, b, _ in pairs), len(pairs))
    if is_forward is None or any(a == b for a, b, _ in pairs):
        raise findings.fatal(
            "ambiguous-table",
            f"columns {table.title(edges.first)} and {table.title(edges.second)} hold tasks, "
            "but nothing says whether they are edges, and which way they lead",
            table.position,
            "head them `from` and `to`, or pass --edges none",
        )
    return is_forward


def _names(cell: Cell, ids: Ids) -> list[str] | None:
    try:
        return ids.referred_to(cell)
    except CellError:
        return None


def _share_of_ids(table: Table, column: int, ids: Ids) -> float:
    found = [names for row in table.sample if (names := _names(row[column], ids)) != []]
    return sum(map(bool, found)) / max(1, len(found))
