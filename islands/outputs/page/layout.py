"""Positions for a graph that has none, such that distance on the page follows cost.

Pivot MDS (Brandes and Pich) gives the overall shape. Stress majorisation against the neighbours
and the pivots then opens up the details. Both take time linear in the size of the graph.
"""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csgraph, csr_array

from islands.model.edges import Edge, Vertex, vertices_of

Floats: TypeAlias = NDArray[np.float64]

_PIVOTS = 30
_ALL_PIVOTS_UP_TO = 200
_TERMS_BUDGET = 6_000_000
"""Pairs of vertices looked at over all rounds of majorisation, which bounds its time."""


def lay_out(edges: Sequence[Edge], root: Vertex) -> dict[Vertex, complex]:
    """Place the vertices that are connected with `root`. A typical edge is 1 long."""
    vertices = list(dict.fromkeys([root, *vertices_of(edges)]))
    graph = _lengths(edges, {vertex: index for index, vertex in enumerate(vertices)})
    connected = csgraph.breadth_first_order(graph, 0, return_predecessors=False)
    if len(connected) == 1:
        return {root: 0}
    graph = graph[connected][:, connected]
    pivots, distances = _spread_pivots(graph)
    positions = _relax(_pivot_mds(distances), graph, pivots, distances)
    return dict(zip((vertices[index] for index in connected), positions.tolist(), strict=True))


def _lengths(edges: Sequence[Edge], index: dict[Vertex, int]) -> Any:
    """The symmetric matrix of lengths to draw. No edge is too short to see."""
    typical = float(np.median([edge.cost for edge in edges if edge.cost] or [1]))
    shortest: dict[tuple[int, int], float] = {}
    for edge in edges:
        if edge.u != edge.v:
            u, v = index[edge.u], index[edge.v]
            length = min(max(edge.cost / typical, 0.3), shortest.get((u, v), 30))
            shortest[u, v] = shortest[v, u] = length
    ends = np.array(list(shortest), dtype=np.int32).reshape(-1, 2)
    return csr_array((list(shortest.values()), tuple(ends.T)), shape=(len(index), len(index)))


def _spread_pivots(graph: Any) -> tuple[list[int], Floats]:
    """Vertices that lie far apart, and each one's distance to every vertex."""
    size = graph.shape[0]
    if size <= _ALL_PIVOTS_UP_TO:
        return list(range(size)), csgraph.dijkstra(graph)
    pivots, rows = [], []
    nearest = np.full(size, np.inf)
    for _ in range(_PIVOTS):
        pivots.append(int(nearest.argmax()))
        rows.append(csgraph.dijkstra(graph, indices=pivots[-1]))
        nearest = np.minimum(nearest, rows[-1])
    return pivots, np.array(rows)


def _pivot_mds(distances: Floats) -> NDArray[np.complex128]:
    squares = distances**2
    centred = squares - squares.mean(0) - squares.mean(1, keepdims=True) + squares.mean()
    values, vectors = np.linalg.eigh(centred @ centred.T)
    y, x = vectors[:, -2:].T @ centred / np.maximum(values[-2:, None], 1e-9) ** 0.25
    positions = x + 1j * y
    positions *= distances[0].sum() / (np.abs(positions - positions[0]).sum() or 1)
    # Vertices with the same neighbours would otherwise lie on one another for good.
    jitter = np.random.default_rng(0).normal(scale=0.05, size=(2, len(positions)))
    return np.asarray(positions + jitter[0] + 1j * jitter[1])


def _relax(
    positions: NDArray[np.complex128], graph: Any, pivots: list[int], distances: Floats
) -> NDArray[np.complex128]:
    size = len(positions)
    links = graph.tocoo()
    near = links.data**-2.0
    # A pivot pulls for the part of the graph around it, but never harder than a neighbour.
    far = np.divide(size / len(pivots), distances**2, where=distances > 0, out=0 * distances)
    far = np.minimum(far, 1) if size > _ALL_PIVOTS_UP_TO else far
    sum_by_vertex = csr_array((near, (links.row, np.arange(links.nnz))), shape=(size, links.nnz))
    weight = far.sum(0) + sum_by_vertex.sum(1)

    def at_distance(anchor: Any, position: Any, distance: Any) -> Any:
        offset = position - anchor
        return anchor + offset * (distance / (np.abs(offset) + 1e-9))

    for _ in range(min(150, _TERMS_BUDGET // distances.size)):
        pull = (far * at_distance(positions[pivots, None], positions, distances)).sum(0)
        pull += sum_by_vertex @ at_distance(positions[links.col], positions[links.row], links.data)
        positions = 0.2 * positions + 0.8 * pull / weight
    return positions
