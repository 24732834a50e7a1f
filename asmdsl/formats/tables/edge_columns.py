"""Precedence as a list with an edge in each row, in two columns."""

from __future__ import annotations

from itertools import combinations

from asmdsl.formats.findings import CellError, Findings, quoted
from asmdsl.formats.tables.edges import Arc, Certainty, EdgeList, stated_direction
from asmdsl.formats.tables.evidence import continues
from asmdsl.formats.tables.grid import Row
from asmdsl.formats.tables.references import Ids
from asmdsl.formats.tables.table import Table, is_comment
from asmdsl.formats.tables.vocabulary import LINKS, NAMING, Meaning

_MOST_COLUMNS = 20


def edge_lists(table: Table, ids: Ids) -> list[EdgeList]:
    """The table's list of edges or, where each task has several columns of links, one for each."""
    ids = ids.as_used_in(list(map(_ends_in, table.body)), are_edges=True)
    if table.header.cells and all(map(ids.find, table.header.texts)):
        table = Table(table.sheet, Row(0, {}), [table.header, *table.rows])  # not a header at all
    pairs = _columns_by_task(table, ids) or _best_pair(table, ids)
    return [_edge_list(table, ids, *sorted(pair)) for pair in pairs]


def _ends_in(row: Row) -> str:
    """Without any remark that stands beside two numbers."""
    numbers = [text for text in row.texts if not any(map(str.isalpha, text))]
    return " ".join(numbers if numbers[1:] else row.texts)


def _columns_by_task(table: Table, ids: Ids) -> list[tuple[int, int]]:
    columns = table.columns[:_MOST_COLUMNS]
    unnamed = [column for column in columns[2:] if table.meaning(column) is Meaning.UNKNOWN]
    further = [c for c in unnamed if continues(table, c) and _share_of_ids(table, c, ids) >= 0.8]
    links = table.columns_meaning(Meaning.PREDECESSORS, Meaning.SUCCESSORS)
    links = sorted({*links, *further, *(column - 1 for column in further)})
    named = [c for c in columns if table.meaning(c) in NAMING and c not in links and links[1:]]
    keys = [column for column in named if _share_of_ids(table, column, ids) >= 0.8]
    if not keys or table.columns_meaning(Meaning.TIME):
        return []
    key = min(keys, key=lambda column: table.meaning(column) is Meaning.ROW_NUMBER)
    # Under `no., predecessor, successor`, each row is an edge, and has both its ends.
    is_edges = {Meaning.PREDECESSORS, Meaning.SUCCESSORS} <= set(map(table.meaning, links))
    is_by_task = not is_edges or (
        len(table.cells(key)) == len(ids.names)
        and any(ids.named_in(row[column]) == [] for row in table.sample for column in links)
    )
    return [(key, column) for column in links if is_by_task]


def _best_pair(table: Table, ids: Ids) -> list[tuple[int, int]]:
    """The two columns that the header names as ends, or that are full of ids."""
    is_directed = bool(table.columns_meaning(*LINKS))
    usable = [c for c in table.columns[:_MOST_COLUMNS] if table.meaning(c) in LINKS + NAMING]
    share = {column: _share_of_ids(table, column, ids) for column in usable}
    full = [c for c in usable if share[c] >= 0.8 or (table.meaning(c) in LINKS and share[c])]
    if not is_directed and (len(full) > 3 or table.columns_meaning(Meaning.TIME)):
        return []  # no two of so many columns stand out

    def rank(pair: tuple[int, int]) -> tuple[int, int]:
        meanings = [table.meaning(column) for column in pair]
        return sum(said in LINKS for said in meanings), -meanings.count(Meaning.ROW_NUMBER)

    return sorted(combinations(reversed(full), 2), key=rank, reverse=True)[:1]  # a count is left


def _share_of_ids(table: Table, column: int, ids: Ids) -> float:
    found = [names for row in table.sample if (names := ids.named_in(row[column])) != []]
    return sum(map(bool, found)) / max(1, len(found))


def _edge_list(table: Table, ids: Ids, first: int, second: int) -> EdgeList:
    place = table.sheet.position

    def read(findings: Findings) -> list[Arc]:
        arcs: list[Arc] = []
        for row in table.rows:
            if is_comment(row) or (len(row.cells) == 1 and not ids.named_in(row.first)):
                continue
            ends = []
            for cell in (row[first], row[second]):
                try:
                    ends.append(ids.referred_to(cell))
                except CellError as error:
                    findings.cell_error(error, f"the edge's end {quoted(cell.text)}", place(cell))
                    ends.append([])
            arcs += (Arc(a, b, place(row[first])) for a in ends[0] for b in ends[1])
        return arcs

    # A header between the two counts too: an unheaded column may continue it.
    is_named = any(first <= column <= second for column in table.columns_meaning(*LINKS))
    return EdgeList(
        table,
        ids,
        Certainty.NAMED_COLUMNS if is_named else Certainty.COLUMNS_OF_IDS,
        (f"column {table.title(first)}", table.title(second)),
        stated_direction(table.meaning(first), table.meaning(second)),
        read,
    )
