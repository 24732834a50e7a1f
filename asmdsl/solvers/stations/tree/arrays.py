"""The arrays of one tree search. A node is the set of tasks on the first `level` stations."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from asmdsl.jit import Array
from asmdsl.jit.records import Links, record
from asmdsl.solvers.stations.direction import Direction
from asmdsl.solvers.stations.packing import MEASURES

NONE = 0  # node 0 stands for no node
ROOT = 1
DONE = 1 << 30  # what a placed task is `waiting` for
MOST_CANDIDATES = 1024
MOST_KEPT = 64
# Beyond this many ticks, a table of subset sums costs more than it prunes.
_MOST_TICKS_IN_TABLE = 1 << 15

# A pair `x`, `x_end` is a slice of `links`.
TASK = record(
    "waiting reached slot stem past first due before before_end later later_end rivals rivals_end "
    "apart apart_end",
    wide="time chain",
    real="worth",
)
_NODE = record("parent level station visits left right", real="priority")
# One level of the depth-first walk over the loads of a station.
_FRAME = record("index available", wide="room most_idle", real="worth")
_STATE = record(
    "stations width keep level taken nodes goal is_partial is_full is_one_pass candidates kept",
    wide="capacity steps work open placed",
    real="availability_bonus revisit_penalty",
)


class Tree(NamedTuple):
    tasks: Array
    links: Array
    by_due: Array
    by_rank: Array
    weights: Array  # by task and measure; a last row holds the limits
    state: Array
    nodes: Array
    sets: Array  # by node: its tasks, as bits
    table: Array  # open addressing, from sets to nodes
    heaps: Array  # by level: the best open node
    done: Array  # by level: the most work in any set that reached it
    ahead: Array  # by level: the most work that the stations from there on can hold; then all
    candidates: Array
    sums: Array  # by candidate: the sums that it and those after it can make, as bits
    frames: Array
    present: Array  # by `apart` rule: its tasks in the load
    kept: Array  # the best loads of this expansion, as sets; a last row for the current one
    kept_frames: Array
    left: Array  # by measure: the weight that the load must take at least


def task_arrays(direction: Direction) -> tuple[Array, Array]:
    """`tasks` and `links`, as far as they hold at any cycle time."""
    balance, links = direction.balance, Links()
    tasks = np.zeros(balance.size, dtype=TASK)
    tasks["time"] = balance.times
    lists = {"before": direction.before, "later": direction.later, "rivals": direction.rivals}
    for name, rows in {**lists, "apart": balance.apart}.items():
        links.store_rows(rows, tasks, name)
    return tasks, links.array()


def has_task(words: Array, size: int) -> Array:
    """A row of `sets`, as a truth value for each task."""
    bits = np.unpackbits(words.astype("<i8").view(np.uint8), count=size, bitorder="little")
    return bits.astype(np.bool_)


def bytes_a_node(size: int) -> int:
    return int(_NODE.itemsize) + 8 * _words(size) + 16


def empty_tree(tasks: Array, links: Array, capacity: int, stations: int, nodes: int) -> Tree:
    """A tree with its root open. The caller fills in the orders, windows, worths and weights."""
    size, words = len(tasks), _words(len(tasks))
    candidates = min(size, MOST_CANDIDATES) + 1
    sum_words = capacity // 64 + 1 if capacity <= _MOST_TICKS_IN_TABLE else 0
    tree = Tree(
        tasks=tasks.copy(),
        links=links,
        by_due=np.zeros(size, dtype=np.int32),
        by_rank=np.zeros(size, dtype=np.int32),
        weights=np.zeros((size + 1, MEASURES), dtype=np.int64),
        state=np.zeros(2, dtype=_STATE),
        nodes=np.zeros(nodes + 2, dtype=_NODE),
        sets=np.zeros((nodes + 2, words), dtype=np.int64),
        table=np.zeros(1 << (2 * nodes + 4).bit_length(), dtype=np.int32),
        heaps=np.zeros(stations + 1, dtype=np.int32),
        done=np.zeros(stations + 1, dtype=np.int64),
        ahead=np.full(stations + 2, tasks["time"].sum(), dtype=np.int64),
        candidates=np.zeros(candidates, dtype=np.int32),
        sums=np.zeros((candidates, 1 + sum_words), dtype=np.int64),
        frames=np.zeros(candidates + 1, dtype=_FRAME),
        present=np.zeros(int(links.max(initial=0)) + 1, dtype=np.int32),
        kept=np.zeros((MOST_KEPT + 1, words), dtype=np.int64),
        kept_frames=np.zeros(MOST_KEPT, dtype=_FRAME),
        left=np.zeros(16, dtype=np.int64),
    )
    tree.state["capacity"], tree.state["stations"] = capacity, stations
    tree.state["nodes"], tree.state["open"], tree.heaps[0] = ROOT + 1, 1, ROOT
    return tree


def _words(size: int) -> int:
    return (size + 63) // 64
