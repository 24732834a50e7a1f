"""Which sides of a query a model covers. Leaving one out only admits more plans."""

from __future__ import annotations

from dataclasses import dataclass

from asmdsl.directions import ALL_DIRECTIONS
from asmdsl.model.arrays import NO_LIMIT, Model
from asmdsl.model.figures import Limits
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


@dataclass(frozen=True)
class Scope:
    line: Line | None
    stability: bool
    is_whole: bool
    rounds: int | None = None  # of poses; a limit loses plans, so such a model proves nothing


def may_turn(model: Model) -> bool:
    """Whether some sequence might need more than one pose."""
    if model.has_liaisons:
        return ALL_DIRECTIONS not in model.poses
    return not any((model.insert & served).all() for served in model.poses)


def scopes(graph: Precedence, limits: Limits, is_sequence_known: bool) -> list[Scope]:
    """The models to try, the leanest first; none if the bounds alone rule every plan out."""
    model = graph.model
    capacity = model.capacity if limits.cycle is None else min(model.capacity, limits.cycle)
    if graph.order is None or model.times.max() > capacity:
        return []
    counts_cost = (limits.turns, limits.energy, limits.cost) != (None, None, None)
    stability = limits.stable and (counts_cost or (model.has_liaisons and may_turn(model)))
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
        NO_LIMIT if limits.stations is None else limits.stations,
    )
    windows = [
        range(head, min(count - tail, last + 1))
        for head, tail, last in zip(
            bounds.heads, bounds.tails, model.last_station.tolist(), strict=True
        )
    ]
    if bounds.stations > count or not all(windows):
        return []
    line = Line(capacity, bounds, windows)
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
    on_line = (limits.cycle, limits.stations, limits.moves, limits.roughness, limits.energy)
    return (
        model.has_station_rules
        or (model.station_limit != NO_LIMIT and not model.cycle_is_free)
        or any(limit is not None for limit in (*on_line, model.goal.max_moves))
    )
