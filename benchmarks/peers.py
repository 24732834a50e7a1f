"""What people would run otherwise: didppy's CABS, a plain CP-SAT model, or any command."""

from __future__ import annotations

import math
import re
import shlex
import subprocess
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

from asmdsl.api.arguments import prepare
from asmdsl.control import available_cores
from asmdsl.model.arrays import Model
from benchmarks.result import Result

# A command is stopped when it has taken this many times its limit.
_PATIENCE = 3


def cabs(path: Path, seconds: float) -> Result:
    import didppy as dp

    line = prepare(path)
    begun, result = time.monotonic(), Result()
    model = (
        _with_setups(dp, line)
        if line.product.setups and line.is_ordered
        else _stations(dp, _plain(line))
    )
    solver = dp.CABS(model, time_limit=seconds, quiet=True, threads=available_cores())
    is_finished = False
    while not is_finished:
        solution, is_finished = solver.search_next()
        if solution.cost is not None and solution.cost != result.stations:
            result.stations = solution.cost
            result.history.append((time.monotonic() - begun, solution.cost))
        result.bound, result.proven = solution.best_bound, solution.is_optimal
    return result


def _with_setups(dp: Any, line: Model) -> Any:
    """The state also has the open station's first and last task. It may close at any time."""
    size, cycle, times = line.size, int(line.cycle_ticks), [*line.ticks, 0]
    assert line.measures
    pairs = [[line.measures.changeovers.between(a, b) for b in range(size)] for a in range(size)]
    model = dp.Model()
    task = model.add_object_type(number=size + 1)  # the last stands for none
    left = model.add_set_var(object_type=task, target=list(range(size)))
    first, last = (model.add_element_var(object_type=task, target=size) for _ in range(2))
    room = model.add_int_resource_var(target=0, less_is_better=False)
    duration, cost = model.add_int_table(times), dp.IntExpr.state_cost()
    forward, back = (
        model.add_int_table(
            [[*(pair[way] for pair in row), 0] for row in pairs] + [[0] * (size + 1)]
        )
        for way in range(2)
    )
    before = model.add_set_table([*map(list, line.after), []], object_type=task)
    model.add_base_case([left.is_empty(), first == size])
    for index, ticks in enumerate(line.ticks):
        ready = [left.contains(index), left.isdisjoint(before[index])]
        done = [(left, left.remove(index)), (last, index)]
        opened = [*done, (first, index), (room, cycle - ticks)]
        model.add_transition(
            dp.Transition(f"open {index}", cost + 1, [first == size, *ready], opened)
        )
        needed = forward[last, index] + ticks
        fits = [first != size, *ready, room >= needed]
        model.add_transition(
            dp.Transition(f"do {index}", cost, fits, [*done, (room, room - needed)])
        )
    closed = [(first, size), (last, size), (room, 0)]
    model.add_transition(
        dp.Transition("close", cost, [first != size, room >= back[last, first]], closed)
    )
    model.add_dual_bound(math.ceil((duration[left] - room) / cycle))
    halves = model.add_int_table([(2 * t > cycle) + (2 * t >= cycle) for t in times])
    model.add_dual_bound(math.ceil(halves[left] / 2) - (2 * room >= cycle).if_then_else(1, 0))
    return model


def _stations(dp: Any, line: Model) -> Any:
    """Tasks join the open station one by one; a new one opens only when none fits."""
    cycle, times = line.capacity, line.times.tolist()
    model = dp.Model()
    task = model.add_object_type(number=line.size)
    left = model.add_set_var(object_type=task, target=list(range(line.size)))
    room = model.add_int_resource_var(target=0, less_is_better=False)
    duration = model.add_int_table(times)
    before = model.add_set_table([list(row) for row in line.after], object_type=task)
    model.add_base_case([left.is_empty()])
    blocked = []
    for index, ticks in enumerate(times):
        conditions = [left.contains(index), room >= ticks, left.isdisjoint(before[index])]
        effects = [(left, left.remove(index)), (room, room - ticks)]
        cost = dp.IntExpr.state_cost()
        model.add_transition(dp.Transition(f"do {index}", cost, conditions, effects))
        blocked.append(~conditions[0] | ~conditions[1] | ~conditions[2])
    opening = dp.Transition("open", dp.IntExpr.state_cost() + 1, blocked, [(room, cycle)])
    model.add_transition(opening, forced=True)
    model.add_dual_bound(math.ceil((duration[left] - room) / cycle))
    halves = model.add_int_table([(2 * t > cycle) + (2 * t >= cycle) for t in times])
    model.add_dual_bound(math.ceil(halves[left] / 2) - (2 * room >= cycle).if_then_else(1, 0))
    return model


def plain_cp_sat(path: Path, seconds: float, stations: int | None = None) -> Result:
    """A station variable a task and one cumulative constraint, on eight workers, with no hint."""
    from ortools.sat.python import cp_model

    if not (real := prepare(path)).is_textbook:
        from benchmarks import plain_line, plain_sides

        peer = plain_sides if real.is_ordered else plain_line
        return peer.solve(
            replace(real.product, stations=stations or real.product.stations), seconds
        )
    line, begun, result = _plain(real), time.monotonic(), Result()
    model, most = cp_model.CpModel(), min(line.size, 2 * line.ideal_stations)
    count = model.new_int_var(line.ideal_stations, most, "count")
    station = [model.new_int_var(0, most - 1, "") for _ in range(line.size)]
    for task, earlier in enumerate(line.after):
        model.add(station[task] < count)
        for other in earlier:
            model.add(station[other] <= station[task])
    slots = [model.new_fixed_size_interval_var(start, 1, "") for start in station]
    model.add_cumulative(slots, line.times.tolist(), line.capacity)
    model.minimize(count)

    class Recorder(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            result.stations = self.value(count)
            result.history.append((time.monotonic() - begun, result.stations))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 8
    result.proven = solver.solve(model, Recorder()) == cp_model.OPTIMAL
    result.bound = math.ceil(solver.best_objective_bound)
    return result


def outside(command: str, stations: str, proof: str, path: Path, seconds: float) -> Result:
    """Run a command, and read its output with two regular expressions."""
    words = [
        word.replace("{file}", str(path)).replace("{seconds}", f"{seconds:g}")
        for word in shlex.split(command)
    ]
    begun = time.monotonic()
    try:
        run = subprocess.run(words, capture_output=True, timeout=_PATIENCE * seconds, check=False)
        printed, is_clean = run.stdout, run.returncode == 0
    except subprocess.TimeoutExpired as stopped:
        printed, is_clean = stopped.stdout or b"", False
    text = printed.decode(errors="replace")
    if not (counts := re.findall(stations, text)):
        return Result(error="it printed no station count")
    count, proven = min(map(int, counts)), is_clean and bool(re.search(proof, text))
    return Result(count, count if proven else None, proven, [(time.monotonic() - begun, count)])


def _plain(model: Model) -> Model:
    if not (model.is_plain and model.is_textbook) or model.has_station_rules:
        raise ValueError("this peer models plain precedence only")
    return model
