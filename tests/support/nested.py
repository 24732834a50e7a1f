"""Random products with subassemblies, each made from the levels that it must fall into."""

import random
from dataclasses import replace

from asmdsl.language.validation import validate
from asmdsl.product import After, Base, Product, Zone
from tests.support.products import random_product

_SHARED = ("cycle", "robot", "weights", "directions")


def nested_product(seed, max_steps=4):
    """The product, and by name each level as written: without the work of those below it."""
    rng = random.Random(f"nested {seed}")
    while True:
        main = random_product(rng.getrandbits(32), max_steps, station_rules=rng.random() < 0.3)
        levels, feeders = {None: replace(main, cycle=main.cycle + rng.choice([0, 10, 40]))}, []
        for prefix in "abc"[: rng.randint(1, 3)]:
            steps = (step for level in levels.values() for step in level.steps)
            if free := [s.name for s in steps if s.kind == "part" and s.name not in levels]:
                part, is_feeder = rng.choice(free), rng.random() < 0.5
                levels[part] = _inner(rng, prefix, levels[None], max_steps, is_feeder)
                feeders += [part] * is_feeder
        whole = replace(
            levels[None],
            steps=[replace(s, within=name) for name, own in levels.items() for s in own.steps],
            feeders=feeders,
            **{
                field: [each for own in levels.values() for each in getattr(own, field)]
                for field in ("liaisons", "zones", "bases")
            },
        )
        if len(levels) > 1 and not validate(whole):
            return whole, levels


def _inner(rng, prefix, main, max_steps, is_feeder):
    while (
        own := random_product(rng.getrandbits(32), max_steps, False, is_feeder)
    ).directions not in (
        (),
        main.directions,
    ):
        pass

    def named(names):
        return [prefix + name for name in names]

    def rules(owner):
        return [After(named(rule.names), rule.any) for rule in owner.after]

    return Product(
        [replace(s, name=prefix + s.name, after=rules(s), station=None) for s in own.steps],
        [replace(i, a=prefix + i.a, b=prefix + i.b, after=rules(i)) for i in own.liaisons],
        zones=[Zone(zone.kind, named(zone.names)) for zone in own.zones],
        bases=[Base(named(base.names)) for base in own.bases],
        **{field: getattr(main, field) for field in _SHARED},
    )
