import os
import subprocess
import sys
import tomllib

from tests.support.products import ROOT


def test_every_kind_of_file_in_the_package_reaches_the_wheel():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
    patterns = ["*.py", "*.pyc", *settings["package-data"]["*"]]
    found = (path for name in settings["package-dir"].values() for path in (ROOT / name).rglob("*"))
    assert [path for path in found if path.is_file() and not any(map(path.match, patterns))] == []


def test_a_kernel_runs_where_no_cache_folder_can_be_made(tmp_path):
    (tmp_path / "file").touch()
    (tmp_path / "double.py").write_text(
        "from asmdsl import jit\n"
        f"jit._cache_roots = lambda: [jit.Path({str(tmp_path / 'file')!r})]\n"
        "print(jit.kernel(lambda x: 2 * x)(21))\n"
    )
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": "1"}
    command = [sys.executable, str(tmp_path / "double.py")]
    assert subprocess.check_output(command, env=environment, text=True) == "42\n"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["double.py", "file"]
