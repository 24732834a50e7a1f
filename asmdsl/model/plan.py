"""A scored plan. Times are seconds, and stations count from 1."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from asmdsl.diagnostics import Diagnostic
from asmdsl.model.arrays import Model
from asmdsl.model.figures import Figures, Rank
from asmdsl.product import Product


@dataclass(frozen=True)
class Energy:
    """The weighted terms and their sum. `exact_total` and `exact_cost` are not rounded."""

    total: float
    precedence: float
    connectivity: float
    cost: float
    idle: float
    exact_total: Fraction = field(repr=False)
    exact_cost: Fraction = field(repr=False)


@dataclass(frozen=True)
class Station:
    steps: tuple[str, ...]
    time: float
    idle: float


@dataclass(frozen=True)
class PlannedStep:
    """A step in its place. `direction` is in the product's frame, and None if none is left."""

    name: str
    label: str | None
    time: float
    station: int
    direction: str | None
    instability: int
    turn: bool  # the pose changes just before this step


@dataclass(frozen=True)
class BlockedTurn:
    """The first turn that a sequence needs while parts are loose."""

    before: str
    loose_parts: tuple[str, ...]


@dataclass(frozen=True)
class Move:
    """A step that rebalancing puts on another station."""

    step: str
    from_station: int
    to_station: int


@dataclass(frozen=True)
class Plan:
    """A sequence, its stations and its score. `turns` and `instability` are None unless stable.

    `rank` orders the feasible plans of one model, the best first.
    """

    cycle: float
    steps: tuple[PlannedStep, ...] = field(repr=False)
    stations: tuple[Station, ...]
    lower_bound: int
    stable: bool
    turns: int | None
    instability: int | None
    energy: Energy
    violations: tuple[Diagnostic, ...]
    blocked_turn: BlockedTurn | None
    moves: tuple[Move, ...] | None
    keeps_order_rules: bool = field(repr=False)  # every mu and lambda is 0
    rank: Rank = field(repr=False, compare=False)
    model: Model = field(repr=False, compare=False)  # at this plan's cycle time
    order: tuple[int, ...] = field(repr=False, compare=False)  # step numbers, in sequence
    station_of: tuple[int, ...] = field(repr=False, compare=False)  # by step number, from 0
    figures: Figures = field(default=Figures(), repr=False, compare=False)

    @property
    def product(self) -> Product:
        return self.model.product

    @property
    def sequence(self) -> tuple[str, ...]:
        return tuple(step.name for step in self.steps)

    @property
    def station_count(self) -> int:
        return len(self.stations)

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def is_sound(self) -> bool:
        """Whether the sequence is feasible and stable, whatever its stations."""
        return self.keeps_order_rules and self.blocked_turn is None

    @property
    def idle_time(self) -> float:
        return float(self.station_count * self.model.cycle - self.model.total * self.model.tick)

    @property
    def efficiency(self) -> float:
        """The share of the stations' time that is work."""
        return float(self.model.total * self.model.tick / (self.station_count * self.model.cycle))

    @property
    def smoothness(self) -> float:
        """The smoothness index: the root of the summed squares of the stations' idle times."""
        return math.hypot(*(station.idle for station in self.stations))

    def to_dict(self) -> dict[str, Any]:
        """The plan as the commands print it with `--json`."""
        terms = ("total", "precedence", "connectivity", "cost", "idle")
        return {
            "cycle": self.cycle,
            "sequence": list(self.sequence),
            "stations": [{"steps": list(s.steps), "time": s.time} for s in self.stations],
            "station_count": self.station_count,
            "lower_bound": self.lower_bound,
            "feasible": self.feasible,
            "stable": self.stable,
            "turns": self.turns,
            "instability": self.instability,
            "energy": {term: getattr(self.energy, term) for term in terms},
            "efficiency": self.efficiency,
            "idle_time": self.idle_time,
            "smoothness": self.smoothness,
            "steps": [dict(vars(step)) for step in self.steps],
            "violations": [
                {"code": v.code, "message": v.message, "line": v.position and v.position.line}
                for v in self.violations
            ],
            "moves": None if self.moves is None else [dict(vars(move)) for move in self.moves],
        }
