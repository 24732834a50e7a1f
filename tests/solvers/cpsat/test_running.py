import subprocess
import sys

import pytest
from ortools.sat.python import cp_model

from asmdsl.control import Control
from asmdsl.solvers.budget import Budget
from asmdsl.solvers.cpsat.reach import OutOfReach
from asmdsl.solvers.cpsat.running import run


def market_split():
    """Equations in booleans that the solver does not settle in any time a test would wait."""
    cp = cp_model.CpModel()
    chosen = [cp.new_bool_var("") for _ in range(70)]
    for row in range(8):
        weights = [pow(index + 2, row + 3, 997) for index in range(len(chosen))]
        cp.add(cp_model.LinearExpr.weighted_sum(chosen, weights) == sum(weights) // 2)
    return cp


def test_an_interrupt_stops_a_running_solver(monkeypatch):
    control, solve = Control(), cp_model.CpSolver.solve

    def interrupted_solve(solver, cp):
        control.interrupt.set()
        return solve(solver, cp)

    monkeypatch.setattr(cp_model.CpSolver, "solve", interrupted_solve)
    with pytest.raises(OutOfReach):
        run(market_split(), Budget(control, 1e9), 1)


def test_running_out_of_work_proves_nothing_and_spends_the_whole_budget():
    whole = Budget(Control(), 0.01)
    with pytest.raises(OutOfReach):
        run(market_split(), whole.share(1), 1)
    assert whole.is_spent


def test_importing_the_provers_does_not_import_the_solver():
    code = "import sys, asmdsl.engine; sys.exit(bool({'ortools', 'numba'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
