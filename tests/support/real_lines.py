"""Random real lines, and a slow and literal reading of what a plan means on one."""

import random
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from statistics import NormalDist
from typing import NamedTuple

from asmdsl.directions import DIRECTIONS
from asmdsl.language.validation import validate
from asmdsl.model.arrays import Goal, Objective, ints
from asmdsl.model.compiler import compile_model
from asmdsl.model.evaluator import score
from asmdsl.model.overloads import overlong_steps
from asmdsl.product import After, Base, Limit, Product, Step, Variant
from asmdsl.setups import Setup
from tests.support.products import random_product

FEATURES = ("models", "limits", "spread", "parallel")
COMBINATIONS = [c for size in range(1, len(FEATURES) + 1) for c in combinations(FEATURES, size)]
STATION_FEATURES = ("tools", "setups", "sides")
#: Each has some of those, and any of the others.
STATION_COMBINATIONS = [
    (*line, *station)
    for size in range(1, len(STATION_FEATURES) + 1)
    for station in combinations(STATION_FEATURES, size)
    for line in [(), *COMBINATIONS]
]


def real_product(seed, features, max_steps=5, liaisons=None, zoning=False):
    """A valid product with these features, each of whose steps fits a station."""
    rng = random.Random(f"real {seed} {features}")
    while True:
        is_plain = not liaisons and rng.random() < 0.5
        product = random_product(rng.getrandbits(32), max_steps, is_plain, zoning)
        for feature in features:
            product = globals()[f"_with_{feature}"](product, rng)
        if liaisons in (None, bool(product.liaisons)) and not validate(product):  # noqa: SIM102
            if not any(overlong_steps(compile_model(product))):
                return product


def real_model(seed, max_steps=5, among=COMBINATIONS, **kind):
    """Any real line under any question."""
    rng = random.Random(f"real question {seed}")
    kind.setdefault("zoning", rng.random() < 0.5)
    product = real_product(seed, rng.choice(among), max_steps, **kind)
    home = ints(rng.randint(-1, 3) for _ in product.steps) if rng.random() < 0.3 else None
    max_moves = rng.randint(1, 4) if home is not None and rng.random() < 0.5 else None
    size = {
        "cycle": rng.choice([product.cycle, product.cycle, None]),
        "stations": rng.choice([None, None, rng.randint(1, 4)]),
        "operators": rng.choice([None, rng.randint(1, 5)]),
    }
    return compile_model(
        product, **size, goal=Goal(Objective.STATIONS, rng.random() < 0.2, home, max_moves)
    )


def _with_models(product, rng):
    names = ["b", "a", "c"][: rng.randint(2, 3)]

    def varied(step):
        chosen = rng.sample(names, rng.randint(1, len(names)))
        times = {name: Fraction(rng.randint(0, 18), 2) for name in chosen}
        return replace(step, time=rng.choice([step.time, None, None]), times=times)

    return replace(
        product,
        steps=[varied(step) if rng.random() < 0.5 else step for step in product.steps],
        models=[Variant(name, rng.choice([1, 2, 5, 0 if name == "c" else 3])) for name in names],
        peak=rng.choice([1, 1, "1.1", "1.5", None]),
    )


def _with_limits(product, rng):
    limits = [
        Limit(name, rng.choice([4, 6, "7.5"])) for name in ["strain", "bins"][: rng.randint(1, 2)]
    ]
    steps = [
        replace(
            step,
            uses={x.name: Fraction(rng.randint(0, 8), 2) for x in limits if rng.random() < 0.8},
        )
        for step in product.steps
    ]
    return replace(product, steps=steps, limits=limits)


def _with_spread(product, rng):
    steps = [replace(step, sd=rng.choice([0, "0.3", 1, "1.5"])) for step in product.steps]
    peak = product.peak if product.models else rng.choice([1, 1, "1.2"])
    confidence = rng.choice(["0.8", "0.95", "0.99"])
    return replace(product, steps=steps, confidence=confidence, peak=peak, cycle=product.cycle + 1)


def _with_parallel(product, rng):
    cycle = Fraction(round(product.cycle * rng.choice([2, 3, 4])), 4) or 1
    return replace(product, parallel=rng.randint(2, 3), cycle=cycle)


def _with_tools(product, rng):
    steps = [replace(s, tool=rng.choice([None, "cup", "jaw", "jaw", "bit"])) for s in product.steps]
    tools, toolchange = rng.choice([(None, 1), (None, "2.5"), (1, 0), (2, 1), (1, "0.5")])
    return replace(product, steps=steps, tools=tools, toolchange=toolchange)


def _with_setups(product, rng):
    """They break the triangle inequality, and may be so long that a step cannot stand alone."""
    times = [0, 0, 0, "0.5", 2, 5, 30]
    setups = [
        Setup(a.name, b.name, rng.choice(times), rng.choice([None, *times]))
        for a in product.steps
        for b in product.steps
        if rng.random() < (0.2 if a is b else 0.6)
    ]
    return replace(product, setups=setups)


def _with_sides(product, rng):
    sides = rng.choice([["right", "left"]] * 4 + [["top", "left", "right"]])
    steps = [replace(s, sides=rng.sample(sides, rng.choice([0, 1, 1, 2]))) for s in product.steps]
    return replace(product, steps=steps, sides=sides, robot=DIRECTIONS)


class Reading(NamedTuple):
    """`copies` has None for a station that fits on no number of them."""

    keeps_order: bool
    is_stable: bool
    cost: Fraction
    copies: list
    means: list
    loads: list


def literally(product, stations, cycle):
    """`stations` has the names on each, in order."""
    sequence = [name for station in stations for name in station]
    steps, shares = {step.name: step for step in product.steps}, product.shares or {"": 1}
    keeps_order = all(
        sequence.index(name) < sequence.index(step.name)
        for step in product.steps
        for rule in step.after
        for name in ([] if rule.any else rule.names)
    )
    is_stable, cost = True, 0
    for model, share in shares.items():
        if own := [name for name in sequence if steps[name].time_in(model) is not None]:
            plan = score(compile_model(_alone(product, own)), range(len(own)))
            keeps_order, is_stable = keeps_order and plan.feasible, is_stable and plan.stable
            cost += share * plan.energy.exact_cost
    loads = [
        {model: sum(steps[name].time_in(model) or 0 for name in station) for model in shares}
        for station in stations
    ]
    means = [sum(shares[model] * load[model] for model in shares) for load in loads]
    z = Fraction(str(round(NormalDist().inv_cdf(float(product.confidence or 0.5)), 3)))

    def fits(station, load, mean, copies):
        own = [steps[name] for name in station]
        for model in shares if product.peak else ():
            left = copies * product.peak * cycle - load[model]
            variance = sum(step.sd**2 for step in own if step.time_in(model) is not None)
            if left < 0 or left**2 < z**2 * variance:
                return False
        used = (sum(dict(s.uses).get(x.name, 0) for s in own) <= x.most for x in product.limits)
        return mean <= copies * cycle and all(used)

    copies = [
        next((k for k in range(1, product.parallel + 1) if fits(*station, k)), None)
        for station in zip(stations, loads, means, strict=True)
    ]
    return Reading(keeps_order, is_stable, cost, copies, means, loads)


def _alone(product, names):
    """The product without the other steps, with its steps in this order."""

    def thinned(rules):
        kept = (After([n for n in rule.names if n in names], rule.any) for rule in rules)
        return [rule for rule in kept if rule.names]

    steps = {
        s.name: Step(s.name, 0, s.kind, None, s.insert, thinned(s.after), fixture=s.fixture)
        for s in product.steps
    }
    bases = (Base([name for name in base.names if name in names]) for base in product.bases)
    liaisons = [
        replace(each, after=thinned(each.after))
        for each in product.liaisons
        if each.a in names and each.b in names
    ]
    own = [steps[name] for name in names]
    kept = {name: getattr(product, name) for name in ("robot", "weights", "directions")}
    return Product(own, liaisons, cycle=1, bases=[base for base in bases if base.names], **kept)
