"""The ways to read one table, by its ids, links and times, and how well each is supported."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import replace
from itertools import count, takewhile
from typing import NamedTuple

from asmdsl.diagnostics import UsageError
from asmdsl.formats.numerals import plain, readings
from asmdsl.formats.tables import evidence
from asmdsl.formats.tables.evidence import Links
from asmdsl.formats.tables.grid import column_letters
from asmdsl.formats.tables.options import TIME_UNITS, Role, TableOptions
from asmdsl.formats.tables.reading import LINK_ROLES, Reading
from asmdsl.formats.tables.table import Table
from asmdsl.formats.tables.vocabulary import (
    NAMING,
    VAGUE_LINKS,
    Meaning,
    is_abbreviation,
    is_none,
    units_in,
    words,
)

_BY_HEADER = {
    Meaning.PREDECESSORS: Role.PREDECESSORS,
    Meaning.SUCCESSORS: Role.SUCCESSORS,
    Meaning.CURRENT_STATION: Role.CURRENT_STATION,
    Meaning.FIXED_STATION: Role.FIXED_STATION,
    Meaning.TOGETHER: Role.TOGETHER,
    Meaning.APART: Role.APART,
}
_SAYS_ID = (Meaning.ID, Meaning.TASK, Meaning.ROW_NUMBER)

# How well values serve as ids. One that is only `_REFERRED_TO` needs links that point into it.
_DISTINCT, _NUMBERED_ROWS, _REPEATING, _LAST_RESORT, _REFERRED_TO = 4, 3, 2, 1, 0

Roles = Mapping[Role, Sequence[int]]


class Score(NamedTuple):
    """The evidence for a reading, the weightiest first."""

    links_fit: int  # the rows whose links name other tasks
    named_elsewhere: int  # the ids that lists of edges mention
    id_quality: int
    is_id_by_header: bool
    is_id_short: bool
    is_id_unique: bool
    id_header: int


class Proposal(NamedTuple):
    reading: Reading
    score: Score
    arcs: frozenset[tuple[int, int]]


def stated_reading(table: Table, options: TableOptions) -> Reading:
    """What the options and the plain words of the header say."""
    given = {Role(role): column_called(table, name) for role, name in options.columns.items()}
    reading = Reading(table, given, frozenset(given))
    taken = reading.all(*Role)
    for role in LINK_ROLES:
        if first := reading.one(role):  # `P1` stands for `P2` too
            further = takewhile(lambda column: column not in taken, _run_from(table, first)[1:])
            is_listed = (c for c in further if table.header[c].text or not table.header.cells)
            reading = reading.giving({role: [first, *is_listed]})
    named = {r: table.columns_meaning(said) for said, r in _BY_HEADER.items() if r not in given}
    return reading.giving({r: [c for c in found if c not in taken] for r, found in named.items()})


def column_called(table: Table, name: str) -> list[int]:
    if name.lower() == "none":
        return []
    if len(matches := table.columns_named(name)) != 1:
        known = ", ".join(map(table.title, table.columns[:30]))
        problem = f"several {table.noun}s are" if matches else f"no {table.noun} is"
        kind = "number" if table.sheet.is_turned else "letter"
        raise UsageError(f"{problem} called {name!r}; give a {kind} from {known}")
    return matches


def proposals(stated: Reading, elsewhere: Set[str]) -> Iterator[Proposal]:
    """Each reading that has a time. `elsewhere` has the values of the lists of edges."""
    table = stated.table
    named_times, plausible_times = _named_times(stated), _plausible_times(stated)
    qualities = _id_qualities(stated)
    coded = [c for c, q in qualities.items() if q == _DISTINCT and evidence.is_coded(table, c)]
    may_count = all(_spells_out_count(table, column) for column in coded)
    for ids, quality in qualities.items():
        with_ids = replace(stated, may_count=may_count).giving({Role.ID: [ids] if ids else []})
        said, values = table.meaning(ids), evidence.values_in(table, ids)
        mentioned = len(values & elsewhere) if said in NAMING or not _is_numeric(table, ids) else 0
        choices: Iterable[tuple[Roles, list[Links]]]
        choices = _link_choices(with_ids, not coded) if ids or may_count else [({}, [])]
        for roles, found in choices:
            reading = with_ids.giving(roles)
            score = Score(
                max((links.fit for links in found), default=0),
                mentioned * (2 * mentioned >= min(len(values), len(elsewhere))),
                quality,
                said in _SAYS_ID,
                said is Meaning.ID or max(map(len, values), default=0) <= 8,
                len(values) == len(table.sample),
                -NAMING.index(said) if said in NAMING else -len(NAMING),
            )
            arcs = frozenset(arc for links in found for arc in links.arcs)
            if quality > _REFERRED_TO or score.links_fit or score.named_elsewhere:
                for time in _time_choices(reading, named_times, plausible_times):
                    yield Proposal(reading.giving({Role.TIME: [time]}), score, arcs)


def _id_qualities(stated: Reading) -> dict[int, int]:
    """The columns that may hold the ids. Column 0 stands for numbering the rows."""
    table = stated.table
    if Role.ID in stated.settled:
        return {stated.one(Role.ID): _DISTINCT if stated.one(Role.ID) else _NUMBERED_ROWS}
    naming = stated.free(*NAMING)
    if any(table.meaning(c) in _SAYS_ID or evidence.is_prose(table, c) for c in naming):
        naming = [column for column in naming if not evidence.is_index(table, column)]
    has_prose = any(evidence.is_prose(table, column) for column in naming)
    qualities = {}
    for column in naming:
        is_named = table.meaning(column) is not Meaning.UNKNOWN
        if not evidence.is_unique(table, column):
            if is_named or (column == min(table.filled_columns) and not has_prose):
                qualities[column] = _REPEATING
        elif not is_named and not _looks_like_ids(table, column):
            qualities[column] = _REFERRED_TO
        elif evidence.has_repeats(table, column) and not evidence.is_coded(table, column):
            qualities[column] = _REPEATING
        else:
            qualities[column] = _DISTINCT
    # If most names repeat, the rows are not one task each: they may be one for each model.
    qualities[0] = _NUMBERED_ROWS if has_prose else _LAST_RESORT
    for column in stated.free(Meaning.STATION, Meaning.OTHER, Meaning.MODEL):
        if evidence.is_unique(table, column) and (stated.links or not _is_numeric(table, column)):
            qualities[column] = _REFERRED_TO
    return qualities


def _looks_like_ids(table: Table, column: int) -> bool:
    """Not so links, of which the first task has none, or measured numbers."""
    is_serial = not _is_numeric(table, column) or evidence.is_serial(table, column)
    return is_serial and not is_none(table.sample[0][column].text)


def _is_numeric(table: Table, column: int) -> bool:
    return evidence.share_of_times(table, column) >= 0.7


def _spells_out_count(table: Table, column: int) -> bool:
    """`T1`, `T2`, `T3` or `A`, `B`, `C`: there is no doubt which of them 2 is."""
    return not _is_numeric(table, column) and all(
        row[column].text == column_letters(n) or re.fullmatch(rf"\D+0*{n}", row[column].text)
        for n, row in enumerate(table.body, 1)
    )


def _link_choices(reading: Reading, guess_counts: bool) -> Iterator[tuple[Roles, list[Links]]]:
    """Where the direction is in doubt, both are proposed, with the same evidence."""
    table = reading.table
    if not reading.wants(*LINK_ROLES):
        found = reading.links_in(*([column] for column in reading.links))
        yield {}, found
        if len(found) == 1 and not reading.settled & set(LINK_ROLES) and _leads_on(reading, *found):
            yield {Role.PREDECESSORS: [], Role.SUCCESSORS: reading.links}, found
        return
    yield {}, []
    vague = reading.links_in(*(_run_from(table, column) for column in reading.free(*VAGUE_LINKS)))
    guessed = replace(reading, may_count=guess_counts).links_in(*possible_lists(reading))
    found = [links for links in vague if links.arcs] or [g for g in guessed if g.is_strong]
    found = [links for links in found if not links.to_itself] or found
    found = [a for a in found if not any(a.columns[0] in b.columns[1:] for b in found)]
    is_mirrored = len(found) == 2 and found[0].mirrors(found[1])
    for links, *mirror in [found] if is_mirrored else zip(found):
        points_up = links.points_up
        if points_up is None and table.meaning(links.columns[0]) in (Meaning.AFTER, Meaning.FROM):
            points_up = True
        for is_up in (True, False) if points_up is None else (points_up,):
            roles = LINK_ROLES if is_up else LINK_ROLES[::-1]
            columns = [one.columns for one in (links, *mirror)]
            yield dict(zip(roles, columns, strict=False)), found


def possible_lists(reading: Reading) -> list[list[int]]:
    """The columns under unknown words that may list tasks, each with those that continue it."""
    table = reading.table

    def counts_rows(column: int) -> bool:  # row and station numbers are ids too, by chance
        from_one = evidence.is_count(table, column) and table.sample[0][column].text == "1"
        return from_one or evidence.is_index(table, column)

    return [_run_from(table, c) for c in reading.free(Meaning.UNKNOWN) if not counts_rows(c)]


def _run_from(table: Table, column: int) -> list[int]:
    return [column, *takewhile(lambda c: evidence.continues(table, c), count(column + 1))]


def _leads_on(reading: Reading, links: Links) -> bool:
    """`Precedence` heads predecessors by custom, but not if all it names is further on."""
    header, names = reading.table.header[links.columns[0]].text, reading.names
    if not re.match(r"precedence|dependenc", words(header)) or len(links.arcs) < 3:
        return False
    ranks = ((a, b, (len(names[a]), names[a]), (len(names[b]), names[b])) for a, b in links.arcs)
    return all(row < named and own < other for row, named, own, other in ranks)


def _named_times(stated: Reading) -> list[int]:
    """The columns that the header offers as the time, without those that only repeat another."""
    table = stated.table
    if not stated.wants(Role.TIME):
        return stated.all(Role.TIME)
    named = stated.free(Meaning.TIME) or table.columns_meaning(Meaning.TIME)
    named = [column for column in named if column not in stated.all(*Role)]
    varying = [c for c in stated.free(Meaning.CYCLE) if len(evidence.values_in(table, c)) > 1]
    timed = [c for c in sorted(named + varying) if evidence.share_of_times(table, c) >= 0.5]
    headers = {column: words(table.header[column].text) for column in timed}
    likely = [c for c in timed if not headers[c].startswith("min ")]
    likely = [c for c in likely if not (timed[1:] and evidence.is_running_total(table, c))]
    units = {column: units_in(table.header[column].text) for column in likely}
    in_seconds = [column for column in likely if units[column] == {"s"}]
    is_twice = len({headers[column].rpartition(" ")[0] for column in likely}) == 1
    if len(in_seconds) == 1 and is_twice and all(units.values()):
        # Unless they agree, they may be the minutes and the seconds of one time.
        factors = {column: float(TIME_UNITS[min(units[column])]) for column in likely}
        if all(evidence.is_multiple(table, in_seconds[0], c, factors[c]) for c in likely):
            return in_seconds
    return likely or timed or named[:1]


def _plausible_times(stated: Reading) -> list[int]:
    """The columns that could be times, going by their content."""
    table = stated.table
    if not stated.wants(Role.TIME):
        return []
    numeric = [c for c in stated.free(Meaning.UNKNOWN, Meaning.MODEL) if _is_numeric(table, c)]
    numeric = [column for column in numeric if not evidence.is_count(table, column)]
    return [c for c in sorted(numeric) if not evidence.is_running_total(table, c)] or numeric


def _time_choices(reading: Reading, named: list[int], plausible: list[int]) -> list[int]:
    table = reading.table
    plausible = [column for column in plausible if column not in reading.all(*Role)]
    if len(named) == 1:
        return sorted([*named, *(c for c in plausible if _rivals(table, c, named[0]))])

    def has_units(column: int) -> bool:
        return not any(readings(plain(text)) for text in evidence.values_in(table, column))

    return named or list(filter(has_units, plausible)) or plausible


def _rivals(table: Table, column: int, named: int) -> bool:
    """Whether a column under unknown words has as good a claim as the one that names a time."""
    header = table.header[named].text
    if evidence.follows(table, column, named, -1):
        return units_in(header) == {"h"}  # which may be pieces an hour
    is_terse = is_abbreviation(header) and is_abbreviation(table.header[column].text)
    is_derived = evidence.follows(table, column, named, 1)
    return is_terse and not is_derived and not evidence.is_tally(table, column)
