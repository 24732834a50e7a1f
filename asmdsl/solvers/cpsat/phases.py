"""Stability: the sequence falls into phases of one pose, and each but the last ends rigid."""

from __future__ import annotations

from ortools.sat.python.cp_model import Domain, IntVar, LinearExpr

from asmdsl.solvers.cpsat.holding import Holds, choose_holders, holds_by_motion
from asmdsl.solvers.cpsat.ordering import Ordering
from asmdsl.solvers.cpsat.reach import OutOfReach, check_time

# Pairs of a part and its holder, over all motions. The solver takes about 5 kB for each.
MAX_HOLDS = 100_000


class Phases:
    """A step's phase is its round times the number of poses, plus its pose.

    So steps of one phase share a pose with no constraint between them, however many turns there
    are. Phases may be empty.
    """

    def __init__(self, ordering: Ordering, rounds: int) -> None:
        cp, model = ordering.cp, ordering.model
        self._ordering, self._rounds = ordering, rounds
        graphs = list(holds_by_motion(model))
        # Held against a motion with fewer holds, a part is held against the other too.
        graphs = [holds for holds in graphs if not any(other < holds for other in graphs)]
        if sum(map(len, graphs)) > MAX_HOLDS:
            raise OutOfReach
        pose_count = len(model.poses)
        self.most = rounds * pose_count - 1
        self.of = [cp.new_int_var(0, self.most, "") for _ in range(model.size)]
        self._round = [cp.new_int_var(0, rounds - 1, "") for _ in self.of]
        self._pose = [cp.new_int_var(0, pose_count - 1, "") for _ in self.of]
        for step, ways in enumerate(ordering.ways_in):
            check_time(ordering.budget)
            cp.add(self.of[step] == self._round[step] * pose_count + self._pose[step])
            for directions, is_taken in ways.items():
                serving = [pose for pose, served in enumerate(model.poses) if served & directions]
                in_pose = Domain.from_values(serving)
                cp.add_linear_expression_in_domain(self._pose[step], in_pose).only_enforce_if(
                    is_taken
                )
        self._add_rigid_ends(graphs)

    def turns(self) -> LinearExpr:
        """No less than the number of turns. From here on, a round has a single pose."""
        cp, pose_count = self._ordering.cp, len(self._ordering.model.poses)
        poses = [cp.new_int_var(0, pose_count - 1, "") for _ in range(self._rounds)]
        turns = cp.new_int_var(0, self._rounds - 1, "")
        for own_round, pose in zip(self._round, self._pose, strict=True):
            check_time(self._ordering.budget)
            cp.add_element(own_round, poses, pose)
            cp.add(own_round <= turns)
        return turns

    def _add_rigid_ends(self, graphs: list[Holds]) -> None:
        ordering, cp = self._ordering, self._ordering.cp
        last = cp.new_int_var(0, self.most, "")
        for phase in self.of:
            cp.add(phase <= last)
        is_last = {part: cp.new_bool_var("") for part in ordering.is_base}
        for part, literal in is_last.items():
            cp.add(self.of[part] == last).only_enforce_if(literal)
            cp.add(self.of[part] < last).only_enforce_if(~literal)
        share_phase: dict[tuple[int, int], IntVar] = {}
        for holds in graphs:
            for part, holder, is_chosen in choose_holders(ordering, holds, is_last):
                pair = (min(part, holder), max(part, holder))
                if pair not in share_phase:
                    share_phase[pair] = self._share_phase(part, holder)
                cp.add_bool_or([~is_chosen, ordering.before(holder, part), share_phase[pair]])

    def _share_phase(self, a: int, b: int) -> IntVar:
        literal = self._ordering.cp.new_bool_var("")
        for values in (self.of, self._round, self._pose):
            self._ordering.cp.add(values[a] == values[b]).only_enforce_if(literal)
        return literal
