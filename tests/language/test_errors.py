"""Each error fires once, at the place that `^` marks, and says what to do."""

import pytest

from asmdsl.diagnostics import SpecError
from asmdsl.language.parser import parse

PRELUDE = "part base time 1\npart socket time 1\n"
JOINED = "liaison socket to base\n"

CASES = [
    ("unknown-keyword", "^prat a time 1", "`part`"),
    ("unknown-keyword", "^partfoo time 1", "`part foo`"),
    ("unknown-keyword", "^liason base to socket", "`liaison`"),
    ("unknown-keyword", "^takt 60", "`cycle`"),
    ("syntax", "cycle^: 60", "leave out the `:`"),
    ("unknown-keyword", "  ^after base", "is a clause"),
    ("unknown-keyword", "^// note", "`#`"),
    ("unknown-keyword", "^hello", "a line starts with"),
    ("unknown-keyword", "part a ^tiem 1", "`time`"),
    ("syntax", "part a time^=1", "leave out the `=`"),
    ("unknown-keyword", "part a ^time5", "`time 5`"),
    ("unknown-keyword", "part a time 1 ^along z", "`liaison`"),
    ("unknown-keyword", "liaison base ^onto socket", "`to`"),
    ("unknown-keyword", "weights ^idel 3", "`idle`"),
    ("unknown-keyword", "expect ^station <= 3", "`stations`"),
    ("unknown-direction", "robot ^down", "`-z`"),
    ("unknown-direction", "robot x ^z-", "`-z`"),
    ("unknown-direction", "robot ^xy", "`x y`"),
    ("unknown-direction", "robot ^- z", "without a space"),
    ("unknown-direction", "robot ^-w", "+x -x"),
    ("unknown-direction", "part a time 1 insert ^rz", "only `free`"),
    ("unknown-direction", "liaison base to socket free ^+zr", "`+rz`"),
    ("unknown-unit", "cycle 4 ^sec", "`s`"),
    ("unknown-unit", "part a time 4 ^minutes after base", "`min`"),
    ("unknown-unit", "part a time 4^ms after base", "`s`, `min` and `h`"),
    ("unknown-unit", "demand 4 per ^day", "`s`, `min` and `h`"),
    ("unclosed-quote", 'part a ^"Cast time 1', "same line"),
    ("unclosed-quote", 'part a ^"C:\\" time 1', "same line"),
    ("bad-number", "cycle ^1:30", "1.5 min"),
    ("bad-number", "cycle ^1.2.3", "decimal"),
    ("bad-number", "cycle ^1 200", "decimal"),
    ("bad-number", "cycle ^1,200", "1.200 or 1200"),
    ("bad-number", "cycle ^1e999999999", "round"),
    ("bad-number", "cycle ^" + "9" * 5000, "round"),
    ("bad-number", "part a time 1 station 3..^4.5", "2..4"),
    ("bad-number", "part a time 1 station ^2,0", "2..4"),
    ("bad-number", "weights instability 0.2 turns ^1,000", "1000"),
    ("bad-number", "^expect turns <= 1.5", "round"),
    ("syntax", "part^", "part base"),
    ("syntax", "part a time^ # later", "time 4.8"),
    ("syntax", "part a time ^nan", "time 4.8"),
    ("syntax", "part a ^5", "`time 5`"),
    ("syntax", "part top ^cover time 5", "quotes"),
    ("syntax", "part a^/b time 5", "quotes"),
    ("syntax", "part a ^'Cast' time 5", "double quotes"),
    ("syntax", 'part a time 5 ^"Cast"', "right after its name"),
    ("syntax", "part a time 5^, after base", "leave out the comma"),
    ("syntax", "part a time 5 after base ^socket", "commas between"),
    ("syntax", "part a time 5 after any base ^socket", "commas between"),
    ("syntax", "part a time 5 after base,^", "last comma"),
    ("syntax", "part a time 5 station 2^-4", "2..4"),
    ("syntax", "liaison base to socket after any ^base", "no `after any`"),
    ("syntax", "expect stations ^< 4", "stations <= 5"),
    ("syntax", "expect efficiency >= 0.85^", "85%"),
    ("syntax", "^<<<<<<< HEAD", "merge"),
    ("missing-time", "part ^a after base", "time 4.5"),
    ("given-twice", "part a time 1 ^time 2", "keep one"),
    ("given-twice", "cycle 5\n^cycle 5", "keep one"),
    ("given-twice", "weights cost 1\nweights ^cost 2", "keep one"),
    ("given-twice", "demand 1 per h uptime 9%\n^uptime 8%", "keep one"),
    ("out-of-range", "part a ^time −1", "0 or more"),
    ("out-of-range", "part a ^time 1e13", "limit"),
    ("out-of-range", "^cycle 0", "more than 0"),
    ("out-of-range", "^stations 0", "from 1"),
    ("out-of-range", "part a time 1 ^station 0", "from 1"),
    ("out-of-range", "part a time 1 ^station 1..999999999999", "20,000"),
    ("out-of-range", "part a time 1 ^station 4..2", "2..4"),
    ("out-of-range", "^demand 0 per 7 h", "more than 0"),
    ("out-of-range", "demand 1 per h ^uptime 101%", "100%"),
    ("out-of-range", "weights idle 1 ^cost -1", "0 or more"),
    ("out-of-range", "weights ^instability 2", "sum to 1"),
    ("out-of-range", "^expect efficiency >= 120%", "100%"),
    ("out-of-range", "^expect stations <= 0", "more than 0"),
    ("weights-sum", "weights instability 0.5 ^turns 0.6", "the other follows"),
    ("cycle-and-demand", "cycle 5\n^demand 1 per h", "keep one"),
    ("uptime-without-demand", "^uptime 90%", "demand 360"),
    ("empty-name", 'part ^"" time 1', "name"),
    ("duplicate-name", 'task ^"base" time 1', "of its own"),
    ("duplicate-name", JOINED + "part ^socket time 1", "of its own"),
    ("unknown-name", "part a time 1 after socket, ^bsae", "`base`"),
    ("unknown-name", "apart socket, ^Base", "`base`"),
    ("unknown-name", "liaison ^sockt to base", "`socket`"),
    ("unknown-name", JOINED + "part a time 1\nliaison a to ^lid", "add that step"),
    ("self-liaison", "liaison ^socket to socket", "two parts"),
    ("duplicate-liaison", JOINED + "liaison ^base to socket", "merge"),
    ("liaison-to-task", JOINED + "task t time 1\nliaison base to ^t", "`after`"),
    ("precedence-loop", "task a time 1 after base, ^a", "remove"),
    ("precedence-loop", "task a time 1 after ^b\ntask b time 1 after a", "remove"),
    ("unconnected-part", JOINED + "part ^a time 1", "`task`"),
    ("unconnected-part", JOINED + "part ^a time 1\nliaison a to base virtual", "`virtual`"),
    ("unconnected-part", JOINED + "part ^a time 1\npart b time 1\nliaison a to b", "`base`"),
]


def errors_of(text):
    with pytest.raises(SpecError) as raised:
        parse(text)
    return raised.value.diagnostics


@pytest.mark.parametrize("code, marked, advice", CASES, ids=[case[1][:40] for case in CASES])
def test_fires_once_at_the_mark(code, marked, advice):
    before = (PRELUDE + marked).partition("^")[0].split("\n")
    (error,) = errors_of(PRELUDE + marked.replace("^", ""))
    place = error.position.line, error.position.column
    assert (error.code, place) == (code, (len(before), len(before[-1]) + 1))
    assert advice in error.help


@pytest.mark.parametrize(
    "text, code", [("", "no-steps"), ("# note\ncycle 5", "no-steps"), ("a\0b\nc", "binary-file")]
)
def test_errors_of_the_whole_file(text, code):
    (error,) = errors_of(text)
    assert (error.code, error.position) == (code, None)


def test_all_errors_come_in_one_run_in_order():
    errors = errors_of("part a time 1 after z\nprat b\npart c\npart a time -1\nrobot up")
    assert [(error.position.line, error.code) for error in errors] == [
        (1, "unknown-name"),
        (2, "unknown-keyword"),
        (3, "missing-time"),
        (4, "duplicate-name"),
        (4, "out-of-range"),
        (5, "unknown-direction"),
    ]
    assert errors[3].related[0].position.line == 1


@pytest.mark.parametrize(
    "good, broken",
    [
        ("part b time 2", "prat b time 2"),
        ("part b time 2", "partb time 2"),
        ("part b time 2", "b time 2"),
        ("part b time 2", 'part "b time 2'),
        ("part b time 2", "part b time two"),
        ("part b time 2", "part b"),
        ("liaison b to a", "liaison b a"),
        ("liaison b to a", "liason b to a"),
        ("liaison b to a", "liaison b to a along w"),
        ("liaison c to b", "liaison c to"),
        ("liaison c to b", "liaison cc to b"),
        ("demand 9 per h", "demand 9 per day"),
    ],
)
def test_one_broken_line_is_one_error(good, broken):
    text = (
        "demand 9 per h\nuptime 50%\npart a time 1\npart b time 2\npart c time 3 after b\n"
        "liaison b to a\nliaison c to b\napart a, b"
    )
    assert len(errors_of(text.replace(good, broken))) == 1


def test_a_loop_is_named_in_the_order_of_work():
    text = (
        "task 1 time 1 after 9\ntask 2 time 1 after 1\ntask 6 time 1 after 2\ntask 9 time 1 after 6"
    )
    (error,) = errors_of(text + "\ntask 10 time 1 after 9")
    assert error.message.endswith("`1` -> `2` -> `6` -> `9` -> `1`")
    assert [place.position.line for place in error.related] == [1, 2, 3, 4]


def test_a_long_loop_is_cut_short():
    (error,) = errors_of("\n".join(f"task {i} time 1 after {(i - 1) % 3000}" for i in range(3000)))
    assert error.message.endswith("`28` -> (2,970 more) -> `2999` -> `0`")
