"""`solve` and `certify` under every combination of their options, held to brute force."""

import random
from dataclasses import replace
from itertools import product as combinations
from typing import NamedTuple

import pytest

import asmdsl
from asmdsl import UsageError
from tests.support.claims import ask_everyone, check_finds_the_best, treat_as_large
from tests.support.products import random_product


class Kind(NamedTuple):
    objective: str
    method: str
    line: str
    smooth: bool
    rebalancing: str
    liaisons: bool
    zoning: bool

    @property
    def is_refused(self):
        is_beyond_the_paper = self.line == "stations" or self.smooth or self.rebalancing != "no"
        if self.method == "paper":
            return is_beyond_the_paper or self.zoning
        return is_beyond_the_paper and self.objective != "stations"

    def __str__(self):
        named = [name if value is True else value for name, value in self._asdict().items()]
        return "-".join(filter(None, named))


KINDS = [
    Kind(*choices)
    for choices in combinations(
        ("stations", "energy", "cost"),
        ("auto", "paper"),
        ("cycle", "stations", "both"),
        (False, True),
        ("no", "from", "max_moves"),
        (False, True),
        (False, True),
    )
]


def draw(kind, seed, max_steps):
    """A product and options of this kind. What a spec or a table can say, it sometimes does."""
    rng = random.Random(f"{kind} {seed}")
    product = None
    while product is None or kind[-2:] != (bool(product.liaisons), _has_zoning(product)):
        is_plain = not kind.liaisons and rng.random() < 0.6
        product = random_product(rng.getrandbits(32), max_steps, is_plain, kind.zoning)
    options = {"objective": kind.objective, "smooth": kind.smooth}
    size = {
        "cycle": None if kind.line == "stations" else product.cycle,
        "stations": None if kind.line == "cycle" else rng.randint(1 + (kind.line == "both"), 4),
    }
    if rng.random() < 0.3:
        product = replace(product, **size)
    else:
        options |= size
    if kind.rebalancing != "no":
        names = [step.name for step in product.steps]
        old = rng.sample(names, rng.choice([len(names), rng.randint(1, len(names))]))
        last = rng.randint(1, 4)
        line = {name: rng.randint(1, last) for name in old}
        if kind.rebalancing == "max_moves":
            options["max_moves"] = rng.randint(0, 3)
        if kind.rebalancing == "max_moves" and rng.random() < 0.3:
            product = replace(product, current_stations=tuple(line.items()))
        else:
            options["from_plan"] = line | ({"dropped": 2} if rng.random() < 0.2 else {})
    return product, options


def _has_zoning(product):
    return bool(product.zones) or any(step.station for step in product.steps)


def weaken_the_annealer(monkeypatch):
    """Leave the cuts as they first fell, so that a proof of the line is no proof of the rest."""
    monkeypatch.setattr("asmdsl.engine.schedule.default_effort", lambda _: 2e-6)
    monkeypatch.setattr("asmdsl.solvers.sequences.solver.Polishing.run", lambda *_: None)


ASKED = [kind for kind in KINDS if not kind.is_refused]


@pytest.mark.parametrize("kind", ASKED, ids=str)
def test_the_best_plan_is_found_and_proven(kind):
    check_finds_the_best(*draw(kind, 0, max_steps=4), method=kind.method)


@pytest.mark.parametrize("kind", [kind for kind in ASKED if kind.method == "auto"], ids=str)
def test_a_poor_search_claims_nothing_false(kind, monkeypatch):
    treat_as_large(monkeypatch, effort=1e-3)
    ask_everyone(*draw(kind, 1, max_steps=4), seed=1)


@pytest.mark.parametrize("is_checked", [True, False])
@pytest.mark.parametrize("option", [{"smooth": True}, {"from_plan": {"a": 1, "b": 2, "c": 2}}])
def test_a_proof_of_the_stations_is_none_of_the_cuts(option, is_checked, monkeypatch):
    """The earliest cuts put `b` on station 1. Only a search shows that `d` needs a third."""
    weaken_the_annealer(monkeypatch)
    monkeypatch.setattr("asmdsl.engine.schedule.CHECKED", 30 * is_checked)
    monkeypatch.setattr("asmdsl.solvers.stations.solver.Mending.run", lambda *_: None)
    product = asmdsl.parse(
        "cycle 10\ntask a time 7\ntask b time 2 after a\ntask c time 3 after any b, e\n"
        "task d time 8 after any c, e\ntask e time 0 after d"
    )
    certificate = asmdsl.certify(product, **option)
    assert certificate.energy_proven
    assert [station.time for station in certificate.plan.stations] == [7, 5, 8]
    proved = {report.name: report.proved for report in certificate.provers}
    assert "stations" in proved["subassemblies"]
    assert not {"moves", "smoothness"} & set(proved["subassemblies"])


@pytest.mark.parametrize("ask", [asmdsl.solve, asmdsl.certify])
def test_every_other_combination_is_refused(ask):
    for kind in KINDS:
        if kind.is_refused:
            product, options = draw(kind, seed=0, max_steps=4)
            with pytest.raises(UsageError):
                ask(product, **options, method=kind.method)
