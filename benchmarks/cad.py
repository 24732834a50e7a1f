"""Convert assemblies, plan them, and look for collisions.

    python -m benchmarks.cad [ASSEMBLY ...] [--sizes 70,700]

The peer is the mere reading of the same file by the libraries, in the same run.
"""

from __future__ import annotations

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from asmdsl.cad.reading import read_assembly
from asmdsl.diagnostics import Source
from asmdsl.formats.findings import Findings
from benchmarks.assemblies import machine, write_folder
from benchmarks.collisions import as_manifold, collisions

_READING = (
    "import sys; from asmdsl.cad.reading import *; from asmdsl.diagnostics import Source; "
    "read_assembly(Findings(Source(sys.argv[1])))"
)


def timed(*arguments: object) -> tuple[float, float, int, str]:
    """Seconds, the peak memory in MB of any one process, the exit code and the output."""
    begun = time.perf_counter()
    with tempfile.TemporaryFile("w+") as output:
        command = [sys.executable, *map(str, arguments)]
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        return (
            time.perf_counter() - begun,
            usage.ru_maxrss / 1024,
            process.returncode,
            output.read(),
        )


def measure(path: Path, spec: Path) -> list[object]:
    reading, *_ = timed("-c", _READING, path)
    seconds, memory, _, printed = timed("-m", "asmdsl", "convert", path, "-o", spec, "--json")
    result = json.loads(printed)
    _, _, code, _ = timed("-m", "asmdsl", "check", spec)
    plan = json.loads(timed("-m", "asmdsl", "solve", spec, "--json", "--time-limit", 10)[3])
    solids = read_assembly(Findings(Source(str(path)))).solids
    bodies = {solid.name: as_manifold(solid.vertices, solid.faces) for solid in solids}
    parts = {p["name"]: [bodies[s["name"]] for s in p["solids"] or [p]] for p in result["parts"]}
    found = [
        f"{c.mover} on {c.obstacle} ({c.thickness:.2g})"
        for c in collisions(plan, parts, result["tolerance"])
    ]
    found += [f"({name} is open: not moved)" for name, body in bodies.items() if body.is_empty()]
    return [
        path.name,
        len(solids),
        f"{result['liaisons']} + {result['virtual_liaisons']}",
        len(result["units"]),
        f"{reading:.1f}",
        f"{seconds:.1f}",
        f"{memory:.0f}",
        "passes" if code == 0 else "fails",
        ", ".join(found) or "none",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("assemblies", nargs="*", type=Path)
    parser.add_argument("--sizes", default="70,700", help="of the generated assemblies")
    args = parser.parse_args()
    print(
        "| Assembly | Solids | Liaisons | Units | Reading | Converting | MB | Check | Collisions |"
    )
    with tempfile.TemporaryDirectory() as folder:
        sizes = map(int, filter(None, args.sizes.split(",")))
        made = [write_folder(machine(size), Path(folder, f"generated {size}")) for size in sizes]
        for number, path in enumerate([*args.assemblies, *made]):
            cells = measure(path, Path(folder, f"{number}.asm"))
            print(f"| {' | '.join(map(str, cells))} |", flush=True)


if __name__ == "__main__":
    main()
