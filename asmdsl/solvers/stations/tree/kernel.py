"""Expanding nodes, level by level, into the maximal loads that no rival task dominates."""

from __future__ import annotations

from asmdsl.jit import SLOWDOWN, helper, kernel
from asmdsl.solvers.stations.packing import MEASURES
from asmdsl.solvers.stations.tree.arrays import NONE, Tree
from asmdsl.solvers.stations.tree.candidates import (
    CURRENT,
    can_fill,
    is_kept_apart,
    list_candidates,
    survey,
    tabulate_sums,
    toggle,
)
from asmdsl.solvers.stations.tree.memory import is_new, merge, remember, reopen, slot_of

# A node's first expansion keeps its best few loads. Each later one tries 8 times as hard and keeps
# all, up to a limit that leaves Ctrl-C responsive.
_MOST_STEPS = (1 << 25) // SLOWDOWN
_FIRST_CANDIDATES = 256


@helper
def _idle_allowed(tree: Tree, task: int, decided: int, most_idle: int) -> int:
    """Lower `most_idle` so that no rival among the first `decided` candidates, left out of the
    load, fits in the task's place."""
    own = tree.tasks[task]
    for link in range(own.rivals, own.rivals_end):
        rival = tree.tasks[tree.links[link]]
        if rival.time - own.time > most_idle:
            break
        if rival.waiting == 0 and 0 <= rival.slot < decided:
            return int(rival.time - own.time - 1)
    return most_idle


@helper
def _is_promising(tree: Tree, depth: int) -> bool:
    for measure in range(MEASURES):
        if tree.left[measure] > 0:
            return False
    room = tree.frames[depth].room
    for frame in range(depth):
        task = tree.candidates[tree.frames[frame].index]
        if _idle_allowed(tree, task, tree.state[0].candidates, room) < room:
            return False
    return True


@helper
def _keep(tree: Tree, priority: float, room: int, cutoff: int) -> int:
    """Hold the current load if it is among the best. Returns the most idle time still wanted."""
    state, kept = tree.state[0], tree.kept_frames
    row, is_crowded = int(state.kept), state.kept == state.keep
    if is_crowded:
        row, cutoff = 0, 0
        for other in range(state.kept):
            row = other if kept[other].worth < kept[row].worth else row
            cutoff = max(cutoff, kept[other].room)
    if not is_crowded or priority > kept[row].worth:
        state.kept += not is_crowded
        kept[row].worth, kept[row].room = priority, room
        for word in range(tree.kept.shape[1]):
            tree.kept[row, word] = tree.kept[CURRENT, word]
    return cutoff


@helper
def _expand(tree: Tree, node: int) -> bool:
    """Open the node's children. Returns whether these are all that it has."""
    state, frames, own = tree.state[0], tree.frames, tree.nodes[node]
    state.work += 2 * len(tree.tasks) + 50
    remaining = survey(tree, node)
    if remaining < 0:
        return True
    keeps_all = own.visits > 0
    is_whole = list_candidates(tree, own.level, _FIRST_CANDIDATES << 2 * keeps_all)
    count = state.candidates
    tabulate_sums(tree)
    state.work += count * (10 + tree.sums.shape[1] // 2)
    is_idle = True
    for word in range(tree.sets.shape[1]):
        is_idle &= tree.kept[CURRENT, word] == tree.sets[node, word]
    if is_idle and count == 0 and is_whole:  # nothing may start yet: the station stays empty
        own.level += 1
        tree.done[own.level] = max(tree.done[own.level], state.placed)
        reopen(tree, node)
        return True

    allowed = min(state.steps << 3 * own.visits, _MOST_STEPS)
    state.kept, cutoff = 0, state.capacity
    depth, index, steps, is_open = 0, 0, 0, True
    while True:
        frame = frames[depth]
        steps += 1
        while is_open and index < count:
            candidate = tree.tasks[tree.candidates[index]]
            if candidate.waiting == 0 and candidate.time <= frame.room:
                break
            index = candidate.past
        most_idle = min(frame.most_idle, cutoff)
        is_open = is_open and can_fill(tree, index, frame.room, most_idle)
        if is_open and index < count:
            task = tree.candidates[index]
            time, frame.index = tree.tasks[task].time, index
            index += 1
            if can_fill(tree, index, frame.room - time, most_idle) and not is_kept_apart(
                tree, task
            ):
                child = frames[depth + 1]
                child.room, child.worth = frame.room - time, frame.worth + tree.tasks[task].worth
                child.most_idle = _idle_allowed(tree, task, index, frame.most_idle)
                child.available = frame.available + toggle(tree, task, 1) - 1
                depth += 1
                steps += 2
            else:
                index = _pass_over(tree, depth)
            continue
        if is_open and (depth > 0 or not is_idle) and _is_promising(tree, depth):
            steps += 8
            state.work += 40 * keeps_all  # a large memory is slow to reach
            done = state.placed + state.capacity - frame.room
            tree.done[own.level + 1] = max(tree.done[own.level + 1], done)
            slot = slot_of(tree, CURRENT)
            priority = frame.worth + state.availability_bonus * frame.available
            if depth == remaining:
                state.goal = remember(tree, CURRENT, slot, node, priority)
                return True
            if keeps_all and is_new(tree, slot, own.level + 1):
                remember(tree, CURRENT, slot, node, priority)
            elif is_new(tree, slot, own.level + 1):
                is_whole &= state.kept < state.keep
                cutoff = _keep(tree, priority, frame.room, cutoff)
        if depth == 0:
            break
        # Until it has a child, a beam's node may try harder: it gets no second visit.
        if steps > allowed and (state.kept or keeps_all or steps > 16 * allowed):
            is_whole = False
            break
        depth -= 1
        toggle(tree, tree.candidates[frames[depth].index], -1)
        index, is_open = _pass_over(tree, depth), True
    for row in range(state.kept):
        remember(tree, row, slot_of(tree, row), node, tree.kept_frames[row].worth)
    state.work += 4 * steps + 30 * state.kept
    if not is_whole and (allowed == _MOST_STEPS or state.is_one_pass):
        state.is_partial = 1
        return True
    return is_whole


@helper
def _pass_over(tree: Tree, depth: int) -> int:
    """A load is maximal only if a task that it leaves out no longer fits. Returns its `past`."""
    frame = tree.frames[depth]
    own = tree.tasks[tree.candidates[frame.index]]
    if own.apart == own.apart_end:
        frame.most_idle = min(frame.most_idle, own.time - 1)
    return int(own.past)


@kernel
def grow(tree: Tree, work: int) -> None:
    """Expand the best `width` nodes of each level in turn, for about `work` elementary steps.

    It stops early at a full set (`goal`), or when no node is `open`. That proves that the tasks
    do not fit the stations, unless `is_partial`.
    """
    state, nodes = tree.state[0], tree.nodes
    state.work = 0
    while state.work < work and state.open and not state.goal and not state.is_full:
        node = int(tree.heaps[state.level])
        state.work += 1
        if node == NONE or state.taken == state.width:
            state.level, state.taken = state.level + 1, 0
            if state.level > state.stations:
                state.level = 0
                if state.is_one_pass:
                    state.is_partial, state.open = 1, 0
            continue
        own = nodes[node]
        tree.heaps[state.level] = merge(nodes, int(own.left), int(own.right))
        state.open -= 1
        if own.visits >= 0:
            state.taken += 1
            if not _expand(tree, node):
                own.visits += 1
                own.priority -= state.revisit_penalty
                reopen(tree, node)
