"""What the user said about a product.

Positions and sources take no part in equality. Constructors take numbers and directions as people
write them (`0.1`, `"2 min"`, `"-z x"`) and store them exactly.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Literal

from asmdsl.diagnostics import Diagnostic, Position, Source
from asmdsl.directions import DIRECTIONS, EVERY_WAY, MOTIONS, Compass, expand
from asmdsl.quantities import Number, exact, root, seconds
from asmdsl.setups import NO_SETUPS, Setup, Setups

Words = str | Iterable[str]
Amounts = Mapping[str, Number] | Iterable[tuple[str, Number]]
Metric = Literal["stations", "operators", "stable", "turns", "energy", "efficiency"]

_ZERO = Fraction(0)


def _freeze(instance: object, **values: object) -> None:
    for name, value in values.items():
        object.__setattr__(instance, name, value)


def _names(names: Words) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(map(str, names))


def _by_name(
    amounts: Amounts, read: Callable[[Number], Fraction]
) -> tuple[tuple[str, Fraction], ...]:
    if not amounts:
        return ()
    return tuple(sorted((str(name), read(amount)) for name, amount in dict(amounts).items()))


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

    `times` has the time in some models, and `time` that in all others, which lack the step if it
    is None. `sd` sets `variance`, which is kept since a table's may have no exact root.
    Without `sides`, it can be done from any. `within` is the subassembly that `in` names.

    `position` is that of the name. `clauses` has that of each clause, by its keyword, and of each
    `for MODEL`, `uses LIMIT` and `side NAME`.
    """

    name: str
    time: Fraction | None
    kind: Literal["part", "task"]
    label: str | None
    insert: frozenset[str]
    after: tuple[After, ...]
    station: tuple[int, int] | None
    position: Position | None = field(compare=False, repr=False)
    clauses: Mapping[str, Position] = field(compare=False, repr=False)
    times: tuple[tuple[str, Fraction], ...]
    uses: tuple[tuple[str, Fraction], ...]
    variance: Fraction
    tool: str | None
    sides: tuple[str, ...]
    within: str | None
    fixture: bool

    def __init__(
        self,
        name: str,
        time: Number | None,
        kind: Literal["part", "task"] = "part",
        label: str | None = None,
        insert: Words = DIRECTIONS,
        after: str | After | Iterable[str | After] = (),
        station: int | tuple[int, int] | None = None,
        position: Position | None = None,
        clauses: Mapping[str, Position] | None = None,
        *,
        times: Amounts = (),
        uses: Amounts = (),
        sd: Number | None = None,
        variance: Number = _ZERO,
        tool: str | None = None,
        sides: Words = (),
        within: str | None = None,
        fixture: bool = False,
    ) -> None:
        _freeze(self, within=None if within is None else str(within), fixture=fixture)
        _freeze(self, tool=tool, sides=tuple(sorted(set(_names(sides)))) if sides else ())
        if sd is not None:  # a negative one stays so, for validation to see
            variance = seconds(sd) * abs(seconds(sd))
        _freeze(self, name=str(name), kind=kind, label=label, variance=exact(variance))
        _freeze(self, time=None if time is None else seconds(time))
        _freeze(self, times=_by_name(times, seconds), uses=_by_name(uses, exact))
        _freeze(self, insert=expand(insert), after=_clauses(after))
        _freeze(self, station=(station, station) if isinstance(station, int) else station)
        _freeze(self, position=position, clauses=dict(clauses or {}))

    @property
    def sd(self) -> Fraction:
        return root(self.variance)

    def time_in(self, model: str) -> Fraction | None:
        """None if that model lacks the step."""
        return next((time for name, time in self.times if name == model), self.time)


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
class Base:
    """A `base` line: the first part of their level is one of `names`."""

    names: tuple[str, ...]
    position: Position | None = field(compare=False, repr=False)
    name_positions: tuple[Position, ...] = field(compare=False, repr=False)

    def __init__(
        self,
        names: Words,
        position: Position | None = None,
        name_positions: Iterable[Position] = (),
    ) -> None:
        _freeze(self, names=_names(names), position=position, name_positions=tuple(name_positions))


@dataclass(frozen=True)
class Feeder:
    """A subassembly that has a line of its own."""

    name: str
    position: Position | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True, init=False)
class Direction:
    """A `direction` line: an oblique axis. `vector` may have any length but 0."""

    name: str
    vector: tuple[Fraction, ...]
    position: Position | None = field(compare=False, repr=False)

    def __init__(
        self, name: str, vector: Iterable[Number], position: Position | None = None
    ) -> None:
        _freeze(self, name=str(name), vector=tuple(map(exact, vector)), position=position)


@dataclass(frozen=True, init=False)
class Variant:
    """A `model` line. Shares are scaled to sum to 1."""

    name: str
    share: Fraction
    label: str | None
    position: Position | None = field(compare=False, repr=False)

    def __init__(
        self,
        name: str,
        share: Number = 1,
        label: str | None = None,
        position: Position | None = None,
    ) -> None:
        _freeze(self, name=str(name), share=exact(share), label=label, position=position)


@dataclass(frozen=True, init=False)
class Limit:
    """A `limit` line: the `most` of something that the steps of one workplace may use."""

    name: str
    most: Fraction
    position: Position | None = field(compare=False, repr=False)

    def __init__(self, name: str, most: Number, position: Position | None = None) -> None:
        _freeze(self, name=str(name), most=exact(most), position=position)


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
    a table gave them. `peak` and `confidence` are shares of 1, and a `peak` of None lifts it.
    `statements` has, by keyword, the positions of those that stand once. `assumptions` says what
    reading took for granted where the file was silent, and `further_files` names what it read
    beside the source. `remarks` are the lines after the end of an `.alb` file.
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
    models: tuple[Variant, ...]
    peak: Fraction | None
    limits: tuple[Limit, ...]
    confidence: Fraction | None
    parallel: int
    operators: int | None
    sides: tuple[str, ...]
    tools: int | None
    toolchange: Fraction
    setups: Setups
    remarks: str = field(compare=False, repr=False)
    bases: tuple[Base, ...]
    directions: tuple[Direction, ...]
    feeders: tuple[Feeder, ...]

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
        *,
        models: Iterable[Variant] = (),
        peak: Number | None = 1,
        limits: Iterable[Limit] = (),
        confidence: Number | None = None,
        parallel: int = 1,
        operators: int | None = None,
        sides: Words = (),
        tools: int | None = None,
        toolchange: Number = 0,
        setups: Iterable[Setup] = NO_SETUPS,
        remarks: str = "",
        bases: Iterable[Base | str] = (),
        directions: Iterable[Direction] = (),
        feeders: Iterable[Feeder | str] = (),
    ) -> None:
        bases = [bases] if isinstance(bases, str) else bases
        feeders = [feeders] if isinstance(feeders, str) else feeders
        _freeze(self, bases=tuple(b if isinstance(b, Base) else Base(b) for b in bases))
        _freeze(self, feeders=tuple(f if isinstance(f, Feeder) else Feeder(f) for f in feeders))
        _freeze(self, directions=tuple(directions))
        if self.directions:
            every = frozenset(self.compass.names).difference(MOTIONS[len(DIRECTIONS) :])
            steps = (replace(s, insert=every) if s.insert is EVERY_WAY else s for s in steps)
            liaisons = (replace(i, along=every) if i.along is EVERY_WAY else i for i in liaisons)
        _freeze(self, sides=_names(sides), tools=tools, toolchange=seconds(toolchange))
        _freeze(self, setups=Setups.of(setups), remarks=remarks)
        _freeze(self, models=tuple(models), peak=None if peak is None else exact(peak))
        _freeze(self, limits=tuple(limits), parallel=parallel, operators=operators)
        _freeze(self, confidence=None if confidence is None else exact(confidence))
        _freeze(self, steps=tuple(steps), liaisons=tuple(liaisons), name=name)
        _freeze(self, cycle=None if cycle is None else seconds(cycle), stations=stations)
        _freeze(self, demand=demand, robot=expand(robot), weights=weights or Weights())
        _freeze(self, zones=tuple(zones), expectations=tuple(expectations))
        _freeze(self, current_stations=tuple(current_stations))
        _freeze(self, assumptions=tuple(assumptions), further_files=tuple(further_files))
        _freeze(self, source=source or Source(), statements=dict(statements or {}))

    @cached_property
    def compass(self) -> Compass:
        return Compass({direction.name: direction.vector for direction in self.directions})

    @cached_property
    def has_subassemblies(self) -> bool:
        return any(step.within is not None for step in self.steps)

    def base_rule(self, step: Step) -> tuple[After, ...]:
        """What the `base` of a product of one level asks of a step, as the rule that it equals."""
        if not self.bases or step.kind != "part" or step.name in self.bases[0].names:
            return ()
        return (After(self.bases[0].names, True, self.bases[0].position),)

    @cached_property
    def shares(self) -> dict[str, Fraction]:
        """By model, summing to 1."""
        whole = sum(model.share for model in self.models)
        return {model.name: model.share / whole for model in self.models}

    @cached_property
    def mean_times(self) -> tuple[Fraction, ...]:
        """By step: its time over all units, those of the models that lack it included."""

        def mean(step: Step) -> Fraction:
            if not step.times:
                return step.time or _ZERO
            times = (share * (step.time_in(name) or 0) for name, share in self.shares.items())
            return sum(times, _ZERO)

        return tuple(map(mean, self.steps))

    @cached_property
    def work(self) -> Fraction:
        """The mean time that a unit takes."""
        return sum(self.mean_times, _ZERO)

    @property
    def most_operators(self) -> int:
        """Of one station."""
        return self.parallel * max(1, len(self.sides))
