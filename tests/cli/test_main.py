import json
import os
import subprocess
import sys

import pytest

from asmdsl.cli.main import COMMANDS
from asmdsl.diagnostics import InternalError
from tests.support.products import ROOT
from tests.support.reports import RELAY, RELAY_SEQUENCE, run, written

COMMAND = [sys.executable, "-m", "asmdsl"]


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help(name):
    done = run(name, "--help")
    assert done.code == 0
    assert done.out.startswith(f"usage: asmdsl {name}")


def test_help_loads_nothing_heavy():
    script = (
        "import sys; from asmdsl.cli.main import COMMANDS, main\n"
        "for name in COMMANDS: main([name, '--help'])\n"
        "heavy = {'numba', 'ortools', 'rich', 'openpyxl', 'jinja2'}\n"
        "sys.exit(' '.join(heavy & set(sys.modules)) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=ROOT)
    assert (done.returncode, done.stderr) == (0, "")


def test_version():
    assert run("--version").out.startswith("asmdsl 0.")


@pytest.mark.parametrize(
    ("argv", "message"),
    [
        ([], "commands:"),
        (["slove"], "invalid choice"),
        (["solve", "nowhere.asm"], "cannot open nowhere.asm"),
        (["solve", RELAY, "--cylce", "8"], "asmdsl solve: error: unrecognized"),
        (["solve", RELAY, "--cycle", "0"], "more than 0"),
        (["solve", RELAY, "--cycle", "nan"], "not a duration"),
        (["solve", RELAY, "--stations", "2.5"], "whole number"),
        (["solve", RELAY, "--time-limit", "-1"], "0 seconds or more"),
        (["solve", RELAY, "--workers", "0"], "whole number from 1"),
        (["solve", RELAY, "--from"], "no column of current stations"),
        (["solve", RELAY, "--max-moves", "2"], "--from"),
        (["solve", RELAY, "-o", "plan.pdf"], ".html"),
        (["evaluate", RELAY], "--sequence"),
        (["sweep", RELAY, "--cycles", "9..8"], "ends before it starts"),
        (["sweep", RELAY, "--cycles", "8-12"], "a range is 8..21"),
        (["sweep", RELAY, "--cycles", "1..2min"], "both ends"),
        (["sweep", RELAY, "--cycles", "1..1e30"], "at most"),
        (["study", RELAY, "--temperatures", "hot"], "not a number"),
    ],
)
def test_wrong_usage_exits_2_and_says_why(argv, message):
    done = run(*argv)
    assert (done.code, done.out) == (2, "")
    assert message in done.err


@pytest.mark.parametrize(
    ("error", "code", "message"),
    [
        (InternalError("they differ"), 70, "INTERNAL ERROR"),
        (KeyboardInterrupt(), 130, "Interrupted"),
    ],
)
def test_a_bug_and_an_interrupt_have_their_own_exit_codes(monkeypatch, error, code, message):
    def fail(_):
        raise error

    monkeypatch.setitem(COMMANDS, "evaluate", COMMANDS["evaluate"]._replace(run=fail))
    done = run("evaluate", RELAY)
    assert done.code == code
    assert message in done.err


def test_a_closed_pipe_is_silent_and_the_file_is_still_written(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    argv = ["evaluate", RELAY, "--sequence", RELAY_SEQUENCE, "-o", tmp_path / "plan.json"]
    done = subprocess.run([*COMMAND, *argv], stdout=writer, stderr=subprocess.PIPE, cwd=ROOT)
    os.close(writer)
    assert (done.returncode, done.stderr.decode()) == (0, f"Wrote {tmp_path / 'plan.json'}\n")


def test_an_ascii_terminal_gets_plain_bars_and_valid_json(tmp_path):
    spec = written(tmp_path, "a.asm", 'cycle 4\ntask "é받침🔩" time 2')
    argv = [*COMMAND, "evaluate", spec, "--sequence", "é받침🔩"]
    env = os.environ | {"PYTHONIOENCODING": "ascii"}
    assert b"##########.........." in subprocess.check_output(argv, env=env, cwd=ROOT)
    document = json.loads(subprocess.check_output([*argv, "--json"], env=env, cwd=ROOT))
    assert document["sequence"] == ["é받침🔩"]
