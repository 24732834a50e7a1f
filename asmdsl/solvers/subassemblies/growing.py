"""The kernel of the exact search: from the labels of one layer to those with one more step."""

from __future__ import annotations

from typing import Any

from asmdsl.jit import helper, kernel
from asmdsl.jit.poses import serving
from asmdsl.model.arrays import Ints
from asmdsl.solvers.subassemblies import workpiece
from asmdsl.solvers.subassemblies.dominance import admit
from asmdsl.solvers.subassemblies.placing import Piece, become
from asmdsl.solvers.subassemblies.tables import ANY_POSE, NONE, Records, Tables

FULL = -1


@kernel
def grow(
    tables: Tables,
    bar: tuple[int, int],
    idle_weight: float,
    parents: Records,
    parent_sets: Ints,
    firsts: Ints,
    children: Records,
    child_sets: Ints,
    count: int,
    slots: Records,
    piece: Piece,
) -> int:
    """Extend the chains that begin at `firsts` by each step that can come next.

    Only labels that may yet rank below `bar`, as (stations, cost), are kept. Returns the new
    `count` of children, or `FULL`.
    """
    for chain in range(len(firsts)):
        first = firsts[chain]
        if not _has_life(parents, first):
            continue
        base, words = parents[first]["base"], parent_sets[first]
        become(tables, words, base, piece)
        work_left = tables.total - piece.state[0].work
        steps_left = len(tables.steps) - 1 - piece.state[0].depth
        least_touches = int(piece.state[0].parts > 0)
        begun, once, twice = workpiece.zones(tables, piece)
        loose, for_ever = workpiece.list_loose(tables, base, piece)
        was_bound = tables.together & begun & once != 0
        for step in range(len(tables.steps) - 1):
            poses = 0 if piece.touches[step] < least_touches else _poses(tables, step, piece)
            if not poses:
                continue
            own = tables.steps[step]
            now, new_base, at_least, at_end = workpiece.try_step(
                tables, step, base, loose, for_ever, piece
            )
            ahead = at_least * (steps_left - 2) + at_end if steps_left > 1 else 0
            unfinished = twice | once & ~own["zones"]
            is_bound = tables.together & (begun | own["zones"]) & unfinished != 0
            index = first
            while index != NONE:
                parent, source = parents[index], index
                index = parent["next"]
                if not (parent["is_alive"] and parent["allowed"] & poses):
                    continue
                station = _first_station(tables, parent, own)
                while station <= own["last_station"]:
                    if was_bound and station != parent["station"]:
                        break
                    if count == len(children):
                        return FULL
                    child = children[count]
                    child["key"], child["base"] = parent["key"] ^ own["key"], new_base
                    child["parent"], child["step"] = source, step
                    _turn(tables, parent, child, poses, now)
                    _fill(tables, parent, child, station, unfinished)
                    if _may_beat(tables, child, work_left - own["time"], ahead, bar, idle_weight):
                        for word in range(len(words)):
                            child_sets[count, word] = words[word]
                        child_sets[count, step >> 6] |= 1 << (step & 63)
                        count += admit(
                            children, child_sets, count, slots, is_bound, tables.turn_price
                        )
                    # Only a step that binds others to its station can gain by a later one.
                    if not is_bound:
                        break
                    station = _next_station(tables, station, parent["station"])
    return count


@helper
def _has_life(labels: Records, index: int) -> bool:
    while index != NONE and not labels[index]["is_alive"]:
        index = labels[index]["next"]
    return index != NONE


@helper
def _poses(tables: Tables, step: int, piece: Piece) -> int:
    """The poses that serve the step: none if it cannot come next."""
    if not workpiece.needs_are_met(tables, step, piece):
        return 0
    if tables.steps[step]["time"] > tables.capacity or workpiece.shuts_out(tables, step, piece):
        return 0
    return serving(tables.pose_masks, piece.directions[step])


@helper
def _first_station(tables: Tables, parent: Any, own: Any) -> int:
    is_full = parent["load"] + own["time"] > tables.capacity
    is_barred = parent["barred"] & own["zones"] != 0
    return int(max(parent["station"] + (is_full or is_barred), own["first_station"]))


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
def _fill(tables: Tables, parent: Any, child: Any, station: int, unfinished: int) -> None:
    own, stays = tables.steps[child["step"]], station == parent["station"]
    child["station"] = station
    child["load"] = parent["load"] * stays + own["time"] if station < tables.horizon else 0
    child["barred"] = (parent["barred"] * stays | own["zones"]) & unfinished & ~tables.together
    if station >= tables.ideal_stations:
        child["cost"] += tables.extra_price * own["time"]


@helper
def _may_beat(
    tables: Tables, label: Any, work_left: int, ahead: int, bar: tuple[int, int], idle_weight: float
) -> bool:
    """Bound the label's rank, given a bound on the S still to come, and note its promise."""
    station, capacity, load = label["station"], tables.capacity, label["load"]
    stations = station + max(1, (load + work_left + capacity - 1) // capacity)
    if stations > tables.station_limit:
        return False
    room = max(0, max(0, tables.ideal_stations - station) * capacity - load)
    cost = label["cost"] + tables.instability_price * ahead
    cost += tables.extra_price * max(0, work_left - room)
    idle = station - tables.ideal_stations + (load + work_left) / capacity
    label["promise"] = cost + idle_weight * idle
    stations *= tables.counts_stations
    return bool(stations < bar[0] or (stations == bar[0] and cost < bar[1]))
