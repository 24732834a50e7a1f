"""Bounds, dominance and the station kernels, each held to a plain search."""

import numpy as np
from hypothesis import assume, given, settings

from asmdsl.control import Control
from asmdsl.solvers.stations.assignments.annealer import AssignmentAnnealer
from asmdsl.solvers.stations.measures import dual_feasible_measures
from asmdsl.solvers.stations.patterns import pattern_measure
from asmdsl.solvers.stations.tree.explorer import Explorer
from tests.support.balances import fewest_stations, is_valid, loads, meter, random_packing
from tests.support.products import seeds


@settings(max_examples=60)
@given(seeds)
def test_no_load_outweighs_any_measure(seed):
    packing = random_packing(seed)
    assume(packing.is_possible)
    times = packing.balance.times
    measures = dual_feasible_measures(times, packing.capacity)
    measures += filter(None, [pattern_measure(times, packing.capacity, Control())])
    for load in loads(packing):
        assert all(weights[list(load)].sum() <= limit for weights, limit in measures)


def test_the_linear_programme_sees_what_rounding_does_not():
    # A 6 leaves room for nothing else, and no station holds more than two of the 5s.
    times = np.array([6, 6, 5, 5, 5])
    assert round(float(pattern_measure(times, 10, Control()).stations), 3) == 3.5


@settings(max_examples=150)
@given(seeds)
def test_bounds_never_pass_the_optimum(seed):
    packing = random_packing(seed)
    fewest = fewest_stations(packing)
    assume(fewest)
    assert packing.bound <= fewest
    assert packing.at(packing.capacity * 3).least_capacity(fewest) <= packing.capacity


@settings(max_examples=250)
@given(seeds)
def test_the_tree_search_finds_the_optimum_and_refutes_one_fewer(seed):
    """So maximal loads, rivals, due stations, subset sums and the memory lose no plan."""
    packing = random_packing(seed)
    assume(packing.is_possible)
    fewest = fewest_stations(packing)
    for direction in packing.directions:
        exact, beam = (Explorer(direction, is_exact, 10**6, seed) for is_exact in (True, False))
        if fewest:
            found = exact.search(packing, fewest, meter(1))
            assert found.max() < fewest and is_valid(packing, found)
            found = beam.search(packing, fewest, meter(0.01))
            assert not beam.refuted
            assert found is None or is_valid(packing, found)
        if fewest != 1:
            assert exact.search(packing, fewest - 1 if fewest else 20, meter(1)) is None
            assert exact.refuted


@settings(max_examples=40)
@given(seeds)
def test_a_search_that_runs_out_of_memory_refutes_nothing(seed):
    packing = random_packing(seed)
    fewest = fewest_stations(packing)
    assume(fewest)
    explorer = Explorer(packing.directions[0], is_exact=True, memory=200, seed=seed)
    explorer.search(packing, fewest, meter(0.005))
    assert not explorer.refuted


@settings(max_examples=60)
@given(seeds)
def test_annealing_on_assignments_reaches_the_optimum_by_valid_plans(seed):
    packing = random_packing(seed, size=7, windows=False)
    assume(packing.is_possible)
    annealer = AssignmentAnnealer(packing, np.arange(packing.balance.size), seed)
    for progress in np.linspace(-1, 1, 12):
        annealer.gather([job(meter(2e-4)) for job in annealer.jobs(2, progress)])
        assert is_valid(packing, annealer.best)
    assert annealer.best.max() + 1 == fewest_stations(packing)
