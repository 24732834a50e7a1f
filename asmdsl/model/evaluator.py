"""The plain evaluator: the definition of the model, in exact arithmetic."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from itertools import pairwise

from asmdsl.diagnostics import Diagnostic, InternalError
from asmdsl.directions import ALL_DIRECTIONS, MOTIONS, from_mask
from asmdsl.model.arrays import NO_HOME, Model
from asmdsl.model.cuts import earliest_cuts, least_capacity
from asmdsl.model.figures import Figures, rank_of
from asmdsl.model.plan import BlockedTurn, Energy, Move, Plan, PlannedStep, Station
from asmdsl.model.stability import Subassembly, choose_poses
from asmdsl.model.violations import (
    connection_violation,
    directions_left,
    order_violations,
    station_violations,
)
from asmdsl.model.workplace import load_of, members_of


@dataclass
class _Walk:
    """What placing the steps in order shows. The lists go by position."""

    directions: list[int] = field(default_factory=list)
    instability: list[int] = field(default_factory=list)
    violations: list[Diagnostic] = field(default_factory=list)
    mu: int = 0
    lambda_: int = 0


def score(model: Model, order: Sequence[int], station_of: Sequence[int] | None = None) -> Plan:
    """Score a sequence of step numbers, on the given stations or else on its earliest cuts.

    `station_of` goes by step number, counts from 0 and must not fall along the sequence.
    """
    order = tuple(map(int, order))
    if sorted(order) != list(range(model.size)):
        raise InternalError("a sequence does not hold every step exactly once")
    cycle_is_free = model.cycle_is_free
    if station_of is None:
        capacity = least_capacity(model, order) if cycle_is_free else model.capacity
        station_of = earliest_cuts(model, order, capacity)
    station_of = tuple(map(int, station_of))
    if any(a > b for a, b in pairwise([0, *(station_of[step] for step in order)])):
        raise InternalError("a plan's stations do not follow its sequence")
    staffed = members_of(order, station_of)
    members = [staffed.get(station, []) for station in range(max(staffed) + 1)]
    loads = [load_of(model, steps) for steps in members]
    ticks = [load.ticks for load in loads]

    walk = _walk(model, order)
    if cycle_is_free:
        model = model.at_cycle(max(*ticks, 1) * model.tick)
    violations = [*walk.violations, *station_violations(model, station_of, loads)]
    moves = _moves(model, order, station_of)
    if moves and model.goal.max_moves is not None and len(moves) > model.goal.max_moves:
        message = f"the plan moves {len(moves)} steps, but at most {model.goal.max_moves} may move"
        violations.append(Diagnostic("too-many-moves", message, None, model.product.source))

    serving = model.pose_masks[[mask or ALL_DIRECTIONS for mask in walk.directions]].tolist()
    poses, blocked = choose_poses(serving, walk.instability)
    turned = [False, *(before != after for before, after in pairwise(poses))]
    stable = not violations and not blocked
    energy = _energy(model, walk, ticks, sum(turned) if stable else None)
    figures = Figures(
        unstable=int(not stable),
        cycle=max(*ticks, 1) if cycle_is_free else 0,
        stations=len(loads),
        moves=len(moves or ()),
        roughness=sum(load * load for load in ticks) if model.goal.smooth else 0,
        turns=sum(turned) if stable else 0,
        energy=energy.exact_total,
        cost=energy.exact_cost,
    )
    seconds = cache(lambda load: (float(load * model.tick), float(model.cycle - load * model.tick)))
    return Plan(
        cycle=float(model.cycle),
        steps=tuple(
            PlannedStep(
                name=model.names[step],
                label=model.product.steps[step].label,
                time=seconds(model.ticks[step])[0],
                station=station_of[step] + 1,
                direction=_last_direction(walk.directions[place] & model.poses[poses[place]]),
                instability=walk.instability[place],
                turn=turned[place],
            )
            for place, step in enumerate(order)
        ),
        stations=tuple(
            Station(tuple(model.names[step] for step in steps), *seconds(load))
            for steps, load in zip(members, ticks, strict=True)
        ),
        lower_bound=model.ideal_stations,
        stable=stable,
        turns=sum(turned) if stable else None,
        instability=sum(walk.instability) if stable else None,
        energy=energy,
        violations=tuple(violations),
        blocked_turn=_blocked_turn(model, order, blocked[0]) if blocked else None,
        moves=moves,
        keeps_order_rules=not walk.violations,
        rank=rank_of(figures, model.goal.objective),
        model=model,
        order=order,
        station_of=station_of,
        figures=figures,
    )


def _walk(model: Model, order: Sequence[int]) -> _Walk:
    walk, placed, subassembly = _Walk(), set[str](), Subassembly(model)
    for step in order:
        directions = directions_left(model, step, placed)
        broken = list(order_violations(model, step, placed, directions))
        walk.mu += bool(broken)
        has_base = bool(subassembly.held)
        if has_base and model.is_part[step]:  # noqa: SIM102
            if detached := connection_violation(model, step, placed):
                walk.lambda_ += 1
                broken.append(detached)
        walk.violations += broken
        walk.directions.append(directions)
        placed.add(model.names[step])
        subassembly.add(step)
        walk.instability.append(subassembly.instability)
    return walk


def _energy(model: Model, walk: _Walk, loads: list[int], turns: int | None) -> Energy:
    weights, size = model.product.weights, model.size
    cost = weights.cost
    if turns is not None:
        unsteadiness = Fraction(sum(walk.instability), len(MOTIONS) * size)
        cost *= weights.instability * unsteadiness + weights.turns * Fraction(turns, size)
    precedence = weights.precedence * walk.mu / size
    connectivity = weights.connectivity * walk.lambda_ / size
    idle = weights.idle * sum(loads[model.ideal_stations :]) * model.tick / model.cycle
    total = precedence + connectivity + cost + idle
    return Energy(
        float(total), float(precedence), float(connectivity), float(cost), float(idle), total, cost
    )


def _moves(
    model: Model, order: Sequence[int], station_of: Sequence[int]
) -> tuple[Move, ...] | None:
    if model.goal.home is None:
        return None
    home = model.goal.home.tolist()
    return tuple(
        Move(model.names[step], home[step] + 1, station_of[step] + 1)
        for step in order
        if home[step] not in (NO_HOME, station_of[step])
    )


def _blocked_turn(model: Model, order: Sequence[int], position: int) -> BlockedTurn:
    subassembly = Subassembly(model)
    for step in order[:position]:
        subassembly.add(step)
    loose = tuple(model.names[part] for part in subassembly.loose_parts)
    return BlockedTurn(model.names[order[position]], loose)


@cache
def _last_direction(mask: int) -> str | None:
    """The last in the list, so that a free choice reads -z: from above."""
    return from_mask(mask)[-1] if mask else None
