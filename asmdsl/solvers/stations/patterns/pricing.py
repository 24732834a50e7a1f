"""The heaviest loads of a station, among tasks that may share one pair by pair."""

from __future__ import annotations

from asmdsl.jit import Array, kernel


@kernel
def heaviest_loads(
    times: Array,
    weights: Array,
    may_share: Array,
    order: Array,
    stack: Array,
    frames: Array,
    loads: Array,
    capacity: int,
    floor: int,
    steps: int,
) -> int:
    """The most that a load weighs, or `floor` if that is more; or -1 if the steps run out.

    `order` has the tasks of some weight, by falling weight a tick. Row `i` of `loads` gets the
    heaviest load that starts with `order[i]`, if it is over the floor, and then -1.
    """
    count, tried, rooms, sums, chosen = frames[0], frames[1], frames[2], frames[3], frames[4]
    for place in range(len(order)):
        stack[0, place] = order[place]
    count[0], tried[0], rooms[0], sums[0] = len(order), 0, capacity, 0
    depth, most, best = 0, floor, floor
    while depth > 0 or tried[0] < count[0]:
        if depth == 0:
            best, loads[tried[0], 0] = floor, -1
        elif tried[depth] == count[depth]:
            depth -= 1
            continue
        task = stack[depth, tried[depth]]
        tried[depth] += 1
        if (best - sums[depth]) * times[task] >= rooms[depth] * weights[task]:
            depth -= depth > 0  # nothing after it weighs more a tick
            continue
        room, kept = rooms[depth] - times[task], 0
        for place in range(tried[depth], count[depth]):
            other = stack[depth, place]
            if times[other] <= room and may_share[task, other]:
                stack[depth + 1, kept] = other
                kept += 1
        steps -= 10 + count[depth] - tried[depth]
        if steps < 0:
            return -1
        chosen[depth], sums[depth + 1] = task, sums[depth] + weights[task]
        depth += 1
        count[depth], tried[depth], rooms[depth] = kept, 0, room
        if sums[depth] > best:
            best, most = sums[depth], max(most, sums[depth])
            for place in range(depth):
                loads[tried[0] - 1, place] = chosen[place]
            loads[tried[0] - 1, depth] = -1
    return int(most)
