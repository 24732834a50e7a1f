"""From a valid `Product` to a `Model`."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import chain
from typing import NamedTuple

import numpy as np

from asmdsl.builds import builds_of
from asmdsl.diagnostics import Diagnostic, InternalError, SpecError, UsageError
from asmdsl.directions import opposite, to_mask
from asmdsl.model.arrays import NO_LIMIT, Goal, Ints, Model, Objective, Rows, ints
from asmdsl.model.measures import (
    common_unit,
    grain_of,
    in_units,
    is_ordered,
    is_textbook,
    measures_of,
)
from asmdsl.model.workplace import cycles_for, most_load
from asmdsl.product import After, Product
from asmdsl.quantities import Number, seconds
from asmdsl.units import check_time_unit

# Sums of times stay exact in a float, and leave room for the factors that bounds multiply by.
MAX_TICKS = 1 << 52


class LineSize(NamedTuple):
    """As options give it."""

    cycle: Number | None = None
    stations: int | None = None
    operators: int | None = None


def compile_model(
    product: Product,
    *,
    cycle: Number | None = None,
    stations: int | None = None,
    operators: int | None = None,
    goal: Goal | None = None,
) -> Model:
    """Giving `cycle`, `stations` or `operators` replaces all three of the spec's own."""
    goal = goal or Goal()
    fixed_cycle, stations, operators = _line_size(product, cycle, stations, operators)
    _check_goal(goal, cycle_is_free=fixed_cycle is None)
    operator_limit = min(operators or NO_LIMIT, NO_LIMIT)
    model = replace(
        number_rules(product),
        goal=goal,
        cycle_is_free=fixed_cycle is None,
        station_limit=min(stations or NO_LIMIT, operator_limit),
        operator_limit=operator_limit,
    )
    return replace(model, cycle=fixed_cycle or _ample_cycle(model))


def compile_unhurried(product: Product, goal: Goal | None = None) -> Model:
    """On an endless line, at a cycle time in which one station could do all the work."""
    model = number_rules(product)
    return replace(model, goal=goal or Goal(), cycle=_ample_cycle(model))


def _ample_cycle(model: Model) -> Fraction:
    return cycles_for(model, most_load(model), model.grain / model.tick) * model.grain


def number_rules(product: Product) -> Model:
    """The product's arrays, under no question yet."""
    if product.has_subassemblies:
        raise InternalError("a product was compiled without being split into its levels")
    model = _numbered(product, _common_tick(product))
    if is_textbook(product):
        return model
    measures, number = measures_of(product, model.tick), {n: i for i, n in enumerate(model.names)}
    mix = tuple(
        replace(
            _numbered(build.product, model.tick),
            built_as=build.models,
            share=sum((product.shares[name] for name in build.models), Fraction(0)),
            lacks=frozenset(map(number.__getitem__, build.lacks)),
        )
        for build in (() if model.is_plain else builds_of(product))
        if build.models
    )
    return replace(model, measures=measures, grain=grain_of(product, model.tick, measures), mix=mix)


def _numbered(product: Product, tick: Fraction) -> Model:
    steps, liaisons, mask_of = product.steps, product.liaisons, cache(product.compass.mask)
    motions_of = cache(lambda names: to_mask(product.compass.motions(names)))
    number = {step.name: index for index, step in enumerate(steps)}

    def numbers(names: Iterable[str]) -> list[int]:
        return sorted(set(map(number.__getitem__, names)))

    def all_of(rules: Iterable[After]) -> list[int]:
        return numbers(chain(*(rule.names for rule in rules if not rule.any))) if rules else []

    def masks(as_written: Iterable[int]) -> Ints:
        """By liaison, as the part with the lower number sees them."""
        written = ints(as_written)
        return np.where(a < b, written, opposite(written))  # type: ignore[arg-type]

    any_of = sorted(
        (number[step.name], numbers(rule.names))
        for step in steps
        for rule in (*step.after, *product.base_rule(step))
        if rule.any
    )
    a, b = ints(number[each.a] for each in liaisons), ints(number[each.b] for each in liaisons)
    return Model(
        product=product,
        goal=Goal(),
        cycle=tick,
        cycle_is_free=False,
        station_limit=NO_LIMIT,
        tick=tick,
        grain=tick,
        times=ints(in_units(time, tick) for time in product.mean_times),
        is_part=np.array([step.kind == "part" for step in steps], dtype=np.bool_),
        is_fixed=np.array([step.fixture for step in steps], dtype=np.bool_),
        insert=ints(mask_of(step.insert) for step in steps),
        after=Rows(all_of(step.after) for step in steps),
        any_owner=ints(owner for owner, _ in any_of),
        any_members=Rows(members for _, members in any_of),
        liaison_a=np.minimum(a, b),
        liaison_b=np.maximum(a, b),
        liaison_real=np.array([not liaison.virtual for liaison in liaisons], dtype=np.bool_),
        liaison_along=masks(mask_of(liaison.along) for liaison in liaisons),
        liaison_free=masks(motions_of(liaison.free) for liaison in liaisons),
        liaison_after=Rows(all_of(liaison.after) for liaison in liaisons),
        poses=product.compass.poses(to_mask(product.robot)),
        first_station=ints(step.station[0] - 1 if step.station else 0 for step in steps),
        last_station=ints(step.station[1] - 1 if step.station else NO_LIMIT for step in steps),
        together=Rows(numbers(zone.names) for zone in product.zones if zone.kind == "together"),
        apart=Rows(numbers(zone.names) for zone in product.zones if zone.kind == "apart"),
    )


def spec_cycle(product: Product) -> Fraction | None:
    """The cycle time that the spec states, or that its demand implies."""
    return product.cycle or (product.demand.cycle if product.demand else None)


def is_sized(product: Product) -> bool:
    return (spec_cycle(product), product.stations, product.operators) != (None, None, None)


def _line_size(
    product: Product, cycle: Number | None, stations: int | None, operators: int | None
) -> tuple[Fraction | None, int | None, int | None]:
    if (cycle, stations, operators) == (None, None, None):
        if not is_sized(product):
            advice = (
                "add a line such as `cycle 60 s` to the spec, "
                "or pass --cycle, --stations or --operators"
            )
            raise SpecError([Diagnostic("no-cycle", "no cycle time", None, product.source, advice)])
        return spec_cycle(product), product.stations, product.operators
    for what, count in (("stations", stations), ("operators", operators)):
        if count is not None and (count < 1 or count != int(count)):
            raise UsageError(f"the number of {what} must be a whole number from 1, not {count}")
    if cycle is not None and seconds(cycle) <= 0:
        raise UsageError(f"the cycle time must be more than 0, not {cycle}")
    check_time_unit(product, cycle)
    fixed_cycle = None if cycle is None else seconds(cycle)
    return fixed_cycle, stations and int(stations), operators and int(operators)


def _check_goal(goal: Goal, cycle_is_free: bool) -> None:
    if goal.max_moves is not None and goal.home is None:
        raise UsageError("--max-moves needs a line to start from: pass --from")
    if goal.max_moves is not None and goal.max_moves < 0:
        raise UsageError(f"--max-moves must be 0 or more, not {goal.max_moves}")
    if goal.objective != Objective.STATIONS and cycle_is_free:
        raise UsageError(f"--objective {goal.objective} needs a cycle time: pass --cycle")
    if goal.objective != Objective.STATIONS and goal.chooses_cuts:
        raise UsageError(f"--smooth and --from do not go with --objective {goal.objective}")


def _common_tick(product: Product) -> Fraction:
    """The longest duration of which every step's times, and their mean, are whole multiples."""
    timed = list(zip(product.mean_times, product.steps, strict=True))
    for step in (step for step in product.steps if step.times):
        timed += [(step.time or Fraction(0), step), *((time, step) for _, time in step.times)]
    tick = common_unit(time for time, _ in timed)
    if is_ordered(product):
        tick = _timetable_tick(product, [time for time, _ in timed])
    if sum(in_units(time, tick) for time, _ in timed) > MAX_TICKS:
        own = [time for time, _ in timed[len(product.steps) :]]
        if own and sum(own) <= MAX_TICKS * common_unit(own) / 1000:
            model = max(product.models, key=lambda each: each.share.denominator * each.share)
            message = "the models' shares have too many digits for the times to add up exactly"
            advice = "round them, as in 33.3%, or give them as small counts"
            at, source = model.position, product.source
            raise SpecError([Diagnostic("too-precise", message, at, source, advice)])
        _, culprit = max(timed, key=lambda pair: (pair[0].denominator, pair[0]))
        error = Diagnostic(
            "too-precise",
            f"the time of `{culprit.name}` has too many digits for the times to add up exactly",
            culprit.clauses.get("time", culprit.position),
            product.source,
            help=f"round the times{' and shares' * bool(product.models)}, "
            "so that their sum has at most 15 digits",
        )
        raise SpecError([error])
    return tick


def _timetable_tick(product: Product, times: list[Fraction]) -> Fraction:
    """A step's time counts in full for those that wait for it, so any sum needs a whole mean."""
    setups, shares = (*product.setups.times, product.toolchange), product.shares.values()
    own = [time for step in product.steps for time in (step.time or 0, *dict(step.times).values())]
    tick = common_unit((*own, *setups)) * common_unit((1, *shares))
    longest = (sum(times) + len(product.steps) * max(setups)) / common_unit((1, *shares))
    if longest > MAX_TICKS * tick and sum(times) <= MAX_TICKS * common_unit(times):
        shared = " and shares" * bool(product.models)
        message = f"the times, setups{shared} have too many digits to add up exactly"
        advice, finest = "round them", max(setups, key=lambda time: (time.denominator, time))
        at = product.setups.places.get(finest) or product.statements.get("toolchange")
        raise SpecError([Diagnostic("too-precise", message, at, product.source, advice)])
    return tick


def compile_as_given(product: Product, size: LineSize) -> tuple[Model, bool]:
    """The model, and whether the line has a size."""
    if size == LineSize() and not is_sized(product):
        return compile_unhurried(product), False
    return compile_model(product, **size._asdict()), True
