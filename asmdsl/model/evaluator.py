"""The plain evaluator: the definition of the model, in exact arithmetic."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import pairwise

from asmdsl.builds import in_models
from asmdsl.diagnostics import Diagnostic, InternalError
from asmdsl.directions import ALL_DIRECTIONS, MOTIONS, from_mask
from asmdsl.model.arrays import NO_HOME, Model
from asmdsl.model.cuts import cuts_of
from asmdsl.model.figures import Figures, headcount, rank_of
from asmdsl.model.measures import Load
from asmdsl.model.plan import (
    BlockedTurn,
    Energy,
    Handling,
    Move,
    Plan,
    PlannedStep,
    Station,
    Workplace,
)
from asmdsl.model.stability import Subassembly, choose_poses
from asmdsl.model.usage import chance_in_time, usages
from asmdsl.model.violations import (
    connection_violation,
    directions_left,
    order_violations,
    station_violations,
)
from asmdsl.model.workplace import copies_of, least_grains, load_of, members_of


def score(model: Model, order: Sequence[int], station_of: Sequence[int] | None = None) -> Plan:
    """Score a sequence of step numbers, on the given stations or else on its own best cuts.

    `station_of` goes by step number, counts from 0 and must not fall along the sequence.
    """
    order = tuple(map(int, order))
    if sorted(order) != list(range(model.size)):
        raise InternalError("a sequence does not hold every step exactly once")
    station_of = tuple(map(int, cuts_of(model, order) if station_of is None else station_of))
    if any(a > b for a, b in pairwise([0, *(station_of[step] for step in order)])):
        raise InternalError("a plan's stations do not follow its sequence")
    staffed = members_of(order, station_of)
    members = [staffed.get(station, []) for station in range(max(staffed) + 1)]
    loads = [load_of(model, steps) for steps in members]
    grains = least_grains(model, loads) if model.cycle_is_free else 0
    if grains:
        model = model.at_cycle(grains * model.grain)
    ticks, copies = [load.ticks for load in loads], [copies_of(model, load) for load in loads]

    handlings = [_handle(build, order) for build in model.builds]
    violations = [*_order_violations(handlings), *station_violations(model, station_of, loads)]
    moves = _moves(model, order, station_of)
    if moves and model.goal.max_moves is not None and len(moves) > model.goal.max_moves:
        message = f"the plan moves {len(moves)} steps, but at most {model.goal.max_moves} may move"
        violations.append(Diagnostic("too-many-moves", message, None, model.product.source))

    blocked_turn = next((each.blocked_turn for each in handlings if each.blocked_turn), None)
    stable = not violations and not blocked_turn
    turns = max(sum(each.turned) for each in handlings) if stable else None
    energy = _energy(model, order, handlings, ticks, is_feasible=not violations)
    figures = Figures(
        unstable=int(not stable),
        cycle=grains,
        operators=sum(copies) if headcount(model) == "operators" else 0,
        copied=sum(len(steps) for steps, count in zip(members, copies, strict=True) if count > 1),
        stations=len(loads),
        moves=len(moves or ()),
        roughness=_roughness(model, ticks, copies) if model.goal.smooth else 0,
        turns=turns or 0,
        energy=energy.exact_total,
        cost=energy.exact_cost,
    )
    return Plan(
        cycle=float(model.cycle),
        steps=tuple(_steps(model, order, station_of, handlings)),
        stations=tuple(_stations(model, members, loads, copies)),
        lower_bound=-(-model.ideal_stations // model.most_copies),
        stable=stable,
        turns=turns,
        instability=max(_instability(each, order) for each in handlings) if stable else None,
        energy=energy,
        violations=tuple(violations),
        blocked_turn=blocked_turn,
        moves=moves,
        keeps_order_rules=not any(each.violations for each in handlings),
        rank=rank_of(figures, model.goal.objective),
        model=model,
        order=order,
        station_of=station_of,
        figures=figures,
        operator_bound=model.ideal_stations,
        handlings=tuple(handlings),
    )


def score_roughly(model: Model, order: Sequence[int]) -> Plan:
    """For a search, which would not stay at the least cycle of this one sequence."""
    return score(model, order, cuts_of(model, order, is_rough=True))


def roughness_scale(model: Model) -> int:
    """Makes a whole number of a station's squared load over its copies."""
    return math.lcm(*range(1, model.most_copies + 1))


def _roughness(model: Model, ticks: list[int], copies: list[int]) -> int:
    scale = roughness_scale(model)
    return sum(scale // count * load * load for load, count in zip(ticks, copies, strict=True))


def _handle(build: Model, order: Sequence[int]) -> Handling:
    """What placing the steps in order shows."""
    placed, subassembly, mu, lambda_ = set[str](), Subassembly(build), 0, 0
    masks, instability, violations = [], [], []
    for step in order:
        masks.append(directions_left(build, step, placed))
        broken = list(order_violations(build, step, placed, masks[-1]))
        mu += bool(broken)
        has_base = bool(subassembly.held)
        if has_base and build.is_part[step]:  # noqa: SIM102
            if detached := connection_violation(build, step, placed):
                lambda_ += 1
                broken.append(detached)
        violations += broken
        placed.add(build.names[step])
        subassembly.add(step)
        instability.append(subassembly.instability)
    serving = build.pose_masks[[mask or ALL_DIRECTIONS for mask in masks]].tolist()
    poses, blocked = choose_poses(serving, instability)
    return Handling(
        build,
        [_last_direction(m & build.poses[pose]) for m, pose in zip(masks, poses, strict=True)],
        instability,
        [False, *(before != after for before, after in pairwise(poses))],
        _blocked_turn(build, order, blocked[0]) if blocked else None,
        violations,
        mu,
        lambda_,
    )


def _order_violations(handlings: list[Handling]) -> list[Diagnostic]:
    """Each once, with the models that it is in unless that is all."""
    if len(handlings) == 1:
        return handlings[0].violations
    models: dict[Diagnostic, list[str]] = defaultdict(list)
    for each in handlings:
        for violation in each.violations:
            models[violation] += each.build.built_as
    everywhere = sum(len(each.build.built_as) for each in handlings)
    return [
        replace(found, message=found.message + in_models(names * (len(names) < everywhere)))
        for found, names in models.items()
    ]


def _instability(handling: Handling, order: Sequence[int]) -> int:
    if not (lacks := handling.build.lacks):
        return sum(handling.instability)
    return sum(s for step, s in zip(order, handling.instability, strict=True) if step not in lacks)


def _energy(
    model: Model,
    order: Sequence[int],
    handlings: list[Handling],
    loads: list[int],
    is_feasible: bool,
) -> Energy:
    weights = model.product.weights
    precedence = connectivity = cost = Fraction(0)
    for each in handlings:
        share, size, effort = each.build.share, each.build.built_size, Fraction(1)
        if is_feasible and each.is_stable:
            effort = weights.instability * Fraction(_instability(each, order), len(MOTIONS) * size)
            effort += weights.turns * Fraction(sum(each.turned), size)
        cost += weights.cost * share * effort
        precedence += weights.precedence * share * each.mu / size
        connectivity += weights.connectivity * share * each.lambda_ / size
    idle = weights.idle * sum(loads[model.ideal_stations :]) * model.tick / model.cycle
    total = precedence + connectivity + cost + idle
    return Energy(
        float(total), float(precedence), float(connectivity), float(cost), float(idle), total, cost
    )


def _steps(
    model: Model, order: Sequence[int], station_of: Sequence[int], handlings: list[Handling]
) -> Iterator[PlannedStep]:
    seconds = cache(lambda ticks: float(ticks * model.tick))
    commonest, *others = sorted(handlings, key=lambda each: -each.build.share)
    directions, instability, turned = commonest.directions, commonest.instability, commonest.turned
    if others:
        directions = [
            next(e.directions[place] for e in (commonest, *others) if step not in e.build.lacks)
            for place, step in enumerate(order)
        ]
        instability = list(map(max, instability, *(each.instability for each in others)))
        turned = list(map(max, turned, *(each.turned for each in others)))
    for place, step in enumerate(order):
        yield PlannedStep(
            name=model.names[step],
            label=model.product.steps[step].label,
            time=seconds(model.ticks[step]),
            station=station_of[step] + 1,
            direction=directions[place],
            instability=instability[place],
            turn=turned[place],
        )


def _stations(
    model: Model, members: list[list[int]], loads: list[Load], copies: list[int]
) -> Iterator[Station]:
    @cache
    def seconds(ticks: int, count: int) -> tuple[float, float]:
        return float(ticks * model.tick), float(count * model.cycle - ticks * model.tick)

    for steps, load, count in zip(members, loads, copies, strict=True):
        names, (time, idle) = tuple(model.names[step] for step in steps), seconds(load.ticks, count)
        found = () if model.is_textbook else usages(model, load, count)
        workplace = Workplace(
            None,
            names,
            time,
            {each.name: each.used for each in found if each.rule == "model" and each.name},
            {each.name: each.used for each in found if each.rule == "limit"},
            chance_in_time(model, load, count),
        )
        yield Station(names, time, idle, count, (workplace,))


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
    return BlockedTurn(model.names[order[position]], loose, model.built_as)


@cache
def _last_direction(mask: int) -> str | None:
    """The last in the list, so that a free choice reads -z: from above."""
    return from_mask(mask)[-1] if mask else None
