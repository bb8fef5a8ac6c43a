"""Shortest paths from one node: as far as a caller walks them, or to everywhere as a tree."""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import chain, pairwise
from typing import NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

Node: TypeAlias = int
Links: TypeAlias = list[dict[Node, int]]
"""For each node, the cost of the link to each of its successors."""

Costs: TypeAlias = NDArray[np.int64]

NO_WAY = 2**60
"""The cost of what cannot be done. A few of them still add up within 64 bits."""

_WORTH_SCIPY = 60_000
"""Links times roots. With fewer, plain Python is done before SciPy would have loaded."""


class Graph(NamedTuple):
    """Links as arrays. Those out of node `n` are from `firsts[n]` to before `firsts[n + 1]`."""

    firsts: NDArray[np.int32]
    heads: NDArray[np.int32]
    costs: NDArray[np.int32]

    @classmethod
    def of(cls, links: Links) -> Self:
        return cls(
            np.cumsum([0, *map(len, links)], dtype=np.int32),
            np.fromiter(chain.from_iterable(links), np.int32),
            np.fromiter(chain.from_iterable(map(dict.values, links)), np.int32),
        )

    @classmethod
    def joining(
        cls, size: int, tails: NDArray[np.int32], heads: NDArray[np.int32], costs: NDArray[np.int32]
    ) -> Self:
        """So many nodes, with links that come in any order."""
        order = np.argsort(tails, kind="stable")
        firsts = np.searchsorted(tails[order], np.arange(size + 1)).astype(np.int32)
        return cls(firsts, heads[order], costs[order])

    @property
    def size(self) -> int:
        return len(self.firsts) - 1

    @property
    def tails(self) -> NDArray[np.int32]:
        return np.repeat(np.arange(self.size, dtype=np.int32), np.diff(self.firsts))

    def reversed(self) -> Self:
        return self.joining(self.size, self.heads, self.tails, self.costs)


class Tree(NamedTuple):
    """Shortest paths between one node and all others. The way ends at a negative `toward_root`."""

    cost: Costs
    toward_root: NDArray[np.int32]

    def path_to_root(self, node: Node) -> list[Node]:
        path, toward_root = [], self.toward_root.data
        while node >= 0:
            path.append(node)
            node = toward_root[node]
        return path


def nearest_first(
    links: Links, root: Node, toward_root: dict[Node, Node]
) -> Iterator[tuple[Node, int]]:
    """Dijkstra's algorithm: yield each node with its cost, and note in `toward_root` the way."""
    known = {root: 0}
    frontier = [(0, root)]
    while frontier:
        cost, node = heappop(frontier)
        if cost > known[node]:
            continue
        yield node, cost
        for successor, step in links[node].items():
            total = cost + step
            if successor not in known or total < known[successor]:
                known[successor] = total
                toward_root[successor] = node
                heappush(frontier, (total, successor))


def shortest_path(links: Links, source: Node, target: Node) -> tuple[int, list[Node]] | None:
    came_from: dict[Node, Node] = {}
    for node, cost in nearest_first(links, source, came_from):
        if node == target:
            path = [target]
            while path[-1] != source:
                path.append(came_from[path[-1]])
            return cost, path[::-1]
    return None


def tree_from(graph: Graph, root: Node, roots: int) -> Tree:
    """`roots` is for how many such a tree may be wanted."""
    if roots * len(graph.heads) >= _WORTH_SCIPY:
        return tree_within(graph, root, np.inf)
    firsts, heads, costs = (column.tolist() for column in graph)
    links = [dict(zip(heads[a:b], costs[a:b], strict=True)) for a, b in pairwise(firsts)]
    toward_root: dict[Node, Node] = {}
    reached = dict(nearest_first(links, root, toward_root))
    tree = Tree(np.full(graph.size, NO_WAY), np.full(graph.size, -1, np.int32))
    tree.cost[list(reached)] = list(reached.values())
    tree.toward_root[list(toward_root)] = list(toward_root.values())
    return tree


def tree_within(graph: Graph, root: Node, reach: float) -> Tree:
    """It has no way to what lies beyond `reach`."""
    from scipy.sparse import csgraph, csr_array

    links = csr_array((graph.costs, graph.heads, graph.firsts), shape=(graph.size, graph.size))
    cost, toward_root = csgraph.dijkstra(links, indices=root, limit=reach, return_predecessors=True)
    return Tree(np.minimum(cost, NO_WAY).astype(np.int64), toward_root)


def runs(firsts: NDArray[np.integer], chosen: NDArray[np.integer]) -> NDArray[np.intp]:
    """All indices from `firsts[i]` to before `firsts[i + 1]`, for each `i` that is `chosen`."""
    begins = firsts[chosen].astype(np.intp)
    lengths = firsts[chosen + 1] - begins
    return np.repeat(begins - np.cumsum(lengths) + lengths, lengths) + np.arange(lengths.sum())
