"""Running a command in this process, and plans to report on."""

import io
import json
import random
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

from asmdsl.cli.main import main
from asmdsl.model.compiler import compile_model
from asmdsl.model.evaluator import score
from asmdsl.product import Liaison, Product, Step
from tests.support.products import PRODUCTS

RELAY = PRODUCTS / "relay.asm"
RELAY_SEQUENCE = "2,1,6,10,3,5,9,4,7,8"

LAMP = """\
product "Desk lamp"
cycle 14 s
robot -z
part base "Cast base" time 4.8 insert -z
part socket time 4.3
part cable time 3.5 after any base, socket
part shade time 0.1 min
task test "Light test" time 5 after shade, cable
liaison socket to base along -z
liaison cable to socket along x
liaison shade to base along -z free +z rz after cable
liaison shade to socket virtual along -z
"""

TABLE = """\
task_id,description,time,predecessors,current_station
1,Place base,20,,1
2,Press bearing,30,1,2
3,Fit feet,10,1,2
4,Test,25,2;3,3
"""

HOSTILE = "</script><b>\"'&amp; \x1b[31m\x00\u202e"


class Run(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def run(*argv):
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        code = main([str(word) for word in argv])
    return Run(code, out.getvalue(), err.getvalue())


def written(folder, name, text):
    (path := folder / name).write_text(text, encoding="utf-8")
    return path


def plan_in_order(product, station_of=None, **question):
    return score(compile_model(product, **question), range(len(product.steps)), station_of)


def long_plan(size):
    """A feasible plan for a product with both graphs."""
    rng = random.Random(size)

    def earlier(index):
        return f"p{rng.randrange(max(0, index - 30), index)}"

    steps = [
        Step(f"p{i}", rng.randint(1, 20), after=[earlier(i)] if i else []) for i in range(size)
    ]
    liaisons = [Liaison(f"p{index}", earlier(index)) for index in range(1, size)]
    return plan_in_order(Product(steps, liaisons, cycle=50))


def hostile_plan():
    steps = [Step(HOSTILE, 5, label=HOSTILE), Step("=1+1", 4, label="]]>", after=[HOSTILE])]
    return plan_in_order(Product(steps, [Liaison("=1+1", HOSTILE)], name=HOSTILE, cycle=10))
