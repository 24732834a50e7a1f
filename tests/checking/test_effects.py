from dataclasses import replace

import pytest

from asmdsl.api.checking import diff
from asmdsl.checking.effects import compare
from asmdsl.language.parser import parse
from asmdsl.results.diff import Claim

TASKS = "task a time 5\ntask b time 5\ntask c time 5\ntask d time 5\n"
PARTS = """\
cycle 10
robot -z
part base time 1
part ring time 1 insert -z after base
part pin  time 1 insert +x after ring
liaison pin to ring
liaison ring to base"""


@pytest.mark.parametrize(
    ("old", "new", "verdict", "reason"),
    [
        ("cycle 10", "cycle 9", "worse", "the line needs 4 stations instead of 2"),
        ("cycle 9", "cycle 10", "not-worse", ""),
        ("cycle 10", "cycle 10\napart a, b, c", "worse", "the line needs 3 stations instead of 2"),
        ("cycle 10", "cycle 4", "worse", "the product has no feasible plan"),
        ("cycle 10", "cycle 10\nstations 1", "worse", "the product has no feasible plan"),
        ("cycle 4", "cycle 3", "not-worse", "the old version had no feasible plan"),
        (
            "stations 2",
            "stations 2\ntogether a, b, c",
            "worse",
            "the line needs a cycle of 15 s instead of 10 s",
        ),
        ("", "apart a, b", "not-worse", ""),
    ],
)
def test_the_verdict(old, new, verdict, reason):
    result = diff(parse(TASKS + old), parse(TASKS + new))
    assert (result.verdict, result.reason) == (verdict, reason)


def test_losing_stability_is_worse():
    result = diff(parse(PARTS), parse(PARTS + " free +z"))
    assert (result.verdict, result.reason) == ("worse", "the product has no stable sequence")
    assert (result.old.turns, result.new.stable) == (Claim(1, True), Claim(False, True))


def test_a_loss_without_a_proof_is_undecided():
    result = diff(parse(TASKS + "cycle 10"), parse(TASKS + "cycle 9"))
    assert result.new.stations == Claim(4, True)
    unproven = replace(result.new, total_operators=Claim(4, False), _total_bound=2)
    assert compare(result.old, unproven)[0] == "undecided"
    assert compare(result.old, replace(unproven, _total_bound=3))[0] == "worse"


def test_a_change_of_words_alone_cannot_be_worse():
    result = diff(parse(TASKS + "cycle 10"), parse(TASKS + 'cycle 10\nproduct "Lamp"'))
    assert result.old is result.new
    assert result.new.efficiency == Claim(1.0, True)
