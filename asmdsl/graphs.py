"""Graph searches on numbered steps. None recurses, as a chain may be thousands of steps long."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence

Graph = Sequence[Sequence[int]]


def strong_components(graph: Graph) -> Iterator[list[int]]:
    """Tarjan's algorithm. A component comes after all that it can reach."""
    finished = len(graph) + 1
    low = [0] * len(graph)  # 0 until visited, then a depth on `pending`
    pending: list[int] = []
    path: list[tuple[int, int, Iterator[int]]] = []

    def enter(node: int) -> None:
        pending.append(node)
        low[node] = len(pending)
        path.append((node, len(pending), iter(graph[node])))

    for root in range(len(graph)):
        if not low[root]:
            enter(root)
        while path:
            node, depth, neighbours = path[-1]
            for neighbour in neighbours:
                if not low[neighbour]:
                    enter(neighbour)
                    break
                low[node] = min(low[node], low[neighbour])
            else:
                path.pop()
                if low[node] == depth:
                    component = pending[depth - 1 :]
                    del pending[depth - 1 :]
                    for member in component:
                        low[member] = finished
                    yield component
                else:
                    parent = path[-1][0]
                    low[parent] = min(low[parent], low[node])


def component_numbers(graph: Graph) -> list[int]:
    """Each node's strong component. None reaches one with a higher number."""
    numbers = [0] * len(graph)
    for number, members in enumerate(strong_components(graph)):
        for member in members:
            numbers[member] = number
    return numbers


def shortest_loop(graph: Graph, start: int, within: Container[int]) -> list[int]:
    """A shortest path from `start` back to itself, without that last node; empty if none."""
    came_from = {start: start}
    queue = [start]
    for node in queue:
        for neighbour in graph[node]:
            if neighbour == start:
                loop = [node]
                while loop[-1] != start:
                    loop.append(came_from[loop[-1]])
                return loop[::-1]
            if neighbour in within and neighbour not in came_from:
                came_from[neighbour] = node
                queue.append(neighbour)
    return []
