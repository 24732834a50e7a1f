"""The ordered measure, weeding and squeezing, held to brute force."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import asmdsl
from asmdsl.model.compiler import compile_model
from asmdsl.solvers.stations.balance import relaxed
from asmdsl.solvers.stations.packing import Packing
from asmdsl.solvers.stations.patterns.ordered import ordered_measure
from asmdsl.solvers.stations.stretches import squeezed
from asmdsl.solvers.stations.tree import explorer
from tests.support.balances import fewest_stations, is_valid, loads, meter, random_packing
from tests.support.products import seeds


@given(seeds)
def test_no_station_of_any_plan_outweighs_the_ordered_measure(seed):
    packing = random_packing(seed)
    direction = packing.directions[0]
    assume(measure := ordered_measure(direction, packing.capacity, 0, meter(100)))
    for load in map(list, loads(packing)):
        between = direction.followers[load].any(axis=0) & direction.followers[:, load].any(axis=1)
        if set(np.flatnonzero(between)) <= set(load):
            assert measure.weights[load].sum() <= measure.limit


def test_the_ordered_measure_sees_that_a_long_task_keeps_short_ones_apart():
    chain = "".join(f"task t{n} time {(3, 8)[n % 2]} after t{n - 1}\n" for n in range(1, 7))
    model = compile_model(asmdsl.parse(f"cycle 10\ntask t0 time 3\n{chain}"))
    direction = Packing.of(relaxed(model), model.capacity).directions[0]
    assert ordered_measure(direction, 10, 5, meter(100)).stations == 7


@settings(max_examples=150)
@given(seeds, st.booleans())
def test_a_weeded_search_finds_and_refutes_as_brute_force_does(seed, is_backward):
    packing = random_packing(seed)
    assume(packing.is_possible and (fewest := fewest_stations(packing)))
    packing.has_programme, packing.measures = True, packing.measures[:1] * 2
    search = explorer.Explorer(packing.directions[is_backward], True, 10**6, seed)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(explorer, "CHUNK", 1e-9)  # a turn after every node
        assert is_valid(packing, search.search(packing, fewest, meter(100)))
        if fewest > 1:
            assert search.search(packing, fewest - 1, meter(100)) is None
            assert search.refuted


@settings(max_examples=30)
@given(seeds)
def test_squeezing_keeps_every_rule_and_never_lengthens_the_cycle(seed):
    packing = random_packing(seed, windows=False)
    assume(packing.is_possible and (fewest := fewest_stations(packing)) > 2)
    start = explorer.Explorer(packing.directions[0], True, 10**6, seed).search(
        packing, fewest, meter(100)
    )
    found, times = (
        squeezed(packing.balance, start, fewest, 0, seed, meter(0.03)),
        packing.balance.times,
    )
    assert is_valid(packing, found)
    assert found.max() < fewest
    assert np.bincount(found, times).max() <= np.bincount(start, times).max()


def test_squeezing_evens_out_a_lopsided_line():
    model = compile_model(
        asmdsl.parse("cycle 9\n" + "".join(f"task t{n} time 1\n" for n in range(12)))
    )
    start = np.array([0] * 9 + [1, 2, 3])
    assert np.bincount(squeezed(relaxed(model), start, 4, 3, 0, meter(5))).tolist() == [3] * 4


def _meeting(packing, stations, seed):
    """Searches from both ends that tell each other all, node by node. The first verdict."""
    ends = [explorer.Explorer(direction, True, 10**6, seed) for direction in packing.directions]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(explorer, "CHUNK", 1e-9)
        while True:
            for search, other in (ends, ends[::-1]):
                found = search.search(packing, stations, meter(5e-5))
                if found is not None or search.refuted:
                    return found
                other.meet(search)


@settings(max_examples=200)
@given(seeds)
def test_searches_that_meet_find_and_refute_as_brute_force_does(seed):
    packing = random_packing(seed, size=10)
    assume(packing.is_possible and (fewest := fewest_stations(packing)))
    assert is_valid(packing, _meeting(packing, fewest, seed))
    assert fewest == 1 or _meeting(packing, fewest - 1, seed) is None


def test_idle_time_at_the_far_end_is_not_spent_at_the_near_one():
    # The last station holds the 6 alone, so the others have no tick to spare.
    tasks = "".join(f"task t{n} time {2 + n % 2}\n" for n in range(10))
    every = ", ".join(f"t{n}" for n in range(10))
    text = f"cycle 10\n{tasks}task five time 5 after {every}\ntask six time 6 after five\n"
    packing = Packing.of(relaxed(compile_model(asmdsl.parse(text))), 10)
    near, far = (explorer.Explorer(end, True, 10**6, 0) for end in packing.directions)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(explorer, "CHUNK", 1e-9)
        near.search(packing, 4, meter(1e-5))
        far.search(packing, 4, meter(1e-5))
    near.meet(far)
    assert near._ahead.tolist() == [36, 26, 16, 6, 0]
