import random
from itertools import combinations

import pytest

from asmdsl.model.arrays import ints
from asmdsl.solvers.cpsat.bounds import LineBounds, Precedence, all_measures
from tests.support.brute_force import feasible_plans
from tests.support.products import random_model


@pytest.mark.parametrize("seed", range(40))
def test_steps_that_fit_a_station_fit_it_in_every_measure(seed):
    rng = random.Random(seed)
    capacity = rng.randint(1, 30)
    times = ints(rng.randint(0, capacity) // rng.randint(1, 3) for _ in range(7))
    groups = [list(group) for size in range(1, 8) for group in combinations(range(7), size)]
    fitting = [group for group in groups if times[group].sum() <= capacity]
    for sizes, room in all_measures(times, capacity):
        assert max(sizes[group].sum() for group in fitting) <= room


@pytest.mark.parametrize("seed", range(30))
def test_every_plan_keeps_within_the_heads_and_tails(seed):
    model = random_model(seed, 5, plain=True, line_rules=seed % 2 == 0)
    bounds = LineBounds(Precedence(model), model.capacity)
    for plan in feasible_plans(model):
        assert plan.station_count >= bounds.stations
        for station, head, tail in zip(plan.station_of, bounds.heads, bounds.tails, strict=True):
            assert head <= station < plan.station_count - tail


def test_a_measure_sees_that_long_steps_cannot_share():
    measures = all_measures(ints([4] * 5), 10)
    assert max(-(-sizes.sum() // room) for sizes, room in measures) == 3
