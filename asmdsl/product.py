"""What the user said about a product.

Positions and sources take no part in equality. Constructors take numbers and directions as people
write them (`0.1`, `"2 min"`, `"-z x"`) and store them exactly.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from asmdsl.diagnostics import Diagnostic, Position, Source
from asmdsl.directions import DIRECTIONS, MOTIONS, expand
from asmdsl.quantities import Number, exact, seconds

Words = str | Iterable[str]
Metric = Literal["stations", "stable", "turns", "energy", "efficiency"]


def _freeze(instance: object, **values: object) -> None:
    for name, value in values.items():
        object.__setattr__(instance, name, value)


def _names(names: Words) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(map(str, names))


@dataclass(frozen=True, init=False)
class After:
    """One `after` clause: all of `names` come earlier or, with `any`, at least one."""

    names: tuple[str, ...]
    any: bool
    position: Position | None = field(compare=False, repr=False)
    name_positions: tuple[Position, ...] = field(compare=False, repr=False)

    def __init__(
        self,
        names: Words,
        any: bool = False,
        position: Position | None = None,
        name_positions: Iterable[Position] = (),
    ) -> None:
        _freeze(self, names=_names(names), any=any)
        _freeze(self, position=position, name_positions=tuple(name_positions))


def _clauses(after: str | After | Iterable[str | After]) -> tuple[After, ...]:
    rules = [after] if isinstance(after, str | After) else after
    return tuple(rule if isinstance(rule, After) else After(str(rule)) for rule in rules)


@dataclass(frozen=True, init=False)
class Step:
    """A `part` or a `task`. `station` is the first and last station allowed, counted from 1.

    `position` is that of the name; `clauses` has those of `time`, `insert` and `station`.
    """

    name: str
    time: Fraction
    kind: Literal["part", "task"]
    label: str | None
    insert: frozenset[str]
    after: tuple[After, ...]
    station: tuple[int, int] | None
    position: Position | None = field(compare=False, repr=False)
    clauses: Mapping[str, Position] = field(compare=False, repr=False)

    def __init__(
        self,
        name: str,
        time: Number,
        kind: Literal["part", "task"] = "part",
        label: str | None = None,
        insert: Words = DIRECTIONS,
        after: str | After | Iterable[str | After] = (),
        station: int | tuple[int, int] | None = None,
        position: Position | None = None,
        clauses: Mapping[str, Position] | None = None,
    ) -> None:
        _freeze(self, name=str(name), time=seconds(time), kind=kind, label=label)
        _freeze(self, insert=expand(insert), after=_clauses(after))
        _freeze(self, station=(station, station) if isinstance(station, int) else station)
        _freeze(self, position=position, clauses=dict(clauses or {}))


@dataclass(frozen=True, init=False)
class Liaison:
    """`liaison a to b`. `after` is its precedence set.

    `position` spans `a to b`; `clauses` has those of `a`, `b`, `virtual`, `along` and `free`.
    """

    a: str
    b: str
    virtual: bool
    along: frozenset[str]
    free: frozenset[str]
    after: tuple[After, ...]
    position: Position | None = field(compare=False, repr=False)
    clauses: Mapping[str, Position] = field(compare=False, repr=False)

    def __init__(
        self,
        a: str,
        b: str,
        virtual: bool = False,
        along: Words = DIRECTIONS,
        free: Words = (),
        after: str | After | Iterable[str | After] = (),
        position: Position | None = None,
        clauses: Mapping[str, Position] | None = None,
    ) -> None:
        _freeze(self, a=str(a), b=str(b), virtual=virtual, after=_clauses(after))
        _freeze(self, along=expand(along), free=expand(free, MOTIONS))
        _freeze(self, position=position, clauses=dict(clauses or {}))


@dataclass(frozen=True, init=False)
class Zone:
    """`together`: the steps share a station. `apart`: no two of them do."""

    kind: Literal["together", "apart"]
    names: tuple[str, ...]
    position: Position | None = field(compare=False, repr=False)
    name_positions: tuple[Position, ...] = field(compare=False, repr=False)

    def __init__(
        self,
        kind: Literal["together", "apart"],
        names: Words,
        position: Position | None = None,
        name_positions: Iterable[Position] = (),
    ) -> None:
        _freeze(self, kind=kind, names=_names(names))
        _freeze(self, position=position, name_positions=tuple(name_positions))


@dataclass(frozen=True, init=False)
class Weights:
    """The six constants of the energy. Given one of the last two, the other makes the sum 1."""

    precedence: Fraction
    connectivity: Fraction
    cost: Fraction
    idle: Fraction
    instability: Fraction
    turns: Fraction

    def __init__(
        self,
        precedence: Number = 10,
        connectivity: Number = 10,
        cost: Number = 10,
        idle: Number = 10,
        instability: Number | None = None,
        turns: Number | None = None,
    ) -> None:
        if instability is None:
            instability = Fraction(1, 2) if turns is None else 1 - exact(turns)
        _freeze(self, precedence=exact(precedence), connectivity=exact(connectivity))
        _freeze(self, cost=exact(cost), idle=exact(idle), instability=exact(instability))
        _freeze(self, turns=1 - exact(instability) if turns is None else exact(turns))


@dataclass(frozen=True, init=False)
class Demand:
    """`demand units per period`, on a line that runs for the share `uptime` of that period."""

    units: Fraction
    period: Fraction
    uptime: Fraction

    def __init__(self, units: Number, period: Number, uptime: Number = 1) -> None:
        _freeze(self, units=exact(units), period=seconds(period), uptime=exact(uptime))

    @property
    def cycle(self) -> Fraction:
        return self.period * self.uptime / self.units


@dataclass(frozen=True, init=False)
class Expectation:
    """An `expect` line: efficiency (a share of 1) is at least `limit`, the others at most."""

    metric: Metric
    limit: Fraction | None
    position: Position | None = field(compare=False, repr=False)

    def __init__(
        self, metric: Metric, limit: Number | None = None, position: Position | None = None
    ) -> None:
        _freeze(self, metric=metric, position=position)
        _freeze(self, limit=None if limit is None else exact(limit))


@dataclass(frozen=True, init=False)
class Product:
    """A whole spec.

    `current_stations` pairs step names with the stations of the line as it is built today, where
    a table gave them. `statements` has the positions of `product`, `cycle`, `stations`, `demand`,
    `uptime`, `robot` and `weights`. `assumptions` says what reading took for granted where the
    file was silent, and `further_files` names what it read beside the source.
    """

    steps: tuple[Step, ...]
    liaisons: tuple[Liaison, ...]
    name: str | None
    cycle: Fraction | None
    stations: int | None
    demand: Demand | None
    robot: frozenset[str]
    weights: Weights
    zones: tuple[Zone, ...]
    expectations: tuple[Expectation, ...]
    current_stations: tuple[tuple[str, int], ...]
    source: Source = field(compare=False, repr=False)
    statements: Mapping[str, Position] = field(compare=False, repr=False)
    assumptions: tuple[Diagnostic, ...] = field(compare=False, repr=False)
    further_files: tuple[str, ...] = field(compare=False, repr=False)

    def __init__(
        self,
        steps: Iterable[Step],
        liaisons: Iterable[Liaison] = (),
        name: str | None = None,
        cycle: Number | None = None,
        stations: int | None = None,
        demand: Demand | None = None,
        robot: Words = DIRECTIONS,
        weights: Weights | None = None,
        zones: Iterable[Zone] = (),
        expectations: Iterable[Expectation] = (),
        current_stations: Iterable[tuple[str, int]] = (),
        source: Source | None = None,
        statements: Mapping[str, Position] | None = None,
        assumptions: Iterable[Diagnostic] = (),
        further_files: Iterable[str] = (),
    ) -> None:
        _freeze(self, steps=tuple(steps), liaisons=tuple(liaisons), name=name)
        _freeze(self, cycle=None if cycle is None else seconds(cycle), stations=stations)
        _freeze(self, demand=demand, robot=expand(robot), weights=weights or Weights())
        _freeze(self, zones=tuple(zones), expectations=tuple(expectations))
        _freeze(self, current_stations=tuple(current_stations))
        _freeze(self, assumptions=tuple(assumptions), further_files=tuple(further_files))
        _freeze(self, source=source or Source(), statements=dict(statements or {}))
