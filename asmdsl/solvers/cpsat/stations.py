"""The line: a station for each step, the loads, and the rules about stations."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from asmdsl.model.arrays import NO_HOME, Model
from asmdsl.model.evaluator import roughness_scale
from asmdsl.solvers import Budget
from asmdsl.solvers.cpsat.bounds import LineBounds
from asmdsl.solvers.cpsat.reach import OutOfReach, check_time
from asmdsl.solvers.cpsat.scope import Line
from asmdsl.solvers.sat_timetable import Before
from asmdsl.solvers.sat_workplaces import Workplaces

# A literal for each step and station proves far more than a cumulative constraint, but costs
# about 10 kB a literal in each of the solver's threads.
MAX_LITERALS = 25_000
MAX_FIGURE = 1 << 60


class Stations:
    """Each step goes on a station of its window. Any station may stay empty."""

    def __init__(
        self, cp: CpModel, model: Model, line: Line, before: Before, budget: Budget
    ) -> None:
        self._cp, self._model, self._budget = cp, model, budget
        self._windows, self._capacity = windows, capacity = line.windows, line.capacity
        self._count = max(window.stop for window in windows)
        self.of = [cp.new_int_var(window.start, window.stop - 1, "") for window in windows]
        #: By station: the steps that may be on it. Empty where that would be too many.
        self._members: list[dict[int, IntVar]] = []
        self._loads: list[IntVar] = []
        self.is_cumulative = model.side_count * sum(map(len, windows)) + self._count > MAX_LITERALS
        if not self.is_cumulative:
            self._add_members()
            self._add_loads(line.bounds)
        elif not model.is_textbook:
            raise OutOfReach
        else:
            slots = [cp.new_fixed_size_interval_var(station, 1, "") for station in self.of]
            cp.add_cumulative(slots, model.times.tolist(), capacity)
        self.workplaces = None
        if not model.is_textbook:
            self.workplaces = Workplaces(cp, model, self._members, line.staff)
            self.workplaces.keep_time(line.cycle, before)
            check_time(budget)
            self.workplaces.keep_limits(range(len(model.product.limits)))
            self.workplaces.keep_tools()
            for step in range(model.size if model.side_count > 1 else 0):
                cp.add_bool_or(self.workplaces.allowed_sides(step))
        for group in model.together:
            for a, b in pairwise(group):
                cp.add(self.of[a] == self.of[b])
        for group in model.apart:
            cp.add_all_different([self.of[step] for step in group])

    def moves(self, home: Sequence[int]) -> LinearExpr:
        """No less than the number of steps that leave their home station."""
        moved = []
        for station, own in zip(self.of, home, strict=True):
            if own != NO_HOME:
                moved.append(self._cp.new_bool_var(""))
                self._cp.add(station == own).only_enforce_if(~moved[-1])
        return LinearExpr.sum(moved)

    def roughness(self) -> LinearExpr:
        """The sum of each workplace's squared work, over its station's copies."""
        model, scale, loads = self._model, roughness_scale(self._model), self._loads
        most = self._capacity
        if self.workplaces and model.side_count > 1:
            loads = [self._cp.new_int_var(0, most, "") for _ in self.workplaces.places]
            for load, (members, _) in zip(loads, self.workplaces.places, strict=True):
                self._cp.add(
                    load == sum(model.ticks[step] * here for step, here in members.items())
                )
        if not loads or scale * most**2 * len(loads) > MAX_FIGURE:
            raise OutOfReach
        squares = [self._cp.new_int_var(0, most**2, "") for _ in loads]
        even = model.total // len(loads)
        for square, load in zip(squares, loads, strict=True):
            self._cp.add_multiplication_equality(square, [load, load])
            # The chord at the mean load lets the linear relaxation see that even loads are best.
            self._cp.add(square >= (2 * even + 1) * load - even * (even + 1))
        if not self.workplaces or scale == 1:
            return LinearExpr.sum(squares)
        shares = [self._cp.new_int_var(0, scale * most**2, "") for _ in squares]
        for share, square, (_, copies) in zip(shares, squares, self.workplaces.places, strict=True):
            for count, literal in copies.items():
                self._cp.add(share >= scale // count * square).only_enforce_if(literal)
        return LinearExpr.sum(shares)

    def work_from(self, first: int) -> LinearExpr:
        """No less than the ticks on this station and those after it."""
        if self._loads:
            return LinearExpr.sum(self._loads[first:])
        is_late = [self._cp.new_bool_var("") for _ in self.of]
        for station, literal in zip(self.of, is_late, strict=True):
            self._cp.add(station < first).only_enforce_if(~literal)
        return LinearExpr.weighted_sum(is_late, self._model.times.tolist())

    def keep_rising(self, values: Sequence[IntVar], most: int) -> bool:
        """Make a figure of each step rise from station to station, if the line is small enough."""
        edges = [self._cp.new_int_var(0, most, "") for _ in range(len(self._members) + 1)]
        for members, (start, end) in zip(self._members, pairwise(edges), strict=True):
            check_time(self._budget)
            self._cp.add(start <= end)
            for step, is_here in members.items():
                self._cp.add(start <= values[step]).only_enforce_if(is_here)
                self._cp.add(values[step] <= end).only_enforce_if(is_here)
        return bool(self._members)

    def _add_members(self) -> None:
        self._members = [{} for _ in range(self._count)]
        for step, window in enumerate(self._windows):
            check_time(self._budget)
            literals = [self._cp.new_bool_var("") for _ in window]
            self._cp.add_map_domain(self.of[step], literals, window.start)
            for station, literal in zip(window, literals, strict=True):
                self._members[station][step] = literal

    def _add_loads(self, bounds: LineBounds) -> None:
        for index, (sizes, room) in enumerate(bounds.measures):
            total, is_time = int(sizes.sum()), index == 0
            spare = self._count * room - total
            # A measure other than time helps only where it leaves less room than time does.
            if not is_time and (index > 2 or total * self._capacity <= self._model.total * room):
                continue
            most = self._capacity if is_time else room
            loads = []
            for members in self._members:
                check_time(self._budget)
                loads.append(self._cp.new_int_var(min(max(room - spare, 0), most), most, ""))
                weights = sizes[list(members)].tolist()
                self._cp.add(LinearExpr.weighted_sum(list(members.values()), weights) == loads[-1])
            self._cp.add(LinearExpr.sum(loads) == total)
            if is_time:
                self._loads = loads
