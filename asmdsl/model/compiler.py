"""From a valid `Product` to a `Model`."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache
from itertools import chain

import numpy as np

from asmdsl.diagnostics import Diagnostic, Related, SpecError, UsageError
from asmdsl.directions import opposite, poses, to_mask
from asmdsl.model.arrays import NO_LIMIT, Goal, Ints, Model, Objective, Rows, ints
from asmdsl.model.workplace import fits, load_of
from asmdsl.product import After, Product
from asmdsl.quantities import Number, decimal_text, seconds
from asmdsl.units import check_time_unit

# Sums of times stay exact in a float, and leave room for the factors that bounds multiply by.
MAX_TICKS = 1 << 52


def compile_model(
    product: Product,
    *,
    cycle: Number | None = None,
    stations: int | None = None,
    goal: Goal | None = None,
) -> Model:
    """Compile a product. Giving `cycle` or `stations` replaces both of the spec's own."""
    goal = goal or Goal()
    fixed_cycle, station_limit = _line_size(product, cycle, stations)
    _check_goal(goal, cycle_is_free=fixed_cycle is None)
    cycle_or_work = fixed_cycle or sum(step.time for step in product.steps) or Fraction(1)
    limit = min(station_limit or NO_LIMIT, NO_LIMIT)
    return number_rules(product, goal, cycle_or_work, fixed_cycle is None, limit)


def number_rules(
    product: Product, goal: Goal, cycle: Fraction, cycle_is_free: bool, station_limit: int
) -> Model:
    steps, liaisons = product.steps, product.liaisons
    tick, mask_of = _common_tick(product), cache(to_mask)
    number = {step.name: index for index, step in enumerate(steps)}

    def numbers(names: Iterable[str]) -> list[int]:
        return sorted(set(map(number.__getitem__, names)))

    def all_of(rules: Iterable[After]) -> list[int]:
        return numbers(chain(*(rule.names for rule in rules if not rule.any))) if rules else []

    def masks(directions: Iterable[frozenset[str]]) -> Ints:
        """By liaison, as the part with the lower number sees them."""
        written = ints(map(mask_of, directions))
        return np.where(a < b, written, opposite(written))  # type: ignore[arg-type]

    any_of = sorted((number[s.name], numbers(r.names)) for s in steps for r in s.after if r.any)
    a, b = ints(number[each.a] for each in liaisons), ints(number[each.b] for each in liaisons)
    return Model(
        product=product,
        goal=goal,
        cycle=cycle,
        cycle_is_free=cycle_is_free,
        station_limit=station_limit,
        tick=tick,
        times=ints(_ticks(product, tick)),
        is_part=np.array([step.kind == "part" for step in steps], dtype=np.bool_),
        insert=ints(mask_of(step.insert) for step in steps),
        after=Rows(all_of(step.after) for step in steps),
        any_owner=ints(owner for owner, _ in any_of),
        any_members=Rows(members for _, members in any_of),
        liaison_a=np.minimum(a, b),
        liaison_b=np.maximum(a, b),
        liaison_real=np.array([not liaison.virtual for liaison in liaisons], dtype=np.bool_),
        liaison_along=masks(liaison.along for liaison in liaisons),
        liaison_free=masks(liaison.free for liaison in liaisons),
        liaison_after=Rows(all_of(liaison.after) for liaison in liaisons),
        poses=poses(to_mask(product.robot)),
        first_station=ints(step.station[0] - 1 if step.station else 0 for step in steps),
        last_station=ints(step.station[1] - 1 if step.station else NO_LIMIT for step in steps),
        together=Rows(numbers(zone.names) for zone in product.zones if zone.kind == "together"),
        apart=Rows(numbers(zone.names) for zone in product.zones if zone.kind == "apart"),
    )


def overlong_steps(model: Model) -> Iterator[Diagnostic]:
    """An error for each step that no station can hold."""
    product = model.product
    given = product.statements.get("cycle") or product.statements.get("demand")
    is_from_spec = given and model.cycle == spec_cycle(product)
    for index, step in enumerate(product.steps):
        if not fits(model, load_of(model, [index])):
            yield Diagnostic(
                "step-too-long",
                f"`{step.name}` takes {decimal_text(step.time)} s, "
                f"longer than the cycle time of {decimal_text(model.cycle)} s",
                step.clauses.get("time", step.position),
                product.source,
                help="split the step, or lengthen the cycle time",
                related=(Related(given, "the cycle time is set here"),) if is_from_spec else (),
            )


def spec_cycle(product: Product) -> Fraction | None:
    """The cycle time that the spec states, or that its demand implies."""
    return product.cycle or (product.demand.cycle if product.demand else None)


def _line_size(
    product: Product, cycle: Number | None, stations: int | None
) -> tuple[Fraction | None, int | None]:
    if cycle is None and stations is None:
        if spec_cycle(product) is None and product.stations is None:
            advice = "add a line such as `cycle 60 s` to the spec, or pass --cycle or --stations"
            raise SpecError([Diagnostic("no-cycle", "no cycle time", None, product.source, advice)])
        return spec_cycle(product), product.stations
    if stations is not None and (stations < 1 or stations != int(stations)):
        raise UsageError(f"the number of stations must be a whole number from 1, not {stations}")
    if cycle is not None and seconds(cycle) <= 0:
        raise UsageError(f"the cycle time must be more than 0, not {cycle}")
    check_time_unit(product, cycle)
    return None if cycle is None else seconds(cycle), None if stations is None else int(stations)


def _check_goal(goal: Goal, cycle_is_free: bool) -> None:
    if goal.max_moves is not None and goal.home is None:
        raise UsageError("--max-moves needs a line to start from: pass --from")
    if goal.max_moves is not None and goal.max_moves < 0:
        raise UsageError(f"--max-moves must be 0 or more, not {goal.max_moves}")
    if goal.objective != Objective.STATIONS and cycle_is_free:
        raise UsageError(f"--objective {goal.objective} needs a cycle time: pass --cycle")
    if goal.objective != Objective.STATIONS and goal.chooses_cuts:
        raise UsageError(f"--smooth and --from do not go with --objective {goal.objective}")


def _ticks(product: Product, tick: Fraction) -> Iterator[int]:
    times = (step.time for step in product.steps)
    return (t.numerator * tick.denominator // (t.denominator * tick.numerator) for t in times)


def _common_tick(product: Product) -> Fraction:
    """The longest duration of which every step's time is a whole multiple."""
    times = [step.time for step in product.steps]
    tick = Fraction(
        math.gcd(*(time.numerator for time in times)) or 1,
        math.lcm(*(time.denominator for time in times)),
    )
    if sum(_ticks(product, tick)) > MAX_TICKS:
        culprit = max(product.steps, key=lambda step: (step.time.denominator, step.time))
        error = Diagnostic(
            "too-precise",
            f"the time of `{culprit.name}` has too many digits for the times to add up exactly",
            culprit.clauses.get("time", culprit.position),
            product.source,
            help="round the times, so that their sum has at most 15 digits",
        )
        raise SpecError([error])
    return tick


def compile_as_given(
    product: Product, cycle: Number | None, stations: int | None
) -> tuple[Model, bool]:
    """The model, and whether the line has a size. If not, one station can do all the work."""
    if (cycle, stations, spec_cycle(product), product.stations) == (None, None, None, None):
        return compile_model(product, cycle=sum(step.time for step in product.steps) or 1), False
    return compile_model(product, cycle=cycle, stations=stations), True
