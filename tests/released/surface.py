"""What programs can rely on, as data.

`python -m tests.released.surface FOLDER` records a release: it runs the lines of FOLDER/runs.txt in
FOLDER/inputs, and writes surface.json and the saved plans beside them.
"""

import argparse
import contextlib
import dataclasses
import enum
import inspect
import io
import json
import shlex
import shutil
import sys
import tempfile
from pathlib import Path
from unittest import mock

import asmdsl
from asmdsl.cli.main import main

PLAN_FORMATS = ("json", "csv", "xlsx")


def parameters(function):
    """A line for each parameter: its name, its kind and, if it has one, its default."""
    return [
        " ".join([p.name, p.kind.name, *([_default(p.default)] * (p.default is not p.empty))])
        for p in inspect.signature(function).parameters.values()
    ]


def _default(value):
    return repr(value.value if isinstance(value, enum.Enum) else value)


def export(name):
    thing = getattr(asmdsl, name)
    if not inspect.isclass(thing):
        return {"calls": {"": parameters(thing)}, "has": []}
    if issubclass(thing, enum.Enum):
        return {"calls": {}, "has": [f"{member.name}={member.value}" for member in thing]}
    if issubclass(thing, Exception):
        return {"calls": {}, "has": [f"base {base.__name__}" for base in thing.__mro__[1:]]}
    members = {name: getattr(thing, name) for name in dir(thing) if not name.startswith("_")}
    methods = {name: parameters(m) for name, m in members.items() if inspect.isfunction(m)}
    fields = {field.name for field in dataclasses.fields(thing)}
    return {"calls": {"": parameters(thing), **methods}, "has": sorted({*fields, *members})}


def parser_of(command):
    """The command's parser, caught as `main` is about to use it."""
    with mock.patch.object(argparse.ArgumentParser, "parse_known_args", autospec=True) as parse:
        parse.side_effect = SystemExit(0)
        main([command])
    (commands,) = (a for a in parse.call_args[0][0]._actions if isinstance(a.choices, dict))
    return commands.choices[command]


def options(command):
    """By spelling; positional arguments by their place."""
    found, places = {}, iter(range(1, 10))
    for action in parser_of(command)._actions:
        for spelling in action.option_strings or [f"argument {next(places)}"]:
            found[spelling] = {
                "values": action.nargs,
                "required": action.required,
                "default": None if action.default is argparse.SUPPRESS else action.default,
                "choices": sorted(action.choices or ()),
            }
    return found


def run(line, folder):
    """The exit code, and the JSON that was printed, if any."""
    printed = io.StringIO()
    with (
        contextlib.chdir(folder),
        contextlib.redirect_stdout(printed),
        contextlib.redirect_stderr(io.StringIO()),
    ):
        code = main(shlex.split(line))
    is_json = "--json" in line or "--format json" in line
    return code, json.loads(printed.getvalue()) if is_json else None


def keys(value, path="$"):
    """The path of every value with its type. Null says nothing of the type."""
    if isinstance(value, dict):
        return {path} | {key for name in value for key in keys(value[name], f"{path}.{name}")}
    if isinstance(value, list):
        return {path} | {key for item in value for key in keys(item, f"{path}[]")}
    kind = {bool: "boolean", int: "number", float: "number", str: "string"}.get(type(value))
    return {path, f"{path}: {kind}"} if kind else {path}


def record(folder):
    lines = (folder / "runs.txt").read_text("utf-8").splitlines()
    with tempfile.TemporaryDirectory() as scratch:
        inputs = shutil.copytree(folder / "inputs", Path(scratch, "inputs"))
        results = {line: run(line, inputs) for line in lines}
    plans = {}
    for spec in sorted((folder / "inputs").glob("saved_*.asm")):
        outputs = " ".join(f"-o ../plans/{spec.stem}.{suffix}" for suffix in PLAN_FORMATS)
        plans[spec.stem] = run(f"solve {spec.name} --json {outputs}", spec.parent)[1]["stations"]
    surface = {
        "exports": {name: export(name) for name in asmdsl.__all__},
        "options": {name: options(name) for name in sorted({line.split()[0] for line in lines})},
        "runs": {
            line: {"exit": code, "keys": " | ".join(sorted(keys(printed)))}
            for line, (code, printed) in results.items()
        },
        "plans": plans,
    }
    text = json.dumps(surface, indent=1, ensure_ascii=False)
    (folder / "surface.json").write_text(text + "\n", "utf-8")


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve())
