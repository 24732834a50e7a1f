"""Which reading of a file is the right one.

Each sheet is proposed as it stands and on its side, and each table in it with every choice of id,
links and time that its header and content allow. The tables are scored, then the best table's
readings. A clear winner is taken. A tie is an error that offers an option for each side.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import NamedTuple

from asmdsl.diagnostics import AsmError, UsageError
from asmdsl.formats.findings import Findings
from asmdsl.formats.tables import evidence
from asmdsl.formats.tables.contest import choice_of, columns_tie, leaders, roles_tie, tables_tie
from asmdsl.formats.tables.edge_columns import edge_lists
from asmdsl.formats.tables.extra_columns import Extras, mix_advice, set_aside
from asmdsl.formats.tables.grid import Sheet
from asmdsl.formats.tables.options import Role, TableOptions
from asmdsl.formats.tables.proposals import Proposal, proposals
from asmdsl.formats.tables.reading import LINK_ROLES, Reading
from asmdsl.formats.tables.references import Ids
from asmdsl.formats.tables.shapes import turned_tables, usual_tables
from asmdsl.formats.tables.sheets import chosen_sheets
from asmdsl.formats.tables.stations import heads_groups
from asmdsl.formats.tables.table import Table, known_words
from asmdsl.formats.tables.vocabulary import LINKS, NAMING, Meaning
from asmdsl.language.overrides import Overrides


class Layout(NamedTuple):
    """A file's tables, with at most one sheet on its side. The tasks are in one of `allowed`."""

    allowed: list[Table]
    tables: list[Table]


def layouts(sheets: list[Sheet], options: TableOptions) -> list[Layout]:
    """First the file as it stands."""
    chosen = {sheet.name for sheet in chosen_sheets(sheets, options)}
    unchosen = replace(options, header_row=None)
    tables = [t for s in sheets for t in usual_tables(s, options if s.name in chosen else unchosen)]
    allowed = [table for table in tables if table.sheet.name in chosen]
    found = [Layout([t for t in allowed if options.header_row in (None, t.header.number)], tables)]
    for sheet in sheets:
        if sheet.name in chosen and options.header_row is None and not sheet.header_row:
            turned, around = turned_tables(sheet, options)
            others = [table for table in tables if table.sheet.name != sheet.name]
            found.append(Layout(turned, turned + around + others))
    return found


@dataclass(frozen=True)
class _Entry:
    """A table with its best readings."""

    table: Table
    layout: Layout
    best: list[Proposal]
    extras: Extras

    @property
    def reading(self) -> Reading:
        return self.best[0].reading

    @property
    def is_linked(self) -> bool:
        return bool(self.reading.links or self.table.matrix)

    @property
    def is_named(self) -> bool:
        is_timed = self.table.columns_meaning(Meaning.TIME, Meaning.CYCLE)
        return bool(is_timed) and self.table.has_known_header

    @property
    def tells_tasks_apart(self) -> bool:
        """Not so a list of the stations' loads, or of edges."""
        table, ids = self.table, self.reading.one(Role.ID)
        if table.meaning(self.reading.one(Role.TIME)) in LINKS:
            return False
        has_ids = ids and (evidence.is_unique(table, ids) or table.meaning(ids).is_telling)
        has_words = any(evidence.is_prose(table, c) for c in self.reading.free(*NAMING))
        is_title = len(table.sample) < 3 and not self.is_named
        if has_ids or has_words:
            return self.is_linked or not is_title
        return bool(table.matrix or table.columns_meaning(*LINKS))

    def is_outdone_by(self, other: _Entry) -> bool:
        """A row of a table on its side can pass for a header, by a word or two in it."""
        own, turned = self.table, other.table
        is_same = (
            turned.sheet.is_turned > own.sheet.is_turned and turned.sheet.name == own.sheet.name
        )
        is_header = known_words(own.header) >= max(3, len(own.header.cells) / 3)
        return is_same and other.is_named and not is_header and len(own.sample) < len(turned.sample)


def best_reading(
    found: list[Layout],
    edge_file: list[Table],
    options: TableOptions,
    line: Overrides,
    findings: Findings,
) -> tuple[Reading, Extras, list[Table]]:
    """The reading of the table of tasks, its extra columns, and the file's other tables."""
    entries = []
    misfits: dict[Table | None, AsmError] = {}
    for layout in found:
        for table in (table for table in layout.allowed if not table.marks):
            try:
                stated, extras = set_aside(table, options, line)
            except UsageError as error:
                misfits[table] = error
                continue
            elsewhere = _edge_ends([*layout.tables, *edge_file], table)
            if best := leaders(proposals(stated, elsewhere), lambda proposal: proposal.score):
                entries.append(_Entry(table, layout, best, extras))
    likeliest = max(found[0].allowed, key=_promise, default=None)
    if not entries or (likeliest in misfits and not any(e.tells_tasks_apart for e in entries)):
        raise misfits.get(likeliest) or _no_table(likeliest, options, findings)
    winner = _best_table(entries, findings)
    reading = _with_other_roles(_best_columns(winner.best, findings), findings)
    return (
        reading,
        winner.extras,
        [table for table in winner.layout.tables if table is not winner.table],
    )


def _best_table(entries: list[_Entry], findings: Findings) -> _Entry:
    entries = leaders(entries, lambda entry: entry.tells_tasks_apart)
    entries = leaders(entries, lambda entry: not any(map(entry.is_outdone_by, entries)))
    most_rows = max(len(entry.table.sample) for entry in entries)

    def by_itself(entry: _Entry) -> tuple[bool, ...]:
        is_sizeable = entry.is_named or 3 * len(entry.table.sample) >= most_rows
        return is_sizeable, not entry.table.sheet.hidden, entry.is_linked, entry.is_named

    def among_equals(entry: _Entry) -> tuple[bool, ...]:
        """Two columns of numbers under unknown words may just as well be edges."""
        names, is_upright = entry.reading.names, not entry.table.sheet.is_turned
        if entry.is_linked or entry.is_named:
            return (is_upright,)
        others = (Ids(other.reading.names) for other in entries if other is not entry)
        is_edges = any(edge_lists(entry.table, ids) for ids in others)
        return not is_edges, len(set(names)) == len(names), is_upright

    entries = leaders(entries, by_itself)
    winner, *rivals = leaders(entries, among_equals) if entries[1:] else entries
    if rivals:
        tables = [entry.table for entry in (winner, *rivals)]
        raise tables_tie("tables of tasks", tables, (_option(t, tables) for t in tables), findings)
    return winner


def _option(table: Table, among: list[Table]) -> str:
    names = [other.sheet.name for other in among]
    options = [f'--sheet "{table.sheet.name}"'] * (len(set(names)) > 1)
    options += [f"--header-row {table.header.number}"] * (names.count(table.sheet.name) > 1)
    return " ".join(options)


def _best_columns(best: list[Proposal], findings: Findings) -> Reading:
    """Ids that make no difference to the links make no tie: the first is taken."""
    first, table = best[0], best[0].reading.table

    def one_id(proposal: Proposal) -> int:
        return proposal.reading.one(Role.ID)

    if rivals := [one_id(p) for p in best if p.arcs != first.arcs and one_id(p) != one_id(first)]:
        raise columns_tie(table, Role.ID, list(dict.fromkeys([one_id(first), *rivals])), findings)
    readings = [proposal.reading for proposal in best if one_id(proposal) == one_id(first)]
    if len(times := sorted({reading.one(Role.TIME) for reading in readings})) > 1:
        raise columns_tie(table, Role.TIME, times, findings, mix_advice(table, times))
    if len({min(reading.links, default=0) for reading in readings}) > 1:
        lists = {r.links[0]: role for r in readings for role in LINK_ROLES if r.all(role)}
        message = f"the links may be in {table.noun} {' or '.join(map(table.title, lists))}"
        advice = choice_of(table.option(role, column) for column, role in lists.items())
        raise findings.fatal("ambiguous-column", message, table.place(min(lists)), advice)
    if readings[1:]:
        raise roles_tie(table, min(first.reading.links), LINK_ROLES, findings)
    return first.reading


def _with_other_roles(reading: Reading, findings: Findings) -> Reading:
    table = reading.table
    for role in (Role.CURRENT_STATION, Role.FIXED_STATION):
        if len(reading.all(role)) > 1:
            raise columns_tie(table, role, reading.all(role), findings)
    if reading.wants(Role.DESCRIPTION):
        texts = [c for c in reading.free(*NAMING[1::2]) if evidence.is_prose(table, c)]
        unnamed = [] if reading.one(Role.ID) else reading.free(Meaning.TASK, Meaning.ID)
        found = reading.free(Meaning.DESCRIPTION) or texts or unnamed
        reading = reading.giving({Role.DESCRIPTION: found[:1]})
    if reading.settled & {Role.CURRENT_STATION, Role.FIXED_STATION}:
        return reading
    if len(named := reading.free(Meaning.STATION)) > 1:
        raise columns_tie(table, Role.CURRENT_STATION, named, findings)
    if named and reading.wants(role := _station_role(reading, named[0], findings)):
        return reading.giving({role: named})
    return reading


def _station_role(reading: Reading, column: int, findings: Findings) -> Role:
    """A bare `station` is the line of today, unless it looks like a rule for a few tasks."""
    table = reading.table
    if any(re.search(r"\d ?(\.\.|-|–|~) ?\d", text) for text in evidence.values_in(table, column)):
        return Role.FIXED_STATION
    is_for_most = 2 * len(table.cells(column)) >= len(table.body)
    is_for_most = is_for_most or heads_groups([row[column] for row in table.sample])
    if not is_for_most and reading.wants(Role.CURRENT_STATION):
        raise roles_tie(table, column, (Role.FIXED_STATION, Role.CURRENT_STATION), findings)
    return Role.CURRENT_STATION


def _edge_ends(tables: list[Table], main: Table) -> set[str]:
    """What the other tables hold, as far as they may be lists of edges or matrices."""
    ends: set[str] = set()
    for table in (table for table in tables if table is not main and len(table.sample) > 1):
        if table.marks:
            ends.update(table.header.texts)
        elif len(table.columns) <= 2 and not table.columns_meaning(Meaning.TIME):
            texts = [text for row in table.sample for text in row.texts]
            is_paired = len(table.columns) == 1
            ends.update(re.findall(r"\w+", " ".join(texts)) if is_paired else texts)
    return ends


def _promise(table: Table) -> tuple[bool, int]:
    return bool(table.columns_meaning(Meaning.ID, Meaning.TASK)), len(table.sample)


def _no_table(table: Table | None, options: TableOptions, findings: Findings) -> AsmError:
    if table is None:
        where = "" if options.header_row is None else f" under row {options.header_row}"
        advice = "a table has a row for each task, with its id, time and predecessors"
        return findings.fatal("no-table", f"there are no rows of tasks{where}", None, advice)
    if table.marks:
        advice = "give the table of tasks and times first, and this file after --edges"
        return findings.fatal("no-table", "this is a matrix without times", table.position, advice)
    titles = ", ".join(map(table.title, table.columns[:12]))
    return findings.fatal(
        "no-table",
        f"no column holds the tasks' times; the columns are {titles}",
        table.position,
        "name it with --column time=COLUMN, or check --header-row and --separator",
    )
