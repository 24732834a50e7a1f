"""A model taken apart into the rules that the user wrote. Leaving one out only ever relaxes it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import chain

from asmdsl.diagnostics import Position
from asmdsl.directions import ALL_DIRECTIONS
from asmdsl.model.arrays import NO_LIMIT, Model
from asmdsl.model.compiler import spec_cycle
from asmdsl.model.measures import limits_tools
from asmdsl.model.workplace import cycles_for, most_load
from asmdsl.product import After


class Kind(Enum):
    """What a rule says, and what its `steps` are."""

    AFTER = auto()  # a step, then one that comes earlier
    AFTER_ANY = auto()  # a step, then those of which one comes earlier
    PRECEDENCE_SET = auto()  # a liaison's two parts, then a step that precedes the later of them
    INSERT = auto()  # a step, which goes in one of `directions`
    ALONG = auto()  # a liaison's two parts; the first meets the second in one of `directions`
    TOUCH = auto()  # a part, then those of which it touches one unless it is the base
    TOGETHER = auto()
    APART = auto()
    STATION = auto()  # a step that is bound to stations
    SIDE = auto()  # a step that is bound to sides
    CYCLE = auto()  # with the peak, the confidence, the copies and the setups
    LIMIT = auto()
    TOOLS = auto()
    STATIONS = auto()
    OPERATORS = auto()  # where they can outnumber the stations
    MAX_MOVES = auto()


ON_ALL_STEPS = frozenset({Kind.STATIONS, Kind.OPERATORS, Kind.MAX_MOVES})
LINE_SIZE = ON_ALL_STEPS | {Kind.CYCLE, Kind.LIMIT, Kind.TOOLS}
ON_STATIONS = LINE_SIZE | {Kind.TOGETHER, Kind.APART, Kind.STATION, Kind.SIDE}


@dataclass(frozen=True, eq=False)
class Rule:
    """`position` is None where an option gave the rule, or the product was built in code."""

    kind: Kind
    steps: tuple[int, ...]
    position: Position | None
    directions: int = ALL_DIRECTIONS
    limit: int = 0  # which of the product's
    build: int = 0  # which of the model's, for a rule of direction or contact


def rules_of(model: Model) -> list[Rule]:
    """Rules that together say exactly which plans are feasible."""
    number = {name: step for step, name in enumerate(model.names)}
    rules: dict[object, Rule] = {}
    for index, build in enumerate(model.builds):
        for rule in chain(_of_steps(build, number), _of_liaisons(build, number)):
            is_own = index > 0 and rule.kind in (Kind.INSERT, Kind.ALONG, Kind.TOUCH)
            key = rule.kind, rule.steps, index * is_own
            rules.setdefault(key, replace(rule, build=index) if index else rule)
    return [*rules.values(), *_of_line(model, number)]


def steps_under(model: Model, rules: Iterable[Rule]) -> list[int]:
    """The steps that the rules bear on. The others can go last, each on a station of its own."""
    steps: set[int] = set()
    for rule in rules:
        # With setups, a step may fit beside another and not alone.
        if rule.kind in ON_ALL_STEPS or (rule.kind == Kind.CYCLE and model.product.setups):
            return list(range(model.size))
        steps.update(rule.steps)
    return sorted(steps)


def _of_steps(model: Model, number: dict[str, int]) -> Iterator[Rule]:
    for step, own in enumerate(model.product.steps):
        places = _required(own.after)
        for earlier in model.after[step]:
            yield Rule(Kind.AFTER, (step, earlier), places[model.names[earlier]])
        choices = {_numbers(c.names, number): c.position for c in own.after if c.any}
        for rule in model.product.base_rule(own):
            choices.setdefault(_numbers(rule.names, number), rule.position)
        for members in sorted(choices):
            yield Rule(Kind.AFTER_ANY, (step, *members), choices[members])
        if (insert := int(model.insert[step])) != model.product.compass.everything:
            yield Rule(Kind.INSERT, (step,), own.clauses.get("insert", own.position), insert)
        if model.has_liaisons and model.is_part[step] and not own.fixture:
            yield Rule(Kind.TOUCH, (step, *model.touching[step]), own.position)
        if own.station:
            yield Rule(Kind.STATION, (step,), own.clauses.get("station", own.position))


def _of_liaisons(model: Model, number: dict[str, int]) -> Iterator[Rule]:
    for index, liaison in enumerate(model.product.liaisons):
        pair, places = _numbers((liaison.a, liaison.b), number), _required(liaison.after)
        if (along := int(model.liaison_along[index])) != model.product.compass.everything:
            yield Rule(Kind.ALONG, pair, liaison.clauses.get("along", liaison.position), along)
        for earlier in model.liaison_after[index]:
            yield Rule(Kind.PRECEDENCE_SET, (*pair, earlier), places[model.names[earlier]])


def _of_line(model: Model, number: dict[str, int]) -> Iterator[Rule]:
    product, stated = model.product, model.product.statements
    for zone in product.zones:
        members = _numbers(zone.names, number)
        yield Rule(Kind.TOGETHER if zone.kind == "together" else Kind.APART, members, zone.position)
    if cycles_for(model, most_load(model)) > 1:
        position = stated.get("cycle") or stated.get("demand")
        yield Rule(Kind.CYCLE, (), position if model.cycle == spec_cycle(product) else None)
    for index, limit in enumerate(product.limits):
        yield Rule(Kind.LIMIT, (), limit.position, limit=index)
    if limits_tools(product):
        yield Rule(Kind.TOOLS, (), stated.get("tools"))
    for step, own in enumerate(product.steps):
        if len(model.sides[step]) < model.side_count:
            yield Rule(Kind.SIDE, (step,), own.clauses.get("side", own.position))
    if model.station_limit < model.operator_limit:
        is_stated = model.station_limit == product.stations
        yield Rule(Kind.STATIONS, (), stated.get("stations") if is_stated else None)
    if model.operator_limit != NO_LIMIT:
        position = stated.get("operators") if model.operator_limit == product.operators else None
        if model.most_operators > 1:
            yield Rule(Kind.OPERATORS, (), position)
        elif model.station_limit == model.operator_limit:
            yield Rule(Kind.STATIONS, (), position)
    if model.goal.max_moves is not None:
        yield Rule(Kind.MAX_MOVES, (), None)


def _numbers(names: Iterable[str], number: dict[str, int]) -> tuple[int, ...]:
    return tuple(sorted({number[name] for name in names}))


def _required(clauses: Iterable[After]) -> dict[str, Position | None]:
    """Each name of the all-of clauses, with the place where it first stands."""
    found: dict[str, Position | None] = {}
    for clause in clauses:
        if not clause.any:
            places = clause.name_positions or [clause.position] * len(clause.names)
            for name, position in zip(clause.names, places, strict=True):
                found.setdefault(name, position)
    return found
