"""Programs and files written for a release keep working. The records are never edited."""

import json
import shutil
from pathlib import Path

import pytest

import asmdsl
from tests.released import surface

RELEASES = {
    path.parent: json.loads(path.read_text("utf-8"))
    for path in sorted(Path(__file__).parent.glob("*/surface.json"))
}
REQUIRED = (["POSITIONAL_ONLY"], ["POSITIONAL_OR_KEYWORD"], ["KEYWORD_ONLY"])  # and no default


def each(section):
    cases = [
        pytest.param(folder, name, recorded, id=f"{folder.name} {name}")
        for folder, release in RELEASES.items()
        for name, recorded in release[section].items()
    ]
    assert cases
    return pytest.mark.parametrize(("folder", "name", "recorded"), cases)


@each("exports")
def test_an_export_keeps_its_members_and_arguments(folder, name, recorded):
    assert name in asmdsl.__all__
    now = surface.export(name)
    assert set(recorded["has"]) <= set(now["has"])
    for method, parameters in recorded["calls"].items():
        old, new = ([line.split(" ", 2) for line in p] for p in (parameters, now["calls"][method]))
        by_name = {parameter[0]: parameter for parameter in new}
        for place, (parameter, kind, *default) in enumerate(old):
            assert parameter in by_name
            assert kind in ("KEYWORD_ONLY", "VAR_KEYWORD") or new[place][:2] == [parameter, kind]
            assert not default or by_name[parameter][2:] == default
        required = {parameter[0] for parameter in new if parameter[1:] in REQUIRED}
        assert required <= {parameter[0] for parameter in old}


@each("options")
def test_a_command_keeps_its_options(folder, name, recorded):
    now = surface.options(name)
    for spelling, option in recorded.items():
        assert set(option["choices"]) <= set(now[spelling]["choices"])
        assert now[spelling]["values"] == option["values"]
        assert now[spelling]["default"] == option["default"]
    required = {spelling for spelling, option in now.items() if option["required"]}
    assert required <= {spelling for spelling, option in recorded.items() if option["required"]}


@each("runs")
def test_a_run_keeps_its_exit_code_and_json_keys(folder, name, recorded, tmp_path):
    code, printed = surface.run(name, shutil.copytree(folder / "inputs", tmp_path / "inputs"))
    assert code == recorded["exit"]
    assert set(recorded["keys"].split(" | ")) <= surface.keys(printed)


@each("plans")
@pytest.mark.parametrize("suffix", surface.PLAN_FORMATS)
def test_a_saved_plan_opens_whole(folder, name, recorded, suffix):
    spec = asmdsl.load(folder / "inputs" / f"{name}.asm")
    plan = asmdsl.evaluate(spec, plan=folder / "plans" / f"{name}.{suffix}")
    written = json.loads((folder / "plans" / f"{name}.json").read_text("utf-8"))
    assert plan.feasible
    assert [(list(s.steps), s.time) for s in plan.stations] == [
        (station["steps"], station["time"]) for station in recorded
    ]
    assert plan.cycle == pytest.approx(written["cycle"], abs=1e-6)
    assert plan.energy.total == pytest.approx(written["energy"]["total"])
    assert (plan.stable, plan.turns) == (written["stable"], written["turns"])
