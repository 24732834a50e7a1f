"""One run of the solver: within a budget, and open to Ctrl-C."""

from __future__ import annotations

from ortools.sat.python import cp_model

from asmdsl.diagnostics import InternalError
from asmdsl.solvers import Budget
from asmdsl.solvers.cpsat.reach import OutOfReach, check_time
from asmdsl.solvers.sat import lean_solver, solve_until_stopped

# Charged for each constraint, since deterministic time overlooks building and loading a model.
WORK_PER_CONSTRAINT = 2e-5
LEAST_WORK = 2e-3
# Each thread holds its own copy of the model.
MAX_CONSTRAINTS_IN_ALL_THREADS = 200_000
# Clause learning proves the most on these models; linear relaxations come in as threads allow.
SUBSOLVERS = ("no_lp", "quick_restart_no_lp", "default_lp", "max_lp", "quick_restart")


def run(cp: cp_model.CpModel, budget: Budget, slowness: float) -> cp_model.CpSolver | None:
    """The solver holding a solution, or None if it is proven that none exists.

    A unit of deterministic time counts as `slowness` units of work.
    """
    check_time(budget)
    size = len(cp.proto.constraints)
    solver = _configured(budget, size, slowness)
    status = solve_until_stopped(solver, cp, budget.control)
    work = solver.response_proto.deterministic_time * slowness
    budget.charge(work + LEAST_WORK + size * WORK_PER_CONSTRAINT)
    if status == cp_model.INFEASIBLE:
        return None
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return solver
    if status == cp_model.MODEL_INVALID and "overflow" not in (reason := solver.solution_info()):
        raise InternalError(f"CP-SAT refused a model: {reason}")
    raise OutOfReach


def _configured(budget: Budget, size: int, slowness: float) -> cp_model.CpSolver:
    solver, control = lean_solver(), budget.control
    parameters = solver.parameters
    parameters.random_seed = control.seed % 2**31
    parameters.max_presolve_iterations = 1
    if control.remaining is None:
        parameters.max_deterministic_time = budget.left / slowness
        return solver
    parameters.max_time_in_seconds = control.remaining
    threads = min(control.workers, len(SUBSOLVERS), MAX_CONSTRAINTS_IN_ALL_THREADS // size)
    if threads > 1:
        parameters.num_workers = parameters.num_full_subsolvers = threads
        parameters.subsolvers.extend(SUBSOLVERS[:threads])
        parameters.use_lns = parameters.use_feasibility_jump = False
    return solver
