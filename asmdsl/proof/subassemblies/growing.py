"""The kernel of the exact search: from the labels of one layer to those with one more step."""

from __future__ import annotations

from typing import Any

from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from asmdsl.directions import DIRECTIONS, MOTIONS
from asmdsl.jit import helper, kernel
from asmdsl.model.arrays import Ints
from asmdsl.proof.subassemblies.dominance import admit
from asmdsl.proof.subassemblies.tables import ANY_POSE, NONE, Tables

FULL = -1
_DIRECTION_COUNT = len(DIRECTIONS)
_MOTION_COUNT = len(MOTIONS)


@kernel
def grow(
    tables: Tables,
    bar: tuple[int, int],
    parents: NDArray[Any],
    start: int,
    stop: int,
    children: NDArray[Any],
    count: int,
    slots: NDArray[Any],
    loose: Ints,
) -> int:
    """Extend the chains that begin in `parents[start:stop]` by each step that can come next.

    Only labels that may yet rank below `bar`, as (stations, cost), are kept. Returns the new
    `count` of children, or `FULL`.
    """
    everything = (1 << len(tables.steps)) - 1
    for first in range(start, stop):
        if not (parents[first]["is_first"] and _has_life(parents, first)):
            continue
        placed, base = parents[first]["placed"], parents[first]["base"]
        _find_loose(tables, placed, base, loose)
        work_left, steps_left, promised = _survey(tables, placed)
        unplaced = everything & ~placed
        while unplaced:
            step = trailing_zeros(unplaced)
            unplaced &= unplaced - 1
            poses = tables.pose_masks[_directions(tables, step, placed)]
            if not (poses and _is_ready(tables, step, placed)) or _shuts_out(tables, step, placed):
                continue
            after, own = placed | 1 << step, tables.steps[step]
            instability, new_base = _join(tables, step, placed, loose)
            ahead = _instability_ahead(tables, after, new_base, steps_left - 1)
            was_bound = promised & ~placed != 0
            is_bound = (promised | own["mates"]) & ~after != 0
            index = first
            while index != NONE:
                parent, source = parents[index], index
                index = parent["next"]
                if not (parent["is_alive"] and parent["allowed"] & poses):
                    continue
                station = _first_station(tables, parent, step)
                while station <= own["last_station"]:
                    if was_bound and station != parent["station"]:
                        break
                    if count == len(children):
                        return FULL
                    child = children[count]
                    child["placed"], child["base"] = after, new_base
                    child["parent"], child["step"] = source, step
                    _turn(tables, parent, child, poses, instability)
                    _fill(tables, parent, child, station)
                    if _may_beat(tables, child, work_left - own["time"], ahead, bar):
                        count += admit(children, count, slots, is_bound, tables.turn_price)
                    # Only a step that binds others to its station can gain by a later one.
                    if not is_bound:
                        break
                    station = _next_station(tables, station, parent["station"])
    return count


@helper
def _has_life(labels: NDArray[Any], index: int) -> bool:
    while index != NONE and not labels[index]["is_alive"]:
        index = labels[index]["next"]
    return index != NONE


@helper
def _survey(tables: Tables, placed: int) -> tuple[int, int, int]:
    """The work and the steps left, and the steps that are `together` with a placed one."""
    work_left = steps_left = promised = 0
    for step in range(len(tables.steps)):
        is_placed = placed >> step & 1
        promised |= tables.steps[step]["mates"] * is_placed
        work_left += tables.steps[step]["time"] * (1 - is_placed)
        steps_left += 1 - is_placed
    return work_left, steps_left, promised


@helper
def _directions(tables: Tables, step: int, placed: int) -> int:
    directions = 0
    for bit in range(_DIRECTION_COUNT):
        directions |= (tables.blockers[step, bit] & (placed | 1 << step) == 0) << bit
    return directions


@helper
def _is_ready(tables: Tables, step: int, placed: int) -> bool:
    own = tables.steps[step]
    if own["after"] & ~placed or own["time"] > tables.capacity:
        return False
    if tables.parts >> step & 1 and placed & tables.parts and not placed & own["touches"]:
        return False
    for at in range(tables.need_starts[step], tables.need_starts[step + 1], 2):
        if tables.needs[at] & (placed | 1 << step) and not tables.needs[at + 1] & placed:
            return False
    return True


@helper
def _shuts_out(tables: Tables, step: int, placed: int) -> bool:
    """Whether the step leaves a later part without a direction. Directions never come back."""
    others = tables.steps[step]["neighbours"] & ~placed
    while others:
        if not _directions(tables, trailing_zeros(others), placed | 1 << step):
            return True
        others &= others - 1
    return False


@helper
def _release(tables: Tables, holder: int, motion: int, loose: int) -> int:
    """The parts that stay loose once `holder` is held."""
    pending = 1 << holder
    loose &= ~pending
    while pending and loose:
        gained = tables.holds[trailing_zeros(pending), motion] & loose
        loose ^= gained
        pending = pending & pending - 1 | gained
    return loose


@helper
def _find_loose(tables: Tables, placed: int, base: int, loose: Ints) -> None:
    parts = placed & tables.weighed_parts
    for motion in range(_MOTION_COUNT):
        loose[motion] = _release(tables, base, motion, parts) if parts else 0


@helper
def _join(tables: Tables, step: int, placed: int, loose: Ints) -> tuple[int, int]:
    """S after the step, and the base. All fully held parts are alike as bases: take the first."""
    parts = (placed | 1 << step) & tables.weighed_parts
    is_added = parts >> step & 1 and parts != 1 << step
    instability, firm = 0, parts
    for motion in range(_MOTION_COUNT):
        left = loose[motion]
        if is_added:
            is_held = tables.held_by[step, motion] & placed & ~left
            left = _release(tables, step, motion, left) if is_held else left | 1 << step
        instability += left != 0
        firm &= ~left
    return instability, trailing_zeros(firm) if firm else NONE


@helper
def _instability_ahead(tables: Tables, placed: int, base: int, steps_left: int) -> int:
    """A bound on the S still to come, from the parts that nothing will ever hold."""
    ahead = 0
    if base != NONE and steps_left:
        for motion in range(_MOTION_COUNT):
            parts = tables.never_held[base, motion]
            ahead += steps_left if parts & placed else int(parts != 0)
    return ahead


@helper
def _first_station(tables: Tables, parent: Any, step: int) -> int:
    own = tables.steps[step]
    is_closed = parent["load"] + own["time"] > tables.capacity or parent["barred"] >> step & 1 != 0
    station: int = max(parent["station"] + is_closed, own["first_station"])
    return station


@helper
def _next_station(tables: Tables, station: int, open_station: int) -> int:
    """The next station worth a try: a fresh one, then those at which a clause begins."""
    if station == open_station:
        return station + 1
    for at in range(len(tables.entry_stations)):
        if tables.entry_stations[at] > station:
            return int(tables.entry_stations[at])
    return tables.station_limit


@helper
def _turn(tables: Tables, parent: Any, child: Any, poses: int, instability: int) -> None:
    """Turn only when the kept poses fail, and then as of the last moment with S = 0."""
    cost = parent["cost"] + tables.instability_price * instability
    kept, allowed = parent["kept"] & poses, parent["allowed"] & poses
    child["cost"] = cost if kept else cost + tables.turn_price
    child["kept"] = kept if kept else allowed
    child["allowed"] = allowed if instability else ANY_POSE


@helper
def _fill(tables: Tables, parent: Any, child: Any, station: int) -> None:
    own, stays = tables.steps[child["step"]], station == parent["station"]
    child["station"] = station
    child["load"] = parent["load"] * stays + own["time"] if station < tables.horizon else 0
    child["barred"] = (parent["barred"] * stays | own["rivals"]) & ~child["placed"]
    if station >= tables.ideal_stations:
        child["cost"] += tables.extra_price * own["time"]


@helper
def _may_beat(tables: Tables, label: Any, work_left: int, ahead: int, bar: tuple[int, int]) -> bool:
    station, capacity, load = label["station"], tables.capacity, label["load"]
    stations = station + max(1, (load + work_left + capacity - 1) // capacity)
    if stations > tables.station_limit:
        return False
    room = max(0, max(0, tables.ideal_stations - station) * capacity - load)
    cost = label["cost"] + tables.instability_price * ahead
    cost += tables.extra_price * max(0, work_left - room)
    # Idle time so far is priced as the extra work that it may yet cause.
    label["promise"] = cost + tables.extra_price * (station + (load + work_left) / capacity) * (
        0.1 * capacity
    )
    stations *= tables.counts_stations
    return bool(stations < bar[0] or (stations == bar[0] and cost < bar[1]))
