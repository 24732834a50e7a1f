"""Which of the other tables hold the precedence, and whether to believe that there is none."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from typing import NamedTuple

from asmdsl.diagnostics import UsageError
from asmdsl.formats.files import read_bytes
from asmdsl.formats.findings import Findings
from asmdsl.formats.sources import open_source
from asmdsl.formats.tables.contest import choice_of, leaders, tables_tie
from asmdsl.formats.tables.edge_cells import pair_lists
from asmdsl.formats.tables.edge_columns import edge_lists
from asmdsl.formats.tables.edges import Arc, Certainty, EdgeList, arcs_of
from asmdsl.formats.tables.grid import Sheet
from asmdsl.formats.tables.matrix import holds_marks, matrix_list
from asmdsl.formats.tables.options import Role, TableOptions
from asmdsl.formats.tables.proposals import possible_lists
from asmdsl.formats.tables.reading import LINK_ROLES, Reading
from asmdsl.formats.tables.references import Ids, spelling
from asmdsl.formats.tables.shapes import usual_tables
from asmdsl.formats.tables.sheets import read_sheets, sheet_named
from asmdsl.formats.tables.table import Table
from asmdsl.formats.tables.vocabulary import LINKS, VAGUE_LINKS, Meaning, is_none, meaning


class EdgeFile(NamedTuple):
    """The file that `--edges` names. It has no tables if the option names none."""

    tables: list[Table]
    findings: Findings | None


class SeparateEdges(NamedTuple):
    arcs: list[Arc]
    unused: list[Table]
    counts_rows: bool = False


def open_edge_file(sheets: list[Sheet], options: TableOptions, findings: Findings) -> EdgeFile:
    path = options.edges
    if path is None or path.lower() == "none" or sheet_named(sheets, path):
        return EdgeFile([], None)
    if not os.path.exists(path):
        raise UsageError(f"--edges {path!r} is neither a sheet nor a file")
    data, own_options = read_bytes(path), TableOptions(encoding=options.encoding)
    own = open_source(data, path, own_options, findings.on_note)
    sheets = read_sheets(data, own_options, own)
    return EdgeFile([t for sheet in sheets for t in usual_tables(sheet, own_options)], own)


def separate_edges(
    reading: Reading,
    others: list[Table],
    edge_file: EdgeFile,
    ids: Ids,
    task_in_row: Mapping[int, str],
    options: TableOptions,
    findings: Findings,
) -> SeparateEdges:
    """The arcs from lists of edges and matrices, and the tables that are neither."""
    named = (options.edges or "").strip().casefold()
    own = edge_file.findings or findings
    tables = [table for table in others if named in ("", table.sheet.name.strip().casefold())]
    tables = [] if named == "none" else edge_file.tables if edge_file.findings else tables
    lists = []
    for table in tables:
        if table.marks:
            lists.append(
                matrix_list(table, ids, task_in_row if table is reading.table.matrix else {})
            )
        else:
            lists += edge_lists(table, ids) or pair_lists(table, ids)
    if not named:
        lists = [edges for edges in lists if _is_meant(edges, reading)]
    if not edge_file.findings:
        lists = leaders(lists, lambda edges: edges.certainty)
        if len(by_sheet := {edges.table.sheet.name: edges.table for edges in lists}) > 1:
            choices = (f'--edges "{name}"' for name in by_sheet)
            raise tables_tie("lists of edges", list(by_sheet.values()), choices, findings)
    elif any(edges.certainty for edges in lists):
        lists = [edges for edges in lists if edges.certainty]  # the others are titles
    if not lists:
        _check_none_was_asked_for(edge_file, options)
    arcs = [arc for edges in lists for arc in arcs_of(edges, options, own)]
    if own is not findings:
        own.raise_errors()
        arcs = [arc._replace(position=None) for arc in arcs]
    used = {id(edges.table.rows[-1]) for edges in lists}
    unused = [table for table in tables if id(table.rows[-1]) not in used and own is findings]
    return SeparateEdges(arcs, unused, any(edges.ids.first is not None for edges in lists))


def _is_meant(edges: EdgeList, reading: Reading) -> bool:
    """Another sheet's own times and predecessors are another product, or an older version."""
    if edges.table.columns_meaning(Meaning.TIME) and not edges.table.marks:
        return False
    is_clear = edges.certainty is Certainty.NAMED_COLUMNS and not edges.table.sheet.hidden
    return is_clear or not reading.links


def _check_none_was_asked_for(edge_file: EdgeFile, options: TableOptions) -> None:
    what = "no two columns of task ids, no pairs of them and no matrix"
    if edge_file.findings:
        advice = "name the tasks by their ids; if the edges count rows, pass --column id=none"
        raise edge_file.findings.fatal("no-table", f"there are {what}", None, advice)
    if options.edges is not None and options.edges.lower() != "none":
        raise UsageError(f"the sheet {options.edges!r} has {what}")
    if options.edges_lead:
        raise UsageError("--edges-lead is for a list of edges or a matrix, and none is read here")


def check_none_is_hidden(
    reading: Reading, others: list[Table], ids: Ids, findings: Findings
) -> None:
    """Tasks without any order are believed only if nothing else in the file could hold one."""
    table = reading.table
    reading = reading.giving({Role.DESCRIPTION: []})  # which any column of words passes for
    groups = [[column] for column in reading.free(*VAGUE_LINKS)] + possible_lists(reading)
    for links in reading.links_in(*groups):
        column = links.columns[0]
        texts = [row[column].text for row in table.sample]
        is_unread = any(map(is_none, texts)) and links.unreadable and _mention_many(texts, ids)
        is_named = table.meaning(column) in LINKS and links.unreadable
        if is_named or is_unread or (links.is_possible and not links.is_count):
            role = LINK_ROLES[links.points_up is False and bool(links.arcs)]
            raise findings.fatal(
                "ambiguous-column",
                f"{table.noun} {table.title(column)} may list the tasks' {role}, or something else",
                table.place(column),
                choice_of((table.option(role, column), f"--column {Role.PREDECESSORS}=none")),
            )
    for other in (table, *others):
        marked = [c for c in other.columns if other.meaning(c) is Meaning.UNKNOWN]
        marked = [c for c in marked if c in other.filled_columns and holds_marks(other, c)]
        may_be_matrix = len(marked) >= max(3, len(ids.names) / 2) and len(other.sample) > 2
        texts = [text for row in other.rows for text in row.texts]
        says_so = meaning(other.sheet.name) in LINKS or other.columns_meaning(*LINKS)
        may_be_list = says_so or (_mention_many(texts, ids) and not _is_timed(other))
        if may_be_matrix or (may_be_list and other is not table):
            raise findings.fatal(
                "ambiguous-table",
                "this may be the precedence, but is no square matrix and no list of the tasks' ids",
                other.place(marked[0]) if may_be_matrix else other.position,
                "list the edges under `from` and `to`; if there are none, pass --edges none",
            )


def _is_timed(table: Table) -> bool:
    return bool(table.columns_meaning(Meaning.TIME, Meaning.OTHER_TIME, Meaning.STATION))


def _mention_many(texts: list[str], ids: Ids) -> bool:
    """Whether many tasks are named in some way: by id, by its digits, or by counting."""
    found = {
        spelling(word) for text in texts for word in (text, *re.findall(r"\d+|[^\W\d]+", text))
    }
    spelled = (
        (spelling(name), spelling(re.sub(r"\D", "", name)), str(number))
        for number, name in enumerate(ids.names, 1)
    )
    return sum(any(s and s in found for s in ways) for ways in spelled) > max(2, len(ids.names) / 2)
