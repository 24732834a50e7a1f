"""A scored plan. Times are seconds, and stations count from 1."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from asmdsl.diagnostics import Diagnostic
from asmdsl.directions import Vector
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
class Workplace:
    """`time` is the mean load with setups and waits, `loads` goes by model and `uses` by limit.

    Where times vary, `chance` is that of finishing in time, for the model that has the least.
    """

    side: str | None
    steps: tuple[str, ...]
    time: float
    loads: Mapping[str, float] = field(default_factory=dict, hash=False)
    uses: Mapping[str, float] = field(default_factory=dict, hash=False)
    chance: float | None = None
    tools: tuple[str, ...] = ()
    setup_time: float = 0
    wait_time: float = 0

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "steps": list(self.steps), "tools": list(self.tools)}


@dataclass(frozen=True)
class Station:
    """Each of its `copies` gets every so-manyth unit, and has as many cycles for it.

    `time` and `idle` are those of its fullest workplace.
    """

    steps: tuple[str, ...]
    time: float
    idle: float
    copies: int = 1
    workplaces: tuple[Workplace, ...] = field(default=(), repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        return {
            "steps": list(self.steps),
            "time": self.time,
            "copies": self.copies,
            "workplaces": [workplace.to_dict() for workplace in self.workplaces],
        }


@dataclass(frozen=True)
class PlannedStep:
    """A step in its place. `direction` is in the product's frame, and None if none is left.

    With several models, `time` is their mean, `direction` is that of the commonest, and
    `instability` and `turn` are the worst of any.
    """

    name: str
    label: str | None
    time: float
    station: int
    direction: str | None
    instability: int
    turn: bool  # the pose changes just before this step
    side: str | None = None
    vector: Vector | None = None  # of `direction`, with length 1

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "vector": self.vector and list(self.vector)}


@dataclass(frozen=True)
class BlockedTurn:
    """The first turn that a sequence needs while parts are loose."""

    before: str
    loose_parts: tuple[str, ...]
    models: tuple[str, ...] = ()  # where they differ


@dataclass(frozen=True)
class Handling:
    """How one of a model's builds goes through a sequence. The lists go by position."""

    build: Model
    directions: list[str | None]
    instability: list[int]
    turned: list[bool]
    blocked_turn: BlockedTurn | None
    violations: list[Diagnostic]
    mu: int
    lambda_: int

    @property
    def is_stable(self) -> bool:
        return not (self.violations or self.blocked_turn)


@dataclass(frozen=True)
class Move:
    """A step that rebalancing puts on another station."""

    step: str
    from_station: int
    to_station: int


@dataclass(frozen=True)
class SubassemblyPlan:
    """How the part `name` is built: on a `feeder` line, or else in place, just before it is fitted.

    It cannot be carried, and its plan is not stable, if `loose_parts` are left at the end.
    """

    name: str
    feeder: bool
    plan: Plan
    loose_parts: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        own = {"name": self.name, "feeder": self.feeder, "loose_parts": list(self.loose_parts)}
        return own | self.plan.to_dict()


@dataclass(frozen=True)
class Plan:
    """A sequence, its stations and its score. `turns` and `instability` are None unless stable,
    and the most of any model.

    `rank` orders the feasible plans of one model, the best first. `stable` and `violations` take in
    the `subassemblies`; all other figures are of this level alone.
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
    operator_bound: int = 1
    handlings: tuple[Handling, ...] = field(default=(), repr=False, compare=False)
    side_of: tuple[int, ...] = field(default=(), repr=False, compare=False)  # by step number
    subassemblies: tuple[SubassemblyPlan, ...] = field(default=(), repr=False)

    def all_subassemblies(self) -> Iterator[SubassemblyPlan]:
        """Of every depth, each after those that go into it."""
        for each in self.subassemblies:
            yield from each.plan.all_subassemblies()
            yield each

    @property
    def total_operators(self) -> int:
        """With those of the feeder lines."""
        feeders = (each.plan for each in self.all_subassemblies() if each.feeder)
        return self.operator_count + sum(plan.operator_count for plan in feeders)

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
    def operator_count(self) -> int:
        return self.figures.operators or self.station_count

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def is_sound(self) -> bool:
        """Whether the sequence is feasible and stable, whatever its stations."""
        return self.keeps_order_rules and self.blocked_turn is None

    @property
    def idle_time(self) -> float:
        return float(self.operator_count * self.model.cycle - self.model.total * self.model.tick)

    @property
    def setup_time(self) -> float:
        """For a unit, in the mean. Tool changes count, and it is part of the idle time."""
        return round(sum(p.setup_time for s in self.stations for p in s.workplaces), 9)

    @property
    def wait_time(self) -> float:
        """As `setup_time`, for waiting on another side."""
        return round(sum(p.wait_time for s in self.stations for p in s.workplaces), 9)

    @property
    def efficiency(self) -> float:
        """The share of the operators' time that is work."""
        return float(self.model.total * self.model.tick / (self.operator_count * self.model.cycle))

    @property
    def smoothness(self) -> float:
        """The smoothness index: the root of the summed squares of the operators' idle times."""
        idle = (
            (s.idle + (s.time - place.time) + place.setup_time + place.wait_time)
            / math.sqrt(s.copies)
            for s in self.stations
            for place in s.workplaces
        )
        return math.hypot(*idle)

    def to_dict(self) -> dict[str, Any]:
        """The plan as the commands print it with `--json`."""
        terms = ("total", "precedence", "connectivity", "cost", "idle")
        return {
            "cycle": self.cycle,
            "sequence": list(self.sequence),
            "stations": [station.to_dict() for station in self.stations],
            "station_count": self.station_count,
            "lower_bound": self.lower_bound,
            "operator_count": self.operator_count,
            "operator_bound": self.operator_bound,
            "feasible": self.feasible,
            "stable": self.stable,
            "turns": self.turns,
            "instability": self.instability,
            "energy": {term: getattr(self.energy, term) for term in terms},
            "efficiency": self.efficiency,
            "idle_time": self.idle_time,
            "setup_time": self.setup_time,
            "wait_time": self.wait_time,
            "smoothness": self.smoothness,
            "steps": [step.to_dict() for step in self.steps],
            "violations": [
                {"code": v.code, "message": v.message, "line": v.position and v.position.line}
                for v in self.violations
            ],
            "moves": None if self.moves is None else [dict(vars(move)) for move in self.moves],
            "subassemblies": [each.to_dict() for each in self.subassemblies],
            "total_operators": self.total_operators,
        }
