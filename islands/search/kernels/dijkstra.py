"""Many short searches in one graph, each of which costs no more than the ground that it covers."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from islands.model.paths import Graph
from islands.search.jit import entry_point, kernel
from islands.search.kernels.heap import NODE_MASK, Heap, offer, take
from islands.search.problem import UNREACHABLE, Records

Nodes: TypeAlias = NDArray[np.int32]

LABEL = np.dtype(
    [
        ("search", np.int64),  # The last that reached this node. The next two fields are of that.
        ("cost", np.int32),
        ("came_from", np.int32),
        ("wanted_by", np.int64),
        ("trodden", np.bool_),
    ],
    align=True,
)

FIND = np.dtype([("node", np.int32), ("cost", np.int32)], align=True)


class Dijkstra:
    """It holds working space, and so serves one thread."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._heap = Heap.for_nodes(graph.size)
        self._labels = np.zeros(graph.size, LABEL)
        self._searches = 0

    def nearest(self, sources: ArrayLike, targets: ArrayLike, count: int) -> Records:
        """For each row of `sources`, the `count` nearest targets in order: `node` and `cost`.

        There is a row of `targets` for each, or one for all. If too few can be reached, the rest
        of a row is UNREACHABLE, at node -1.
        """
        sources, targets = (np.array(rows, np.int32, order="C") for rows in (sources, targets))
        finds = np.empty((len(sources), count), FIND)
        finds["node"], finds["cost"] = -1, UNREACHABLE
        _search(self._graph, self._heap, self._labels, self._searches, sources, targets, finds)
        self._searches += len(sources)
        return finds

    def trodden(self) -> NDArray[np.intp]:
        """The nodes on the way to the nearest target of any search so far."""
        return np.flatnonzero(self._labels["trodden"])


@entry_point
def _search(
    graph: Graph,
    heap: Heap,
    labels: Records,
    earlier: int,
    sources: Nodes,
    targets: Nodes,
    finds: Records,
) -> None:
    wanting = 0
    for row in range(len(sources)):
        search, found = earlier + 1 + row, 0
        if row < len(targets):
            wanting = search
            for column in range(targets.shape[1]):
                labels[targets[row, column]].wanted_by = wanting
        for column in range(sources.shape[1]):
            _reach(heap, labels, search, sources[row, column], 0, -1)
        while heap.entries[0] and found < finds.shape[1]:
            node = take(heap)
            cost = labels[node].cost
            if labels[node].wanted_by == wanting:
                finds[row, found].node, finds[row, found].cost = node, cost
                found += 1
            for link in range(graph.firsts[node], graph.firsts[node + 1]):
                _reach(heap, labels, search, graph.heads[link], cost + graph.costs[link], node)
        for at in range(1, heap.entries[0] + 1):
            heap.slots[heap.entries[at] & NODE_MASK] = 0
        heap.entries[0], node = 0, finds[row, 0].node
        while node >= 0:
            labels[node].trodden, node = True, labels[node].came_from


@kernel
def _reach(heap: Heap, labels: Records, search: int, node: int, cost: int, came_from: int) -> None:
    label = labels[node]
    if cost < (label.cost if label.search == search else UNREACHABLE):
        label.search, label.cost, label.came_from = search, cost, came_from
        offer(heap, node, cost)
