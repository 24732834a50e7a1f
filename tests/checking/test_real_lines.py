"""`check` and `diff` on real lines."""

from dataclasses import replace

import pytest

import asmdsl
from asmdsl import Expectation, parse
from asmdsl.model.compiler import compile_model
from tests.support.brute_force import feasible_plans
from tests.support.checks import errors
from tests.support.real_lines import COMBINATIONS, STATION_COMBINATIONS, real_product

SPEC = """\
cycle 10
parallel 2
limit strain 8
model a share 1
model b share 1
task x time 15 uses strain 5
task y time 2 time 4 for b uses strain 3 after x
"""


@pytest.mark.parametrize("features", [*COMBINATIONS, *STATION_COMBINATIONS[1::8]], ids="-".join)
def test_an_expectation_holds_exactly_where_a_plan_meets_it(features):
    product = real_product(4, features, max_steps=4)
    fewest = min((p.operator_count for p in feasible_plans(compile_model(product))), default=0)
    for limit in {max(1, fewest - 1), max(1, fewest)}:
        found = errors(replace(product, expectations=[Expectation("operators", limit)]))
        assert bool(found) == (not fewest or limit < fewest)
        assert not found or not fewest or f"the fewest possible is {fewest}" in found[0].message


@pytest.mark.parametrize(
    ("more", "limit", "words", "lines"),
    [
        ("together x, y", 7, "within the limit on `strain`", [3, 8]),
        ("operators 1", 8, "too much for 1 operator within the cycle", [1, 8]),
        ("stations 1", 7, "do not fit on 1 station", [3, 8]),
    ],
)
def test_a_conflict_names_the_rules_that_clash(more, limit, words, lines):
    (found,) = errors(parse(SPEC.replace("strain 8", f"strain {limit}") + more))
    assert words in found.message
    assert [place.position.line for place in found.related] == lines


def test_a_given_line_is_held_to_each_rule():
    line = {"x": 1, "y": 1}
    assert errors(parse(SPEC), plan=line) == []
    assert [f.code for f in errors(parse(SPEC), plan=line, limits={"strain": 7})] == ["over-limit"]
    (found,) = errors(parse(SPEC), plan=line, cycle=9)
    assert "19 s in model `b`, longer than 2 times the cycle time of 9 s" in found.message


def test_a_diff_shows_each_change_and_counts_operators():
    new = (
        SPEC.replace("strain 8", "strain 7")
        .replace("4 for b", "5 for b")
        .replace("b share 1", "b share 3")
    )
    diff = asmdsl.diff(parse(SPEC), parse(new))
    assert [(c.subject, c.clause, c.old, c.new) for c in diff.changes] == [
        ("limit strain", None, "8", "7"),
        ("model a", "share", "50%", "25%"),
        ("model b", "share", "50%", "75%"),
        ("task y", "time for b", "4 s", "5 s"),
    ]
    assert (diff.verdict, diff.reason) == ("worse", "the line needs 3 operators instead of 2")


def test_another_way_to_say_the_same_is_no_change():
    new = SPEC.replace("time 2 time 4 for b", "time 4 time 2 for a").replace("share 1", "share 50%")
    assert asmdsl.diff(parse(SPEC), parse(new)).changes == ()
