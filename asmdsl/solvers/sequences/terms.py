"""Incremental evaluation: each function updates a chain's terms for what a move touched.

Which parts are held is known at a cursor that sweeps along the sequence. Every move starts at the
cursor, so only the stretch that it reorders is placed again.
"""

from __future__ import annotations

from asmdsl.directions import ALL_DIRECTIONS, ALL_MOTIONS
from asmdsl.jit import Array, helper
from asmdsl.jit.poses import serving
from asmdsl.model.arrays import NO_HOME
from asmdsl.solvers.sequences.chain import (
    BLOCKED,
    BROKEN,
    EXCESS_MOVES,
    EXTRA,
    INSTABILITY,
    MISPLACED,
    MOVES,
    OVERLOAD,
    SQUARES,
    TURNS,
    Chain,
)

NOWHERE = -1


@helper
def account(chain: Chain, step: int, station: int, sign: int) -> None:
    """Put a step on a station (`sign` 1), or take it off (-1)."""
    own, settings, terms = chain.steps[step], chain.settings[0], chain.terms
    before = chain.loads[station]
    after = before + sign * own.time
    chain.loads[station] = after
    terms[OVERLOAD] += max(after, settings.capacity) - max(before, settings.capacity)
    terms[SQUARES] += float(after - before) * (after + before)
    if station >= settings.ideal_stations:
        terms[EXTRA] += after - before
    if own.home != NO_HOME and own.home != station:
        terms[MOVES] += sign
        terms[EXCESS_MOVES] = max(0.0, terms[MOVES] - settings.max_moves)
    misplaced = max(0, own.first - station) + max(0, station - own.last)
    own.station = NOWHERE
    for zone in range(own.zones, own.zones_end, 3):
        for link in range(chain.links[zone], chain.links[zone + 1]):
            other = chain.steps[chain.links[link]].station
            if other != NOWHERE:
                misplaced += abs(other - station) if chain.links[zone + 2] else other == station
    terms[MISPLACED] += sign * misplaced
    if sign > 0:
        own.station = station


@helper
def check_rules(chain: Chain, step: int) -> None:
    """Find a step's directions, mu and lambda. The base counts as touching nothing."""
    steps, links = chain.steps, chain.links
    own = steps[step]
    position, directions = own.position, own.insert
    is_early, touches = False, False
    for link in range(own.before, own.before_end):
        is_early |= steps[links[link]].position >= position
    for rule in range(own.any_of, own.any_of_end, 2):
        is_met = False
        for link in range(links[rule], links[rule + 1]):
            is_met |= steps[links[link]].position < position
        is_early |= not is_met
    for index in range(own.contacts, own.contacts_end):
        contact = chain.contacts[index]
        if steps[contact.other].position < position:
            directions &= contact.along
            touches |= contact.real != 0
            for link in range(contact.set, contact.set_end):
                is_early |= steps[links[link]].position >= position
    broken = int(is_early or directions == 0) + int(own.must_touch != 0 and not touches)
    chain.terms[BROKEN] += broken - own.broken
    own.broken, own.directions = broken, directions


@helper
def _count_loose(loose: Array, motions: int, change: int) -> None:
    for motion in range(12):
        loose[motion] += change * (motions >> motion & 1)


@helper
def place(chain: Chain, position: int, base: int, logged: int) -> int:
    """Add the step at `position` to the subassembly. Returns the new length of the log."""
    steps, settings = chain.steps, chain.settings[0]
    step = chain.order[position]
    own = steps[step]
    if not own.is_joined:
        return logged
    held = ALL_MOTIONS if step == base or not own.must_touch else 0
    may_gain = 0
    for index in range(own.contacts, own.contacts_end):
        contact = chain.contacts[index]
        other = steps[contact.other]
        is_placed = -int(other.position < position)
        held |= other.held & contact.held & is_placed
        may_gain |= ~other.held & contact.other_held & is_placed
    own.held = held
    if held != ALL_MOTIONS:
        _count_loose(chain.loose, ~held, 1)
        settings.loose_parts += 1
    chain.pending[0] = step
    waiting = int(held & may_gain != 0)
    while waiting:
        waiting -= 1
        holder = steps[chain.pending[waiting]]
        for index in range(holder.contacts, holder.contacts_end):
            contact = chain.contacts[index]
            other = steps[contact.other]
            gained = holder.held & contact.other_held & ~other.held
            if gained and other.position <= position:
                chain.log[logged, 0], chain.log[logged, 1] = contact.other, other.held
                logged += 1
                other.held |= gained
                _count_loose(chain.loose, gained, -1)
                settings.loose_parts -= other.held == ALL_MOTIONS
                chain.pending[waiting] = contact.other
                waiting += 1
    return logged


@helper
def try_instability(chain: Chain, first: int, last: int, base: int, is_new: bool, log: int) -> int:
    """Fill `trial` with S from `first` on, and return the last position at which it may differ.

    Past `last` the same parts are placed as before. With a new base they may be held otherwise,
    until they are rigid under both.
    """
    settings, loose = chain.settings[0], chain.loose
    for motion in range(12):
        loose[16 + motion] = loose[motion]
    loose_parts, logged, position = settings.loose_parts, log, first
    while True:
        logged = place(chain, position, base, logged)
        instability = 0
        for motion in range(12):
            instability += loose[motion] > 0
        trial = chain.trial[position]
        trial.instability = instability * chain.steps[chain.order[position]].is_built
        trial.loose_parts = settings.loose_parts
        chain.terms[INSTABILITY] += trial.instability - chain.places[position].instability
        is_rigid = settings.loose_parts + chain.places[position].loose_parts == 0
        if position >= last and (not is_new or is_rigid or position + 1 == len(chain.order)):
            break
        position += 1
    for entry in range(logged - 1, log - 1, -1):
        chain.steps[chain.log[entry, 0]].held = chain.log[entry, 1]
    for motion in range(12):
        loose[motion] = loose[16 + motion]
    settings.loose_parts = loose_parts
    return position


@helper
def try_turns(chain: Chain, first: int, last: int) -> int:
    """Fill `trial` with the poses from `first` on, until they are again what they were."""
    kept, stretch, loose_parts = -1, -1, 0
    if first > 0:
        before = chain.places[first - 1]
        kept, stretch, loose_parts = before.kept, before.stretch, before.loose_parts
    turns, blocked = 0, 0
    for position in range(first, len(chain.order)):
        old, new = chain.places[position], chain.trial[position]
        if position > last:
            new.instability, new.loose_parts = old.instability, old.loose_parts
        directions = chain.steps[chain.order[position]].directions
        poses = serving(chain.pose_masks, directions or ALL_DIRECTIONS)
        stretch = stretch & poses if loose_parts else poses
        new.blocked = 0 if stretch else 2 + loose_parts
        stretch = stretch or poses
        new.turn = not kept & poses
        kept = kept & poses or stretch
        new.kept, new.stretch, loose_parts = kept, stretch, new.loose_parts
        turns += new.turn - old.turn
        blocked += new.blocked - old.blocked
        if position >= last and kept == old.kept and stretch == old.stretch:
            break
    chain.terms[TURNS] += turns
    chain.terms[BLOCKED] += blocked
    return position
