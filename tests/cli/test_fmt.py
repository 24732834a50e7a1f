import pytest

from asmdsl.cli.main import main

MESSY = "part   Gehäuse time 1 # geprüft und für gut befunden\n"
TIDY = "part Gehäuse  time 1  # geprüft und für gut befunden\n"


@pytest.fixture
def spec(tmp_path):
    path = tmp_path / "a.asm"
    path.write_text(MESSY, encoding="utf-8")
    return path


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_keeps_its_encoding_and_line_ends(spec, encoding, newline):
    spec.write_bytes(MESSY.replace("\n", newline).encode(encoding))
    assert main(["fmt", str(spec)]) == 0
    assert spec.read_bytes() == TIDY.replace("\n", newline).encode(encoding)
    assert main(["fmt", "--check", str(spec)]) == 0


def test_check_names_the_file_and_writes_nothing(spec, capsys):
    assert main(["fmt", "--check", str(spec.parent)]) == 1
    assert capsys.readouterr().out == f"Would reformat {spec}\n"
    assert spec.read_text(encoding="utf-8") == MESSY


def test_diff_shows_the_change_and_writes_nothing(spec, capsys):
    assert main(["fmt", "--diff", str(spec)]) == 1
    assert capsys.readouterr().out == f"--- {spec}\n+++ {spec}\n@@ -1 +1 @@\n-{MESSY}+{TIDY}"
    assert spec.read_text(encoding="utf-8") == MESSY


def test_diff_shows_a_missing_last_newline(spec, capsys):
    spec.write_text(TIDY.rstrip(), encoding="utf-8")
    assert main(["fmt", "--diff", str(spec)]) == 1
    assert "\n\\ No newline at end of file\n+" in capsys.readouterr().out


def test_a_file_with_errors_is_untouched_and_stops_no_other(spec, capsys):
    broken = spec.with_name("0.asm")
    broken.write_text("part   a time 1 after b")
    assert main(["fmt", str(broken), str(spec)]) == 1
    assert "unknown-name" in capsys.readouterr().err
    assert broken.read_text() == "part   a time 1 after b"
    assert spec.read_text(encoding="utf-8") == TIDY


def test_a_table_and_a_missing_file_are_wrong_usage(tmp_path, capsys):
    table = tmp_path / "tasks.csv"
    table.write_text("id,time\n1,2\n")
    assert main(["fmt", str(table)]) == 2
    assert "asmdsl convert" in capsys.readouterr().err
    assert main(["fmt", str(tmp_path / "none.asm")]) == 2
