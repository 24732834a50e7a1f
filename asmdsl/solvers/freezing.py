"""The choices that one sequence made, as plain precedence."""

from __future__ import annotations

from asmdsl.model.plan import Handling, Plan


def frozen_order(plan: Plan) -> list[tuple[int, ...]]:
    """What must precede each step, and each gate, for a sequence to be as feasible and stable.

    Gates are numbered after the steps, and take no time.
    """
    before = [set(row) for row in plan.model.after]
    for handling in plan.handlings:
        _keep_choices(handling, plan.order, before)
        if handling.build.has_liaisons and not handling.blocked_turn and any(handling.turned):
            _add_gates(handling, plan.order, before)
    return [tuple(row) for row in before]


def _keep_choices(handling: Handling, order: tuple[int, ...], before: list[set[int]]) -> None:
    build, place = handling.build, {step: index for index, step in enumerate(order)}
    base = next((step for step in order if build.is_part[step]), None)
    for part in build.fixed_parts if base is not None and not build.is_fixed[base] else ():
        before[part].add(base)  # type: ignore[arg-type]
    for step, way_in in zip(order, handling.directions, strict=True):
        direction = build.product.compass.mask([way_in or "-z"])
        for contact in build.contacts[step]:
            if place[contact.other] < place[step]:
                before[step].update(build.liaison_after[contact.liaison])
            elif not direction & contact.along:
                before[contact.other].add(step)
        groups = [build.any_members[rule] for rule in build.any_rules[step]]
        groups += [] if build.is_fixed[step] else [build.touching[step]]
        for group in sorted(groups, key=len):
            earlier = [other for other in group if place[other] < place[step]]
            if earlier and before[step].isdisjoint(earlier):
                before[step].add(min(earlier, key=place.__getitem__))


def _add_gates(handling: Handling, order: tuple[int, ...], before: list[set[int]]) -> None:
    """A gate stands at each turn, so that the same rigid subassembly is turned."""
    build, phase, gate = handling.build, set[int](), list[int]()
    everywhere = (1 << len(build.poses)) - 1
    for step, is_turned in zip(order, handling.turned, strict=True):
        if is_turned:
            gate = [len(before)]
            before.append(phase)
            phase = set(gate)
        if build.is_part[step] or build.serving(int(build.insert[step])) != everywhere:
            before[step].update(gate)
            phase.add(step)
