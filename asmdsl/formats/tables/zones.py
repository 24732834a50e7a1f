"""The columns `together` and `apart`: names of groups, or ids of other tasks."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Literal

from asmdsl.formats.findings import CellError, Findings, quoted
from asmdsl.formats.tables.grid import Cell, Kind, Row
from asmdsl.formats.tables.references import Ids, items, spelling
from asmdsl.formats.tables.table import Table
from asmdsl.formats.tables.vocabulary import is_none, words
from asmdsl.product import Zone

ZoneKind = Literal["together", "apart"]


def read_zones(
    kind: ZoneKind, column: int, rows: Mapping[str, Row], table: Table, ids: Ids, findings: Findings
) -> Iterator[Zone]:
    """`rows` has each task's row."""
    cells = {task: row[column] for task, row in rows.items()}
    members: dict[str, dict[str, Cell]] = defaultdict(dict)
    for task, cell in cells.items():
        for group, _ in items(cell.text):
            if not is_none(group) and (group != "0" or ids.find("0")):
                members[spelling(group)][task] = cell
    if not members:
        return
    place = table.sheet.position
    if not _names_tasks(kind, members, table, column, ids, findings):
        for group, found in members.items():
            positions = list(map(place, found.values()))
            if len(found) < 2 or any(c.kind in (Kind.DATE, Kind.ERROR) for c in found.values()):
                message = f"the {kind} group {quoted(group)} needs a name that two tasks share"
                findings.error("bad-group", message, positions[0], "check its spelling")
            yield Zone(kind, found, positions[0], positions)
        return
    seen = set()
    for task, cell in cells.items():
        try:
            others = [name for name in ids.referred_to(cell) if name != task]
        except CellError as error:
            findings.cell_error(error, quoted(cell.text), place(cell))
            continue
        for other in others:
            if (other, task) not in seen:
                seen.add((task, other))
                yield Zone(kind, (task, other), place(cell), (place(cell),) * 2)


def _names_tasks(
    kind: ZoneKind,
    members: Mapping[str, Mapping[str, Cell]],
    table: Table,
    column: int,
    ids: Ids,
    findings: Findings,
) -> bool:
    header = words(table.header[column].text)
    if re.search(r"group|grup|zone|그룹|组", header):
        return False
    if re.search(r"\b(with|from|as|mit|von|avec|con)\b", header):
        return True
    if not any(ids.find(word) for group in members for word in (group, *group.split())):
        return False
    if any(len(found) == 1 for found in members.values()):
        return True
    counted = {str(number + 1) for number in range(len(members))}
    lettered = {chr(ord("a") + number) for number in range(len(members))}
    if not all(map(ids.find, members)) or set(members) in (counted, lettered):
        return False
    raise findings.fatal(
        "ambiguous-column",
        f"column {table.title(column)} may hold names of groups, or ids of tasks",
        table.place(column),
        f"head it `{kind} group`, or `{kind} {'with' if kind == 'together' else 'from'}`",
    )
