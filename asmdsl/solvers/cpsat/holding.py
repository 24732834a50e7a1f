"""Which part holds which, and the instability that follows from it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from ortools.sat.python.cp_model import IntVar, LinearExpr

from asmdsl.directions import MOTIONS
from asmdsl.model.arrays import Model
from asmdsl.solvers.cpsat.ordering import Ordering
from asmdsl.solvers.cpsat.reach import check_time

Holds = frozenset[tuple[int, int]]
"""The pairs (part, holder) for one motion."""


def holds_by_motion(model: Model) -> Counter[Holds]:
    """The motions that can leave a part loose; alike ones are counted together."""
    real = [(part, c) for part, own in enumerate(model.contacts) for c in own if c.real]
    graphs = Counter(
        frozenset((part, c.other) for part, c in real if c.held >> bit & 1)
        for bit in range(len(MOTIONS))
    )
    # Where every contact holds, connectivity has already seen to it.
    del graphs[frozenset((part, c.other) for part, c in real)]
    return graphs


def choose_holders(
    ordering: Ordering, holds: Holds, is_excused: Mapping[int, IntVar]
) -> Iterator[tuple[int, int, IntVar]]:
    """Give each part a holder, in chains that end at the base or at an excused part."""
    cp, parts = ordering.cp, ordering.is_base
    depth = {part: cp.new_int_var(0, len(parts) - 1, "") for part in parts}
    options = {part: [parts[part], is_excused[part]] for part in parts}
    for part, holder in sorted(holds):
        check_time(ordering.budget)
        is_chosen = cp.new_bool_var("")
        options[part].append(is_chosen)
        cp.add(depth[holder] < depth[part]).only_enforce_if(is_chosen)
        yield part, holder, is_chosen
    for literals in options.values():
        cp.add_bool_or(literals)


def instability(ordering: Ordering, places: Sequence[IntVar]) -> LinearExpr:
    """No less than the sum of S. It orders every pair of steps, so that `places` is exact."""
    cp, size, parts = ordering.cp, ordering.model.size, ordering.is_base
    ordering.relate_all()
    is_loose, motions = [], []
    for holds, count in holds_by_motion(ordering.model).items():
        held_from = {part: cp.new_int_var(0, size, "") for part in parts}
        is_never_held = {part: cp.new_bool_var("") for part in parts}
        for part, holder, is_chosen in choose_holders(ordering, holds, is_never_held):
            cp.add(held_from[part] >= held_from[holder]).only_enforce_if(is_chosen)
        for part in parts:
            check_time(ordering.budget)
            cp.add(held_from[part] >= places[part])
            cp.add(held_from[part] == size).only_enforce_if(is_never_held[part])
        for step in sorted(set(range(size)) - ordering.model.lacks):
            is_loose.append(cp.new_bool_var(""))
            motions.append(count)
            for part in parts:
                is_to_come = ordering.before(step, part)
                cp.add(held_from[part] <= places[step]).only_enforce_if(~is_loose[-1], ~is_to_come)
    return LinearExpr.weighted_sum(is_loose, motions)
