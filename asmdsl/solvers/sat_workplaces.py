"""Whether the stations of a real line fit, as CP-SAT constraints."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from asmdsl.model.arrays import Model
from asmdsl.model.measures import Measures

_LARGEST = 1 << 56  # of any sum, with room for the solver's own arithmetic

Members = Mapping[int, IntVar]
"""By step, the literal that puts it on one station."""


class Workplaces:
    """Every plan satisfies these. Unless a number was rounded, nothing else does: it `is_exact`."""

    def __init__(self, cp: CpModel, model: Model, stations: Sequence[Members], staff: int) -> None:
        """The line has at most `staff` operators."""
        assert model.measures
        self._cp, self._model, self._stations, self._staff = cp, model, stations, staff
        self._measures: Measures = model.measures
        self._steps = sorted({step for members in stations for step in members})
        self.is_exact = True
        #: By station, a literal for each number of copies. Those past the line's end have none.
        self.copies = [
            {count: cp.new_bool_var("") for count in range(1, model.most_copies + 1)}
            for _ in stations
        ]
        for index, (members, copies) in enumerate(zip(stations, self.copies, strict=True)):
            is_built = cp.new_bool_var("") if model.most_copies > 1 else cp.new_constant(1)
            cp.add_exactly_one([~is_built, *copies.values()])
            later = self.copies[index + 1].values() if index + 1 < len(stations) else ()
            cp.add_bool_and([~one for one in (*members.values(), *later)]).only_enforce_if(
                ~is_built
            )
        if model.most_copies > 1:
            operators = (count * one for copies in self.copies for count, one in copies.items())
            cp.add(sum(operators) <= staff)

    def keep_time(self, cycle: Fraction) -> None:
        """`cycle` is in ticks."""
        measures = self._measures
        self._keep_sum(self._model.ticks, cycle, grows=True)
        if measures.peak is None:
            return
        columns = zip(
            *(zip(lo.times, lo.variances, strict=True) for lo in measures.loads), strict=True
        )
        for column in dict.fromkeys(columns):
            times, variances = zip(*column, strict=True)
            self._keep_sum(times, cycle * measures.peak, grows=True)
            if measures.reserve:
                self._keep_reserve(times, variances, cycle * measures.peak)

    def keep_limits(self, limits: Iterable[int]) -> None:
        for limit in limits:
            uses = [load.uses[limit] for load in self._measures.loads]
            self._keep_sum(uses, Fraction(self._measures.most_uses[limit]), grows=False)

    def copied(self) -> LinearExpr:
        """No less than the number of steps on stations with copies."""
        is_copied = {step: self._cp.new_bool_var("") for step in self._steps}
        for members, copies in zip(self._stations, self.copies, strict=True):
            for step, is_here in members.items():
                self._cp.add_bool_or([~is_here, copies[1], is_copied[step]])
        return LinearExpr.sum(list(is_copied.values()))

    def _keep_sum(self, amounts: Sequence[int], room: Fraction, grows: bool) -> None:
        """If the room `grows`, each copy adds as much again."""
        if (shrink := sum(amounts) * self._model.most_copies**2 // _LARGEST + 1) > 1:
            amounts, room, self.is_exact = [a // shrink for a in amounts], room / shrink, False
        total = sum(amounts[step] for step in self._steps)
        if total <= room:
            return
        spare = min(math.floor(self._staff * room) - total, _LARGEST)
        for members, copies in zip(self._stations, self.copies, strict=True):
            allowed = sum(math.floor(room * (k if grows else 1)) * one for k, one in copies.items())
            self._cp.add_linear_constraint(allowed - _sum(members, amounts), 0, max(spare, 0))

    def _keep_reserve(self, times: Sequence[int], variances: Sequence[int], room: Fraction) -> None:
        """The time left is a whole `slack` and a fixed part of a tick; its square is compared."""
        cp, reserve = self._cp, self._measures.reserve
        most_slack = math.floor(room * self._model.most_copies)
        most_square = math.ceil(reserve * sum(variances))
        enough = min(most_slack, math.isqrt(most_square) + 1)
        scale = Fraction(_LARGEST, (enough + 1) ** 2 + most_square)
        scale = min(scale, Fraction(reserve.denominator * room.denominator**2))
        self.is_exact &= scale == reserve.denominator * room.denominator**2
        if scale < 1 or room >= sum(times) + math.isqrt(most_square) + 1:
            return
        whole = math.floor(scale)
        squares = [math.floor(whole * reserve * variance) for variance in variances]
        for members, copies in zip(self._stations, self.copies, strict=True):
            slack, square = cp.new_int_var(0, enough, ""), cp.new_int_var(0, enough**2, "")
            cp.add_multiplication_equality(square, [slack, slack])
            for count, one in copies.items():
                ticks, part = divmod(room * count, 1)
                cp.add(slack + _sum(members, times) <= min(ticks, _LARGEST)).only_enforce_if(one)
                left = whole * square + math.ceil(2 * whole * part) * slack
                left += math.ceil(whole * part**2)
                cp.add(_sum(members, squares) <= left).only_enforce_if(one)


def _sum(members: Members, amounts: Sequence[int]) -> LinearExpr:
    return LinearExpr.weighted_sum(list(members.values()), [amounts[step] for step in members])
