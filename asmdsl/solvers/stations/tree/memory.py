"""The sets seen so far, and the open nodes of each level."""

from __future__ import annotations

from asmdsl.jit import Array, helper
from asmdsl.solvers.stations.tree.arrays import NONE, Tree

_MIXER = -7046029254386353131  # 2**64 over the golden ratio, signed


@helper
def merge(nodes: Array, one: int, other: int) -> int:
    """Merge two skew heaps, the highest priority on top."""
    nodes[NONE].left, tail = NONE, NONE
    while one != NONE and other != NONE:
        if nodes[one].priority < nodes[other].priority:
            one, other = other, one
        nodes[tail].left, tail = one, one
        one, nodes[tail].right = nodes[tail].right, nodes[tail].left
    nodes[tail].left = one + other
    return int(nodes[NONE].left)


@helper
def reopen(tree: Tree, node: int) -> None:
    own = tree.nodes[node]
    own.left, own.right = NONE, NONE
    tree.heaps[own.level] = merge(tree.nodes, int(tree.heaps[own.level]), node)
    tree.state[0].open += 1


@helper
def slot_of(tree: Tree, row: int) -> int:
    """Where the table has, or would have, the set `kept[row]`. Sets are compared in full."""
    words, code = tree.kept.shape[1], 0
    for word in range(words):
        code = (code ^ tree.kept[row, word]) * _MIXER
        code ^= code >> 29 & 0x7FFFFFFFF
    mask = len(tree.table) - 1
    slot = code * _MIXER >> 32 & mask
    while tree.table[slot] != NONE:
        node, difference = tree.table[slot], 0
        for word in range(words):
            difference |= tree.sets[node, word] ^ tree.kept[row, word]
        if difference == 0:
            break
        slot = slot + 1 & mask
    return slot


@helper
def is_new(tree: Tree, slot: int, level: int) -> bool:
    """A set that was reached on as few stations before can lead to nothing better."""
    return bool(tree.table[slot] == NONE or tree.nodes[tree.table[slot]].level > level)


@helper
def remember(tree: Tree, row: int, slot: int, parent: int, priority: float) -> int:
    """Open a child of `parent` for the set `kept[row]`, if there is room."""
    state = tree.state[0]
    node = int(state.nodes)
    if node == len(tree.nodes):
        state.is_partial = state.is_full = 1
        return NONE
    state.nodes += 1
    for word in range(tree.kept.shape[1]):
        tree.sets[node, word] = tree.kept[row, word]
    own = tree.nodes[node]
    own.parent, own.station, own.priority = parent, tree.nodes[parent].level, priority
    own.level = own.station + 1
    if tree.table[slot] != NONE:
        tree.nodes[tree.table[slot]].visits = -1  # superseded
    tree.table[slot] = node
    reopen(tree, node)
    return node
