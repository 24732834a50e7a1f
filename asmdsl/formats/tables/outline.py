"""The summary rows of a project plan, which stand for the tasks below them."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from asmdsl.formats.file_sizes import check_cell_count
from asmdsl.formats.findings import Findings
from asmdsl.formats.tables.edges import Arc
from asmdsl.formats.tables.grid import Row
from asmdsl.formats.tables.options import Role
from asmdsl.formats.tables.reading import Reading
from asmdsl.formats.tables.references import spelling
from asmdsl.formats.tables.vocabulary import NAMING, Meaning, is_yes, meaning, words

Summaries = dict[str, list[str]]
"""The tasks under each summary row, at any depth."""

_LEVEL = re.compile(r"\b(level|lvl|ebene|stufe|niveau|nivel|livello|poziom)\b")
_CODE = re.compile(r"\d+(\.\d+)*\.?")
_DEEPEST = 20


def find_summaries(
    reading: Reading, rows: Mapping[str, Row], times: Mapping[str, float], arcs: Sequence[Arc]
) -> tuple[int, Summaries]:
    """The column that shows the outline, or 0, and the summaries.

    A header that says outline is believed. Any other column must be borne out by times and links.
    """
    table, names = reading.table, list(rows)
    named = reading.free(Meaning.OUTLINE) if reading.wants(Role.LEVEL) else reading.all(Role.LEVEL)
    for column in named:
        texts = [row[column].text for row in rows.values()]
        if found := _under(names, _levels(texts) or [not is_yes(text) for text in texts]):
            return column, found
    if named or not rows or Role.LEVEL in reading.settled:
        return 0, {}
    vague = [c for c in reading.free(Meaning.OTHER) if _LEVEL.search(words(table.header[c].text))]
    for column in [*reading.free(Meaning.OTHER, *NAMING), *reading.all(Role.ID)]:
        texts = [row[column].text for row in rows.values()]
        if meaning(texts[0]) is Meaning.OUTLINE:  # a column of types: `Summary`, `Task`
            found = _under(names, [text != texts[0] for text in texts])
        elif column in vague or table.meaning(column) is not Meaning.OTHER:
            found = _under(names, _levels(texts))
        else:
            continue
        if names[0] in found and _is_borne_out(found, times, arcs):
            return column, found
    return 0, _by_times_alone(names, times, arcs)


def _levels(texts: Sequence[str]) -> list[int]:
    """From `1, 2, 2` or `1, 1.1, 1.2`. Nothing, if the column holds something else."""
    texts = [spelling(text) for text in texts]
    if not all(_CODE.fullmatch(text[:80]) for text in texts):
        return []
    if any("." in text.rstrip(".") for text in texts):
        return [text.rstrip(".").count(".") for text in texts]
    levels = [int(text[:9].rstrip(".")) for text in texts]
    return levels if len(set(levels)) < len(levels) and max(levels) <= _DEEPEST else []


def _under(names: Sequence[str], levels: Sequence[int]) -> Summaries:
    found: Summaries = defaultdict(list)
    above: list[tuple[int, str]] = []
    for name, level, below in zip(names, levels, [*levels[1:], 0], strict=False):
        above = [entry for entry in above if entry[0] < level]
        if below > level:
            above.append((level, name))
        else:
            for _, summary in above:
                found[summary].append(name)
    return dict(found)


def _is_borne_out(found: Summaries, times: Mapping[str, float], arcs: Sequence[Arc]) -> bool:
    """A summary lasts at least as long as each of its tasks, and none of them waits for it."""
    inside = {(summary, task) for summary, tasks in found.items() for task in tasks}
    if any((a, b) in inside or (b, a) in inside for a, b, _ in arcs):
        return False
    for summary, tasks in found.items():
        own, parts = times[summary], [times[task] for task in tasks]
        if own and not max(parts) <= own <= 1.005 * sum(parts):
            return False
    is_longer = any(not times[s] or times[s] > max(map(times.__getitem__, found[s])) for s in found)
    return is_longer and len(inside) > 2 * len(found)


def _by_times_alone(names: list[str], times: Mapping[str, float], arcs: Sequence[Arc]) -> Summaries:
    """Rows without links that last as long as those below: in sum, or by their longest path."""
    linked = {end for arc in arcs for end in arc[:2]}
    later = defaultdict(list)
    for arc in arcs:
        later[arc.earlier].append(arc.later)
    found: Summaries = {}
    path_from: dict[str, float] = {}
    total = longest = 0.0
    for name in reversed(names):
        time = times[name]
        is_whole = any(abs(time - whole) < whole * 1e-6 for whole in (total, longest))
        is_longer = is_whole and all(times[task] < time for task in path_from)
        if name not in linked and len(path_from) > 2 and is_longer:
            found[name], path_from, total, longest = list(path_from), {}, 0.0, 0.0
        else:
            path_from[name] = time + max((path_from.get(n, 0) for n in later[name]), default=0)
            total, longest = total + time, max(longest, path_from[name])
    tasks = [task for group in found.values() for task in group]
    top = names[0]
    if list(path_from) == [top] and top not in linked and len(found) > 1:
        is_project = times[top] >= max(map(times.__getitem__, found))
        return found | {top: tasks} if is_project and len(tasks) > 5 else {}
    return found if not path_from and len(tasks) > 5 else {}


def between_tasks(arcs: Sequence[Arc], summaries: Summaries, findings: Findings) -> Iterator[Arc]:
    """A link to or from a summary holds for each of its tasks."""
    count = 0
    for earlier, later, position in arcs:
        firsts, seconds = summaries.get(earlier, [earlier]), summaries.get(later, [later])
        check_cell_count(count := count + len(firsts) * len(seconds) - 1, findings)
        yield from (Arc(a, b, position) for a in firsts for b in seconds)
