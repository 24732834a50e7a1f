"""Each kind of conflict, as a user meets it."""

import random
from dataclasses import replace

import pytest

from asmdsl import engine
from asmdsl.checking.soundness import conflict, feasibility
from asmdsl.control import Control
from asmdsl.diagnostics import InternalError
from asmdsl.formats.loading import load
from asmdsl.language.parser import parse
from asmdsl.model.arrays import Goal, ints
from asmdsl.model.compiler import compile_model
from asmdsl.model.figures import ANY_PLAN
from asmdsl.product import After, Product, Step
from asmdsl.solvers.conflicts import shrinking
from asmdsl.solvers.construction import construct
from tests.support.products import PRODUCTS

TASKS = "cycle 10\ntask a time 6\ntask b time 6\ntask c time 1\n"
PARTS = "cycle 10\npart a time 1\npart b time 1\npart c time 1\n"


def explained(text, **question):
    return feasibility(engine.new_board(compile_model(parse(text), **question), Control()))


def places(diagnostic):
    return [(r.position.line, r.position.column) for r in diagnostic.related if r.position]


@pytest.mark.parametrize(
    ("text", "code", "blamed", "words"),
    [
        (
            PARTS + "liaison a to b after c\nliaison b to c after a\nliaison c to a after b",
            "conflicting-order",
            [(5, 22), (6, 22), (7, 22)],
            "`c` must be done before `a` and `b` meet",
        ),
        (
            "cycle 10\npart a time 1 after b\npart b time 1\npart c time 1 after a\n"
            "liaison a to c\nliaison b to c",
            "conflicting-order",
            [(2, 6), (2, 21), (4, 21)],
            "`a` must be the first part, or come after a part it touches: `c`",
        ),
        (
            "cycle 10\npart a time 1 insert -z\npart b time 1 insert -z\nliaison a to b along x",
            "conflicting-order",
            [(2, 15), (3, 15), (4, 16)],
            "no direction left",
        ),
        (TASKS + "together a, b", "conflicting-stations", [(1, 1), (5, 1)], "take 12 s"),
        (TASKS + "together a, c\napart c, a", "conflicting-stations", [(5, 1), (6, 1)], "differ"),
        (TASKS + "stations 1", "conflicting-stations", [(1, 1), (5, 1)], "13 s of work"),
        (
            "stations 2\ntask a time 6\ntask b time 6\ntask c time 1\napart a, b, c",
            "conflicting-stations",
            [(1, 1), (5, 1)],
            "the line has 2 stations",
        ),
        (
            "cycle 10\ntask x time 1\ntask a time 1 station 3\n"
            "task b time 1 station 1..2 after x, a",
            "conflicting-stations",
            [(3, 15), (4, 15), (4, 37)],
            "must be on station 1 to 2",
        ),
        (
            "demand 360 per 1 h\ntask a time 6 station 2\ntask b time 6 station 2",
            "conflicting-stations",
            [(1, 1), (2, 15), (3, 15)],
            "to meet the demand, a station has 10 s",
        ),
        (
            "cycle 10\ntask a time 4\ntask b time 4 after a\ntask c time 4 after b\ntogether a, c",
            "conflicting-stations",
            [(1, 1), (3, 21), (4, 21), (5, 1)],
            "those that must come between them",
        ),
    ],
)
def test_a_conflict_names_its_rules(text, code, blamed, words):
    found = explained(text)
    assert found.code == code
    assert places(found) == blamed
    assert (found.position.line, found.position.column) == places(found)[-1]
    assert words in " ".join([found.message, *(related.message for related in found.related)])


def test_options_are_blamed_without_a_line():
    found = explained(TASKS, cycle=7, stations=1)
    assert (found.position, places(found), len(found.related)) == (None, [], 2)


def test_a_limit_on_moves_can_be_to_blame():
    found = explained(TASKS, goal=Goal(home=ints([0, 0, 0]), max_moves=0))
    assert "at most 0 of the steps may move" in found.related[0].message


def test_a_conflict_among_300_steps_is_narrowed_down():
    product = load(PRODUCTS / "planted" / "n300_1.asm")
    a, b, c = construct(compile_model(product), random.Random(0)).sequence[100:220:40]
    waits = {a: (b, c), b: (a, c), c: (a, b)}
    steps = [
        replace(step, after=(*step.after, After(waits[step.name], any=True)))
        if step.name in waits
        else step
        for step in product.steps
    ]
    found = feasibility(engine.new_board(compile_model(replace(product, steps=steps)), Control()))
    assert "each is needed" in found.help
    assert any("must come after one of" in related.message for related in found.related)
    assert len(found.related) <= 6


def test_a_long_chain_is_blamed_whole():
    stations = {0: 2, 299: 1}
    steps = [
        Step(f"s{i}", 1, "task", after=[f"s{i - 1}"] if i else [], station=stations.get(i))
        for i in range(300)
    ]
    found = feasibility(engine.new_board(compile_model(Product(steps, cycle=300)), Control()))
    assert len(found.related) == 301
    assert "each is needed" in found.help


def test_a_conflict_that_is_not_known_to_be_minimal_says_so(monkeypatch):
    monkeypatch.setattr(shrinking, "_WORK", 0)
    text = "cycle 9\ntask a time 4\ntask b time 4 after a\ntask c time 4 after b\ntogether a, c"
    assert "fewer of these rules may be enough" in explained(text).message


def test_a_false_proof_is_an_internal_error():
    with pytest.raises(InternalError):
        board = engine.new_board(compile_model(parse(TASKS)), Control())
        board.refute(ANY_PLAN, "a faulty prover")
        conflict(board)
