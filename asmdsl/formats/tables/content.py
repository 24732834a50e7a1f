"""What a column looks like, whatever its header says."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import accumulate

from asmdsl.formats.numerals import plain, readings
from asmdsl.formats.tables.durations import looks_like_time
from asmdsl.formats.tables.grid import CellError, Kind
from asmdsl.formats.tables.layout import Table
from asmdsl.formats.tables.options import Role
from asmdsl.formats.tables.references import Ids


@dataclass(frozen=True)
class Links:
    """How the cells of `column` refer to the values in the column `ids`.

    `arcs` pairs the number of a row with that of a row it names.
    """

    ids: int
    column: int
    arcs: frozenset[tuple[int, int]]
    referring: int
    empty: int
    unreadable: int
    to_itself: int

    @property
    def fit(self) -> int:
        return self.referring - self.unreadable - 2 * self.to_itself

    @property
    def is_precedence(self) -> bool:
        """Most cells name other tasks, and some name none, as in any graph without loops."""
        return self.referring > 2 * (self.unreadable + self.to_itself) and self.empty > 0

    @property
    def role(self) -> Role | None:
        """People list tasks roughly in order, so predecessors stand above and successors below."""
        points_up = leans(sum(named < row for row, named in self.arcs), len(self.arcs))
        return None if points_up is None else Role.PREDECESSORS if points_up else Role.SUCCESSORS

    def mirrors(self, other: Links) -> bool:
        return self.arcs == {(named, row) for row, named in other.arcs}


def leans(count: int, total: int) -> bool | None:
    """True if `count` is a clear majority of `total`, False if a clear minority."""
    return None if total / 4 < count < 3 * total / 4 else 2 * count > total


def links_between(table: Table, ids: int, column: int) -> Links:
    row_of = {cell.text: cell.row for cell in reversed(table.cells(ids))}
    known = Ids(row_of)
    arcs: set[tuple[int, int]] = set()
    referring = empty = unreadable = to_itself = 0
    none = known.word_for_none(row[column] for row in table.sample if ids in row.cells)
    for row in table.sample:
        if ids in row.cells:
            try:
                names = [] if row[column].text == none else known.referred_to(row[column])
            except CellError:
                unreadable += 1
                continue
            referring += bool(names)
            empty += not names
            to_itself += row[ids].text in names
            arcs.update((row.number, row_of[name]) for name in names)
    if not empty and len(table.rows) > len(table.sample):
        empty = int(len(table.cells(column)) < len(table.cells(ids)))
    return Links(ids, column, frozenset(arcs), referring, empty, unreadable, to_itself)


def values_in(table: Table, column: int) -> set[str]:
    return {row[column].text for row in table.sample} - {""}


def _numbers(table: Table, column: int) -> list[float]:
    found = (readings(plain(row[column].text)) for row in table.sample)
    return [float(min(values.values())) for values in found if values]


def share_of_times(table: Table, column: int) -> float:
    cells = [row[column] for row in table.sample]
    timed = sum(cell.kind is not Kind.DATE and looks_like_time(cell.text) for cell in cells)
    return timed / max(1, len(cells))


def is_unique(table: Table, column: int) -> bool:
    return len(values_in(table, column)) >= max(1, 0.7 * len(table.sample))


def is_prose(table: Table, column: int) -> bool:
    worded = [text for text in values_in(table, column) if not looks_like_time(text)]
    return 2 * len(worded) > len(table.sample)


def is_count(table: Table, column: int) -> bool:
    """Numbers that count rows or stations: from 0 or 1, in steps of at most 1."""
    numbers = _numbers(table, column)
    steps = {later - earlier for earlier, later in zip([0.0, *numbers], numbers, strict=False)}
    return len(numbers) > 3 and steps <= {0, 1}


def is_index(table: Table, column: int) -> bool:
    """Row numbers under an empty header, as a data frame saves them."""
    is_unnamed = table.header[column].text in ("", "Unnamed: 0") and bool(table.header.cells)
    return is_unnamed and is_count(table, column)


def may_link(table: Table, column: int) -> bool:
    """Row numbers and station numbers are often ids too, by chance."""
    counts_from_one = is_count(table, column) and table.sample[0][column].text == "1"
    return not (counts_from_one or is_index(table, column))


def is_multiple(table: Table, column: int, of: int, factor: float) -> bool:
    """Whether the numbers in `column` are those in `of` times `factor`, but for rounding."""
    for row in table.sample:
        given, base = (readings(plain(row[c].text)).values() for c in (column, of))
        gaps = (abs(a - b * factor) - 0.1 * a for a in given for b in base)
        if min(gaps, default=0) > 0.05 * factor:
            return False
    return True


def continues(table: Table, column: int) -> bool:
    """Whether the column holds what did not fit in the one to its left: `P1`, `P2`, or unheaded."""
    left, own = (table.header[c].text.rstrip("0123456789") for c in (column - 1, column))
    filled = [row for row in table.sample if column in row.cells]
    is_packed = all(column - 1 in row.cells for row in filled)
    return own in ("", left) and is_packed and 0 < len(filled) < len(table.cells(column - 1))


def is_running_total(table: Table, column: int) -> bool:
    """The running total of another column."""
    totals = [round(number, 6) for number in _numbers(table, column)[:5]]
    others = (_numbers(table, other)[:5] for other in table.columns[:50] if other != column)
    return len(totals) > 2 and any([round(n, 6) for n in accumulate(o)] == totals for o in others)
