"""The full energy of a sequence, compiled. A fast copy of the plain evaluator."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from asmdsl.directions import ALL_MOTIONS, MOTIONS, opposite
from asmdsl.jit import IS_INTERPRETED, helper
from asmdsl.jit.poses import serving
from asmdsl.model.arrays import Ints, Model, Objective, Rows

_MOTION_COUNT = len(MOTIONS)
_CONTACT = np.dtype(
    [(name, np.int64) for name in ("other", "liaison", "real", "along", "held", "holds")]
)
# The rows of a chain's working space.
_PLACED, _HELD, _PENDING, _LOOSE = range(4)
_lowest_bit = (lambda bits: (bits & -bits).bit_length() - 1) if IS_INTERPRETED else trailing_zeros


class Tables(NamedTuple):
    """A model as the kernel reads it. A price is the energy of one unit of its term."""

    times: Ints
    is_joined: NDArray[np.bool_]  # a part, in a product with liaisons
    is_fixed: NDArray[np.bool_]
    insert: Ints
    after_starts: Ints
    after: Ints
    any_starts: Ints  # by step, into `any_rules`
    any_rules: Ints
    member_starts: Ints
    members: Ints
    contact_starts: Ints
    contacts: NDArray[Any]
    set_starts: Ints  # by liaison, into `sets`
    sets: Ints
    pose_masks: Ints
    capacity: int
    ideal_stations: int
    station_limit: int
    counts_stations: bool
    counts_idle: bool
    mu_price: float
    lambda_price: float
    unstable_price: float
    instability_price: float
    turn_price: float
    extra_price: float


def tables_of(model: Model) -> Tables:
    weights, size = model.product.weights, model.size
    contacts = [(*contact, opposite(contact.held)) for row in model.contacts for contact in row]
    return Tables(
        times=model.times,
        is_joined=model.is_part & model.has_liaisons,
        is_fixed=model.is_fixed,
        insert=model.insert,
        after_starts=model.after.starts,
        after=model.after.items,
        any_starts=model.any_rules.starts,
        any_rules=model.any_rules.items,
        member_starts=model.any_members.starts,
        members=model.any_members.items,
        contact_starts=Rows(range(len(row)) for row in model.contacts).starts,
        contacts=np.array(contacts, dtype=_CONTACT),
        set_starts=model.liaison_after.starts,
        sets=model.liaison_after.items,
        pose_masks=model.pose_masks,
        capacity=model.capacity,
        ideal_stations=model.ideal_stations,
        station_limit=model.station_limit,
        counts_stations=model.goal.objective == Objective.STATIONS,
        counts_idle=model.goal.objective != Objective.COST,
        mu_price=float(weights.precedence / size),
        lambda_price=float(weights.connectivity / size),
        unstable_price=float(weights.cost),
        instability_price=float(weights.cost * weights.instability / (_MOTION_COUNT * size)),
        turn_price=float(weights.cost * weights.turns / size),
        extra_price=float(weights.idle * model.tick / model.cycle),
    )


def working_space(size: int) -> Ints:
    # A part is pending at most once for each motion that it gains.
    return np.zeros((4, _MOTION_COUNT * size + 1), dtype=np.int64)


@helper
def measure(tables: Tables, order: Ints, space: Ints) -> tuple[float, bool, int, float]:
    """The energy, whether the sequence is feasible, and its rank as a whole and a real number."""
    size = len(order)
    for step in range(size):
        space[_PLACED, step] = 0
    for motion in range(_MOTION_COUNT):
        space[_LOOSE, motion] = 0
    mu = lambda_ = summed_instability = instability = turns = station = load = extra = 0
    kept = allowed = -1  # poses that need no further turn; those open since the last chance of one
    has_base = False
    for place in range(size):
        step = order[place]
        directions, touches = _directions(tables, step, space)
        mu += directions == 0
        if instability == 0:
            allowed = -1 if allowed else 0
        allowed &= serving(tables.pose_masks, directions)
        kept &= allowed
        if kept == 0:
            turns, kept = turns + 1, allowed
        if tables.is_joined[step]:
            lambda_ += has_base and not touches and not tables.is_fixed[step]
            if allowed and not lambda_:  # otherwise J is 1 whatever S is
                instability += _join(tables, step, has_base, space)
            has_base = True
        space[_PLACED, step] = 1
        summed_instability += instability
        if load > 0 and load + tables.times[step] > tables.capacity:
            station, load = station + 1, 0
        load += tables.times[step]
        if station >= tables.ideal_stations:
            extra += tables.times[step]
    is_stable = allowed != 0 and mu + lambda_ == 0
    cost = tables.unstable_price
    if is_stable:
        cost = tables.instability_price * summed_instability + tables.turn_price * turns
    energy = tables.mu_price * mu + tables.lambda_price * lambda_
    energy += cost + tables.extra_price * extra
    is_feasible = mu + lambda_ == 0 and station < tables.station_limit
    tier = (station + (0 if is_stable else size)) if tables.counts_stations else 0
    return energy, is_feasible, tier, energy if tables.counts_idle else cost


@helper
def _directions(tables: Tables, step: int, space: Ints) -> tuple[int, bool]:
    """The step's directions, none if its mu is 1; and whether it touches a placed part."""
    is_ready, directions, touches = 1, tables.insert[step], 0
    for at in range(tables.after_starts[step], tables.after_starts[step + 1]):
        is_ready &= space[_PLACED, tables.after[at]]
    for at in range(tables.any_starts[step], tables.any_starts[step + 1]):
        rule, is_met = tables.any_rules[at], 0
        for member in range(tables.member_starts[rule], tables.member_starts[rule + 1]):
            is_met |= space[_PLACED, tables.members[member]]
        is_ready &= is_met
    for at in range(tables.contact_starts[step], tables.contact_starts[step + 1]):
        contact = tables.contacts[at]
        if space[_PLACED, contact["other"]]:
            directions &= contact["along"]
            touches |= contact["real"]
            liaison = contact["liaison"]
            for member in range(tables.set_starts[liaison], tables.set_starts[liaison + 1]):
                is_ready &= space[_PLACED, tables.sets[member]]
    return directions * is_ready, touches != 0


@helper
def _join(tables: Tables, part: int, has_base: bool, space: Ints) -> int:
    """Add a part to the subassembly, and return the change in S."""
    motions = 0 if has_base and not tables.is_fixed[part] else ALL_MOTIONS
    for at in range(tables.contact_starts[part], tables.contact_starts[part + 1]):
        contact = tables.contacts[at]
        if space[_PLACED, contact["other"]]:
            motions |= space[_HELD, contact["other"]] & contact["held"]
    space[_HELD, part] = motions
    change = _count_loose(ALL_MOTIONS & ~motions, 1, space)
    space[_PENDING, 0], pending = part, 1
    while pending:
        pending -= 1
        holder = space[_PENDING, pending]
        for at in range(tables.contact_starts[holder], tables.contact_starts[holder + 1]):
            other = tables.contacts[at]["other"]
            gained = space[_HELD, holder] & tables.contacts[at]["holds"] & ~space[_HELD, other]
            if gained and space[_PLACED, other]:
                space[_HELD, other] |= gained
                change += _count_loose(gained, -1, space)
                space[_PENDING, pending] = other
                pending += 1
    return change


@helper
def _count_loose(motions: int, parts: int, space: Ints) -> int:
    change = 0
    while motions:
        motion = _lowest_bit(motions)
        motions &= motions - 1
        before = space[_LOOSE, motion]
        space[_LOOSE, motion] = before + parts
        change += (before + parts > 0) - (before > 0)
    return change
