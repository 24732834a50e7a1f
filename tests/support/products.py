"""Small random products and questions. A seed makes one, so a failure is easy to replay."""

import csv
import random
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from pathlib import Path

from hypothesis import strategies as st

from asmdsl.directions import DIRECTIONS, MOTIONS
from asmdsl.language.validation import validate
from asmdsl.model.arrays import Goal, Objective, ints
from asmdsl.model.compiler import compile_model
from asmdsl.product import After, Base, Direction, Liaison, Product, Step, Weights, Zone

ROOT = Path(__file__).parents[2]
PRODUCTS = ROOT / "tests" / "data" / "products"

seeds = st.integers(0, 2**32)


def known_answers(name):
    with (PRODUCTS / name).open(newline="") as file:
        return list(csv.DictReader(file))


def random_product(seed, max_steps=6, plain=False, station_rules=False):
    """A valid product without `after` loops. It may well be infeasible or unstable."""
    rng = random.Random(seed)
    names = [f"s{index}" for index in range(rng.randint(max(1, max_steps - 3), max_steps))]
    parts = [] if plain or rng.random() < 0.15 else [n for n in names if rng.random() < 0.85]
    axes = rng.sample(DIRECTIONS, rng.randint(1, 3))
    density = rng.choice([0.05, 0.15, 0.3])
    steps = []
    for index, name in enumerate(names):
        after = [After(earlier) for earlier in names[:index] if rng.random() < density]
        others = [other for other in names if other != name]
        if not plain and len(others) > 1 and rng.random() < 0.15:
            after.append(After(rng.sample(others, 2), any=True))
        first = rng.randint(1, 1 + index * 2 // 3 + (rng.random() < 0.2))
        is_bound = station_rules and rng.random() < 0.15
        steps.append(
            Step(
                name,
                Fraction(rng.randint(0, 16), 2),
                "part" if name in parts else "task",
                insert=DIRECTIONS if plain or rng.random() < 0.7 else [rng.choice(axes)],
                after=after,
                station=(first, first + rng.randint(0, 2)) if is_bound else None,
            )
        )
    rng.shuffle(steps)
    zones = [
        Zone(kind, rng.sample(names, min(len(names), rng.choice([2, 2, 3]))))
        for kind in ("together", "apart", "apart")
        if station_rules and len(names) > 1 and rng.random() < 0.35
    ]
    product = Product(
        steps,
        _random_liaisons(rng, names, parts, axes),
        cycle=max(step.time for step in steps) + Fraction(rng.randint(1, 24), 4),
        robot=rng.choice(["-z", "-z", "z", "-z x", "-z +x", "x y z"]),
        weights=rng.choice([Weights(), Weights(), Weights(cost=20, idle=5, instability="0.3")]),
        zones=zones,
    )
    return product if plain else with_real_parts(product, random.Random(f"parts {seed}"))


def with_real_parts(product, rng):
    """Now and then with a base, parts in the fixture, and oblique directions in place of others."""
    parts = [step.name for step in product.steps if step.kind == "part"]
    if not parts or rng.random() < 0.5:
        return product
    fixed = {name for name in parts if rng.random() < 0.3} if rng.random() < 0.6 else set()
    bases = [Base(rng.sample(parts, min(len(parts), rng.randint(1, 3))))] * (rng.random() < 0.4)
    obliques = [
        Direction(f"d{index}", (1, index + 1, -1)) for index in range(rng.choice([0, 1, 4]))
    ]
    tilted = {axis: rng.choice(obliques).name for axis in "xyz" if obliques and rng.random() < 0.6}

    def tilt(names):
        if len(names) == len(DIRECTIONS) and names <= set(DIRECTIONS):
            return DIRECTIONS
        return [name[0] + tilted.get(name[1:], name[1:]) for name in names]

    liaisons = [
        replace(each, along=tilt(each.along), free=tilt(each.free)) for each in product.liaisons
    ]
    steps = [replace(s, insert=tilt(s.insert), fixture=s.name in fixed) for s in product.steps]
    product = replace(product, steps=steps, liaisons=liaisons, bases=bases, directions=obliques)
    apart = replace(product, liaisons=[each for each in liaisons if rng.random() < 0.7])
    return apart if fixed and not validate(apart) else product


def _random_liaisons(rng, names, parts, axes):
    tree = {(rng.choice(parts[:index]), part) for index, part in enumerate(parts) if index}
    way_in = {part: rng.choice(axes) for part in parts}
    liaisons = []
    for b, a in combinations(parts, 2):
        if (b, a) in tree or rng.random() < 0.25:
            others = [name for name in names if name not in (a, b)]
            virtual = (b, a) not in tree and rng.random() < 0.3
            along = rng.choice([[way_in[a]]] * 5 + [DIRECTIONS, rng.sample(DIRECTIONS, 2)])
            free = [] if virtual or rng.random() < 0.4 else rng.sample(MOTIONS, rng.randint(1, 5))
            after = [rng.choice(others)] if others and rng.random() < 0.15 else []
            liaisons.append(Liaison(a, b, virtual, along, free, after))
    return liaisons


def random_model(seed, max_steps=6, plain=False, line_rules=False):
    """A random product under a random objective or, with `line_rules`, any question at all."""
    rng = random.Random(f"question {seed}")
    product = random_product(seed, max_steps, plain, line_rules and rng.random() < 0.75)
    objective = rng.choice([Objective.STATIONS, *Objective])
    if not line_rules:
        return compile_model(product, goal=Goal(objective))
    home = ints(rng.randint(-1, 3) for _ in product.steps) if rng.random() < 0.35 else None
    max_moves = rng.randint(1, 4) if home is not None and rng.random() < 0.5 else None
    smooth = rng.random() < 0.3
    cycle, stations = rng.choice(
        [(product.cycle, None)] * 3
        + [(None, rng.randint(1, 4)), (product.cycle, rng.randint(2, 4))]
    )
    if smooth or home is not None or cycle is None:
        objective = Objective.STATIONS
    goal = Goal(objective, smooth, home, max_moves)
    return compile_model(product, cycle=cycle, stations=stations, goal=goal)
