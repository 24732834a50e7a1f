from asmdsl.report.numbers import number, percent
from asmdsl.report.terminal import Terminal, printable, shorten, width_of, wrap


def test_controls_are_spelled_out_and_markup_is_left_alone():
    assert printable("a\x1b[2J\u202eb\n[bold]") == "a\\x1b[2J\\u202eb [bold]"


def test_columns_align_in_any_script_and_in_colour():
    terminal = Terminal(color=True)
    rows = [["받침대", "1"], ["e\u0301", "22"], [terminal.paint("x", "bad"), "3"]]
    assert {width_of(line) for line in terminal.table(["Step", "N"], rows, "<>")} == {10}


def test_text_is_cut_and_wrapped_by_columns():
    assert shorten("받침대받침대", 7) == "받침대…"
    assert wrap(["aa", "받침", "b", "c" * 9], 6) == ["aa", "받침 b", "c" * 9]


def test_a_bar_keeps_its_width_and_shows_an_overload():
    for terminal in (Terminal(), Terminal(unicode=False)):
        assert {len(terminal.bar(share / 50, 10)) for share in range(70)} == {10}
        assert terminal.bar(1.01, 10).endswith("!")
    assert Terminal(unicode=False).bar(0.5, 4) == "##.."


def test_rounding_hides_neither_a_small_time_nor_a_small_loss():
    assert number(0.0004) == "0.0004"
    assert (percent(0.99999), percent(1.0)) == ("99.9%", "100%")
