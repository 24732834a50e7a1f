"""A layered layout of a directed graph, in the manner of Sugiyama, Tagawa and Toda."""

from __future__ import annotations

import random
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, groupby, pairwise

_MOST_WAYPOINTS = 2_500  # beyond this, long edges run straight, behind the nodes
_LANE = 0.3  # the height that a passing edge takes, in rows
_SWEEPS = 8
_RETRIES, _MOST_LINKS_RETRIED = 12, 250


@dataclass(frozen=True)
class Layout:
    """Each node's layer and row, and for each edge the (layer, row) points that it passes."""

    layers: list[int]
    rows: list[float]
    routes: list[list[tuple[int, float]]]


def lay_out(size: int, edges: Sequence[tuple[int, int]]) -> Layout:
    """Nodes count from 0, and every edge leads from a lower number to a higher one."""
    layers = _layers(size, edges)
    is_routed = sum(layers[b] - layers[a] - 1 for a, b in edges) <= _MOST_WAYPOINTS
    chains = []
    for a, b in edges:
        passed = range(layers[a] + 1, layers[b]) if is_routed else range(0)
        chains.append([a, *range(len(layers), len(layers) + len(passed)), b])
        layers += passed
    links = [link for chain in chains for link in pairwise(chain)]
    starts = [list(range(len(layers)))]
    if (
        len(links) <= _MOST_LINKS_RETRIED
    ):  # sweeps stop at a local optimum, which a reader would see
        shuffler = random.Random(0)
        starts += [shuffler.sample(starts[0], len(layers)) for _ in range(_RETRIES)]
    rows, *others = (_rows(start, layers, links, size) for start in starts)
    if others:
        rows = min(rows, *others, key=lambda found: _crossings(layers, links, found))
    top = min(rows)
    routes = [[(layers[node], rows[node] - top) for node in chain] for chain in chains]
    return Layout(layers[:size], [row - top for row in rows[:size]], routes)


def _layers(size: int, edges: Sequence[tuple[int, int]]) -> list[int]:
    """Longest paths; then a node moves towards its successors where that shortens edges."""
    layers, entering = [0] * size, [0] * size
    successors: list[list[int]] = [[] for _ in range(size)]
    for a, b in sorted(edges):
        layers[b] = max(layers[b], layers[a] + 1)
        successors[a].append(b)
        entering[b] += 1
    for node in reversed(range(size)):
        if len(successors[node]) > entering[node]:
            layers[node] = min(layers[later] for later in successors[node]) - 1
    return layers


def _rows(
    start: list[int], layers: list[int], links: list[tuple[int, int]], size: int
) -> list[float]:
    """From this order, sweep to and fro, drawing each node towards the mean of its neighbours."""
    before: list[list[int]] = [[] for _ in layers]
    after: list[list[int]] = [[] for _ in layers]
    for a, b in links:
        before[b].append(a)
        after[a].append(b)
    columns: list[list[int]] = [[] for _ in range(max(layers) + 1)]
    for node in start:
        columns[layers[node]].append(node)
    heights = [1.0] * size + [_LANE] * (len(layers) - size)
    rows = [0.0] * len(layers)
    for column in columns:
        _pack(column, [0.0] * len(column), heights, rows)
    both = [earlier + later for earlier, later in zip(before, after, strict=True)]
    for sweep in range(_SWEEPS):
        neighbours = both if sweep >= _SWEEPS - 3 else after if sweep % 2 else before
        for column in reversed(columns) if sweep % 2 else columns:
            wanted = {
                node: sum(rows[other] for other in near) / len(near) if near else rows[node]
                for node in column
                for near in [neighbours[node]]
            }
            column.sort(key=wanted.__getitem__)
            _pack(column, [wanted[node] for node in column], heights, rows)
    return rows


def _crossings(layers: list[int], links: list[tuple[int, int]], rows: list[float]) -> int:
    by_layer = groupby(
        sorted(links, key=lambda link: layers[link[0]]), lambda link: layers[link[0]]
    )
    return sum(
        (rows[a] - rows[c]) * (rows[b] - rows[d]) < 0
        for _, beside in by_layer
        for (a, b), (c, d) in combinations(beside, 2)
    )


def _pack(column: list[int], wanted: list[float], heights: list[float], rows: list[float]) -> None:
    """Set the rows nearest to those wanted that keep the nodes in order and clear of each other.

    Less the space above each node, this is isotonic regression, by pooling adjacent violators.
    """
    offsets, filled = [], 0.0
    pools: list[tuple[float, int]] = []  # mean and size
    for node, row in zip(column, wanted, strict=True):
        offsets.append(filled + heights[node] / 2)
        filled += heights[node]
        mean, size = row - offsets[-1], 1
        while pools and pools[-1][0] > mean:
            above, count = pools.pop()
            mean, size = (mean * size + above * count) / (size + count), size + count
        pools.append((mean, size))
    means = (mean for mean, size in pools for _ in range(size))
    for node, mean, offset in zip(column, means, offsets, strict=True):
        rows[node] = mean + offset
