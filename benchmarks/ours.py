"""asmdsl's own entries in the harness. Every plan is checked again before it counts."""

from __future__ import annotations

import random
import signal
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import asmdsl
from asmdsl import Certificate, Plan, Product, Progress, Solution, Status, Step
from benchmarks.result import Result
from tests.support.real_stations import staffing


def solve(
    path: Path, seconds: float | None, method: str = "auto", stations: int | None = None
) -> Result:
    product = replace(asmdsl.load(path), stations=stations) if stations else path
    solution = asmdsl.solve(product, time_limit=seconds, method=method)
    return _checked(solution, solution.status == Status.OPTIMAL)


def certify(path: Path, seconds: float, prover: str = "auto") -> Result:
    """Interrupted once the station count is proven: the rest would go to the energy."""

    def is_proven(progress: Progress) -> bool:
        is_at_bound = progress.stations is not None and progress.stations == progress.lower_bound
        return is_at_bound and (prover == "auto" or progress.phase != "searching")

    certificate = asmdsl.certify(
        path, time_limit=seconds, prover=prover, on_progress=_interrupt_when(is_proven)
    )
    return _checked(certificate, certificate.stations_proven)


def least_cycle(path: Path, seconds: float, stations: int) -> Result:
    """Type 2, interrupted once it is as good as the file's own cycle time."""
    product = asmdsl.load(path)
    stop = _interrupt_when(
        lambda progress: bool(progress.cycle and progress.cycle <= product.cycle)
    )
    solution = asmdsl.solve(product, stations=stations, time_limit=seconds, on_progress=stop)
    result = _checked(solution, proven=False)
    if solution.plan and solution.plan.cycle > product.cycle:
        result.error = f"cycle {solution.plan.cycle} is longer than the file's {product.cycle}"
    return result


def warm_up() -> None:
    """Compile or load the kernels, so that no run pays for that."""
    relay = Path(__file__).parents[1] / "examples" / "relay.asm"
    asmdsl.certify(relay)
    asmdsl.solve(relay, method="paper")
    asmdsl.solve(relay.with_name("shirt.asm"))
    asmdsl.solve(relay.with_name("cab.asm"))
    # Tasks near half the cycle leave a gap, so every station search has its turn.
    times = random.Random(0).choices(range(30, 71), k=600)
    steps = [
        Step(str(task), time, "task", after=[str(task - 9), str(task - 14)] * (task > 13))
        for task, time in enumerate(times)
    ]
    asmdsl.solve(Product(steps, cycle=100), time_limit=1)


def _interrupt_when(is_done: Callable[[Progress], bool]) -> Callable[[Progress], None]:
    sent = []
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it

    def watch(progress: Progress) -> None:
        if not sent and is_done(progress):
            sent.append(progress)
            signal.raise_signal(signal.SIGINT)

    return watch


def _checked(result: Solution | Certificate, proven: bool) -> Result:
    plan = result.plan
    if plan is None:
        return Result(bound=result.lower_bound)
    if fault := _fault(plan):
        return Result(error=f"invalid plan: {fault}")
    history = [(step.seconds, step.operator_count) for step in result.history]
    figures = plan.energy.total, plan.stable, plan.cycle
    return Result(plan.operator_count, result.operator_bound, proven, history, *figures)


def _fault(plan: Plan) -> str | None:
    """Loads, sides and `after` from the product alone; the other rules by the plain evaluator."""
    steps = {step.name: step for step in plan.product.steps}
    order = [name for station in plan.stations for name in station.steps]
    if sorted(order) != sorted(steps):
        return "it does not hold each step once"
    side, operators = {step.name: step.side for step in plan.steps}, 0
    if any(step.sides and side[name] not in step.sides for name, step in steps.items()):
        return "a step is on the wrong side"
    for station in plan.stations:
        held = [(steps[name], side[name]) for name in station.steps]
        copies, loads = staffing(plan.product, held, plan.model.cycle)
        if copies is None:
            return f"the station of {station.steps[0]} is overloaded"
        operators += copies * max(1, len(loads))
    if operators != plan.operator_count:
        return f"it has {operators} operators"
    placed: set[str] = set()
    for name in order:
        for rule in steps[name].after:
            if not (any if rule.any else all)(other in placed for other in rule.names):
                return f"{name} comes too early"
        placed.add(name)
    violations = asmdsl.evaluate(plan.product, plan=plan).violations
    return violations[0].message if violations else None
