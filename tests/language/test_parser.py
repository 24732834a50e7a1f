import unicodedata
from fractions import Fraction

import pytest

from asmdsl.diagnostics import Position, SpecError
from asmdsl.language import spec_sizes
from asmdsl.language.parser import parse
from asmdsl.language.syntax import grammar
from asmdsl.product import After, Demand, Expectation, Liaison, Product, Step, Weights, Zone

KEYWORDS = sorted({t.name.lower() for t in grammar().terminals if t.name.isalpha()})


def test_every_statement_and_clause():
    text = """
        product "Desk lamp"  # the name
        demand 360 per 7 h uptime 90%
        stations 4
        robot -z x
        weights cost 5 turns 0.25
        liaison shade to base free +z rz after cable along -z
        part base "Cast # base" time 4.8 insert -z station 1
        part cable station 2..3 after any base, shade time 3.5 s
        part shade time 0.1 min
        task test time 0 after shade, cable after base
        liaison cable to base
        liaison shade to cable virtual along z
        together base, cable
        apart base, shade, test
        expect stations <= 5
        expect stable
        expect turns <= 0
        expect energy <= 4.5
        expect efficiency >= 85%
    """
    assert parse(text) == Product(
        [
            Step("base", "4.8", label="Cast # base", insert="-z", station=1),
            Step("cable", "3.5", after=After(["base", "shade"], any=True), station=(2, 3)),
            Step("shade", 6),
            Step("test", 0, "task", after=[After(["shade", "cable"]), "base"]),
        ],
        [
            Liaison("shade", "base", along="-z", free="+z +rz -rz", after="cable"),
            Liaison("cable", "base"),
            Liaison("shade", "cable", virtual=True, along="z"),
        ],
        name="Desk lamp",
        stations=4,
        demand=Demand(360, 25200, "0.9"),
        robot="-z +x -x",
        weights=Weights(cost=5, instability="0.75"),
        zones=[Zone("together", ["base", "cable"]), Zone("apart", ["base", "shade", "test"])],
        expectations=[
            Expectation("stations", 5),
            Expectation("stable"),
            Expectation("turns", 0),
            Expectation("energy", "4.5"),
            Expectation("efficiency", "0.85"),
        ],
    )


def test_positions_point_at_what_was_written():
    product = parse("cycle 9 s\r\npart a time 1\rpart bb time 2 min after a\nliaison a to bb")
    step, (liaison,) = product.steps[1], product.liaisons
    assert product.statements["cycle"] == Position(1, 1, 9)
    assert (step.position, step.clauses["time"]) == (Position(3, 6, 2), Position(3, 9, 10))
    assert step.after[0].name_positions == (Position(3, 26, 1),)
    assert (liaison.position, liaison.clauses["b"]) == (Position(4, 9, 7), Position(4, 14, 2))


@pytest.mark.parametrize(
    "text, cycle",
    [
        ("demand 360 per 7 h\nuptime 90 %", 63),
        ("uptime 90%\ndemand 360 per 420min", 63),
        ("demand 60 per h", 60),
        ("demand 7 per 1", Fraction(1, 7)),
    ],
)
def test_demand_gives_the_cycle(text, cycle):
    assert parse(f"{text}\npart a time 0").demand.cycle == cycle


@pytest.mark.parametrize(
    "name",
    [
        *KEYWORDS,
        *["x", "rz", "s", "min", "h", "7", "007", "1.5", "1e3", "M3-screw", "_", "any-x"],
        *["덮개", "底座", "крышка", "ढक्कन", "ฝาครอบ", "غِطَاء", "نیم\u200cفاصله", "Gehäuse", "🔩"],
    ],
)
def test_any_word_is_a_name(name):
    product = parse(
        f"part {name} time 1\npart q after {name} time 2\npart r time 3 after {name}\n"
        f"part t after any {name}, q time 4\ntask u after {name}, q time 5\n"
        f"liaison {name} to q\nliaison r to {name} along z\nliaison t to q after {name}\n"
        f"apart {name}, q"
    )
    assert [step.after for step in product.steps[1:]] == [
        (After(name),),
        (After(name),),
        (After([name, "q"], any=True),),
        (After([name, "q"]),),
    ]
    assert (product.steps[0].name, product.liaisons[1].b) == (name, name)


@pytest.mark.parametrize(
    "clauses, rules",
    [
        ("after any time time 1", [After("time", any=True)]),
        ("time 1 after any time # c", [After("time", any=True)]),
        ("time 1 after any any, time", [After(["any", "time"], any=True)]),
        ("time 1 after any after time", None),
        ('time 1 after any"time"', [After("time", any=True)]),
        ("time 1 after any , time", [After(["any", "time"])]),
        ("time 1 after any，time", [After(["any", "time"])]),
        ("time 1 after any ，time", [After(["any", "time"])]),
        ("time 1 after any # time", [After("any")]),
        ("time 1 after any insert z", [After("any")]),
        ("time 1 after any station 2", [After("any")]),
    ],
)
def test_any_is_a_name_where_its_list_ends(clauses, rules):
    text = f"part any time 1\npart time time 1\npart a {clauses}"
    if rules is None:
        with pytest.raises(SpecError):
            parse(text)
    else:
        assert list(parse(text).steps[2].after) == rules


@pytest.mark.parametrize(
    "variant",
    [
        'PART b "é" Time 90 S INSERT -Z X After a, c',
        '\tpart\tb\t"é"\ttime\t90\tinsert\t-z\tx\tafter\ta,c\t',
        'part\xa0b\u3000"é" time 90\u202fs insert -z x after\u200b a\u200e, c',
        "part b “é” time 1,5 min insert −z, x after a、c",
        'part "b"„e\u0301“time .025h insert –z +x -x after "a" ,c#',
        'part b "\\u{e9}" time +9e1 insert -z x after a, c',
        'part b "é" time 090. insert -z x after a, c',
    ],
)
def test_other_ways_to_type_a_line(variant):
    step = parse(f"\ufeffpart a time 1\npart c time 1\n{variant}").steps[2]
    assert step == Step("b", 90, label="é", insert="-z x", after=After(["a", "c"]))


def test_a_name_is_the_same_composed_or_not():
    decomposed = unicodedata.normalize("NFD", "덮개é")
    product = parse(f"part {decomposed} time 1\npart b time 1 after 덮개é")
    assert product.steps[0].name == "덮개é"


def test_escapes():
    (step,) = parse(r'part a "\"q\" \\ \n\t \u{1F529} C:\dir \u{d800}" time 1').steps
    assert step.label == '"q" \\ \n\t 🔩 C:\\dir \\u{d800}'


def test_a_chain_of_ten_thousand_steps():
    lines = ["task 0 time 1", *(f"task {i} time 1 after {i - 1}" for i in range(1, 10_000))]
    assert len(parse("\n".join(reversed(lines))).steps) == 10_000


@pytest.mark.parametrize(
    "limit, line",
    [
        ("MAX_STEPS", "part ? time"),
        ("MAX_LIAISONS", "liaison ?"),
        ("MAX_CHARACTERS", "#"),
        ("MAX_REFERENCES", "task ? after a, b"),
    ],
)
def test_too_large_is_refused_before_any_line_is_parsed(monkeypatch, limit, line):
    monkeypatch.setattr(spec_sizes, limit, 3)
    with pytest.raises(SpecError) as raised:
        parse(f"{line}\n" * 4)
    assert [error.code for error in raised.value.diagnostics] == ["too-large"]


@pytest.mark.parametrize("line, count", [("? no spec", 50_000), ("task {} time -1", 1_100)])
def test_errors_past_the_limit_are_left_out(line, count):
    with pytest.raises(SpecError) as raised:
        parse("\n".join(line.format(index) for index in range(count)))
    *errors, last = raised.value.diagnostics
    assert len(errors) == spec_sizes.MAX_ERRORS
    assert (last.code, last.position.line) == ("too-many-errors", spec_sizes.MAX_ERRORS + 1)


def test_only_the_names_in_after_clauses_count_as_references(monkeypatch):
    monkeypatch.setattr(spec_sizes, "MAX_REFERENCES", 2)
    text = 'task a "1, 2, 3" time 1 insert x, y, z # , , ,\ntask b time 1 after a\napart a, b, c\n'
    assert len(parse(text + "task c time 1 after b").steps) == 3
    with pytest.raises(SpecError, match="more than 2 names in `after` clauses"):
        parse(text + "task c time 1 after b after a")
