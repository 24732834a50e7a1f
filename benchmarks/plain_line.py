"""A real line as one would first write it for CP-SAT, from the product alone."""

from __future__ import annotations

import math
import time
from fractions import Fraction
from statistics import NormalDist

from ortools.sat.python import cp_model

from asmdsl import Product
from benchmarks.result import Result


def solve(product: Product, seconds: float) -> Result:
    """A literal for each step and station, on eight workers, with no hint. Times must be whole."""
    begun, model = time.monotonic(), cp_model.CpModel()
    steps, cycle = product.steps, int(product.cycle or 0)
    stations = range(product.stations or min(len(steps), math.ceil(1.4 * product.work / cycle) + 2))
    on = {step.name: [model.new_bool_var("") for _ in stations] for step in steps}
    at = {name: sum(s * own[s] for s in stations) for name, own in on.items()}
    for step in steps:
        model.add_exactly_one(on[step.name])
        for earlier in (name for rule in step.after for name in rule.names):
            model.add(at[earlier] <= at[step.name])
    copies = [model.new_int_var(0, product.parallel, "") for _ in stations]
    for station in stations:
        _fit(model, product, [on[step.name][station] for step in steps], copies[station])
        if station:
            model.add(copies[station] <= product.parallel * copies[station - 1])
    model.minimize(sum(copies))
    return run(model, seconds, begun)


def run(model: cp_model.CpModel, seconds: float, begun: float) -> Result:
    result = Result()

    class Recorder(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            result.stations = round(self.objective_value)
            result.history.append((time.monotonic() - begun, result.stations))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 8
    result.proven = solver.solve(model, Recorder()) == cp_model.OPTIMAL
    result.bound = math.ceil(solver.best_objective_bound)
    return result


def _fit(model: cp_model.CpModel, product: Product, here: list, copies: cp_model.IntVar) -> None:
    def total(amounts: list[Fraction], scale: int = 1) -> cp_model.LinearExpr:
        return cp_model.LinearExpr.weighted_sum(here, [round(a * scale) for a in amounts])

    steps, cycle = product.steps, product.cycle or 0
    scale = math.lcm(*(time.denominator for time in product.mean_times))
    model.add(total(list(product.mean_times), scale) <= int(cycle * scale) * copies)
    for limit in product.limits:
        model.add(total([dict(step.uses).get(limit.name, 0) for step in steps]) <= int(limit.most))
    z = round(NormalDist().inv_cdf(float(product.confidence or 0.5)), 3)
    for name in (product.shares or [""]) if product.peak else ():
        times, room = [step.time_in(name) for step in steps], int(cycle * product.peak)
        slack = model.new_int_var(0, room * product.parallel, "")
        model.add(slack + total([time or 0 for time in times]) <= room * copies)
        if z:
            square = model.new_int_var(0, (room * product.parallel) ** 2, "")
            model.add_multiplication_equality(square, [slack, slack])
            spread = [s.variance * (t is not None) for s, t in zip(steps, times, strict=True)]
            model.add(total(spread, round(z * z * 10**6)) <= 10**6 * square)
