"""What a user can say about a file to override what its content suggests."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction

from asmdsl.diagnostics import UsageError


class Role(StrEnum):
    """What a column of a task table holds."""

    ID = "id"
    DESCRIPTION = "description"
    TIME = "time"
    PREDECESSORS = "predecessors"
    SUCCESSORS = "successors"
    CURRENT_STATION = "current-station"
    FIXED_STATION = "fixed-station"
    TOGETHER = "together"
    APART = "apart"
    LEVEL = "level"
    MODELS = "models"
    SD = "sd"
    VARIANCE = "variance"
    TOOL = "tool"
    SIDE = "side"


TIME_UNITS = {
    "ms": Fraction(1, 1000),
    "tmu": Fraction(36, 1000),
    "cmin": Fraction(60, 100),
    "s": Fraction(1),
    "min": Fraction(60),
    "h": Fraction(3600),
    "d": Fraction(86400),
}
DECIMAL_MARKS = {"point": ".", "comma": ","}
EDGE_DIRECTIONS = ("forward", "backward")


@dataclass(frozen=True)
class TableOptions:
    """Overrides for reading a file; what is None is told from the content.

    `columns` maps a role to a header, a column letter or `"none"`. `header_row` counts from 1,
    and 0 means no header. `edges` is the sheet or the file with a separate list of edges.
    They lead `forward` from the first task of a pair to the second, and from a matrix's row to
    its column. With `in_order`, each task comes after the one above it. `setups` is the sheet or
    the file with the setup times.
    """

    sheet: str | None = None
    header_row: int | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    edges: str | None = None
    time_unit: str | None = None
    decimal: str | None = None
    separator: str | None = None
    encoding: str | None = None
    in_order: bool = False
    edges_lead: str | None = None
    setups: str | None = None

    def __post_init__(self) -> None:
        for what, given, known in (
            ("column role", list(self.columns), list(Role)),
            ("time unit", [self.time_unit], list(TIME_UNITS)),
            ("decimal mark", [self.decimal], list(DECIMAL_MARKS)),
            ("direction of edges", [self.edges_lead], list(EDGE_DIRECTIONS)),
        ):
            for word in given:
                if word is not None and word not in known:
                    raise UsageError(f"unknown {what} {word!r}; choose from {', '.join(known)}")
        if self.header_row is not None and self.header_row < 0:
            raise UsageError("the header row counts from 1, and 0 means that there is none")
        if self.separator is not None and (len(self.separator) != 1 or self.separator in '"\r\n'):
            raise UsageError(f"the separator must be one character, not {self.separator!r}")
