"""One pass of the exact search, a layer of subassemblies at a time."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from asmdsl.control import Control, Progress
from asmdsl.jit import SLOWDOWN, is_loaded, loading
from asmdsl.model.arrays import NO_LIMIT, Ints
from asmdsl.solvers.subassemblies.growing import FULL, grow
from asmdsl.solvers.subassemblies.placing import new_piece
from asmdsl.solvers.subassemblies.tables import ANY_POSE, LABEL, NONE, Records, Tables

MAX_LAYER_BYTES = 200_000_000
_STEPS_PER_CHUNK = 200_000 // SLOWDOWN
# To rank labels, idle time so far is priced as this share of the extra work that it may yet cause.
_IDLE_SHARE = 0.3
_LEEWAY = 4  # times its width, for a pass that may still be a proof


class Pass(NamedTuple):
    """What to look for, and with how much effort."""

    bar: tuple[int, int]  # only plans below these stations and this cost
    width: int  # the labels of a crowded layer that are extended
    max_labels: int


@dataclass(frozen=True)
class Found:
    """The best sequence below the bar, if any. A pass that dropped no label missed none."""

    order: tuple[int, ...] | None
    cost: int
    is_complete: bool


class _Layer(NamedTuple):
    labels: Records
    sets: Ints  # by label: the steps placed, 64 to a word


def run_pass(tables: Tables, aim: Pass, control: Control) -> Found | None:
    """None if labels or time ran out."""
    size = len(tables.steps) - 1
    layer = _first_layer(size)
    most = MAX_LAYER_BYTES // (LABEL.itemsize + layer.sets.nbytes)
    trail: list[tuple[Records, Records]] = []
    is_complete, labels_left = True, aim.max_labels // SLOWDOWN
    for depth in range(size):
        control.report(Progress("searching subassemblies", depth / size))
        alive = int(np.count_nonzero(layer.labels["is_alive"]))
        if alive > aim.width * (_LEEWAY if is_complete else 1):
            is_complete, alive = False, aim.width
            _narrow(layer.labels, aim.width)
        branches = (size - depth) * (len(tables.entry_stations) + 2)
        # A layer that is far over its share dooms the pass. One that may prove gets more rope.
        share = labels_left // max(1, (size - depth) // (12 if aim.width == NO_LIMIT else 4))
        room = min(alive * branches + 1, most, share)
        if (grown := _next_layer(tables, aim, layer, room, control)) is None:
            return None
        layer, labels_left = grown, labels_left - len(grown.labels)
        if not len(layer.labels):
            return Found(None, 0, is_complete)
        trail.append((layer.labels["parent"].copy(), layer.labels["step"].copy()))
    ends = layer.labels
    keys = (ends["cost"], ends["station"] * tables.counts_stations, ~ends["is_alive"])
    best = index = int(np.lexsort(keys)[0])
    order = []
    for parents, steps in reversed(trail):
        order.append(int(steps[index]))
        index = parents[index]
    return Found(tuple(reversed(order)), int(ends["cost"][best]), is_complete)


def _first_layer(size: int) -> _Layer:
    labels = np.zeros(1, dtype=LABEL)
    labels["kept"] = labels["allowed"] = ANY_POSE
    labels["next"] = labels["base"] = NONE
    labels["is_first"] = labels["is_alive"] = True
    return _Layer(labels, np.zeros((1, (size + 63) // 64), dtype=np.int64))


def _narrow(labels: Records, width: int) -> None:
    alive = np.flatnonzero(labels["is_alive"])
    by_promise = alive[np.argsort(labels["promise"][alive], kind="stable")]
    labels["is_alive"][by_promise[width:]] = False


def _next_layer(
    tables: Tables, aim: Pass, parents: _Layer, room: int, control: Control
) -> _Layer | None:
    size = len(tables.steps) - 1
    labels = np.empty(room, dtype=LABEL)
    sets = np.empty((room, parents.sets.shape[1]), dtype=np.int64)
    slots = np.full(1 << (room * 5 // 4).bit_length(), NONE, dtype=np.int32)
    piece = new_piece(tables)
    idle_weight = _IDLE_SHARE * tables.extra_price * tables.capacity

    def extend(firsts: Ints, count: int) -> int:
        return grow(
            tables, aim.bar, idle_weight, *parents, firsts, labels, sets, count, slots, piece
        )

    firsts = np.flatnonzero(parents.labels["is_first"])
    if not is_loaded(grow):
        with loading(control):
            extend(firsts[:0], 0)
    count, chunk = 0, _STEPS_PER_CHUNK // size
    for start in range(0, len(firsts), chunk):
        count = extend(firsts[start : start + chunk], count)
        if count == FULL or control.expired:
            return None
    return _Layer(labels[:count], sets[:count])
