"""What `solve` and `certify` say, held to brute force."""

from itertools import product as combinations

import asmdsl
from asmdsl import Status
from asmdsl.api.arguments import prepare
from asmdsl.model.evaluator import score
from asmdsl.model.figures import TERMS, headcount, rank_of
from asmdsl.report.account import of_solution
from asmdsl.report.plan_text import render_account
from asmdsl.report.proofs import of_certificate
from asmdsl.report.terminal import Terminal
from tests.support.brute_force import feasible_plans


def standing(plan):
    return rank_of(plan.figures, "stations")


def check_claims(result, plans):
    """What a solution or a certificate says must hold, however little effort it had."""
    model, plan = result.model, result.plan
    if plan is None:
        assert result.status == Status.UNDECIDED or not plans
        assert result.status == Status.UNDECIDED or result.diagnostics
        return
    again = score(model, plan.order, plan.station_of, plan.side_of)
    assert again.feasible and (again.rank, again.cycle) == (plan.rank, plan.cycle)
    best, least = min(other.rank for other in plans), min(map(standing, plans))
    if result.status == Status.OPTIMAL:
        decisive = 2 if model.cycle_is_free else 3  # up to the cycle, or the operators
        assert plan.rank[:decisive] == best[:decisive]
    peers = [other for other in plans if other.stable == plan.stable]
    assert (result.cycle_bound or 0) <= min(other.cycle for other in peers)
    peers = [other for other in peers if other.cycle == plan.cycle]
    assert result.operator_bound <= min(other.operator_count for other in peers)
    staffed = (p for p in peers if p.figures.operators <= plan.figures.operators)
    peers = [other for other in staffed if other.figures.copied <= plan.figures.copied]
    assert result.lower_bound <= min(other.station_count for other in peers)
    if any(finding.code == "no-stable-sequence" for finding in result.diagnostics):
        assert not any(other.stable for other in plans)
    if isinstance(result, asmdsl.Certificate):
        proved = {word for report in result.provers for word in report.proved}
        proved |= {name for name in ("cycle", "stations") if getattr(result, f"{name}_proven")}
        proved |= {"stability"} if result.stability_proven else set()
        proved |= {headcount(model)} if result.operators_proven else set()
        figures = least._fields[: None if model.goal.objective == "stations" else -3]
        for place, figure in enumerate(figures, 1):
            if TERMS.get(figure, figure) in proved:
                assert standing(plan)[:place] == least[:place]
        assert not result.energy_proven or plan.rank == best


def ask_everyone(product, options, **search):
    """The feasible plans, and the results of `solve` and of each way to certify."""
    plans = list(feasible_plans(prepare(product, **options)))
    options = {**options, **search, "workers": 1}
    results = [asmdsl.solve(product, **options)]
    worst = max(plans, key=lambda plan: plan.rank, default=None)
    for prover, start in combinations(("auto", "cp-sat"), (None, worst) if worst else (None,)):
        results.append(asmdsl.certify(product, **options, prover=prover, start=start))
    for result in results:
        check_claims(result, plans)
        describe = of_certificate if isinstance(result, asmdsl.Certificate) else of_solution
        assert render_account(describe(result), Terminal())
        assert result.to_dict()["status"] == result.status
    return plans, results


def check_finds_the_best(product, options, **search):
    plans, (solution, *certificates) = ask_everyone(product, options, **search)
    best = min((plan.rank for plan in plans), default=None)
    if search.get("method") != "paper":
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
