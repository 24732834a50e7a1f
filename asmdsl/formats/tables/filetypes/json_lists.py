"""The lists of a JSON file as sheets: a row for each item, and a column for each key."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from asmdsl.diagnostics import Position
from asmdsl.formats.findings import Findings
from asmdsl.formats.tables.filetypes.json_nodes import Node, parse_json
from asmdsl.formats.tables.grid import Cell, Kind, Row, Sheet, trimmed
from asmdsl.formats.tables.references import list_text
from asmdsl.formats.tables.vocabulary import LINKS, Meaning, meaning

Fields = dict[str, Node]


def read_json(findings: Findings) -> list[Sheet]:
    root = parse_json(findings)
    if _is_plan(root):
        advice = "give the spec first; a saved plan goes after --plan or --from"
        message = "this JSON file is a saved plan, not a spec"
        raise findings.fatal("unsupported-format", message, None, advice)
    if not (sheets := list(_sheets(root, "", {}))):
        advice = 'write the tasks as [{"id": 1, "time": 12, "predecessors": []}, ...]'
        raise findings.fatal("no-table", "this JSON file has no list of tasks", None, advice)
    return sheets


def _is_plan(root: Node) -> bool:
    stations = root.children.get("stations", root)
    lists_steps = [n.kind == "list" or "steps" in n.children for n in stations.items]
    return stations is not root and stations.kind == "list" and any(lists_steps or [True])


def _sheets(node: Node, key: str, facts: Fields) -> Iterator[Sheet]:
    """`facts` are the single values around the node, such as the cycle time."""
    if not node.children:
        return
    if node.kind == "list":
        yield _sheet(node.position.cell, [_fields(item, key) for item in node.items], facts)
        groups: dict[str, list[Fields]] = defaultdict(list)  # such as the tasks of each station
        for name, inner in (pair for item in node.items for pair in item.children.items()):
            if inner.is_list_of("object") and meaning(name) not in LINKS:
                groups[name] += [_fields(item, name) for item in inner.items]
        yield from (_sheet(name, rows, facts) for name, rows in groups.items())
    elif _is_keyed_by_id(node, key):
        rows = [
            {"id": Node("text", item.position, name)}
            | (_fields(item, key) if item.kind == "object" else {key: item})
            for name, item in node.children.items()
        ]
        yield _sheet(node.position.cell, rows, facts)
    else:
        facts = facts | {name: item for name, item in node.children.items() if item.text}
        if columns := _columns(node):
            items = zip(*(column.items for column in columns.values()), strict=True)
            rows = [dict(zip(columns, row, strict=True)) for row in items]
            yield _sheet(node.position.cell, rows, facts)
        for name, item in node.children.items():
            if name not in columns:
                yield from _sheets(item, name, facts)


def _is_keyed_by_id(node: Node, key: str) -> bool:
    """As `{"A": {"time": 12}, ...}`, `"times": {"A": 12, ...}` or `"after": {"B": ["A"], ...}`."""
    if all(item.kind == "object" for item in node.items):
        shared = set.intersection(*(set(item.children) for item in node.items))
        return len(node.items) > 1 and any(meaning(name).is_telling for name in shared)
    return bool(key) and (meaning(key) in LINKS or all(item.is_single for item in node.items))


def _columns(node: Node) -> Fields:
    """The lists that hold a value for each task, as `{"time": [12, 27], "after": [[], [1]]}`."""
    lists = {name: item for name, item in node.children.items() if item.kind == "list"}
    if any(meaning(name) in (Meaning.ID, Meaning.TASK) for name in node.children):
        # A data frame saves each column as an object keyed by the row's index.
        index = list(node.items[0].children)
        if all(map(str.isdigit, index)) and all(list(n.children) == index for n in node.items):
            lists = node.children
    plain = [len(one.items) for one in lists.values() if all(i.is_single for i in one.items)]
    length = max(plain, default=0)

    def is_own_table(one: Node) -> bool:  # of edges, or a matrix
        return len({len(item.items) for item in one.items}) == 1 and bool(one.items[0].items)

    return {
        n: one for n, one in lists.items() if 0 < len(one.items) == length and not is_own_table(one)
    }


def _fields(item: Node, key: str) -> Fields:
    """The cells of an item by header. Those of a list have numbers, which make no header."""
    if item.is_single:
        return {key or "0": item}
    fields = {}
    for name, value in item.children.items():
        inner = {f"{name} {k}": v for k, v in value.children.items() if value.kind == "object"}
        fields.update(inner or {name: value})
    return fields


def _sheet(name: str, records: list[Fields], facts: Fields) -> Sheet:
    keys = {key: node for record in reversed(records) for key, node in record.items()}
    order = dict.fromkeys(key for record in records for key in record)
    column_of = {key: column for column, key in enumerate(order, 1)}
    lines = [{column_of[key]: node for key, node in record.items()} for record in records]
    above: list[dict[int, Node]] = []
    if not all(map(str.isdigit, order)):
        above = [{1: replace(n, kind="text", text=key), 2: n} for key, n in facts.items()]
        above.append({c: Node("text", keys[key].position, key) for key, c in column_of.items()})
    lines = above + lines

    def locate(cell: Cell) -> Position:
        line = lines[cell.row - 1]
        return (line.get(cell.column) or next(iter(line.values()))).position

    rows = []
    for number, line in enumerate(lines, 1):
        cells = (_cell(node, number, column) for column, node in sorted(line.items()))
        if filled := {cell.column: cell for cell in cells if cell.text}:
            rows.append(Row(number, filled))
    return Sheet(rows, name, locate=locate, header_row=len(above) or None)


def _cell(node: Node, row: int, column: int) -> Cell:
    if node.is_single:
        kind = Kind.NUMBER if node.kind == "number" else Kind.TEXT
        return Cell(trimmed(node.text), row, column, kind)
    names = [(item.children.get("id") or [*item.items, item][0]).text for item in node.items]
    return Cell(list_text([name for name in names if name], ()), row, column)
