from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st

import asmdsl
from asmdsl.editing.rereading import Rereader

LINES = [
    *(Path(__file__).parents[2] / "examples" / "winch.asm").read_text("utf-8").splitlines(),
    "direction tilt 1 1 0",
    "part extra time 2",
    "liaison extra extra along +tilt",
    "part broken time",
]


def outcome(parse, text):
    try:
        return asmdsl.to_text(parse(text))
    except asmdsl.SpecError as error:
        return str(error)


@given(st.lists(st.integers(0, len(LINES) - 1), min_size=1, max_size=6))
def test_each_version_reads_as_it_does_afresh(toggled):
    reader, left_out = Rereader(), set(range(len(LINES) - 4, len(LINES)))
    for number in [*toggled, len(LINES) - 2, len(LINES) - 4]:
        left_out ^= {number}
        text = "\n".join(line for index, line in enumerate(LINES) if index not in left_out)
        assert outcome(reader.parse, text) == outcome(asmdsl.parse, text)
