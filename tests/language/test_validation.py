import random

import pytest
from hypothesis import given

from asmdsl.graphs import strong_components
from asmdsl.language import spec_sizes
from asmdsl.language.suggestions import did_you_mean
from asmdsl.language.validation import validate
from asmdsl.product import After, Expectation, Liaison, Product, Step, Zone
from tests.support.products import random_product, seeds

A, B = Step("a", 1), Step("b", 1)


@given(seeds)
def test_sound_products_have_no_errors(seed):
    assert validate(random_product(seed, 8, station_rules=True)) == []


@pytest.mark.parametrize(
    "product, code",
    [
        (Product([]), "no-steps"),
        (Product([A, A]), "duplicate-name"),
        (Product([Step("a", -1)]), "out-of-range"),
        (Product([Step("a", 1, after="b")]), "unknown-name"),
        (Product([A], stations=2.5), "out-of-range"),
        (Product([A], current_stations=[("a", 0)]), "out-of-range"),
        (Product([A], current_stations=[("b", 1)]), "unknown-name"),
        (Product([A], robot=()), "malformed"),
        (Product([Step("a", 1, "screw")]), "malformed"),
        (Product([Step("a", 1, insert=())]), "malformed"),
        (Product([Step("a", 1, station=(1, 2, 3))]), "malformed"),
        (Product([Step("a", 1, after=After([], any=True))]), "malformed"),
        (Product([A, B], [Liaison("a", "b", along=())]), "malformed"),
        (Product([A, B], [Liaison("a", "b", after=After("a", any=True))]), "malformed"),
        (Product([A, B], zones=[Zone("near", ["a", "b"])]), "malformed"),
        (Product([A], zones=[Zone("apart", [])]), "malformed"),
        (Product([A], expectations=[Expectation("cost", 1)]), "malformed"),
        (Product([A], expectations=[Expectation("turns")]), "malformed"),
        (Product([A] * (spec_sizes.MAX_STEPS + 1)), "too-large"),
    ],
)
def test_products_built_in_code(product, code):
    assert [error.code for error in validate(product)] == [code]


@given(seeds)
def test_components_are_the_sets_that_reach_each_other(seed):
    rng = random.Random(seed)
    nodes = range(rng.randint(1, 9))
    graph = [[other for other in nodes if rng.random() < 0.2] for _ in nodes]
    reach = [{node} for node in nodes]
    for _ in nodes:
        reach = [known.union(*(graph[node] for node in known)) for known in reach]
    seen = set()
    for component in strong_components(graph):
        first = component[0]
        assert set(component) == {node for node in reach[first] if first in reach[node]}
        seen.update(component)
        assert reach[first] <= seen
    assert seen == set(nodes)


@pytest.mark.parametrize(
    "word, meant",
    [("CAP", "cap"), ("cpa", "cap"), ("sockt", "socket"), ("07", "7"), ("71", None), ("lid", None)],
)
def test_did_you_mean(word, meant):
    assert did_you_mean(word, ["cap", "socket", "7", "17"]) == meant
