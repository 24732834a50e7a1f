"""A plan as a file gave it, before it meets a product."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from asmdsl.diagnostics import Position, Source
from asmdsl.formats.findings import Findings, quoted
from asmdsl.model.plan import Plan

NEWEST_VERSION = 3


def version_for(plan: Plan) -> int:
    """The oldest that holds it. Version 1 knows only textbook lines, and 2 no subassemblies."""
    return 3 if plan.subassemblies else 1 if plan.model.is_textbook else 2


def check_version(version: object, position: Position | None, findings: Findings) -> None:
    known = range(1, NEWEST_VERSION + 1)
    if version not in (*known, *map(str, known)):
        message = f"the plan has format version {quoted(str(version))}, not 1 to {NEWEST_VERSION}"
        advice = "upgrade asmdsl, or save the plan again with this version"
        raise findings.fatal("plan-version", message, position, advice)


@dataclass(frozen=True)
class SavedPlan:
    """The steps of each station, empty stations included.

    `ordered` is False where the file does not fix the order within a station. `positions` says
    where each name stands in `source`, and `origin` what kind of file that is. `sides` has the
    side of each step that the file gives one, and `subassemblies` the plan of each, of any depth.
    """

    stations: tuple[tuple[str, ...], ...]
    cycle: Fraction | None = None
    ordered: bool = True
    source: Source = field(default=Source("<plan>"), compare=False, repr=False)
    positions: Mapping[str, Position] = field(default_factory=dict, compare=False, repr=False)
    origin: Literal["json", "plan table", "task table"] = field(
        default="json", compare=False, repr=False
    )
    sides: Mapping[str, str] = field(default_factory=dict, hash=False, repr=False)
    subassemblies: Mapping[str, SavedPlan] = field(default_factory=dict, hash=False, repr=False)

    @property
    def sequence(self) -> tuple[str, ...]:
        return tuple(name for station in self.stations for name in station)
