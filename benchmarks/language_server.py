"""From an edit to its diagnostics, beside `asmdsl check` of the same file; and memory. On Linux."""

from __future__ import annotations

import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from lsprotocol import types

import asmdsl
from benchmarks.editor import Editor, span
from benchmarks.generated import planted

URI, EDITS = "untitled:spec", 1000


def edited(editor: Editor, line: int, count: int) -> float:
    """Seconds to the diagnostics of a valid spec, which take longer than those of a broken one."""
    begun = time.perf_counter()
    editor.diagnostics(editor.change(URI, span(line, 0, 99), f"task extra time {count % 50}"))
    return time.perf_counter() - begun


def opened(editor: Editor, size: int, liaisons: bool) -> tuple[str, int]:
    text, refreshes = asmdsl.to_text(planted(size, 1, liaisons)[0]), editor.refreshes
    editor.open(URI, text)
    editor.until(lambda: editor.refreshes > refreshes)
    return text, text.count("\n")


def whole_check(text: str) -> float:
    with tempfile.NamedTemporaryFile("w", suffix=".asm") as file:
        file.write(text)
        file.flush()
        begun = time.perf_counter()
        subprocess.run([sys.executable, "-m", "asmdsl", "check", file.name], capture_output=True)
        return time.perf_counter() - begun


def megabytes(editor: Editor) -> list[int]:
    states = (Path(f"/proc/{pid}/status").read_text() for pid in editor.processes())
    return [int(re.findall(r"VmRSS:\s*(\d+)", state)[0]) >> 10 for state in states]


def main() -> None:
    editor = Editor()
    for size, liaisons in ((300, False), (300, True), (3000, False), (3000, True)):
        text, line = opened(editor, size, liaisons)
        command, seconds, hovers = whole_check(text), [], []
        asked = types.HoverParams(types.TextDocumentIdentifier(URI), types.Position(5, 6))
        for count in range(30):
            seconds.append(edited(editor, line, count))
            time.sleep(0.9 * (count % 3 == 0))  # so that some edits come during a solve
            begun = time.perf_counter()
            editor.ask(types.TEXT_DOCUMENT_HOVER, asked)
            hovers.append(time.perf_counter() - begun)
        print(
            f"{size} steps, {text.count('liaison ')} liaisons: "
            f"median {statistics.median(seconds) * 1e3:.0f} ms, "
            f"slowest {max(seconds) * 1e3:.0f} ms; hover {statistics.median(hovers) * 1e3:.0f} ms; "
            f"`check` {command * 1e3:.0f} ms"
        )
    editor.quit()
    editor = Editor()
    _, line = opened(editor, 300, True)
    for count in range(1, 2 * EDITS + 1):
        edited(editor, line, count)
        if count % 100 == 0:
            refreshes = editor.refreshes
            editor.until(lambda before=refreshes: editor.refreshes > before)
        if count in (100, EDITS, 2 * EDITS):
            print(f"after {count} edits, server and worker: {megabytes(editor)} MB")
    editor.quit()


if __name__ == "__main__":
    main()
