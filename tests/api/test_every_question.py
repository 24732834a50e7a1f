"""`solve` and `certify` under every combination of their options, held to brute force."""

import random
from dataclasses import replace
from itertools import product as combinations
from typing import NamedTuple

import pytest

import asmdsl
from asmdsl import Status, UsageError
from asmdsl.api.arguments import prepare
from asmdsl.model.evaluator import score
from asmdsl.model.figures import TERMS, LineRank, rank_of
from asmdsl.report.account import of_solution
from asmdsl.report.proofs import of_certificate
from tests.support.brute_force import feasible_plans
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


def standing(plan):
    return rank_of(plan.figures, "stations")


def check_claims(result, plans):
    """What a solution or a certificate says must hold, however little effort it had."""
    model, plan = result.model, result.plan
    if plan is None:
        assert result.status == Status.UNDECIDED or not plans
        assert result.status == Status.UNDECIDED or result.diagnostics
        return
    again = score(model, plan.order, plan.station_of)
    assert again.feasible and (again.rank, again.cycle) == (plan.rank, plan.cycle)
    best, least = min(other.rank for other in plans), min(map(standing, plans))
    if result.status == Status.OPTIMAL:
        decisive = 2 if model.cycle_is_free else 3
        assert plan.rank[:decisive] == best[:decisive]
    peers = [other for other in plans if other.stable == plan.stable]
    assert (result.cycle_bound or 0) <= min(other.cycle for other in peers)
    assert result.lower_bound <= min(p.station_count for p in peers if p.cycle == plan.cycle)
    if any(finding.code == "no-stable-sequence" for finding in result.diagnostics):
        assert not any(other.stable for other in plans)
    if isinstance(result, asmdsl.Certificate):
        proved = {word for report in result.provers for word in report.proved}
        proved |= {name for name in ("cycle", "stations") if getattr(result, f"{name}_proven")}
        proved |= {"stability"} if result.stability_proven else set()
        is_default = model.goal.objective == "stations"
        for place, figure in enumerate(LineRank._fields[: 6 if is_default else 3], 1):
            if TERMS.get(figure, figure) in proved:
                assert standing(plan)[:place] == least[:place]
        assert not result.energy_proven or plan.rank == best


def ask_everyone(kind, seed, max_steps):
    """The feasible plans, and the results of `solve` and of each way to certify."""
    product, options = draw(kind, seed, max_steps)
    plans = list(feasible_plans(prepare(product, **options)))
    options |= {"method": kind.method, "seed": seed, "workers": 1}
    results = [asmdsl.solve(product, **options)]
    worst = max(plans, key=lambda plan: plan.rank, default=None)
    for prover, start in combinations(("auto", "cp-sat"), (None, worst) if worst else (None,)):
        results.append(asmdsl.certify(product, **options, prover=prover, start=start))
    for result in results:
        check_claims(result, plans)
        describe = of_certificate if isinstance(result, asmdsl.Certificate) else of_solution
        assert describe(result) and result.to_dict()["status"] == result.status
    return plans, results


def check_finds_the_best(kind, seed, max_steps):
    plans, (solution, *certificates) = ask_everyone(kind, seed, max_steps)
    best = min((plan.rank for plan in plans), default=None)
    if kind.method == "auto":
        assert (solution.plan and solution.plan.rank) == best
        assert plans or solution.status == Status.INFEASIBLE
    for certificate in certificates:
        assert certificate.status == (Status.OPTIMAL if plans else Status.INFEASIBLE)
        assert certificate.energy_proven == bool(plans)


def treat_as_large(monkeypatch, effort):
    """Take the paths of a large product, whose search is far from the best and is not checked."""
    monkeypatch.setattr("asmdsl.engine.schedule.default_effort", lambda _: effort)
    monkeypatch.setattr("asmdsl.engine.schedule.TINY", 0)
    monkeypatch.setattr("asmdsl.engine.schedule.CHECKED", 0)
    monkeypatch.setattr("asmdsl.engine.question.ALWAYS_EXACT", 0)
    monkeypatch.setattr("asmdsl.solvers.cpsat.scope.MAX_STEPS_AT_ONCE", 0)


def weaken_the_annealer(monkeypatch):
    """Leave the cuts as they first fell, so that a proof of the line is no proof of the rest."""
    monkeypatch.setattr("asmdsl.engine.schedule.default_effort", lambda _: 2e-6)
    monkeypatch.setattr("asmdsl.solvers.sequences.solver.Polishing.run", lambda *_: None)


ASKED = [kind for kind in KINDS if not kind.is_refused]


@pytest.mark.parametrize("kind", ASKED, ids=str)
def test_the_best_plan_is_found_and_proven(kind):
    check_finds_the_best(kind, seed=0, max_steps=4)


@pytest.mark.parametrize("kind", [kind for kind in ASKED if kind.method == "auto"], ids=str)
def test_a_poor_search_claims_nothing_false(kind, monkeypatch):
    treat_as_large(monkeypatch, effort=1e-3)
    ask_everyone(kind, seed=1, max_steps=4)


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
