"""A two-sided line as one would first write it for CP-SAT, from the product alone."""

from __future__ import annotations

import math
import time

from ortools.sat.python import cp_model

from asmdsl import Product
from benchmarks.plain_line import run
from benchmarks.result import Result


def solve(product: Product, seconds: float) -> Result:
    """The stations lie end to end in time, and each side is a machine. Times must be whole."""
    if (
        product.models
        or product.limits
        or product.toolchange
        or product.setups
        or product.parallel > 1
    ):
        raise ValueError("this peer models sides and plain precedence only")
    begun, model, cycle = time.monotonic(), cp_model.CpModel(), int(product.cycle or 0)
    stations = range(product.stations or math.ceil(0.8 * product.work / cycle) + 2)
    places = [(station, side) for station in stations for side in product.sides]
    staffed = {place: model.new_bool_var("") for place in places}
    loads, visits = {place: [] for place in places}, {side: [] for side in product.sides}
    start = {step.name: model.new_int_var(0, len(stations) * cycle, "") for step in product.steps}
    times = {step.name: int(step.time or 0) for step in product.steps}
    for step in product.steps:
        own, length = start[step.name], times[step.name]
        at = {p: model.new_bool_var("") for p in places if p[1] in (step.sides or product.sides)}
        model.add_exactly_one(at.values())
        opening = sum(station * cycle * is_here for (station, _), is_here in at.items())
        model.add_linear_constraint(own - opening, 0, cycle - length)
        for place, is_here in at.items():
            model.add_implication(is_here, staffed[place])
            loads[place].append(length * is_here)
        for side in step.sides or product.sides:
            is_there = model.new_bool_var("")
            model.add(is_there == sum(at[station, side] for station in stations))
            visits[side].append(
                model.new_optional_fixed_size_interval_var(own, length, is_there, "")
            )
        for earlier in (name for rule in step.after for name in rule.names):
            model.add(start[earlier] + times[earlier] <= own)
    for side in product.sides:
        model.add_no_overlap(visits[side])
    for place in places:
        model.add(sum(loads[place]) <= cycle * staffed[place])
    model.minimize(sum(staffed.values()))
    return run(model, seconds, begun)
