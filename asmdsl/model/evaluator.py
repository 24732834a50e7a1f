"""The plain evaluator: the definition of the model, in exact arithmetic."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import pairwise

from asmdsl.builds import in_models
from asmdsl.diagnostics import Diagnostic, InternalError
from asmdsl.directions import ALL_DIRECTIONS, MOTIONS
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
from asmdsl.model.siding import best_sides, width_for
from asmdsl.model.stability import Subassembly, choose_poses
from asmdsl.model.timing import Sides, loads_of
from asmdsl.model.usage import chance_in_time, usages
from asmdsl.model.violations import (
    connection_violation,
    directions_left,
    order_violations,
    station_violations,
)
from asmdsl.model.workplace import Loads, copies_of, least_grains, members_of


def score(
    model: Model,
    order: Sequence[int],
    station_of: Sequence[int] | None = None,
    side_of: Sides = (),
) -> Plan:
    """Score a sequence of step numbers, on the given stations or else on its own best cuts.

    `station_of` goes by step number, counts from 0 and must not fall along the sequence. A step
    that `side_of` leaves out gets the side that suits its station.
    """
    order = tuple(map(int, order))
    if sorted(order) != list(range(model.size)):
        raise InternalError("a sequence does not hold every step exactly once")
    if station_of is None:
        station_of, side_of = cuts_of(model, order)
    station_of = tuple(map(int, station_of))
    if any(a > b for a, b in pairwise([0, *(station_of[step] for step in order)])):
        raise InternalError("a plan's stations do not follow its sequence")
    staffed = members_of(order, station_of)
    members = [staffed.get(station, []) for station in range(max(staffed) + 1)]
    side_of = _all_sides(model, members, side_of)
    line = [loads_of(model, steps, side_of) for steps in members]
    grains = least_grains(model, line) if model.cycle_is_free else 0
    if grains:
        model = model.at_cycle(grains * model.grain)
    copies = [copies_of(model, loads) for loads in line]
    operators = sum(count * len(loads) for count, loads in zip(copies, line, strict=True))

    handlings = [_handle(build, order) for build in model.builds]
    violations = _order_violations(handlings)
    violations = [*violations, *station_violations(model, station_of, side_of, line, operators)]
    moves = _moves(model, order, station_of)
    if moves and model.goal.max_moves is not None and len(moves) > model.goal.max_moves:
        message = f"the plan moves {len(moves)} steps, but at most {model.goal.max_moves} may move"
        violations.append(Diagnostic("too-many-moves", message, None, model.product.source))

    blocked_turn = next((each.blocked_turn for each in handlings if each.blocked_turn), None)
    stable = not violations and not blocked_turn
    turns = max(sum(each.turned) for each in handlings) if stable else None
    late = sum(model.ticks[step] for steps in members[model.ideal_stations :] for step in steps)
    energy = _energy(model, order, handlings, late, is_feasible=not violations)
    figures = Figures(
        unstable=int(not stable),
        cycle=grains,
        operators=operators if headcount(model) == "operators" else 0,
        copied=sum(len(steps) for steps, count in zip(members, copies, strict=True) if count > 1),
        stations=len(line),
        moves=len(moves or ()),
        roughness=_roughness(model, station_of, side_of, copies) if model.goal.smooth else 0,
        turns=turns or 0,
        energy=energy.exact_total,
        cost=energy.exact_cost,
    )
    return Plan(
        cycle=float(model.cycle),
        steps=tuple(_steps(model, order, station_of, side_of, handlings)),
        stations=tuple(_stations(model, members, side_of, line, copies)),
        lower_bound=-(-model.ideal_stations // model.most_operators),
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
        side_of=side_of,
        figures=figures,
        operator_bound=model.ideal_stations,
        handlings=tuple(handlings),
    )


def score_roughly(model: Model, order: Sequence[int]) -> Plan:
    """For a search, which would not stay at the least cycle of this one sequence."""
    return score(model, order, *cuts_of(model, order, is_rough=True))


def roughness_scale(model: Model) -> int:
    """Makes a whole number of a workplace's squared work over its copies."""
    return math.lcm(*range(1, model.most_copies + 1))


def _roughness(model: Model, station_of: Sequence[int], side_of: Sides, copies: list[int]) -> int:
    """Of the work alone, so that no setup is worth making for the sake of an even line."""
    work, scale = Counter[tuple[int, int]](), roughness_scale(model)
    for step, ticks in enumerate(model.ticks):
        work[station_of[step], side_of[step]] += ticks
    return sum(scale // copies[station] * ticks**2 for (station, _), ticks in work.items())


def _all_sides(model: Model, members: list[list[int]], side_of: Sides) -> tuple[int, ...]:
    if model.side_count == 1:
        return (0,) * model.size
    given = dict(side_of) if isinstance(side_of, Mapping) else dict(enumerate(side_of))
    for steps in members:
        if not given.keys() >= set(steps):
            given |= best_sides(model, steps, given, width_for(model))
    return tuple(int(given[step]) for step in range(model.size))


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
    serving = [build.serving(mask or ALL_DIRECTIONS) for mask in masks]
    poses, blocked = choose_poses(serving, instability)
    return Handling(
        build,
        [_way_in(build, m & build.poses[pose]) for m, pose in zip(masks, poses, strict=True)],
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
    late_ticks: int,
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
    idle = weights.idle * late_ticks * model.tick / model.cycle
    total = precedence + connectivity + cost + idle
    return Energy(
        float(total), float(precedence), float(connectivity), float(cost), float(idle), total, cost
    )


def _steps(
    model: Model,
    order: Sequence[int],
    station_of: Sequence[int],
    side_of: Sides,
    handlings: list[Handling],
) -> Iterator[PlannedStep]:
    seconds = cache(lambda ticks: float(ticks * model.tick))
    vector_of = cache(lambda name: name and model.product.compass.vector(name))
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
            side=model.product.sides[side_of[step]] if model.product.sides else None,
            vector=vector_of(directions[place]),
        )


def _stations(
    model: Model, members: list[list[int]], side_of: Sides, line: list[Loads], copies: list[int]
) -> Iterator[Station]:
    product = model.product

    @cache
    def seconds(ticks: int, count: int) -> tuple[float, float]:
        return float(ticks * model.tick), float(count * model.cycle - ticks * model.tick)

    def workplace(steps: list[int], side: int, load: Load, count: int) -> Workplace:
        own = [product.steps[step] for step in steps if side_of[step] == side]
        work = sum(model.ticks[step] for step in steps if side_of[step] == side)
        found = () if model.is_textbook else usages(model, load, count)
        return Workplace(
            product.sides[side] if product.sides and own else None,
            tuple(step.name for step in own),
            seconds(load.ticks, count)[0],
            {each.name: each.used for each in found if each.rule == "model" and each.name},
            {each.name: each.used for each in found if each.rule == "limit"},
            chance_in_time(model, load, count),
            tuple(dict.fromkeys(step.tool for step in own if step.tool)),
            seconds(load.ticks - load.waits - work, count)[0],
            seconds(load.waits, count)[0],
        )

    for steps, loads, count in zip(members, line, copies, strict=True):
        time, idle = seconds(max(load.ticks for load in loads.values()), count)
        workplaces = tuple(workplace(steps, *pair, count) for pair in loads.items())
        yield Station(tuple(model.names[step] for step in steps), time, idle, count, workplaces)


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


def _way_in(model: Model, mask: int) -> str | None:
    """The last in the list, but that a free choice reads -z: from above."""
    chosen = (ALL_DIRECTIONS if mask == model.product.compass.everything else mask).bit_length() - 1
    return model.product.compass.names[chosen] if mask else None
