"""Products built around a plan, so that a good station count is known."""

from __future__ import annotations

import random
from dataclasses import replace

from asmdsl import After, Liaison, Product, Step, Zone
from asmdsl.directions import DIRECTIONS, from_mask, opposite, to_mask

CYCLE = 300


def planted(size: int, seed: int, liaisons: bool = False, ruled: float = 0) -> tuple[Product, int]:
    """A product, and the stations of a stable plan that fills them to about 99%.

    The share `ruled` of the steps is under `station`, `together` or `apart` rules.
    """
    rng = random.Random(seed)
    times: list[int] = []
    station_of: list[int] = []
    while len(times) < size:
        load = CYCLE - rng.randint(0, 4)
        cuts = sorted(rng.sample(range(1, load), min(rng.randint(1, 6), size - len(times) - 1)))
        times += [end - start for start, end in zip([0, *cuts], [*cuts, load], strict=True)]
        station_of += [station_of[-1] + 1 if station_of else 1] * (len(cuts) + 1)
    names = [f"s{number}" for number in rng.sample(range(size), size)]
    steps = []
    for index, (name, time) in enumerate(zip(names, times, strict=True)):
        recent = names[max(0, index - 40) : index]
        earlier = rng.sample(recent, min(len(recent), rng.randint(0, 1 if liaisons else 3)))
        kind = "part" if liaisons else "task"
        steps.append(Step(name, time, kind, after=[After(earlier)] if earlier else []))
    zones = _add_rules(steps, station_of, int(ruled * size), rng)
    joints = _stack(names, rng) if liaisons else []
    rng.shuffle(steps)
    return Product(steps, joints, cycle=CYCLE, robot="-z", zones=zones), station_of[-1]


def _add_rules(
    steps: list[Step], station_of: list[int], count: int, rng: random.Random
) -> list[Zone]:
    zones = []
    while count > 0:
        one, kind = rng.randrange(len(steps)), rng.choice(["station", "together", "apart"])
        here = station_of[one]
        near = [
            other
            for other in range(max(0, one - 12), min(len(steps), one + 12))
            if other != one and (station_of[other] == here) == (kind == "together")
        ]
        if kind == "station":
            width = rng.choice([0, 0, 1, 2])
            steps[one] = replace(steps[one], station=(max(1, here - width), here + width))
            count -= 1
        elif near:
            zones.append(Zone(kind, [steps[one].name, steps[rng.choice(near)].name]))
            count -= 2
    return zones


def _stack(names: list[str], rng: random.Random) -> list[Liaison]:
    """Phases in one direction each. The last part of a phase fastens what is loose."""
    liaisons, loose, direction, left = [], [], "-z", 20
    for index, name in enumerate(names[1:], 1):
        recent = names[max(0, index - 25) : index]
        below = set(rng.sample(recent, min(len(recent), rng.randint(1, 3))))
        left -= 1
        free = from_mask(opposite(to_mask([direction]))) if left and rng.random() < 0.4 else ()
        for other in sorted(below if left else {*below, *loose, names[index - 1 - len(loose)]}):
            liaisons.append(Liaison(name, other, along=[direction], free=free))
        loose += [name] * bool(free or loose)
        if not left:
            loose, direction, left = [], rng.choice(DIRECTIONS), rng.randint(10, 40)
    return liaisons
