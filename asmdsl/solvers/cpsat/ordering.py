"""The sequence: `after` and any-of rules, precedence sets, directions and connectivity."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ortools.sat.python.cp_model import CpModel, IntVar, LiteralT

from asmdsl.model.arrays import Model
from asmdsl.solvers import Budget
from asmdsl.solvers.cpsat.bounds import Precedence
from asmdsl.solvers.cpsat.reach import OutOfReach, check_time

# With more arcs, contacts and members of rules, the solver would take gigabytes.
MAX_RELATIONS = 200_000


class Ordering:
    """Only pairs of steps that a rule relates are ordered; the others may come in any order."""

    def __init__(
        self, cp: CpModel, graph: Precedence, build: Model, budget: Budget, beside: Ordering | None
    ) -> None:
        """The rules of one build, on the sequence that it shares with the one `beside` it."""
        self.cp, self.model, self.budget = cp, build, budget
        rules = (self.model.after, self.model.any_members, self.model.liaison_after)
        if sum(len(rows.items) for rows in rules) + 2 * len(self.model.liaison_a) > MAX_RELATIONS:
            raise OutOfReach
        self._ancestors = graph.ancestors
        self._is_before: dict[tuple[int, int], IntVar] = beside._is_before if beside else {}
        self._true = cp.new_bool_var("")
        cp.add_bool_or([self._true])
        #: By step: the sets of directions, each with the literal that says it is still open.
        self.ways_in: list[dict[int, LiteralT]] = []
        #: By part: whether the fixture holds it, as the base or by its own clause.
        self.is_base: dict[int, IntVar] = {}
        self._add_any_of_rules()
        self._add_precedence_sets()
        for step in range(self.model.size):
            check_time(budget)
            self._add_directions(step)
            if self.model.has_liaisons and self.model.is_part[step]:
                self._add_connection(step)
        # The first part touches no earlier one, so it is the one that is excused.
        cp.add_at_most_one(
            literal for part, literal in self.is_base.items() if not build.is_fixed[part]
        )

    @property
    def has_choices(self) -> bool:
        return bool(self._is_before)

    def before(self, a: int, b: int) -> LiteralT:
        if self._ancestors[a] >> b & 1:
            return ~self._true
        if self._ancestors[b] >> a & 1:
            return self._true
        pair = (min(a, b), max(a, b))
        if pair not in self._is_before:
            self._is_before[pair] = self.cp.new_bool_var("")
        return self._is_before[pair] if a < b else ~self._is_before[pair]

    def relate_all(self) -> None:
        """Order every pair of steps."""
        for step in range(self.model.size):
            for other in range(step):
                self.before(other, step)

    def keep_rising(self, values: Sequence[IntVar], by: int = 0) -> None:
        """Make a figure of each step rise along the sequence. Call after the last `before`."""
        for step, earlier in enumerate(self.model.after):
            check_time(self.budget)
            for other in earlier:
                self.cp.add(values[other] + by <= values[step])
        for (a, b), is_before in self._is_before.items():
            check_time(self.budget)
            self.cp.add(values[a] + by <= values[b]).only_enforce_if(is_before)
            self.cp.add(values[b] + by <= values[a]).only_enforce_if(~is_before)

    def hints(self, order: Sequence[int]) -> Iterator[tuple[IntVar, bool]]:
        place = {step: index for index, step in enumerate(order)}
        return ((literal, place[a] < place[b]) for (a, b), literal in self._is_before.items())

    def _add_any_of_rules(self) -> None:
        for step, members in zip(
            self.model.any_owner.tolist(), self.model.any_members, strict=True
        ):
            check_time(self.budget)
            if members:
                self.cp.add_bool_or([self.before(member, step) for member in members])

    def _add_precedence_sets(self) -> None:
        model = self.model
        ends = zip(model.liaison_a.tolist(), model.liaison_b.tolist(), strict=True)
        for (a, b), awaited in zip(ends, model.liaison_after, strict=True):
            check_time(self.budget)
            for step in awaited if a != b else ():
                self.cp.add_bool_or([self.before(step, a), self.before(step, b)])

    def _add_directions(self, step: int) -> None:
        contacts = [contact for contact in self.model.contacts[step] if contact.other != step]
        blocked_by: dict[tuple[int, ...], int] = defaultdict(int)
        for bit in range(len(self.model.product.compass.names)):
            if self.model.insert[step] >> bit & 1:
                blocked_by[tuple(c.other for c in contacts if not c.along >> bit & 1)] |= 1 << bit
        ways: dict[int, LiteralT] = {}
        for blockers, directions in blocked_by.items():
            ways[directions] = is_open = self.cp.new_bool_var("")
            if blockers:
                comes_first = [self.before(step, other) for other in blockers]
                self.cp.add_bool_and(comes_first).only_enforce_if(is_open)
        self.cp.add_bool_or(ways.values())
        self.ways_in.append(ways)

    def _add_connection(self, part: int) -> None:
        if self.model.is_fixed[part]:
            self.is_base[part] = self._true
            return
        self.is_base[part] = self.cp.new_bool_var("")
        for fixed in self.model.fixed_parts:
            self.cp.add_implication(self.is_base[part], self.before(part, fixed))
        touched = [self.before(other, part) for other in self.model.touching[part]]
        self.cp.add_bool_or([self.is_base[part], *touched])
        self.cp.add_bool_and([~literal for literal in touched]).only_enforce_if(self.is_base[part])
