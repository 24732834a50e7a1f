"""One pass of the exact search, a layer of subassemblies at a time."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asmdsl.control import Control, Progress
from asmdsl.directions import MOTIONS
from asmdsl.jit import loading
from asmdsl.proof.subassemblies.growing import FULL, grow
from asmdsl.proof.subassemblies.tables import ANY_POSE, LABEL, NONE, Tables

MAX_LAYER_LABELS = 4_000_000
_CHUNK = 20_000


@dataclass(frozen=True)
class Pass:
    """The best sequence below the bar, if any. A pass that dropped no label missed none."""

    order: tuple[int, ...] | None
    cost: int
    is_complete: bool


def run_pass(
    tables: Tables, bar: tuple[int, int], width: int, max_labels: int, control: Control
) -> Pass | None:
    """Keep the `width` most promising labels of each layer. None if labels or time ran out."""
    size = len(tables.steps)
    layer = _empty_subassembly()
    trail: list[tuple[NDArray[Any], NDArray[Any]]] = []
    is_complete = True
    for depth in range(size):
        alive = np.flatnonzero(layer["is_alive"])
        if len(alive) > width:
            is_complete = False
            layer["is_alive"][alive[np.argsort(layer["promise"][alive], kind="stable")[width:]]] = (
                False
            )
        branches = (size - depth) * (len(tables.entry_stations) + 2)
        room = min(min(len(alive), width) * branches + 1, MAX_LAYER_LABELS, max_labels)
        control.report(Progress("searching subassemblies", depth / size))
        if (grown := _next_layer(tables, bar, layer, room, control)) is None:
            return None
        layer, max_labels = grown, max_labels - len(grown)
        if not len(layer):
            return Pass(None, 0, is_complete)
        trail.append((layer["parent"].copy(), layer["step"].copy()))
    keys = (layer["cost"], layer["station"] * tables.counts_stations, ~layer["is_alive"])
    best = index = int(np.lexsort(keys)[0])
    order = []
    for parents, steps in reversed(trail):
        order.append(int(steps[index]))
        index = parents[index]
    return Pass(tuple(reversed(order)), int(layer["cost"][best]), is_complete)


def _empty_subassembly() -> NDArray[Any]:
    layer = np.zeros(1, dtype=LABEL)
    layer["kept"] = layer["allowed"] = ANY_POSE
    layer["next"] = layer["base"] = NONE
    layer["is_first"] = layer["is_alive"] = True
    return layer


def _next_layer(
    tables: Tables, bar: tuple[int, int], parents: NDArray[Any], room: int, control: Control
) -> NDArray[Any] | None:
    children = np.empty(room, dtype=LABEL)
    slots = np.full(1 << (room * 3 // 2).bit_length(), NONE, dtype=np.int32)
    loose = np.zeros(len(MOTIONS), dtype=np.int64)
    if not grow.signatures:  # type: ignore[attr-defined]
        with loading(control):
            grow(tables, bar, parents, 0, 0, children, 0, slots, loose)
    count = 0
    for start in range(0, len(parents), _CHUNK):
        stop = min(start + _CHUNK, len(parents))
        count = grow(tables, bar, parents, start, stop, children, count, slots, loose)
        if count == FULL or control.expired:
            return None
    return children[:count]
