"""The lie of the land: which junctions are near which. It needs no coordinates."""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from islands.model.edges import Vertex, vertices_of
from islands.model.instance import Instance
from islands.model.paths import Graph
from islands.search.kernels.dijkstra import Dijkstra, Nodes
from islands.search.problem import UNREACHABLE, Indices

Choice: TypeAlias = NDArray[np.intp]
"""Some items of an array, by their indices."""

SMALLEST_CELL = 32
"""Junctions. A sweep does not put those within so small a cell in any order."""

MARGIN, LEAST_MARGIN = 0.15, 200
"""The junctions that surround some others: a share of their number, and so many more."""


def number_junctions(instance: Instance) -> dict[Vertex, int]:
    return {vertex: number for number, vertex in enumerate(vertices_of(instance.edges))}


class Geography:
    def __init__(self, instance: Instance, numbers: dict[Vertex, int]) -> None:
        rows = [(numbers[edge.u], numbers[edge.v], edge.cost) for edge in instance.edges]
        u, v, costs = np.array(rows, np.int32).T
        self._graph = Graph.joining(len(numbers), np.r_[u, v], np.r_[v, u], np.r_[costs, costs])
        self._task_ends = np.stack([u, v], axis=1)[list(instance.task_edges)]

    def in_sweep(self, junctions: Nodes) -> Choice:
        """An order of `junctions` in which any run of them lies close together."""
        return np.concatenate(list(self.cells(junctions, SMALLEST_CELL)))

    def cells(
        self, junctions: Nodes, largest: float, rng: np.random.Generator | None = None
    ) -> Iterator[Choice]:
        """Halve `junctions` until no cell is above the `largest`. With `rng` the borders vary.

        A cell is cut between its *pole* and the junction farthest from that, the other half's pole.
        """
        dijkstra, costs = Dijkstra(self._graph), np.empty(self._graph.size + 1, np.int64)

        def measured_from(pole: int, cell: Choice) -> NDArray[np.int64]:
            targets = np.unique(junctions[cell])
            finds = dijkstra.nearest([[junctions[pole]]], [targets], len(targets))[0]
            costs[targets], costs[finds["node"]] = UNREACHABLE, finds["cost"]
            return costs[junctions[cell]]

        def halve(cell: Choice, from_pole: NDArray[np.int64]) -> Iterator[Choice]:
            if len(cell) <= largest:
                yield cell
                return
            from_other = measured_from(cell[from_pole.argmax()], cell)
            order = np.argsort(from_pole - from_other, kind="stable")
            share = rng.uniform(0.4, 0.6) if rng else 0.5
            near, far = np.split(order, [round(len(cell) * share)])
            yield from halve(cell[near], from_pole[near])
            yield from halve(cell[far], from_other[far])

        everything = np.arange(len(junctions))
        first_pole = int(rng.integers(len(junctions))) if rng else 0
        return halve(everything, measured_from(first_pole, everything))

    def around(self, junctions: Nodes) -> NDArray[np.bool_]:
        """For each junction whether it is among these, or in a margin round them."""
        inner, everywhere = np.unique(junctions), np.arange(self._graph.size)
        count = round(len(inner) * (1 + MARGIN)) + LEAST_MARGIN
        if count >= len(everywhere):
            return np.ones(len(everywhere), np.bool_)
        finds = Dijkstra(self._graph).nearest([inner], [everywhere], count)
        return np.isin(everywhere, np.union1d(inner, finds["node"]), kind="table")

    def near_tasks(self, count: int) -> Indices:
        """For each task some others: one at each of the `count` nearest junctions that have any."""
        tasks = np.arange(len(self._task_ends), dtype=np.uint32)[:, None]
        task_at = np.zeros(self._graph.size, np.uint32)
        task_at[self._task_ends] = tasks
        wanted = np.unique(self._task_ends)
        near = Dijkstra(self._graph).nearest(self._task_ends, [wanted], count)["node"]
        return np.where(near < 0, tasks, task_at[near])
