"""`solve` and `certify` on real lines, in every combination of features, held to brute force."""

import csv
import random
from itertools import product as combinations

import pytest

import asmdsl
from asmdsl.model.compiler import compile_model
from tests.support.brute_force import feasible_orders
from tests.support.claims import ask_everyone, check_finds_the_best, treat_as_large
from tests.support.products import ROOT
from tests.support.real_lines import COMBINATIONS, STATION_COMBINATIONS, real_product

LINES = ROOT / "tests" / "data" / "lines"
KINDS = list(combinations(COMBINATIONS, (False, True), (False, True), (False, True)))
# Liaisons, zoning and rebalancing take turns: every pair of choices still meets.
KINDS += [
    (features, *(bool((index + index // 16) >> bit & 1) for bit in range(3)))
    for index, features in enumerate(STATION_COMBINATIONS)
]


def name_of(kind):
    features, *more = kind
    words = [word for word, has in zip(("liaisons", "zoning", "from"), more, strict=True) if has]
    return "-".join([*features, *words])


def draw(kind, seed, max_steps=4):
    """The other options are drawn by chance."""
    features, liaisons, zoning, rebalancing = kind
    rng = random.Random(f"{kind} {seed}")
    product = real_product(seed, features, max_steps, liaisons, zoning)
    options = {"smooth": rng.random() < 0.25}
    for name in rng.choice(
        [["cycle"]] * 3 + [["operators"]] * 2 + [rng.sample(_SIZES, rng.randint(1, 3))]
    ):
        options[name] = product.cycle if name == "cycle" else rng.randint(2, 4)
    if rebalancing:
        old = rng.sample(
            product.steps, rng.choice([len(product.steps), rng.randint(1, len(product.steps))])
        )
        options["from_plan"] = {step.name: rng.randint(1, 3) for step in old}
        options["max_moves"] = rng.choice([None, rng.randint(0, 3)])
    elif "cycle" in options and not options["smooth"]:
        options["objective"] = rng.choice(["stations", "stations", "energy", "cost"])
    return product, options


_SIZES = ["cycle", "stations", "operators"]


@pytest.mark.parametrize("kind", KINDS, ids=name_of)
def test_the_best_plan_is_found_and_proven(kind):
    check_finds_the_best(*draw(kind, 0))


@pytest.mark.parametrize("kind", KINDS[::5], ids=name_of)
def test_a_poor_search_claims_nothing_false(kind, monkeypatch):
    treat_as_large(monkeypatch, effort=1e-2)
    ask_everyone(*draw(kind, 1), seed=1)


@pytest.mark.parametrize(
    "row",
    list(csv.DictReader((LINES / "optima.csv").read_text().splitlines())),
    ids=lambda row: row["file"],
)
def test_known_optima(row):
    certificate = asmdsl.certify(LINES / row["file"])
    assert "stations" in next(r.proved for r in certificate.provers if r.name == "cp-sat")
    plan = certificate.plan
    assert certificate.operators_proven and certificate.stations_proven
    found = plan.operator_count, plan.figures.copied, plan.station_count
    assert found == tuple(int(row[key]) for key in ("operators", "steps_with_copies", "stations"))


def test_a_count_is_of_the_sequences_that_suit_every_model():
    for seed in range(150):
        product = real_product(seed, ["models"], max_steps=6)
        orders = list(feasible_orders(compile_model(product)))
        assert asmdsl.count(product).sequences == len(orders), seed


@pytest.mark.parametrize("features", [*COMBINATIONS[:4], ("setups",), ("sides",)], ids="-".join)
def test_the_papers_annealer_refuses_a_real_line(features):
    product = real_product(3, features)
    with pytest.raises(asmdsl.UsageError, match="knows no `model`"):
        asmdsl.solve(product, method="paper")
    with pytest.raises(asmdsl.UsageError, match="knows no `model`"):
        asmdsl.study(product, [1])


@pytest.mark.parametrize("features", COMBINATIONS + STATION_COMBINATIONS[::9], ids="-".join)
def test_a_sweep_finds_what_solve_does(features):
    product = real_product(5, features, max_steps=4)
    for row in asmdsl.sweep(product, [product.cycle, product.cycle * 2]).rows:
        plan = asmdsl.solve(product, cycle=row.cycle).plan
        assert (row.plan and row.plan.rank) == (plan and plan.rank)
        assert not plan or (row.operators_proven and row.cost_only.operator_count >= 1)
