"""Which column holds what: by the options, by the headers' words, and by content."""

from __future__ import annotations

import re
from collections.abc import Set

from asmdsl.formats.findings import Findings
from asmdsl.formats.numerals import plain, readings
from asmdsl.formats.tables.content import (
    Links,
    continues,
    is_count,
    is_index,
    is_multiple,
    is_prose,
    is_running_total,
    is_unique,
    links_between,
    may_link,
    share_of_times,
    values_in,
)
from asmdsl.formats.tables.layout import Table
from asmdsl.formats.tables.options import TIME_UNITS, Role, TableOptions
from asmdsl.formats.tables.roles import Columns
from asmdsl.formats.tables.stations import heads_groups
from asmdsl.formats.tables.vocabulary import Meaning, units_in, words

_NAMING = (Meaning.ID, Meaning.TASK, Meaning.ROW_NUMBER, Meaning.UNKNOWN, Meaning.DESCRIPTION)
_VAGUE_LINKS = (Meaning.BEFORE, Meaning.AFTER, Meaning.FROM, Meaning.TO)
_BY_HEADER = {
    Meaning.PREDECESSORS: Role.PREDECESSORS,
    Meaning.SUCCESSORS: Role.SUCCESSORS,
    Meaning.CURRENT_STATION: Role.CURRENT_STATION,
    Meaning.FIXED_STATION: Role.FIXED_STATION,
    Meaning.TOGETHER: Role.TOGETHER,
    Meaning.APART: Role.APART,
}


def find_columns(
    table: Table, elsewhere: Set[str], options: TableOptions, findings: Findings
) -> Columns:
    """Give out the roles. The id or the time stays without a column if none fits.

    `elsewhere` has the values of the file's lists of edges.
    """
    columns = Columns(table, settled=set(map(Role, options.columns)))
    for name, given in options.columns.items():
        if given.lower() != "none":
            columns.by_role[Role(name)].append(table.column_named(given))
    taken = {column for given in columns.by_role.values() for column in given}
    for said, role in _BY_HEADER.items():
        if role not in columns.settled:
            columns.by_role[role] = [c for c in table.columns_meaning(said) if c not in taken]
    for role in (Role.CURRENT_STATION, Role.FIXED_STATION):
        if len(columns.by_role[role]) > 1:
            raise columns.ambiguous(role, columns.by_role[role], findings)
    _time_by_header(columns, findings)
    _id_and_links(columns, elsewhere, findings)
    if columns.wants(Role.TIME) and columns.one(Role.ID):
        _time_by_content(columns, findings)
    if columns.one(Role.ID) and columns.one(Role.TIME):
        _description(columns)
        _station(columns, findings)
    return columns


def _time_by_header(columns: Columns, findings: Findings) -> None:
    table = columns.table
    if not columns.wants(Role.TIME):
        return
    named = columns.free(Meaning.TIME) or [
        c for c in table.columns_meaning(Meaning.TIME) if not table.cells(c)
    ]
    varying = [c for c in columns.free(Meaning.CYCLE) if len(values_in(table, c)) > 1]
    timed = [c for c in sorted(named + varying) if share_of_times(table, c) >= 0.5] or named[:1]
    if len(timed) > 1:
        headers = {column: words(table.header[column].text) for column in timed}
        likely = [
            c for c in timed if not headers[c].startswith("min ") and not is_running_total(table, c)
        ]
        units = {c: frozenset(units_in(table.header[c].text)) for c in likely}
        if len(set(units.values())) == len(likely) and all(units.values()):
            in_seconds = [column for column in likely if units[column] == {"s"}]
            is_twice = len({headers[column].rpartition(" ")[0] for column in likely}) == 1
            # Unless they agree, they may be the minutes and the seconds of one time.
            factors = {column: float(TIME_UNITS[min(units[column])]) for column in likely}
            if in_seconds and is_twice:
                agree = all(is_multiple(table, in_seconds[0], c, factors[c]) for c in likely)
                likely = in_seconds if agree else likely
        if len(likely) != 1:
            raise columns.ambiguous(Role.TIME, timed, findings)
        timed = likely

    columns.by_role[Role.TIME] += timed


def _time_by_content(columns: Columns, findings: Findings) -> None:
    table = columns.table
    timed = [
        c
        for c in columns.free(Meaning.UNKNOWN)
        if share_of_times(table, c) >= 0.7 and not is_index(table, c)
    ]
    likely = [
        c for c in timed if not is_count(table, c) and not is_running_total(table, c)
    ] or timed
    clocks = [c for c in likely if not any(readings(plain(text)) for text in values_in(table, c))]
    if len(likely := clocks or likely) > 1:
        raise columns.ambiguous(Role.TIME, likely, findings)
    columns.by_role[Role.TIME] += likely


def _id_and_links(columns: Columns, elsewhere: Set[str], findings: Findings) -> None:
    """The id is the column of unique values that the most references point into."""
    table = columns.table
    unique = [c for c in columns.free(*_NAMING) if is_unique(table, c)]
    unique = columns.by_role[Role.ID] or [c for c in unique if not is_index(table, c)] or unique
    unique = unique or columns.free(Meaning.ID, Meaning.TASK, Meaning.ROW_NUMBER)
    is_settled = bool(columns.links or columns.settled & {Role.PREDECESSORS, Role.SUCCESSORS})
    lists = columns.links
    if not is_settled:
        lists = [c for c in columns.free(*_VAGUE_LINKS, Meaning.UNKNOWN) if may_link(table, c)]
    pairs = [links_between(table, ids, c) for ids in unique for c in lists if c != ids]
    pairs = [pair for pair in pairs if is_settled or pair.is_precedence or _is_named(table, pair)]
    best = max(pairs, key=lambda pair: pair.fit, default=None)  # of equals, the best header
    if best and best.arcs:
        rivals = [
            pair.ids
            for pair in pairs
            if (pair.column, pair.fit) == (best.column, best.fit)
            and table.meaning(pair.ids) is table.meaning(best.ids)
            and pair.arcs != best.arcs
        ]
        if rivals:
            raise columns.ambiguous(Role.ID, [best.ids, *rivals], findings)
        ids = best.ids
    else:
        ids = _id_without_links(table, unique, elsewhere)
    columns.by_role[Role.ID] = [ids] if ids else []
    if pairs := [pair for pair in pairs if pair.ids == ids]:
        (_check_direction if is_settled else _links_by_content)(columns, pairs, findings)


def _id_without_links(table: Table, unique: list[int], elsewhere: Set[str]) -> int:
    """The column that a list of edges refers to, else `No.` before a wordy `Task`."""

    def rank(column: int) -> tuple[bool, ...]:
        values, said = values_in(table, column), table.meaning(column)
        return (
            len(values & elsewhere) == most_named,
            said not in (Meaning.UNKNOWN, Meaning.DESCRIPTION),
            said is Meaning.ID or max(map(len, values), default=0) <= 8,
            len(values) == len(table.sample),
        )

    most_named = max((len(values_in(table, c) & elsewhere) for c in unique), default=0)
    return max(unique, key=rank, default=0)


def _is_named(table: Table, pair: Links) -> bool:
    return table.meaning(pair.column) in _VAGUE_LINKS and bool(pair.arcs)


def _links_by_content(columns: Columns, pairs: list[Links], findings: Findings) -> None:
    table = columns.table
    pairs = [pair for pair in pairs if _is_named(table, pair)] or pairs
    pairs = [pair for pair in pairs if not pair.to_itself] or pairs
    linking = {pair.column for pair in pairs}
    further = [c for c in sorted(linking) if c - 1 in linking and continues(table, c)]
    pairs = [pair for pair in pairs if pair.column not in further]
    if len(pairs) > 1 and not (len(pairs) == 2 and pairs[0].mirrors(pairs[1])):
        raise columns.ambiguous(Role.PREDECESSORS, [pair.column for pair in pairs], findings)
    for pair in pairs:
        role = pair.role
        if role is None and table.meaning(pair.column) in (Meaning.AFTER, Meaning.FROM):
            role = Role.PREDECESSORS
        if role is None:
            raise columns.undecided(pair.column, (Role.PREDECESSORS, Role.SUCCESSORS), findings)
        columns.by_role[role].append(pair.column)
        while (column := columns.by_role[role][-1] + 1) in further:
            columns.by_role[role].append(column)


def _check_direction(columns: Columns, pairs: list[Links], findings: Findings) -> None:
    """`Precedence` heads predecessors by custom, but not if all it names is further on."""
    table, roles = columns.table, (Role.PREDECESSORS, Role.SUCCESSORS)
    rank = {cell.row: (len(cell.text), cell.text) for cell in table.cells(columns.one(Role.ID))}
    for pair in pairs:
        is_vague = re.match(r"precedence|dependenc", words(table.header[pair.column].text))
        leads_on = all(row < named and rank[row] < rank[named] for row, named in pair.arcs)
        if is_vague and leads_on and len(pair.arcs) > 2 and not columns.settled & set(roles):
            raise columns.undecided(pair.column, roles, findings)


def _description(columns: Columns) -> None:
    table = columns.table
    if columns.wants(Role.DESCRIPTION):
        named = columns.free(Meaning.DESCRIPTION)
        texts = [c for c in columns.free(Meaning.TASK, Meaning.UNKNOWN) if is_prose(table, c)]
        columns.by_role[Role.DESCRIPTION] = (named or texts)[:1]


def _station(columns: Columns, findings: Findings) -> None:
    """A bare `station` is the line of today, unless it looks like a rule for a few tasks."""
    table = columns.table
    if {Role.CURRENT_STATION, Role.FIXED_STATION} & columns.settled:
        return
    if len(named := columns.free(Meaning.STATION)) > 1:
        raise columns.ambiguous(Role.CURRENT_STATION, named, findings)
    for column in named:
        if any(re.search(r"\d ?(\.\.|-|–|~) ?\d", text) for text in values_in(table, column)):
            role = Role.FIXED_STATION
        elif not columns.wants(Role.CURRENT_STATION):
            continue
        elif 2 * len(table.cells(column)) >= len(table.cells(columns.one(Role.ID))) or (
            heads_groups([row[column] for row in table.sample])
        ):
            role = Role.CURRENT_STATION
        else:
            raise columns.undecided(column, (Role.FIXED_STATION, Role.CURRENT_STATION), findings)
        if columns.wants(role):
            columns.by_role[role] = [column]
