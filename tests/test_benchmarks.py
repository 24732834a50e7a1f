"""The harness counts only what it has checked."""

import json
import sys

from benchmarks import peers, summary
from benchmarks.harness import read_rows


def row(solver, stations, bound=None):
    return {
        "instance": "line.alb",
        "solver": solver,
        "stations": stations,
        "bound": bound,
        "proven": stations == bound,
        "history": [[0.5, stations]],
        "error": None,
        "seconds": 1,
        "megabytes": 100,
    }


def test_a_row_cut_off_by_a_killed_run_is_run_again(tmp_path):
    whole = json.dumps(row("solve", 7))
    (path := tmp_path / "results.jsonl").write_text(f"\n{whole[:40]}\n{whole}")
    assert read_rows(path) == [row("solve", 7)]


def test_the_summary_names_a_contradiction_and_a_peers_win():
    text = summary.table("Set", {"solve": [row("solve", 8, 8)], "peer": [row("peer", 7)]})
    assert "CONTRADICTION on line.alb: bound 8, plan 7" in text
    assert "solve has 8 on line.alb, where 7 was found" in text


def test_an_outside_solver_that_fails_proves_nothing(tmp_path):
    script = tmp_path / "solver.py"
    script.write_text("import sys\nprint('best 9, best 7, done')\nsys.exit(int(sys.argv[1]))")

    def run(exit_code):
        command = f"'{sys.executable}' {{file}} {exit_code}"
        result = peers.outside(command, r"best (\d+)", "done", script, 60)
        return result.stations, result.proven

    assert (run(0), run(1)) == ((7, True), (7, False))
