"""The records that the exact search's kernel reads and writes."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from asmdsl.directions import DIRECTIONS, MOTIONS
from asmdsl.model.arrays import NO_LIMIT, Ints, Model, Objective, Rows, ints
from asmdsl.proof.subassemblies.masks import Prices, Rules, mask_of, members

MAX_STEPS = 63  # a set of steps is one signed word
ANY_POSE = -1
NONE = -1

# One way to reach a subassembly. The labels that share `placed` and `base` form a chain.
LABEL = np.dtype(
    [
        ("placed", np.int64),
        ("cost", np.int64),
        ("load", np.int64),  # of the open station
        ("barred", np.int64),  # the steps that `apart` rules keep off that station
        ("station", np.int32),
        ("kept", np.int32),  # poses that need no further turn
        ("allowed", np.int32),  # poses that one more turn could have reached
        ("parent", np.int32),
        ("next", np.int32),
        ("promise", np.float32),  # orders the labels of a narrow pass, and proves nothing
        ("base", np.int8),
        ("step", np.int8),
        ("is_first", np.bool_),
        ("is_alive", np.bool_),
    ],
    align=True,
)

_STEP_FIELDS = "time after touches neighbours mates rivals first_station last_station"
_STEP = np.dtype([(name, np.int64) for name in _STEP_FIELDS.split()])


class Tables(NamedTuple):
    steps: NDArray[Any]
    blockers: Ints  # by step and direction: the steps that close it, or all bits if it is closed
    need_starts: Ints
    needs: Ints  # pairs: once a step of the first set is placed, one of the second must be
    held_by: Ints  # by part and motion
    holds: Ints
    never_held: Ints  # by base and motion: the parts that are loose even in the finished product
    pose_masks: Ints
    entry_stations: Ints  # where the `station` clauses begin, rising
    parts: int
    weighed_parts: int  # those whose looseness counts
    capacity: int
    ideal_stations: int
    station_limit: int
    horizon: int  # stations from here on need not be told apart
    counts_stations: int
    instability_price: int
    turn_price: int
    extra_price: int


def tables_of(model: Model, prices: Prices, is_stable: bool) -> Tables:
    """The tables for stable plans, or else for all feasible ones with their stability ignored."""
    rules, size, motions = Rules(model), model.size, range(len(MOTIONS))
    blockers = np.full((size, len(DIRECTIONS)), -1, dtype=np.int64)
    for step, own in enumerate(rules.steps):
        for direction, parts in own.ways:
            blockers[step, direction.bit_length() - 1] = parts
    needs = Rows(_needs(rules, step) for step in range(size))
    never_held = [
        [rules.parts & ~rules.held_from(base, motion, rules.parts) for motion in motions]
        for base in range(size)
    ]
    return Tables(
        steps=np.array([_step_record(model, rules, step) for step in range(size)], dtype=_STEP),
        blockers=blockers,
        need_starts=needs.starts,
        needs=needs.items,
        held_by=np.array(rules.held_by, dtype=np.int64),
        holds=np.array(rules.holds, dtype=np.int64),
        never_held=np.array(never_held, dtype=np.int64),
        pose_masks=model.pose_masks if is_stable else model.pose_masks.clip(max=1),
        entry_stations=ints(sorted(set(model.first_station.tolist()))),
        parts=rules.parts,
        weighed_parts=rules.parts if is_stable else 0,
        capacity=model.capacity,
        ideal_stations=model.ideal_stations,
        station_limit=model.station_limit,
        horizon=_horizon(model),
        counts_stations=int(model.goal.objective == Objective.STATIONS),
        instability_price=prices.instability,
        turn_price=prices.turn,
        extra_price=prices.extra,
    )


def _needs(rules: Rules, step: int) -> list[int]:
    """The step's any-of rules and precedence sets. The step itself counts as placed in a trigger."""
    own = rules.steps[step]
    pairs = [(1 << step, choices) for choices in own.any_of]
    pairs += [(part, 1 << other) for part, awaited in own.waits for other in members(awaited)]
    return [mask for pair in pairs for mask in pair]


def _step_record(model: Model, rules: Rules, step: int) -> tuple[int, ...]:
    def sharing(groups: Rows) -> int:
        return mask_of(other for group in groups if step in group for other in group)

    return (
        int(model.times[step]),
        rules.steps[step].after,
        rules.steps[step].touches,
        mask_of(contact.other for contact in model.contacts[step]),
        sharing(model.together),
        sharing(model.apart),
        min(int(model.first_station[step]), NO_LIMIT),
        min(int(model.last_station[step]), model.station_limit - 1),
    )


def _horizon(model: Model) -> int:
    objective = model.goal.objective
    has_line_rules = model.has_station_rules or model.station_limit != NO_LIMIT
    if has_line_rules or objective == Objective.STATIONS:
        return NO_LIMIT
    return model.ideal_stations if objective == Objective.ENERGY else 0
