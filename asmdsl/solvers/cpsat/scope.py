"""Which sides of a query a model covers. Leaving one out only admits more plans."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction

from asmdsl.model.arrays import NO_LIMIT, Model
from asmdsl.model.figures import Limits
from asmdsl.model.workplace import fits, load_of
from asmdsl.solvers.cpsat.bounds import LineBounds, Precedence

# Up to this many steps, the whole model is quicker than trying its parts first.
MAX_STEPS_AT_ONCE = 12
# On a larger product, a plan with few turns is found far sooner if no others are considered.
MAX_STEPS_WITH_ANY_TURNS = 60
FEW_ROUNDS = 4
# The instability term takes a constraint for each motion and pair of steps.
MAX_STEPS_FOR_INSTABILITY = 40


@dataclass(frozen=True)
class Line:
    """The ticks that a station holds, and by step the stations that it can be on."""

    capacity: int
    bounds: LineBounds
    windows: list[range]
    cycle: Fraction  # in ticks
    staff: int  # the most operators


@dataclass(frozen=True)
class Scope:
    line: Line | None
    stability: bool
    is_whole: bool
    rounds: int | None = None  # of poses; a limit loses plans, so such a model proves nothing
    steady: tuple[Model, ...] = ()  # the builds that must be stable


def may_turn(model: Model) -> bool:
    """Whether some sequence might need more than one pose."""
    if model.has_liaisons:
        return len(model.poses) > 1
    return not any((model.insert & served).all() for served in model.poses)


def scopes(graph: Precedence, limits: Limits, is_sequence_known: bool) -> list[Scope]:
    """The models to try, the leanest first; none if the bounds alone rule every plan out."""
    model = graph.model
    cycle = model.cycle_ticks
    if limits.cycle is not None:
        cycle = min(cycle, limits.cycle * model.grain / model.tick)
    capacity = min(model.capacity, math.floor(model.most_copies * cycle) * model.side_count)
    if graph.order is None or model.times.max() > capacity or not cycle:
        return []
    alone = (load_of(model, [step]) for step in range(model.size))
    if not (model.is_textbook or all(fits(model, load, cycle) for load in alone)):
        return []
    counts_cost = (limits.turns, limits.energy, limits.cost) != (None, None, None)
    may_drop = any(build.has_liaisons and may_turn(build) for build in model.builds)
    stability = limits.stable and (counts_cost or may_drop)
    parts = []
    if (
        stability
        and not (counts_cost or is_sequence_known)
        and model.size > MAX_STEPS_WITH_ANY_TURNS
    ):
        parts.append(Scope(None, True, False, FEW_ROUNDS))
    if not _needs_stations(model, limits):
        return [*parts, Scope(None, stability, True)]
    bounds = LineBounds(graph, capacity)
    count = min(
        model.station_limit,
        model.most_stations,
        *(most for most in (limits.stations, limits.operators) if most is not None),
    )
    staff = min(count * model.most_operators, model.operator_limit, limits.operators or NO_LIMIT)
    windows = [
        range(head, min(count - tail, last + 1))
        for head, tail, last in zip(
            bounds.heads, bounds.tails, model.last_station.tolist(), strict=True
        )
    ]
    if bounds.stations > count or not all(windows) or model.total > staff * cycle:
        return []
    line = Line(capacity, bounds, windows, cycle, staff)
    if model.size > MAX_STEPS_AT_ONCE and not is_sequence_known:
        parts.append(Scope(None, stability, False))
    if (
        model.size > MAX_STEPS_AT_ONCE
        and stability
        and model.has_liaisons
        and limits.energy is None
    ):
        parts.append(Scope(line, False, False))
    return [*parts, Scope(line, stability, True)]


def _needs_stations(model: Model, limits: Limits) -> bool:
    on_line = limits._replace(unstable=None, turns=None, cost=None)
    has_room_for_all = model.cycle_is_free and not (model.product.limits or model.product.tools)
    return (
        model.has_station_rules
        or model.is_ordered
        or (model.station_limit != NO_LIMIT and not has_room_for_all)
        or any(limit is not None for limit in (*on_line, model.goal.max_moves))
    )
