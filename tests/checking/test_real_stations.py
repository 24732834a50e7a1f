"""`check` and `diff` with tools, setups and sides."""

import pytest

import asmdsl
from asmdsl import parse
from tests.support.checks import errors

SPEC = """\
cycle 10
sides left, right
toolchange 2
task x time 4 side left tool jaw
task y time 4 side left tool cup
task z time 7 side right after x
"""


@pytest.mark.parametrize(
    ("more", "lines"),
    [
        ("together x, y", [1, 4, 5, 7]),
        ("together x, y\ntools 1", [1, 4, 5, 7]),
        ("together x, z", [1, 6, 7]),
    ],
)
def test_a_conflict_names_the_rules_that_clash(more, lines):
    (found,) = errors(parse(SPEC + more))
    named = [place.position.line for place in found.related]
    assert named == lines or ("tools" in more and named == [4, 5, 7, 8])


def test_a_line_without_an_order_gets_one_that_fits():
    spec = "cycle 9\ntask a time 2\ntask b time 2\ntask c time 2\nsetup a to b 8\nsetup b to c 8\n"
    line = dict.fromkeys("abc", 1)
    assert errors(parse(spec), plan=line) == []
    (found,) = errors(parse(spec + "setup a to c 8"), plan=line)
    assert found.code == "overloaded-station"


def test_a_diff_shows_each_change():
    new = SPEC.replace("toolchange 2", "toolchange 1").replace("side right", "tool jaw")
    diff = asmdsl.diff(parse(SPEC), parse(new + "setup x to y 3 back 0"))
    assert [(c.subject, c.clause, c.old, c.new) for c in diff.changes] == [
        ("toolchange", None, "2 s", "1 s"),
        ("task z", "side", "right", None),
        ("task z", "tool", None, "jaw"),
        ("setup x to y", None, None, "3 s back 0 s"),
    ]
    assert diff.verdict == "not-worse"


def test_a_step_that_its_own_setup_makes_too_long_is_named():
    (found,) = errors(parse("cycle 30\ntask a time 25\nsetup a to a 6"))
    assert "keeps `a` from standing alone" in found.message
