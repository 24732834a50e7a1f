"""Which of a file's tables lists the tasks, and which list edges."""

from __future__ import annotations

import os
from dataclasses import replace
from typing import NamedTuple

from asmdsl.diagnostics import AsmError, UsageError
from asmdsl.formats.files import read_bytes
from asmdsl.formats.findings import Findings
from asmdsl.formats.sources import open_source
from asmdsl.formats.tables.columns import find_columns
from asmdsl.formats.tables.edges import Arc, edge_list, edge_lists, read_edges
from asmdsl.formats.tables.grid import Row, Sheet
from asmdsl.formats.tables.layout import Table, tables_in
from asmdsl.formats.tables.options import Role, TableOptions
from asmdsl.formats.tables.pairs import lists_pairs, read_pairs
from asmdsl.formats.tables.references import Ids
from asmdsl.formats.tables.roles import Columns
from asmdsl.formats.tables.sheets import chosen_sheets, read_sheets, sheet_named
from asmdsl.formats.tables.vocabulary import Meaning


def all_tables(sheets: list[Sheet], options: TableOptions) -> tuple[list[Table], list[Table]]:
    """Every table, and those among them that the options allow as the main one."""
    chosen = chosen_sheets(sheets, options)
    tables, allowed = [], []
    for sheet in sheets:
        is_chosen = any(sheet is other for other in chosen)
        found = tables_in(sheet, options.header_row if is_chosen else None)
        tables += found
        allowed += [t for t in found if is_chosen and options.header_row in (None, t.header.number)]
    return tables, allowed


class _Candidate(NamedTuple):
    """A table that may list the tasks. Its error counts only if it is the one chosen."""

    table: Table
    columns: Columns | AsmError
    is_linked: bool

    @property
    def is_named(self) -> bool:
        timed = self.table.columns_meaning(Meaning.TIME, Meaning.CYCLE)
        return bool(timed) and self.table.has_known_header

    @property
    def rank(self) -> tuple[bool, ...]:
        return not self.table.sheet.hidden, self.is_linked, self.is_named

    @property
    def ids(self) -> list[str]:
        column = self.columns.one(Role.ID) if isinstance(self.columns, Columns) else 0
        return [row[column].text for row in self.table.sample if column in row.cells]


def task_columns(
    allowed: list[Table], tables: list[Table], options: TableOptions, findings: Findings
) -> Columns:
    """The columns of the likeliest table of tasks."""
    found = []
    for table in allowed:
        try:
            columns = find_columns(table, _edge_ends(tables, table), options, findings)
        except AsmError as error:
            links = table.columns_meaning(Meaning.PREDECESSORS, Meaning.SUCCESSORS)
            may_fit = not isinstance(error, UsageError) and (links or not table.has_known_header)
            found.append(_Candidate(table, error, bool(may_fit)))
        else:
            if columns.one(Role.ID) and columns.one(Role.TIME):
                found.append(_Candidate(table, columns, bool(columns.links)))
    if not found:
        raise _no_table(allowed, options, findings)
    best, *rivals = _likeliest(found)
    if rivals:
        option = f'--sheet "{best.table.sheet.name}"'
        if best.table.sheet is rivals[0].table.sheet:
            option = f"--header-row {best.table.header.number}"
        message = f"there are several tables of tasks: here, and at {rivals[0].table.position.cell}"
        advice = f"choose one: {option}"
        raise findings.fatal("ambiguous-table", message, best.table.position, advice)
    if isinstance(best.columns, AsmError):
        raise best.columns
    return best.columns


def _likeliest(found: list[_Candidate]) -> list[_Candidate]:
    most_rows = max(len(one.table.sample) for one in found)
    found = [one for one in found if one.is_named or 3 * len(one.table.sample) >= most_rows]
    best = max(one.rank for one in found)
    found = [one for one in found if one.rank == best]
    if found[0].is_linked or found[0].is_named:
        return found

    def is_edges(one: _Candidate) -> bool:
        return any(edge_list(one.table, Ids(other.ids)) for other in found if other is not one)

    # Two columns of numbers under unknown words may just as well be edges.
    found = [one for one in found if not is_edges(one)] or found
    return [one for one in found if len(set(one.ids)) == len(one.ids)] or found


def _edge_ends(tables: list[Table], main: Table) -> set[str]:
    """The values of the other tables that may be lists of edges."""
    lists = (t for t in tables if t is not main and len(t.sample) > 1 and len(t.columns) == 2)
    untimed = (table for table in lists if not table.columns_meaning(Meaning.TIME))
    return {text for table in untimed for row in table.sample for text in row.texts}


def _no_table(allowed: list[Table], options: TableOptions, findings: Findings) -> AsmError:
    if not (table := max(allowed, key=_promise, default=None)):
        where = "" if options.header_row is None else f" under row {options.header_row}"
        advice = "a table has a row for each task, with its id, time and predecessors"
        return findings.fatal("no-table", f"there are no rows of tasks{where}", None, advice)
    missing = Role.TIME if find_columns(table, set(), options, findings).one(Role.ID) else Role.ID
    titles = ", ".join(map(table.title, table.columns[:12]))
    return findings.fatal(
        "no-table",
        f"no column holds the tasks' {missing}s; the columns are {titles}",
        table.position,
        f"name it with --column {missing}=COLUMN, or check --header-row and --separator",
    )


def _promise(table: Table) -> tuple[bool, int]:
    return bool(table.columns_meaning(Meaning.ID, Meaning.TASK)), len(table.sample)


def separate_arcs(
    columns: Columns,
    others: list[Table],
    sheets: list[Sheet],
    ids: Ids,
    options: TableOptions,
    findings: Findings,
) -> tuple[list[Arc], list[Table]]:
    """The arcs from lists of edges, and the tables that are no such list."""
    if options.edges is not None and options.edges.lower() == "none":
        return [], []
    if options.edges is not None and not sheet_named(sheets, options.edges):
        return _arcs_from_file(options.edges, ids, options, findings), []
    if options.edges is not None:
        others = [table for table in others if table.sheet is sheet_named(sheets, options.edges)]
    lists = [edges for table in others for edges in edge_lists(table, ids)]
    may_pair = not lists and (options.edges is not None or not columns.links)
    if paired := [table for table in others if may_pair and lists_pairs(table, ids)]:
        _check_one_sheet(paired, findings)
        arcs = [arc for table in paired for arc in read_pairs(table, ids, findings)]
        return arcs, [table for table in others if table not in paired]
    if options.edges is None:
        # Another sheet's own times and predecessors are another product, or an older version.
        lists = [edges for edges in lists if not edges.table.columns_meaning(Meaning.TIME)]
        lists = [edges for edges in lists if not (columns.links and edges.table.sheet.hidden)]
        lists = [e for e in lists if e.is_named] or ([] if columns.links else lists)
    elif not lists:
        raise UsageError(f"the sheet {options.edges!r} has no two columns of task ids")
    _check_one_sheet([edges.table for edges in lists], findings)
    arcs = [arc for edges in lists for arc in read_edges(edges, ids, findings)]
    used = {id(edges.table.rows[-1]) for edges in lists}
    return arcs, [table for table in others if id(table.rows[-1]) not in used]


def _check_one_sheet(lists: list[Table], findings: Findings) -> None:
    if len({id(table.sheet) for table in lists}) > 1:
        message = f"there are several lists of edges: here, and at {lists[-1].position.cell}"
        advice = f'choose one: --edges "{lists[0].sheet.name}"'
        raise findings.fatal("ambiguous-table", message, lists[0].position, advice)


def _arcs_from_file(path: str, ids: Ids, options: TableOptions, findings: Findings) -> list[Arc]:
    if not os.path.exists(path):
        raise UsageError(f"--edges {path!r} is neither a sheet nor a file")
    data, options = read_bytes(path), replace(options, separator=None)
    own = open_source(data, path, options, findings.on_note)
    tables = [table for sheet in read_sheets(data, options, own) for table in tables_in(sheet)]
    lists = [edges for table in tables for edges in edge_lists(table, ids)]
    if not lists:
        raise own.fatal("no-table", "there are no two columns of task ids", None)
    arcs = [arc._replace(position=None) for edges in lists for arc in read_edges(edges, ids, own)]
    own.raise_errors()
    return arcs


def rows_outside(table: Table, rows: list[Row], sheets: list[Sheet]) -> list[tuple[Sheet, Row]]:
    """The rows of the table's sheet but its header and `rows`, and those of small other sheets."""
    inside = {table.header.number, *(row.number for row in rows)}
    outside = [(table.sheet, row) for row in table.sheet.rows if row.number not in inside]
    others = (sheet for sheet in sheets if sheet is not table.sheet and not sheet.hidden)
    return outside + [(sheet, row) for sheet in others for row in sheet.rows[:5]]
