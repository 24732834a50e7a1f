import math

import pytest
from hypothesis import given, settings

from asmdsl.api.experiments import count
from asmdsl.control import Control
from asmdsl.model.compiler import compile_model
from asmdsl.product import Liaison, Product, Step
from asmdsl.results.solution import Status
from asmdsl.solvers.subassemblies import counting
from tests.support.brute_force import feasible_orders
from tests.support.products import PRODUCTS, known_answers, random_product, seeds


def tasks(size, after=lambda number: ()):
    return Product(Step(number, 1, "task", after=after(number)) for number in range(size))


@settings(max_examples=150)
@given(seeds)
def test_the_count_is_that_of_brute_force(seed):
    model = compile_model(random_product(seed, plain=seed % 4 == 0))
    expected = sum(1 for _ in feasible_orders(model))
    assert counting.count_sequences(model, Control()) == expected


def test_known_counts():
    expected = {row["file"]: int(row["sequences"]) for row in known_answers("optima.csv")}
    assert {name: count(PRODUCTS / name).sequences for name in expected} == expected


def test_a_count_of_thousands_of_digits_is_exact_and_prints():
    result = count(tasks(2000))
    assert result.sequences == math.factorial(2000)
    assert result.status == Status.FEASIBLE
    assert repr(result).startswith("Count(sequences=331627509245")


def test_a_long_chain_needs_no_recursion():
    assert count(tasks(3000, lambda number: [number - 1] if number else [])).sequences == 1


def test_a_common_last_step_does_not_tie_the_others_together():
    product = tasks(60, lambda number: range(1, 60) if number == 0 else ())
    assert count(product).sequences == math.factorial(59)


def test_two_islands_of_parts_have_no_sequence():
    liaisons = [Liaison("a", "b"), Liaison("c", "d")]
    model = compile_model(Product([Step(name, 1) for name in "abcd"], liaisons, cycle=4))
    assert counting.count_sequences(model, Control()) == 0


def test_no_way_in_is_infeasible():
    steps = [Step("a", 1, insert="+x"), Step("b", 1, insert="+x")]
    result = count(Product(steps, [Liaison("a", "b", along="-z")]))
    assert (result.sequences, result.status) == (0, Status.INFEASIBLE)


@pytest.mark.parametrize("limit", ["MAX_BYTES", "_MAX_WORK"])
def test_beyond_a_cap_the_count_is_undecided(monkeypatch, limit):
    monkeypatch.setattr(counting, limit, 1000)
    result = count(tasks(40, lambda number: range(2, 40) if number < 2 else ()))
    assert result.to_dict() == {"sequences": None, "status": "undecided", "interrupted": False}


def test_out_of_time_the_count_is_undecided():
    assert count(PRODUCTS / "relay.asm", time_limit=0).status == Status.UNDECIDED
