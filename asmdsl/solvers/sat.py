"""What all uses of CP-SAT share: repeatable settings, and a run that hears clock and Ctrl-C."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor, wait

from ortools.sat.python import cp_model

from asmdsl.control import Control

POLL_SECONDS = 0.02


def lean_solver() -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    solver.parameters.catch_sigint_signal = False
    solver.parameters.num_workers = 1  # the only repeatable way, and the only one that gives cores
    solver.parameters.linearization_level = 0
    solver.parameters.cp_model_probing_level = 0
    solver.parameters.symmetry_level = 0
    return solver


def solve_until_stopped(
    solver: cp_model.CpSolver, cp: cp_model.CpModel, control: Control
) -> cp_model.CpSolverStatus:
    """Solve, but stop once the control expires or a second Ctrl-C raises."""
    # The solver's own thread hears neither Python's signals nor the control.
    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(solver.solve, cp)
        try:
            while not wait([solving], POLL_SECONDS).done and not control.expired:
                pass
        finally:
            while not solving.done():
                solver.stop_search()
                wait([solving], POLL_SECONDS)
    return solving.result()
