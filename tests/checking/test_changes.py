import random
from dataclasses import replace

import pytest
from hypothesis import given, settings

from asmdsl.checking.changes import changes_between
from asmdsl.directions import reversed_names
from asmdsl.language.parser import parse
from asmdsl.product import After
from tests.support.products import random_product, seeds

STEPS = "part a time 1\npart b time 2\ntask c time 3\n"
BASE = STEPS + "liaison a to b\n"


def changes(old, new):
    found = changes_between(parse(old), parse(new))
    return [(c.kind, c.subject, c.clause, c.old, c.new) for c in found]


def turned_round(liaison):
    along, free = reversed_names(liaison.along), reversed_names(liaison.free)
    return replace(liaison, a=liaison.b, b=liaison.a, along=along, free=free)


def merged(step):
    names = [name for rule in step.after if not rule.any for name in rule.names]
    choices = [After(rule.names[::-1], any=True) for rule in step.after if rule.any]
    return replace(step, after=choices + [After(names)] * bool(names))


@settings(max_examples=60)
@given(seeds)
def test_another_way_to_say_the_same_is_no_change(seed):
    product, rng = random_product(seed, 8, station_rules=True), random.Random(seed)
    same = replace(
        product,
        steps=rng.sample(list(map(merged, product.steps)), len(product.steps)),
        liaisons=[turned_round(liaison) for liaison in reversed(product.liaisons)],
        zones=[replace(zone, names=zone.names[::-1]) for zone in reversed(product.zones)],
    )
    assert changes_between(product, same) == []


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("cycle 90", "cycle 1.5 min  # a comment"),
        ("cycle 70", "demand 360 per 7 h"),
        ("", "robot x y z\nweights idle 10"),
        ("together a, b, c", "together a, b\ntogether c, b"),
        ("apart a, b, c", "apart a, b\napart c, b\napart a, c"),
        ("expect stations <= 2", "expect stations <= 3\nexpect stations <= 2"),
        ("task d time 1 after a", "task d time 1 after any a"),
        ("task d time 1 station 2", "task d time 1 station 2..2"),
    ],
)
def test_no_change(old, new):
    assert changes(BASE + old, BASE + new) == changes(BASE + new, BASE + old) == []


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("stations 2", "stations 3", [("changed", "stations", None, "2", "3")]),
        ("robot -z", "robot z", [("changed", "robot", None, "-z", "+z -z")]),
        ("", "weights idle 5", [("changed", "weights", "idle", "10", "5")]),
        ("", "expect stable", [("added", "expect stable", None, None, "")]),
        ("together a, b", "", [("removed", "together", None, "a, b", None)]),
        ("apart a, b\napart b, c", "apart a, b, c", [("added", "apart", None, None, "a, b, c")]),
        (
            "demand 10 per 100",
            "demand 20 per 100",
            [
                ("changed", "demand", None, "10 per 100 s", "20 per 100 s"),
                ("changed", "cycle", None, "10 s", "5 s"),
            ],
        ),
        (
            "",
            'task "d e" time 1 after a',
            [("added", 'task "d e"', None, None, "time 1 s  after a")],
        ),
        (
            "task d time 1 after a, b",
            "task d time 1.0000001 station 1..2 after b after any a, c",
            [
                ("changed", "task d", "time", "1 s", "1.0000001 s"),
                ("added", "task d", "station", None, "1..2"),
                ("removed", "task d", "after", "a", None),
                ("added", "task d", "after any", None, "a, c"),
            ],
        ),
        (
            "part d time 1\nliaison d to a along -z",
            "part d time 1\nliaison a to d along -z",
            [("changed", "liaison a to d", "along", "+z", "-z")],
        ),
    ],
)
def test_a_change_is_listed(old, new, expected):
    assert changes(BASE + old, BASE + new) == expected
