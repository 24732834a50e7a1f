"""The records that the exact search's kernel reads and writes."""

from __future__ import annotations

from functools import reduce
from operator import or_
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from asmdsl.directions import MOTIONS, opposite
from asmdsl.model.arrays import NO_LIMIT, Ints, Model, Objective, Rows, ints
from asmdsl.solvers.subassemblies.masks import Prices, Rules, mask_of, members

MAX_STEPS = 500
MAX_ZONES = 63  # the `together` and `apart` rules are the bits of one signed word
MAX_POSES = 31  # and the poses those of a label's half word
ANY_POSE = -1
NONE = -1

Records = NDArray[Any]

# One way to reach a subassembly. The labels with the same steps and base form a chain.
LABEL = np.dtype(
    [
        ("key", np.int64),  # a hash of the steps placed
        ("cost", np.int64),
        ("load", np.int64),  # of the open station
        ("barred", np.int64),  # the `apart` rules with a step on that station
        ("station", np.int32),
        ("kept", np.int32),  # poses that need no further turn
        ("allowed", np.int32),  # poses that one more turn could have reached
        ("parent", np.int32),
        ("next", np.int32),
        ("promise", np.float32),  # orders the labels of a narrow pass, and proves nothing
        ("base", np.int16),
        ("step", np.int16),
        ("is_first", np.bool_),
        ("is_alive", np.bool_),
    ],
    align=True,
)


def _words(names: str) -> np.dtype[Any]:
    return np.dtype([(name, np.int64) for name in names.split()])


# A step's contacts and needs run from its own `contacts` and `needs` to those of the next record.
_STEP = _words("time is_joined is_fixed insert zones first_station last_station key contacts needs")
_CONTACT = _words("other real leaves held holds")  # `leaves` the other part these directions
_NEED = _words("trigger step is_last")  # a run of these, up to `is_last`, wants one of its steps


class Tables(NamedTuple):
    steps: Records
    contacts: Records
    needs: Records
    never_held: Ints  # by base and part: the motions that even the finished product leaves it
    finally_loose: Ints  # by base: those motions of all parts
    pose_masks: Ints
    entry_stations: Ints  # where the `station` clauses begin, rising
    zoned: Ints  # the steps under a `together` or `apart` rule
    together: int  # the bits of these rules among a step's `zones`
    weighs_stability: bool
    has_fixed: bool
    total: int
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
    contacts = [
        [(c.other, c.real, opposite(c.along), c.held, opposite(c.held)) for c in row]
        for row in model.contacts
    ]
    needs = [_needs(model, step) for step in range(model.size)]
    steps = np.zeros(model.size + 1, dtype=_STEP)
    steps["contacts"][1:] = np.cumsum([len(row) for row in contacts])
    steps["needs"][1:] = np.cumsum([len(row) for row in needs])
    own = steps[:-1]
    own["time"], own["insert"] = model.times, model.insert
    own["is_joined"] = model.is_part & model.has_liaisons
    own["is_fixed"][model.fixed_parts] = 1
    own["zones"] = [
        mask_of(row) for row in Rows([*model.together, *model.apart]).inverted(len(own))
    ]
    own["first_station"] = model.first_station.clip(max=NO_LIMIT)
    own["last_station"] = model.last_station.clip(max=model.station_limit - 1)
    own["key"] = np.random.default_rng(0).integers(1 << 62, size=model.size)
    never_held = _never_held(model) if is_stable else np.zeros((1, 1), dtype=np.int64)
    return Tables(
        steps=steps,
        contacts=np.array([contact for row in contacts for contact in row], dtype=_CONTACT),
        needs=np.array([need for row in needs for need in row], dtype=_NEED),
        never_held=never_held,
        finally_loose=np.bitwise_or.reduce(never_held, axis=1),
        pose_masks=model.pose_masks if is_stable else model.pose_masks.clip(max=1),
        entry_stations=ints(sorted(set(model.first_station.tolist()))),
        zoned=np.flatnonzero(own["zones"]),
        together=(1 << len(model.together)) - 1,
        weighs_stability=is_stable,
        has_fixed=bool(model.fixed_parts),
        total=model.total,
        capacity=model.capacity,
        ideal_stations=model.ideal_stations,
        station_limit=model.station_limit,
        horizon=_horizon(model),
        counts_stations=int(model.goal.objective == Objective.STATIONS),
        instability_price=prices.instability,
        turn_price=prices.turn,
        extra_price=prices.extra,
    )


def _needs(model: Model, step: int) -> list[tuple[int, int, bool]]:
    """What must come before a step: always (`NONE`), or once the `trigger` part is placed."""
    needs = [(NONE, earlier, True) for earlier in model.after[step]]
    for rule in model.any_rules[step]:
        choices = model.any_members[rule]
        needs += [(NONE, choice, choice == choices[-1]) for choice in choices]
    for contact in model.contacts[step]:
        needs += [(contact.other, other, True) for other in model.liaison_after[contact.liaison]]
    return needs


def _never_held(model: Model) -> Ints:
    rules = Rules(model)
    table = np.zeros((model.size, model.size), dtype=np.int64)
    bases = rules.parts
    by_fixture = [
        reduce(or_, (rules.held_from(part, motion, rules.parts) for part in model.fixed_parts), 0)
        for motion in range(len(MOTIONS))
    ]
    while bases:
        base, firm = bases.bit_length() - 1, rules.parts
        for motion in range(len(MOTIONS)):
            held = rules.held_from(base, motion, rules.parts)
            table[base, list(members(rules.parts & ~held & ~by_fixture[motion]))] |= 1 << motion
            firm &= held
        table[list(members(firm))] = table[base]
        bases &= ~firm
    return table


def _horizon(model: Model) -> int:
    objective = model.goal.objective
    has_line_rules = model.has_station_rules or model.station_limit != NO_LIMIT
    if has_line_rules or objective == Objective.STATIONS:
        return NO_LIMIT
    return model.ideal_stations if objective == Objective.ENERGY else 0
