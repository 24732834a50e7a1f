"""`NUMBA_DISABLE_JIT=1`. numba reads it on import, so each run is a process of its own."""

import json
import os
import subprocess
import sys

from tests.support import kernel_runs
from tests.support.products import ROOT
from tests.support.reports import LAMP, run, written


def without_jit(*arguments):
    done = subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", "-m", *map(str, arguments)],
        env={**os.environ, "NUMBA_DISABLE_JIT": "1"},
        cwd=ROOT,
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return json.loads(done.stdout)


def test_every_kernel_does_the_same_as_when_compiled():
    assert without_jit("tests.support.kernel_runs") == json.loads(kernel_runs.results())


def test_a_command_gives_the_same_answer(tmp_path):
    command = ("solve", written(tmp_path, "lamp.asm", LAMP), "--stations", 3, "--json")
    found, expected = without_jit("asmdsl", *command), run(*command).json
    for key in ("status", "cycle", "station_count", "stable", "energy"):
        assert found[key] == expected[key]
