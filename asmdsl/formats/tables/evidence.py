"""What a column looks like, whatever its header says."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from statistics import median

from asmdsl.formats.numerals import plain, readings
from asmdsl.formats.tables.durations import looks_like_time
from asmdsl.formats.tables.grid import Kind
from asmdsl.formats.tables.references import Ids
from asmdsl.formats.tables.table import Table

_CODE = re.compile(r"[A-Za-z]{1,2}|[^\W\d]{0,12}[ .#-]*\d[\w.-]*")
_ZERO = re.compile(r"[-0.,: ]*0 ?(%|[^\W\d]{1,4})?")
_FEW_ROWS = 7


@dataclass(frozen=True)
class Links:
    """How the cells of `columns` refer to tasks, in a sample of `rows`.

    `arcs` pairs the index of a row with that of a row it names, and `named` has those rows' ids.
    The counts are of rows. A table `is_bare` with no header, and only ids and times beside.
    """

    columns: tuple[int, ...]
    arcs: frozenset[tuple[int, int]]
    named: frozenset[str]
    rows: int
    referring: int
    empty: int
    unreadable: int
    to_itself: int
    is_bare: bool

    @property
    def fit(self) -> int:
        return max(0, self.referring - self.unreadable - 2 * self.to_itself)

    @property
    def is_in_order(self) -> bool:
        """Every cell can be read, and all point up, or all down."""
        ways = {named < row for row, named in self.arcs}
        return len(ways) == 1 and not (self.unreadable or self.to_itself)

    @property
    def has_lists(self) -> bool:
        return len(self.arcs) > self.referring

    @property
    def is_possible(self) -> bool:
        """Most cells name other tasks, and some name none, as in any graph without loops."""
        return self.referring > 2 * (self.unreadable + self.to_itself) and self.empty > 0

    @property
    def is_strong(self) -> bool:
        """Counts and grades can look like ids too, but they name the same few again and again."""
        named = len(self.named)
        are_grades = self.rows > _FEW_ROWS and all(len(name) == 1 for name in self.named)
        are_names = not (are_grades or any(map(looks_like_time, self.named)))
        if self.is_in_order and (are_names or self.has_lists or self.is_bare):
            return self.is_possible
        if self.has_lists:
            return self.is_possible and 3 * named >= self.referring and named > 1
        is_spread = named >= 0.6 * self.referring and 2 * self.referring >= self.rows
        return self.is_possible and is_spread and not self.to_itself

    @property
    def is_count(self) -> bool:
        """Not so where every task but the base may hang on the same few."""
        are_amounts = self.empty > 1 and self.named <= set("1234")
        is_few = len(self.named) < 5 and self.rows > _FEW_ROWS
        is_count = self.to_itself > 0 or (is_few and (are_amounts or not self.is_in_order))
        return is_count and not self.has_lists

    @property
    def points_up(self) -> bool | None:
        """People list tasks roughly in order, so predecessors stand above and successors below."""
        return leans(sum(named < row for row, named in self.arcs), len(self.arcs))

    def mirrors(self, other: Links) -> bool:
        return self.arcs == {(named, row) for row, named in other.arcs}


def leans(count: int, total: int) -> bool | None:
    """True if `count` is a clear majority of `total`, False if a clear minority."""
    return None if total / 4 < count < 3 * total / 4 else 2 * count > total


def links_in(table: Table, columns: Sequence[int], names: Sequence[str], ids: Ids) -> Links:
    """`names` has the id of each row of the table's body."""
    index_of = {name: index for index, name in reversed(list(enumerate(names)))}
    rows = [(index, row) for index, row in enumerate(table.sample) if names[index]]
    ids = ids.as_used_in([" ".join(row[c].text for c in columns).strip() for _, row in rows])
    none = ids.word_for_none(row[columns[0]] for _, row in rows)
    arcs: set[tuple[int, int]] = set()
    referring = empty = unreadable = to_itself = 0
    for index, row in rows:
        lists = [ids.named_in(row[column]) for column in columns if row[column].text != none]
        named = [name for found in lists for name in found or ()]
        if None in lists:
            unreadable += 1
            continue
        referring += bool(named)
        empty += not named
        to_itself += names[index] in named
        arcs.update((index, index_of[name]) for name in named)
    empty = empty or any(columns[0] not in row.cells for row in table.body[len(table.sample) :])
    counts = len(rows), referring, empty, unreadable, to_itself
    targets = frozenset(names[index] for _, index in arcs)
    is_bare = not table.header.cells and len(table.columns) <= 2 + len(columns)
    return Links(tuple(columns), frozenset(arcs), targets, *counts, is_bare)


def values_in(table: Table, column: int) -> set[str]:
    return {row[column].text for row in table.sample} - {""}


def amount(text: str) -> float:
    """The number, or 0."""
    return float(min(readings(plain(text)).values(), default=0))


def is_zero(text: str) -> bool:
    return len(text) < 30 and _ZERO.fullmatch(text) is not None


def _numbers(table: Table, column: int) -> list[float]:
    texts = (row[column].text for row in table.sample)
    return [amount(text) for text in texts if readings(plain(text))]


def share_of_times(table: Table, column: int) -> float:
    cells = (row[column] for row in table.sample)
    plain_cells = (cell for cell in cells if cell.kind is not Kind.DATE and "%" not in cell.format)
    return sum(looks_like_time(cell.text) for cell in plain_cells) / max(1, len(table.sample))


def is_unique(table: Table, column: int) -> bool:
    """But for slips, and tasks that take several rows."""
    return len(values_in(table, column)) >= max(1, 0.7 * len(table.sample))


def has_repeats(table: Table, column: int) -> bool:
    texts = [row[column].text for row in table.body if column in row.cells]
    return len(set(texts)) < len(texts)


def is_prose(table: Table, column: int) -> bool:
    """Words, of which at least half stand only once: not a list of classes or models."""
    times = Counter(row[column].text for row in table.sample if column in row.cells)
    worded = [text for text in times if not looks_like_time(text)]
    once = sum(times[text] == 1 for text in worded)
    return 3 * len(worded) > len(table.sample) and 2 * once >= len(worded)


def is_coded(table: Table, column: int) -> bool:
    """Numbers, letters, or codes such as `Op 10`."""
    values = values_in(table, column)
    return 2 * sum(bool(_CODE.fullmatch(text[:40])) for text in values) > len(values)


def is_serial(table: Table, column: int) -> bool:
    """Whole numbers that rise, or that are those from 0 or 1 on in any order."""
    numbers = _numbers(table, column)
    rises = sum(earlier < later for earlier, later in pairwise(numbers)) >= 0.9 * len(numbers) - 1
    is_dense = max(numbers, default=0) <= len(table.body)
    is_whole = all(number.is_integer() for number in numbers)
    return is_whole and (rises or (is_dense and len(set(numbers)) == len(table.sample)))


def is_count(table: Table, column: int) -> bool:
    """Numbers that count rows or stations: from 0 or 1, in steps of at most 1."""
    numbers = _numbers(table, column)
    steps = {later - earlier for earlier, later in pairwise([0.0, *numbers])}
    return len(numbers) > 3 and steps <= {0, 1} and numbers[-1] > 1


def is_tally(table: Table, column: int) -> bool:
    """A few small whole numbers, again and again, as of people or machines."""
    numbers = _numbers(table, column)
    return 2 * len(set(numbers)) < len(numbers) and all(n.is_integer() and n < 10 for n in numbers)


def is_index(table: Table, column: int) -> bool:
    """Row numbers under an empty header, as a data frame saves them."""
    is_unnamed = table.header[column].text in ("", "Unnamed: 0") and bool(table.header.cells)
    return is_unnamed and is_count(table, column)


def is_multiple(table: Table, column: int, of: int, factor: float) -> bool:
    """Whether the numbers in `column` are those in `of` times `factor`, but for rounding."""
    for row in table.sample:
        given, base = (readings(plain(row[c].text)).values() for c in (column, of))
        gaps = (abs(a - b * factor) - 0.1 * a for a in given for b in base)
        if min(gaps, default=0) > 0.05 * factor:
            return False
    return True


def follows(table: Table, column: int, other: int, power: int) -> bool:
    """Whether a column is worked out from another: in proportion (1), or inversely (-1)."""
    pairs = ((amount(row[column].text), amount(row[other].text)) for row in table.sample)
    ratios = [own / base**power for own, base in pairs if own > 0 and base > 0]
    usual = median(ratios or [0])
    return sum(abs(ratio - usual) < usual / 10 for ratio in ratios) > max(2, 0.8 * len(ratios))


def continues(table: Table, column: int) -> bool:
    """Whether the column holds what did not fit in the one to its left: `P1`, `P2`, or unheaded."""
    left, own = (table.header[c].text.rstrip("0123456789") for c in (column - 1, column))
    filled = [row for row in table.sample if column in row.cells]
    is_packed = all(column - 1 in row.cells for row in filled)
    return own in ("", left) and is_packed and 0 < len(filled) < len(table.cells(column - 1))


def is_running_total(table: Table, column: int) -> bool:
    """The running total of another column."""

    def top(of: int) -> list[float]:
        return [amount(row[of].text) for row in table.sample[:5]]

    totals = [round(number, 6) for number in top(column)]
    sums = ([round(n, 6) for n in accumulate(top(c))] for c in table.columns[:50] if c != column)
    return len(totals) > 2 and any(totals) and totals in sums
