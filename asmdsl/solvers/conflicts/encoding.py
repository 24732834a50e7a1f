"""Any subset of the rules as a CP-SAT model that can tell which of them it failed on."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, pairwise

from ortools.sat.python import cp_model

from asmdsl.directions import opposite
from asmdsl.model.arrays import NO_HOME, Model
from asmdsl.model.written_rules import LINE_SIZE, ON_STATIONS, Kind, Rule, steps_under
from asmdsl.solvers.conflicts.breaches import Layout
from asmdsl.solvers.sat_workplaces import Workplaces

_MOST_LITERALS = 25_000  # beyond which what fits is left out


class Encoding:
    """Each rule holds if its switch is assumed. Those on the line's size always hold.

    Rules only ever ask for one step to precede another, so places need not differ: sorting by
    station and then by place keeps every precedence that was asked for. Unless `is_exact`, a
    solution may overload a station.
    """

    def __init__(self, model: Model, rules: Sequence[Rule]) -> None:
        self.cp = cp_model.CpModel()
        self._model = model
        kinds = {rule.kind for rule in rules}
        steps = steps_under(model, rules)
        self._last_station = self._horizon(kinds, steps)
        self._place = {step: self.cp.new_int_var(0, len(steps), "") for step in steps}
        self._station = {step: self.cp.new_int_var(0, self._last_station, "") for step in steps}
        self._precedes: dict[tuple[int, int], cp_model.IntVar] = {}
        self._direction: dict[tuple[int, int], list[cp_model.IntVar]] = {}
        joined = sorted({rule.build for rule in rules if rule.kind == Kind.TOUCH})
        self._is_base = {build: self._choose_base(model.builds[build]) for build in joined}
        self._switches = {r: self.cp.new_bool_var("") for r in rules if r.kind not in LINE_SIZE}
        self.is_exact, self.literals = True, 0
        self._workplaces: Workplaces | None = None
        if model.is_textbook and Kind.CYCLE in kinds:
            self._limit_loads()
        elif steps and kinds & {Kind.CYCLE, Kind.LIMIT, Kind.TOOLS, Kind.OPERATORS}:
            self._fit_workplaces(rules, kinds)
        if Kind.MAX_MOVES in kinds:
            self._limit_moves()
        for rule, switch in self._switches.items():
            for constraint in self._constraints(rule):
                constraint.only_enforce_if(switch)
        self.cp.add_assumptions(list(self._switches.values()))

    def layout(self, solver: cp_model.CpSolver) -> Layout:
        station = {step: solver.value(variable) for step, variable in self._station.items()}
        order = sorted(station, key=lambda step: (station[step], solver.value(self._place[step])))
        sides = self._workplaces.side_of(solver) if self._workplaces else {}
        return Layout(tuple(order), station, sides)

    def unneeded(self, solver: cp_model.CpSolver) -> set[Rule]:
        """The rules that the proof of infeasibility did without."""
        used = set(solver.sufficient_assumptions_for_infeasibility())
        return {rule for rule, switch in self._switches.items() if switch.index not in used}

    def _horizon(self, kinds: set[Kind], steps: list[int]) -> int:
        """Past the last station that a rule names, no station need stay empty."""
        model = self._model
        if not kinds & ON_STATIONS:
            return 0
        named = max((int(model.first_station[step]) for step in steps), default=0)
        if model.goal.home is not None:
            named = max(named, int(model.goal.home.max()))
        enough = named + len(steps)
        if Kind.OPERATORS in kinds:
            enough = min(enough, model.operator_limit - 1)
        return min(enough, model.station_limit - 1) if Kind.STATIONS in kinds else enough

    def _constraints(self, rule: Rule) -> list[cp_model.Constraint]:
        cp, steps = self.cp, rule.steps
        stations = [self._station[step] for step in steps]
        match rule.kind:
            case Kind.AFTER | Kind.AFTER_ANY | Kind.TOUCH:
                ways = [self._before(other, steps[0]) for other in steps[1:]]
                exempt = [self._is_base[rule.build][steps[0]]] if rule.kind == Kind.TOUCH else []
                return [cp.add_bool_or(ways + exempt)]
            case Kind.PRECEDENCE_SET:
                return [cp.add_bool_or([self._before(steps[2], part) for part in steps[:2]])]
            case Kind.INSERT:
                return [cp.add_bool_or(self._goes(rule, steps[0], rule.directions))]
            case Kind.ALONG:
                a, b = steps
                return [
                    cp.add_bool_or([self._before(a, b), *self._goes(rule, a, rule.directions)]),
                    cp.add_bool_or(
                        [self._before(b, a), *self._goes(rule, b, opposite(rule.directions))]
                    ),
                ]
            case Kind.TOGETHER:
                return [cp.add(one == other) for one, other in pairwise(stations)]
            case Kind.SIDE:
                places = self._workplaces
                return [cp.add_bool_or(places.allowed_sides(steps[0]))] if places else []
            case Kind.APART:
                return [cp.add(one != other) for one, other in combinations(stations, 2)]
            case _:
                first, last = self._model.first_station, self._model.last_station
                bounds = int(first[steps[0]]), int(last[steps[0]])
                return [cp.add_linear_constraint(stations[0], *bounds)]

    def _before(self, early: int, late: int) -> cp_model.IntVar:
        if (early, late) not in self._precedes:
            self._precedes[early, late] = literal = self.cp.new_bool_var("")
            self.cp.add(self._place[early] < self._place[late]).only_enforce_if(literal)
            if self._last_station:
                self.cp.add(self._station[early] <= self._station[late]).only_enforce_if(literal)
            if early != late and (late, early) in self._precedes:
                self.cp.add_at_most_one([literal, self._precedes[late, early]])
        return self._precedes[early, late]

    def _is_earlier(self, one: int, other: int) -> cp_model.IntVar:
        """Unlike `_before`, it holds whenever that is so."""
        is_earlier = self._before(one, other)
        self.cp.add_bool_or([is_earlier, self._before(other, one)])
        return is_earlier

    def _goes(self, rule: Rule, step: int, directions: int) -> list[cp_model.IntVar]:
        if (key := (rule.build, step)) not in self._direction:
            self._direction[key] = [
                self.cp.new_bool_var("") for _ in self._model.product.compass.names
            ]
            self.cp.add_at_most_one(self._direction[key])
        return [goes for bit, goes in enumerate(self._direction[key]) if directions >> bit & 1]

    def _choose_base(self, build: Model) -> dict[int, cp_model.IntVar]:
        cp = self.cp
        place = cp.new_int_var(0, len(self._place), "")
        station = cp.new_int_var(0, self._last_station, "")
        is_base = {step: cp.new_bool_var("") for step in self._place if build.is_part[step]}
        cp.add_exactly_one(is_base.values())
        for part, chosen in is_base.items():
            cp.add(self._place[part] == place).only_enforce_if(chosen)
            cp.add(self._place[part] > place).only_enforce_if(~chosen)
            if self._last_station:
                cp.add(self._station[part] <= station).only_enforce_if(chosen)
                cp.add(self._station[part] >= station)
        return is_base

    def _limit_loads(self) -> None:
        visits = [self.cp.new_fixed_size_interval_var(at, 1, "") for at in self._station.values()]
        times = [int(self._model.times[step]) for step in self._station]
        self.cp.add_cumulative(visits, times, self._model.capacity)

    def _fit_workplaces(self, rules: Sequence[Rule], kinds: set[Kind]) -> None:
        model, count = self._model, self._last_station + 1
        if model.side_count * count * len(self._station) > _MOST_LITERALS:
            self.is_exact = False
            return
        self.literals = count * len(self._station)
        members = [{step: self.cp.new_bool_var("") for step in self._station} for _ in range(count)]
        for step, station in self._station.items():
            self.cp.add_map_domain(station, [here[step] for here in members])
        staff = model.operator_limit if Kind.OPERATORS in kinds else count * model.most_operators
        self._workplaces = workplaces = Workplaces(self.cp, model, members, staff)
        workplaces.keep_limits(rule.limit for rule in rules if rule.kind == Kind.LIMIT)
        if Kind.CYCLE in kinds:
            workplaces.keep_time(model.cycle_ticks, self._is_earlier)
            self.literals += 10 * len(self._precedes)
        if Kind.TOOLS in kinds:
            workplaces.keep_tools()
        self.is_exact = workplaces.is_exact

    def _limit_moves(self) -> None:
        home, most = self._model.goal.home, self._model.goal.max_moves
        assert home is not None and most is not None
        moves = []
        for step, station in self._station.items():
            if home[step] != NO_HOME:
                moves.append(self.cp.new_bool_var(""))
                self.cp.add(station == int(home[step])).only_enforce_if(~moves[-1])
        self.cp.add(sum(moves) <= most)
