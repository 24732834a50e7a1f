"""`solve`, `evaluate` and `certify`."""

import pytest

from tests.support.products import ROOT
from tests.support.reports import LAMP, RELAY, TABLE, run, written

REBALANCING = ROOT / "examples" / "rebalancing"
CLASH = "cycle 9\ntask a time 1\ntask b time 1\ntogether a, b\napart a, b\n"


@pytest.fixture
def lamp(tmp_path):
    return written(tmp_path, "lamp.asm", LAMP)


def rows(text):
    return [line.split() for line in text.splitlines()]


def test_solve_prints_stations_figures_and_verdict(lamp):
    done = run("solve", lamp)
    assert done.code == 0
    assert "\x1b" not in done.out
    assert ["Lower", "bound", "2", "(gap", "0)"] in rows(done.out)
    assert ["Line", "efficiency", "84.3%"] in rows(done.out)
    assert "(turn)" in done.out
    assert done.out.endswith("Proven: the fewest stations of any stable plan.\n")


def test_a_solved_plan_evaluates_to_the_same_figures(tmp_path):
    saved, page = tmp_path / "plan.json", tmp_path / "plan.html"
    solved = run("solve", RELAY, "--cycle", "8", "--json", "-o", saved, "-o", page).json
    assert (solved["station_count"], solved["energy"]["total"]) == (7, 13.375)
    again = run("evaluate", RELAY, "--plan", saved, "--json")
    assert again.code == 0
    assert [again.json[key] for key in ("stations", "energy")] == [
        solved["stations"],
        solved["energy"],
    ]
    assert "own cycle time of 8 s" in again.err
    assert 'id="progress"' in page.read_text(encoding="utf-8")


def test_evaluate_lists_each_step_and_each_broken_rule_at_its_line(lamp):
    done = run("evaluate", lamp, "--sequence", "base,socket,cable,test,shade")
    assert done.code == 1
    assert ["3", "cable", "1", "3.5", "s", "-x", "0", "turn"] in rows(done.out)
    assert "Infeasible: breaks 1 rule." in done.out
    assert "lamp.asm:8:" in done.err


@pytest.mark.parametrize("command", ["solve", "certify"])
def test_without_a_plan_the_output_is_still_json_and_no_file_appears(tmp_path, command):
    spec, page = written(tmp_path, "clash.asm", CLASH), tmp_path / "plan.html"
    done = run(command, spec, "--json", "-o", page)
    assert (done.code, done.json["status"]) == (1, "infeasible")
    assert "apart a, b" in done.err
    assert not page.exists()


def test_errors_in_the_spec_leave_json_output_valid(tmp_path):
    done = run("solve", written(tmp_path, "bad.asm", "cycle 1\ntask a time 5"), "--json")
    assert (done.code, done.json["status"]) == (1, "error")
    assert [found["code"] for found in done.json["diagnostics"]] == ["step-too-long"]
    assert "step-too-long" in done.err


def test_stations_ask_for_the_cycle_and_with_a_cycle_whether_it_fits(lamp):
    assert "A cycle time of 12.6 s on 2 stations." in run("solve", lamp, "--stations", 2).out
    assert (
        "Fits: 2 of the line's 3 stations" in run("solve", lamp, "--stations", 3, "--cycle", 13).out
    )
    done = run("solve", lamp, "--stations", 1, "--cycle", 13)
    assert done.code == 1
    assert "Does not fit on 1 station at a cycle time of 13 s." in done.out


def test_smooth_evens_out_the_loads(tmp_path):
    spec = written(
        tmp_path, "a.asm", "cycle 9\n" + "".join(f"task t{i} time 3\n" for i in range(4))
    )
    assert [s["time"] for s in run("solve", spec, "--smooth", "--json").json["stations"]] == [6, 6]


@pytest.mark.parametrize("command", ["solve", "certify"])
def test_a_tables_current_line_stands_beside_the_new_one(tmp_path, command):
    table = written(tmp_path, "line.csv", TABLE)
    done = run(command, table, "--cycle", 50, "--from", "-o", tmp_path / "a.html")
    assert ["Stations", "3", "2"] in rows(done.out)
    assert ["4", "3", "2", "Test"] in rows(done.out)
    assert 'id="current"' in (tmp_path / "a.html").read_text(encoding="utf-8")
    assert run(command, table, "--cycle", 50, "--max-moves", 0, "--json").json["station_count"] == 3


def test_the_rebalancing_example_starts_from_a_sound_line():
    saved = REBALANCING / "line.json"
    assert run("evaluate", REBALANCING / "before.asm", "--plan", saved).code == 0
    done = run("solve", REBALANCING / "after.asm", "--from", saved, "--json")
    assert done.json["station_count"] == 5
    assert len(done.json["moves"]) == 3


@pytest.mark.parametrize("command", ["solve", "certify"])
@pytest.mark.parametrize(
    ("tasks", "line", "cycle", "moves"),
    [
        ("task a time 1", "a,1", 1, 0),
        ("task a time 1\ntask b time 2\ntask c time 1", "a,1\nb,2\nc,2", 2, 1),
    ],
)
def test_rebalancing_finds_the_least_cycle(command, tasks, line, cycle, moves, tmp_path):
    spec = written(tmp_path, "line.asm", f"stations 2\n{tasks}\n")
    saved = written(tmp_path, "line.csv", f"step,station\n{line}\n")
    done = run(command, spec, "--from", saved, "--json")
    assert (done.code, done.json["status"]) == (0, "optimal")
    assert (done.json["cycle"], len(done.json["moves"])) == (cycle, moves)


@pytest.mark.parametrize(
    ("spec", "limit", "cycle", "moves"),
    [("before", 9, 56, 0), ("after", 9, 62, 1), ("after", 0, 65, 0)],
)
def test_the_rebalancing_example_is_certified_on_four_stations(spec, limit, cycle, moves):
    question = ("--from", REBALANCING / "line.json", "--stations", 4, "--max-moves", limit)
    found = run("certify", REBALANCING / f"{spec}.asm", *question, "--json").json
    assert (found["cycle"], len(found["moves"]), found["energy_proven"]) == (cycle, moves, True)


def test_the_spec_is_never_overwritten(tmp_path):
    table = written(tmp_path, "line.csv", TABLE)
    assert run("solve", table, "--cycle", 50, "-o", table).code == 2
    assert table.read_text() == TABLE


def test_certify_says_who_proved_what(lamp, tmp_path):
    done = run("certify", lamp, "-o", tmp_path / "proof.html")
    assert done.code == 0
    assert ["Annealer", "2", "2.5"] in [row[:3] for row in rows(done.out)]
    assert "The energy is the least, proven by:" in done.out
    assert "CP-SAT" in (tmp_path / "proof.html").read_text(encoding="utf-8")


def test_certify_without_time_for_a_proof_is_undecided():
    done = run("certify", RELAY, "--cycle", 8, "--time-limit", 0, "--prover", "cp-sat")
    assert done.code == 3
    assert "Proven" not in done.out


@pytest.mark.parametrize("name", ["plan.json", "plan.csv", "plan.xlsx"])
def test_a_saved_plan_is_not_taken_for_a_spec(tmp_path, name):
    run("evaluate", written(tmp_path, "line.csv", TABLE), "-o", tmp_path / name)
    done = run("solve", tmp_path / name)
    assert done.code == 1
    assert "unsupported-format" in done.err


def test_a_table_that_is_its_own_plan_is_described_once(tmp_path):
    path = written(tmp_path, "line.csv", TABLE)
    assert run("check", path, "--plan", path).err.count("table-columns") == 1
