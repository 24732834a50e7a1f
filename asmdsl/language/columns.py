"""The standard layout: the order of clauses, and columns within each group of lines."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from asmdsl.language.lines import display_width

_CLAUSE_ORDER = (
    *("time", "sd", "in", "fixture", "uses", "side", "tool", "insert", "station"),
    *("virtual", "along", "free", "after"),
)
# A wider cell sticks out of its column, so that one long label does not push its whole group right.
_WIDEST_CELL = 40


@dataclass(frozen=True)
class Row:
    """A line of a spec. Neighbours of one `kind` share columns. The default is a blank line."""

    kind: str = ""
    cells: tuple[str, ...] = ()
    comment: str = ""


def step_row(kind: str, name: str, label: str, clauses: Iterable[str], comment: str = "") -> Row:
    time, *others = _ordered(clauses) or [""]
    return Row("step", (f"{kind} {name}", label, time, "  ".join(others)), comment)


def liaison_row(a: str, b: str, clauses: Iterable[str], comment: str = "") -> Row:
    return Row("liaison", (f"liaison {a}", f"to {b}", "  ".join(_ordered(clauses))), comment)


def model_row(name: str, label: str, share: str, comment: str = "") -> Row:
    return Row("model", (f"model {name}", label, share), comment)


def plain_row(statement: str, comment: str = "") -> Row:
    return Row("plain", (statement,), comment)


def _ordered(clauses: Iterable[str]) -> list[str]:
    def place(clause: str) -> tuple[int, bool]:
        keyword, *words = clause.split(" ", 4)
        return _CLAUSE_ORDER.index(keyword), keyword == "time" and "for" in words

    return sorted(clauses, key=place)


def lay_out(rows: Iterable[Row]) -> str:
    """The text of a spec. Blank lines separate groups, and several in a row become one."""
    groups = (list(group) for filled, group in groupby(rows, lambda row: row != Row()) if filled)
    return "\n".join("".join(f"{line}\n" for line in _group_lines(group)) for group in groups)


def _group_lines(group: Sequence[Row]) -> Iterator[str]:
    widths: dict[tuple[str, int], int] = {}
    for row in group:
        for column, cell in enumerate(row.cells):
            if (width := display_width(cell)) <= _WIDEST_CELL:
                widths[row.kind, column] = max(width, widths.get((row.kind, column), 0))
    for row in group:
        line = ""
        for column, cell in enumerate(row.cells):
            width = widths.get((row.kind, column), 0)
            if cell or width:
                gap = 1 if (row.kind, column) == ("liaison", 0) else 2
                line += cell + " " * (max(0, width - display_width(cell)) + gap)
        yield "  ".join(filter(None, (line.rstrip(" "), row.comment)))
