"""Whether the stations of a real line fit, as CP-SAT constraints."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, CpSolver, IntVar, LinearExpr

from asmdsl.model.arrays import Model
from asmdsl.model.measures import Measures
from asmdsl.model.workplace import most_load
from asmdsl.solvers.sat_timetable import Before, Members, Timetable, is_within_reach

_LARGEST = 1 << 56  # of any sum, with room for the solver's own arithmetic


class Place(NamedTuple):
    """A workplace, with a literal for each number of copies. None holds if it is not staffed."""

    members: Members
    copies: dict[int, IntVar]


class Workplaces:
    """Every plan satisfies these. If it `is_exact`, nothing else does.

    It is not where a number was rounded, or where the line is too large for its setups and waits.
    """

    def __init__(self, cp: CpModel, model: Model, stations: Sequence[Members], staff: int) -> None:
        """The line has at most `staff` operators. Any step may be on any side."""
        assert model.measures
        self._cp, self._model, self._stations, self._staff = cp, model, stations, staff
        self._measures: Measures = model.measures
        self._steps = sorted({step for members in stations for step in members})
        self.is_exact = True
        sides = range(model.side_count if model.side_count > 1 else 0)
        self._sides = {step: [cp.new_bool_var("") for _ in sides] for step in self._steps}
        for literals in filter(None, self._sides.values()):
            cp.add_exactly_one(literals)
        # By station. Those past the line's end have no number of copies.
        self._copies = [self._new_copies() for _ in stations]
        self.places: list[Place] = []
        for index, (members, copies) in enumerate(zip(stations, self._copies, strict=True)):
            is_built = cp.new_bool_var("") if model.most_operators > 1 else cp.new_constant(1)
            cp.add_exactly_one([~is_built, *copies.values()])
            later = self._copies[index + 1].values() if index + 1 < len(stations) else ()
            cp.add_bool_and([~one for one in (*members.values(), *later)]).only_enforce_if(
                ~is_built
            )
            self.places += self._sided(members, copies) if sides else [Place(members, copies)]
        if model.most_operators > 1:
            operators = (k * one for _, copies in self.places for k, one in copies.items())
            cp.add(sum(operators) <= staff)

    def allowed_sides(self, step: int) -> list[IntVar]:
        """The literals of which its `side` clause wants one."""
        return [self._sides[step][side] for side in self._model.sides[step]]

    def side_of(self, solver: CpSolver) -> dict[int, int]:
        pairs = ((s, pair) for s, literals in self._sides.items() for pair in enumerate(literals))
        return {step: side for step, (side, literal) in pairs if solver.value(literal)}

    def keep_time(self, cycle: Fraction, before: Before) -> None:
        """`cycle` is in ticks."""
        model, measures, loads = self._model, self._measures, self._measures.loads
        self._keep_sum(model.ticks, cycle, grows=True)
        timed = self._keep_timetable(cycle, before) if model.is_ordered else None
        if measures.peak is None:
            return
        seen, room = set(), cycle * measures.peak
        for index, most in enumerate(most_load(model).times):
            times = tuple(load.times[index] for load in loads)
            variances = tuple(load.variances[index] for load in loads)
            if timed or (times, variances) not in seen:
                seen.add((times, variances))
                self._keep_sum(times, room, grows=True)
                if measures.reserve:
                    sums = timed[index] if timed else [_sum(m, times) for m, _ in self.places]
                    self._keep_reserve(sums, most, variances, room)

    def keep_limits(self, limits: Iterable[int]) -> None:
        for limit in limits:
            uses = [load.uses[limit] for load in self._measures.loads]
            self._keep_sum(uses, Fraction(self._measures.most_uses[limit]), grows=False)

    def keep_tools(self) -> None:
        cp, most, tools = self._cp, self._model.product.tools, self._measures.changeovers.tools
        for members, _ in self.places if most else ():
            has: dict[int, IntVar] = defaultdict(lambda: cp.new_bool_var(""))
            for step in filter(tools.__getitem__, members):
                cp.add_implication(members[step], has[tools[step]])
            cp.add(LinearExpr.sum(list(has.values())) <= (most or 0))

    def copied(self) -> LinearExpr:
        """No less than the number of steps on stations with copies."""
        is_copied = {step: self._cp.new_bool_var("") for step in self._steps}
        for members, copies in zip(self._stations, self._copies, strict=True):
            for step, is_here in members.items():
                self._cp.add_bool_or([~is_here, copies[1], is_copied[step]])
        return LinearExpr.sum(list(is_copied.values()))

    def _new_copies(self) -> dict[int, IntVar]:
        return {count: self._cp.new_bool_var("") for count in range(1, self._model.most_copies + 1)}

    def _sided(self, members: Members, copies: dict[int, IntVar]) -> list[Place]:
        """A station that is built has an operator on some side, with steps or without."""
        cp, places = self._cp, []
        for side in range(self._model.side_count):
            place = Place({step: cp.new_bool_var("") for step in members}, self._new_copies())
            for count, literal in place.copies.items():
                cp.add_implication(literal, copies[count])
            for step, is_here in place.members.items():
                cp.add_implication(is_here, self._sides[step][side])
                cp.add_bool_or([~is_here, *place.copies.values()])
            places.append(place)
        for step, is_here in members.items():
            cp.add_exactly_one([~is_here, *(place.members[step] for place in places)])
        for count, literal in copies.items():
            cp.add_bool_or([~literal, *(place.copies[count] for place in places)])
        return places

    def _keep_timetable(self, cycle: Fraction, before: Before) -> list[list[IntVar]] | None:
        """By model and place, the load."""
        cp, model, parts, peak = self._cp, self._model, self._measures.parts, self._measures.peak
        longest = max(most_load(model).times)
        is_small = longest * sum(parts) * len(self._steps) ** 2 < _LARGEST
        if not (is_small and is_within_reach(model, len(self._steps))):
            self.is_exact = False
            return None
        workplaces = [members for members, _ in self.places]
        timetable = Timetable(cp, model, self._stations, workplaces, before)

        def room(share: Fraction | int, count: int) -> int:
            return min(math.floor(cycle * share * count), longest)

        most = room(1 if len(parts) == 1 else peak or longest / cycle, model.most_copies)
        timed, lost = zip(*(timetable.loads(i, most) for i in range(len(parts))), strict=True)
        means = [cp.new_int_var(0, room(1, model.most_copies), "") for _ in self.places]
        for (_, copies), mean, *loads in zip(self.places, means, *timed, strict=True):
            cp.add(LinearExpr.weighted_sum(loads, parts) <= sum(parts) * mean)
            cp.add(mean <= sum(room(1, count) * one for count, one in copies.items()))
            for load in loads if peak and parts[1:] else ():
                cp.add(load <= sum(room(peak or 1, count) * one for count, one in copies.items()))
        work = sum(model.ticks[step] for step in self._steps)
        cp.add(LinearExpr.weighted_sum(lost, parts) <= sum(parts) * (sum(means) - work))
        return list(timed)

    def _keep_sum(self, amounts: Sequence[int], room: Fraction, grows: bool) -> None:
        """If the room `grows`, each copy adds as much again."""
        if (shrink := sum(amounts) * self._model.most_copies**2 // _LARGEST + 1) > 1:
            amounts, room, self.is_exact = [a // shrink for a in amounts], room / shrink, False
        total = sum(amounts[step] for step in self._steps)
        if total <= room:
            return
        spare = min(math.floor(self._staff * room) - total, _LARGEST)
        for members, copies in self.places:
            allowed = sum(math.floor(room * (k if grows else 1)) * one for k, one in copies.items())
            self._cp.add_linear_constraint(allowed - _sum(members, amounts), 0, max(spare, 0))

    def _keep_reserve(
        self, loads: Sequence[LinearExpr], most: int, variances: Sequence[int], room: Fraction
    ) -> None:
        """The time left is a whole `slack` and a fixed part of a tick; its square is compared."""
        cp, reserve = self._cp, self._measures.reserve
        most_slack = math.floor(room * self._model.most_copies)
        most_square = math.ceil(reserve * sum(variances))
        enough = min(most_slack, math.isqrt(most_square) + 1)
        scale = Fraction(_LARGEST, (enough + 1) ** 2 + most_square)
        scale = min(scale, Fraction(reserve.denominator * room.denominator**2))
        self.is_exact &= scale == reserve.denominator * room.denominator**2
        if scale < 1 or room >= most + math.isqrt(most_square) + 1:
            return
        whole = math.floor(scale)
        squares = [math.floor(whole * reserve * variance) for variance in variances]
        for load, (members, copies) in zip(loads, self.places, strict=True):
            slack, square = cp.new_int_var(0, enough, ""), cp.new_int_var(0, enough**2, "")
            cp.add_multiplication_equality(square, [slack, slack])
            for count, one in copies.items():
                ticks, part = divmod(room * count, 1)
                cp.add(slack + load <= min(ticks, _LARGEST)).only_enforce_if(one)
                left = whole * square + math.ceil(2 * whole * part) * slack
                left += math.ceil(whole * part**2)
                cp.add(_sum(members, squares) <= left).only_enforce_if(one)


def _sum(members: Members, amounts: Sequence[int]) -> LinearExpr:
    return LinearExpr.weighted_sum(list(members.values()), [amounts[step] for step in members])
