"""Setting a node up for expansion: what its next station must take, and what it may."""

from __future__ import annotations

from asmdsl.jit import helper
from asmdsl.solvers.stations.packing import MEASURES
from asmdsl.solvers.stations.tree.arrays import DONE, MOST_CANDIDATES, Tree

CURRENT = -1  # the row of `kept` that holds the node's set and the load being built


@helper
def toggle(tree: Tree, task: int, sign: int) -> int:
    """Add a task to the load (`sign` 1) or take it out. Returns how many tasks that frees."""
    own, freed = tree.tasks[task], 0
    own.waiting += sign * DONE
    tree.kept[CURRENT, task >> 6] ^= 1 << (task & 63)
    for link in range(own.later, own.later_end):
        follower = tree.tasks[tree.links[link]]
        follower.waiting -= sign
        freed += follower.waiting == 0
    for link in range(own.apart, own.apart_end):
        tree.present[tree.links[link]] += sign
    for measure in range(MEASURES):
        tree.left[measure] -= sign * tree.weights[task, measure]
    return freed


@helper
def is_kept_apart(tree: Tree, task: int) -> bool:
    present = 0
    for link in range(tree.tasks[task].apart, tree.tasks[task].apart_end):
        present += tree.present[tree.links[link]]
    return present > 0


@helper
def survey(tree: Tree, node: int) -> int:
    """Fill the first frame with the tasks that are due. Returns how many others are left, or -1
    if the node cannot be completed."""
    tasks, state, frame = tree.tasks, tree.state[0], tree.frames[0]
    level, capacity = tree.nodes[node].level, state.capacity
    for word in range(tree.sets.shape[1]):
        tree.kept[CURRENT, word] = tree.sets[node, word]
    for measure in range(MEASURES):
        tree.left[measure] = 0
    frame.worth, frame.available, frame.room = 0.0, 0, capacity
    remaining, slack = 0, float(capacity)
    for task in tree.by_due:
        own = tasks[task]
        own.slot = -1
        if tree.sets[node, task >> 6] >> (task & 63) & 1:
            own.waiting = DONE
            continue
        waiting = 0
        for link in range(own.before, own.before_end):
            waiting += tasks[tree.links[link]].waiting != DONE
        own.waiting, own.reached, own.chain = waiting, 0, 0
        for link in range(own.apart, own.apart_end):
            tree.present[tree.links[link]] = 0
        for measure in range(MEASURES):
            tree.left[measure] += tree.weights[task, measure]
        frame.worth -= own.worth
        frame.available += waiting == 0
        remaining += 1
        # All that is due by some station must fit before it. Floats cannot overflow here, and are
        # exact wherever the slack is less than a cycle.
        slack = min(slack, float(capacity) * (own.due - level + 1) - tree.left[0])
        if slack < 0 or own.due < level:
            return -1
    frame.most_idle = min(int(slack), capacity + tree.ahead[level + 1] - tree.left[0])
    state.placed = tree.ahead[-1] - tree.left[0]
    if frame.most_idle < 0:
        return -1
    for measure in range(MEASURES):
        limit = tree.weights[-1, measure]
        tree.left[measure] -= limit * min(
            state.stations - level - 1, tree.left[measure] // limit + 1
        )
    for task in tree.by_due:
        own = tasks[task]
        if own.due > level:
            break
        if own.waiting < DONE:
            if own.first > level or own.time > frame.room or is_kept_apart(tree, task):
                return -1
            frame.available += toggle(tree, task, 1) - 1
            frame.room -= own.time
            frame.worth += own.worth
            remaining -= 1
    return remaining


@helper
def list_candidates(tree: Tree, level: int, most: int) -> bool:
    """List the tasks that may join the load, depth first. Returns whether the list is whole.

    A task's `stem` is the last listed of those that it waits for. All that stems from a task comes
    right after it, up to its `past`: a load without the task goes on from there.
    """
    tasks, candidates, room = tree.tasks, tree.candidates, tree.frames[0].room
    most = min(most, MOST_CANDIDATES)
    # Of a crowd, a spread across the ranking fills a station better than the best alone.
    stride = tree.frames[0].available * 2 // most + 1
    count, seen, is_whole = 0, 0, True
    for task in tree.by_rank:
        own = tasks[task]
        if own.waiting == 0 and own.first <= level and own.time <= room:
            seen += 1
            if seen < most // 4 or seen % stride == 0:
                candidates[count], own.stem = task, -1
                count += 1
            else:
                is_whole = False
    end = min(most, len(candidates))
    top = end - count  # those still to list are a stack, from here to `end`
    for index in range(count - 1, -1, -1):
        candidates[top + index] = candidates[index]
    count = 0
    while top < end:
        task = candidates[top]
        own, candidates[count] = tasks[task], task
        own.slot, own.past = count, count + 1
        count, top = count + 1, top + 1
        for link in range(own.later, own.later_end):
            follower = tasks[tree.links[link]]
            follower.reached += 1
            follower.chain = max(follower.chain, own.chain + own.time)
            fits = follower.chain + follower.time <= room and follower.first <= level
            if follower.reached == follower.waiting and fits:
                if count < top:
                    top -= 1
                    candidates[top], follower.stem = tree.links[link], task
                else:
                    is_whole = False
    for index in range(count - 1, -1, -1):
        own = tasks[candidates[index]]
        if own.stem >= 0:
            tasks[own.stem].past = max(tasks[own.stem].past, own.past)
    tree.state[0].candidates = count
    return is_whole


@helper
def tabulate_sums(tree: Tree) -> None:
    """For each tail of the candidates, its total time and, if tabled, the sums of the subsets that
    have each task's stem."""
    sums, count = tree.sums, tree.state[0].candidates
    for word in range(sums.shape[1]):
        sums[count, word] = word == 1
    for index in range(count - 1, -1, -1):
        own = tree.tasks[tree.candidates[index]]
        time, source, without, target = own.time, sums[index + 1], sums[own.past], sums[index]
        target[0] = source[0] + time
        offset, bits = time >> 6, time & 63
        carried = (1 << bits) - 1
        for word in range(1, min(offset + 2, len(source))):
            target[word] = without[word]
        if offset + 1 < len(source):
            target[offset + 1] |= source[1] << bits
        above, low, high = target[offset + 2 :], source[1:], without[offset + 2 :]
        for word in range(len(above)):
            above[word] = (
                high[word] | low[word + 1] << bits | low[word] >> (63 - bits) >> 1 & carried
            )


@helper
def can_fill(tree: Tree, index: int, room: int, most_idle: int) -> bool:
    """Whether candidates from `index` on can fill the room to within `most_idle`, if each
    waited for its stem alone."""
    least = room - most_idle
    if most_idle < 0 or tree.sums[index, 0] < least:
        return False
    if least <= 0 or tree.sums.shape[1] == 1:
        return True
    word, bits = least >> 6, tree.sums[index, 1 + (least >> 6)] & -1 << (least & 63)
    while bits == 0 and word < room >> 6:
        word += 1
        bits = tree.sums[index, 1 + word]
    return bool(bits != 0 and (word < room >> 6 or bits & ~(-2 << (room & 63)) != 0))
