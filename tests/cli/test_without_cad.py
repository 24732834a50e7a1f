import subprocess
import sys

from tests.support.products import ROOT
from tests.support.reports import run


def test_without_the_extra_the_error_gives_the_install_line(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "trimesh", None)
    done = run("convert", ROOT / "examples" / "pump.step", "-o", tmp_path / "pump.asm")
    assert done.code == 2 and "pip install 'asmdsl[cad]'" in done.err


def test_no_other_command_imports_a_geometry_library(tmp_path):
    script = (
        "import sys; from asmdsl.cli.main import main; spec, folder = sys.argv[1:]; "
        "assert not main(['solve', spec, '-o', folder + '/a.html']); "
        "assert not main(['convert', spec, '-o', folder + '/a.asm']); "
        "assert not {'trimesh', 'cascadio', 'fcl'} & set(sys.modules)"
    )
    command = [sys.executable, "-c", script, ROOT / "examples" / "winch.asm", tmp_path]
    assert subprocess.run(command, capture_output=True).returncode == 0
