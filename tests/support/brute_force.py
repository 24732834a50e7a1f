"""The right answer for a small model, by trying every sequence and every way to cut it."""

from itertools import product as combinations

from asmdsl.model import violations
from asmdsl.model.arrays import NO_LIMIT
from asmdsl.model.evaluator import score


def feasible_orders(model, order=()):
    """Every sequence in which each mu and lambda is 0."""
    if len(order) == model.size:
        yield order
    placed = {model.names[step] for step in order}

    def is_allowed(build, step):
        must_touch = build.has_liaisons and any(build.is_part[other] for other in order)
        return not any(violations.order_violations(build, step, placed)) and not (
            must_touch
            and build.is_part[step]
            and violations.connection_violation(build, step, placed)
        )

    for step in range(model.size):
        if step not in order and all(is_allowed(build, step) for build in model.builds):
            yield from feasible_orders(model, (*order, step))


def all_cuts(model, order):
    """Every assignment to stations along the sequence that overloads none and keeps to clauses."""
    home = model.goal.home
    wanted = max(model.first_station.max(), -1 if home is None else home.max())

    def extend(stations, load):
        if len(stations) == len(order):
            yield [stations[order.index(step)] for step in range(model.size)]
            return
        step, current = order[len(stations)], stations[-1] if stations else 0
        # Past every station that a rule names, an empty station gains nothing.
        last = min(max(current + 1, wanted), model.last_station[step], model.station_limit - 1)
        for station in range(max(current, model.first_station[step]), last + 1):
            filled = model.times[step] + (load if station == current else 0)
            if filled <= model.capacity:
                yield from extend((*stations, station), filled)

    return extend((), 0)


def feasible_plans(model):
    has_line_rules = (
        model.has_station_rules or model.chooses_cuts or model.station_limit != NO_LIMIT
    )
    for order in feasible_orders(model):
        for station_of in all_cuts(model, order) if has_line_rules else [None]:
            for side_of in combinations(*model.sides):
                if (plan := score(model, order, station_of, side_of)).feasible:
                    yield plan


def best_plan(model):
    return min(feasible_plans(model), key=lambda plan: plan.rank, default=None)
