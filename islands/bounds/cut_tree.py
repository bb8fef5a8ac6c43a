"""All the light cuts of a small graph, by Gusfield's form of the Gomory-Hu tree.

Padberg and Rao showed that the lightest odd cut is among them.
"""

from collections.abc import Callable, Container, Iterator

from islands.bounds.graph import TOLERANCE

Weights = dict[int, dict[int, float]]
"""For each node, the weight to each of its neighbours."""


def light_cuts(weights: Weights, below: float, goes_on: Callable[[], bool]) -> Iterator[list[int]]:
    """Sets that weigh less than `below`. None holds the lowest node of its component."""
    seen: set[int] = set()
    for root in sorted(weights):
        if root not in seen:
            component = list(_reach(weights, root, ())[0])
            seen.update(component)
            yield from _light_cuts(weights, component, below, goes_on)


def _light_cuts(
    weights: Weights, nodes: list[int], below: float, goes_on: Callable[[], bool]
) -> Iterator[list[int]]:
    """Nodes that no light cut divides are one *group*, which keeps most searches short."""
    parents, groups = dict.fromkeys(nodes[1:], nodes[0]), {nodes[0]: {nodes[0]}}
    for node in nodes[1:]:
        if not goes_on():
            return
        parent = parents[node]
        if (side := _light_side(weights, node, groups[parent], below)) is None:
            groups[parent].add(node)
            del parents[node]
            continue
        groups[node] = {node}
        parents |= {one: node for one in side if one != node and parents.get(one) == parent}
        if parents.get(parent) in side:
            parents[node], parents[parent] = parents[parent], node
    children: dict[int, list[int]] = {node: [] for node in groups}
    for node, parent in parents.items():
        children[parent].append(node)
    for top in parents:
        subtree = [top]
        for node in subtree:
            subtree += children[node]
        yield [member for node in subtree for member in groups[node]]


def _light_side(
    weights: Weights, source: int, sinks: Container[int], below: float
) -> dict[int, int] | None:
    """The side of `source` in the least cut, if that is light. `weights` end as they began."""
    total, changed = 0.0, dict[tuple[int, int], float]()
    while total < below:
        came_from, node = _reach(weights, source, sinks)
        if node is None:
            break
        path = []
        while node != source:
            path.append((came_from[node], node))
            node = came_from[node]
        total += (flow := min(weights[tail][head] for tail, head in path))
        for tail, head in path:
            changed.setdefault((min(tail, head), max(tail, head)), weights[tail][head])
            weights[tail][head] -= flow
            weights[head][tail] += flow
    for (u, v), weight in changed.items():
        weights[u][v] = weights[v][u] = weight
    return came_from if total < below else None


def _reach(
    weights: Weights, source: int, sinks: Container[int]
) -> tuple[dict[int, int], int | None]:
    """Breadth first: whence each node was reached, and the sink at which that ended."""
    came_from, queue = {source: source}, [source]
    for node in queue:
        for other, weight in weights[node].items():
            if weight > TOLERANCE and other not in came_from:
                came_from[other] = node
                if other in sinks:
                    return came_from, other
                queue.append(other)
    return came_from, None
