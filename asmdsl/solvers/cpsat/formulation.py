"""From a query to a CP-SAT model that every plan within its limits satisfies."""

from __future__ import annotations

import math
from fractions import Fraction

from ortools.sat.python.cp_model import CpModel, CpSolver, IntVar, LinearExpr

from asmdsl.directions import MOTIONS
from asmdsl.model.arrays import Model
from asmdsl.model.figures import Limits
from asmdsl.model.plan import Plan
from asmdsl.solvers import Budget
from asmdsl.solvers.cpsat.bounds import Precedence
from asmdsl.solvers.cpsat.holding import instability
from asmdsl.solvers.cpsat.ordering import Ordering
from asmdsl.solvers.cpsat.phases import Phases
from asmdsl.solvers.cpsat.reach import OutOfReach
from asmdsl.solvers.cpsat.scope import (
    MAX_STEPS_FOR_INSTABILITY,
    MAX_STEPS_WITH_ANY_TURNS,
    Line,
    Scope,
    may_turn,
)
from asmdsl.solvers.cpsat.stations import MAX_FIGURE, Stations

# Past this size, turns are not counted. The model then admits more plans, so its proofs still hold.
MAX_LITERALS_FOR_TURNS = 20_000


class Formulation:
    """If `is_exact`, the converse holds too: every solution is a plan within the limits."""

    def __init__(
        self, graph: Precedence, limits: Limits, scope: Scope, budget: Budget, improves: bool
    ) -> None:
        """One that `improves` lowers the last of moves, roughness and energy that is limited."""
        self.cp = CpModel()
        self.is_exact, self._improves = scope.is_whole, improves
        self._most_energy = limits.cost if limits.energy is None else limits.energy
        self._model, self._graph, self._limits = graph.model, graph, limits
        self._orderings: dict[Model, Ordering] = {}
        for build in self._model.builds:
            beside = next(iter(self._orderings.values()), None)
            self._orderings[build] = self._ordering = Ordering(
                self.cp, graph, build, budget, beside
            )
        self._places: list[IntVar] = []
        self._stations: Stations | None = None
        self._phases: list[Phases] = []
        self._turns: dict[Model, LinearExpr] = {}
        turning = [build for build in scope.steady if scope.stability and may_turn(build)]
        # Only a total order keeps the phases of several builds on one sequence.
        if len(turning) > 1 and self._model.size <= MAX_STEPS_WITH_ANY_TURNS:
            self._ordering.relate_all()
        elif len(turning) > 1:
            self.is_exact = False
        if scope.line:
            self._add_line(scope.line, budget)
        if self._ordering.has_choices or self._model.has_liaisons:
            size = self._model.size
            self._places = [self.cp.new_int_var(0, size - 1, "") for _ in range(size)]
        for build in turning:
            self._add_phases(build, scope.rounds or self._model.size)
        if self._most_energy is not None and (scope.stability or not scope.steady):
            self._limit_energy(self._most_energy, scope.steady)
        self._align()

    @property
    def slowness(self) -> float:
        """CP-SAT's deterministic time misses most of the work of a large cumulative constraint."""
        is_cumulative = self._stations is not None and self._stations.is_cumulative
        return max(1, self._model.size / 12) if is_cumulative else 1

    def hint(self, plan: Plan) -> None:
        for literal, value in self._ordering.hints(plan.order):
            self.cp.add_hint(literal, value)

    def read(self, solver: CpSolver) -> tuple[list[int], list[int] | None, dict[int, int]]:
        """The sequence of a solution, and its stations and sides if the model has them."""
        station_of = [solver.value(v) for v in self._stations.of] if self._stations else None
        keys = [station_of] if station_of else []
        for figure in (*(phases.of for phases in self._phases), self._places):
            if figure:
                keys.append([solver.value(variable) for variable in figure])
        order = sorted(self._graph.order or [], key=lambda step: [key[step] for key in keys])
        workplaces = self._stations and self._stations.workplaces
        return order, station_of, workplaces.side_of(solver) if workplaces else {}

    def _add_line(self, line: Line, budget: Budget) -> None:
        model, limits = self._model, self._limits
        self._stations = Stations(self.cp, model, line, self._ordering.before, budget)
        if workplaces := self._stations.workplaces:
            self.is_exact &= workplaces.is_exact
            # With operators to spare, needless copies would pass for more even loads.
            self.is_exact &= limits.roughness is None or model.most_copies == 1
            if limits.copied is not None:
                self._limit(workplaces.copied(), limits.copied)
        most_moves = [most for most in (model.goal.max_moves, limits.moves) if most is not None]
        if model.goal.home is not None and most_moves:
            self._limit(self._stations.moves(model.goal.home.tolist()), min(most_moves))
        if limits.roughness is not None:
            self._limit(self._stations.roughness(), limits.roughness)

    def _add_phases(self, build: Model, most_rounds: int) -> None:
        most_turns = [] if self._limits.turns is None else [self._limits.turns]
        if self._most_energy is not None and (weight := _turn_weight(build)):
            most_turns.append(self._most_energy // weight)
        rounds = max(min([most_rounds - 1, *most_turns]), 0) + 1
        self._phases.append(Phases(self._orderings[build], rounds))
        if most_turns and rounds * build.size <= MAX_LITERALS_FOR_TURNS:
            self._turns[build] = self._phases[-1].turns()
        elif most_turns:
            self.is_exact = False

    def _limit_energy(self, left: Fraction, steady: tuple[Model, ...]) -> None:
        """A build that need not be stable is charged the full cost term, which none exceeds."""
        model, weights = self._model, self._model.product.weights
        size, counts_idle = model.size, self._limits.energy is not None
        terms: list[tuple[Fraction, LinearExpr | int, int]] = []  # weight, figure, its largest
        left -= weights.cost * (1 - sum(build.share for build in steady))
        for build in steady:
            terms.append((_turn_weight(build), self._turns.get(build, 0), size))
            if build.has_liaisons and size <= MAX_STEPS_FOR_INSTABILITY:
                most = len(MOTIONS) * build.built_size
                figure = instability(self._orderings[build], self._places)
                terms.append(
                    (build.share * weights.cost * weights.instability / most, figure, most)
                )
            elif build.has_liaisons:
                self.is_exact = False
        if counts_idle and self._stations and not model.cycle_is_free:
            extra = self._stations.work_from(model.ideal_stations)
            terms.append((weights.idle * model.tick / model.cycle, extra, model.total))
        elif counts_idle:
            self.is_exact = False
        scale = math.lcm(*(weight.denominator for weight, _, _ in terms))
        largest = sum(int(weight * scale) * max(most, 1) for weight, _, most in terms)
        if largest > MAX_FIGURE:
            raise OutOfReach
        energy = LinearExpr.sum([int(weight * scale) * figure for weight, figure, _ in terms])
        self._limit(energy, min(math.floor(left * scale), largest))

    def _limit(self, figure: LinearExpr, most: int) -> None:
        self.cp.add(figure <= min(max(most, -1), MAX_FIGURE))
        if self._improves:
            self.cp.minimize(figure)  # replaces the objective of an earlier limit

    def _align(self) -> None:
        """Places, stations and phases must all describe one sequence."""
        if self._places:
            self._ordering.keep_rising(self._places, by=1)
        if self._stations:
            self._ordering.keep_rising(self._stations.of)
        for phases in self._phases:
            self._ordering.keep_rising(phases.of)
            if self._stations:
                self.is_exact &= self._stations.keep_rising(phases.of, phases.most)


def _turn_weight(build: Model) -> Fraction:
    weights = build.product.weights
    return build.share * weights.cost * weights.turns / build.built_size
