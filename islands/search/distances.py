"""The distances between all places, which are never all worked out.

`Distances` is indexed as their table would be, and takes linear memory. It finds each entry by a
search of its own, which is quick for the short deadheads that plans consist of. For a district it
fills a real table.

The first places are the *stops*: the depot of each base, and then the dump sites. Their rows and
columns are kept whole. A depot's column is the whole way home, with the last visit to a dump site.
Kinds of vehicle that drive differently have a *square* of rows each, one below the other.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from islands.model.base import Base
from islands.model.edges import Vertex
from islands.model.instance import Instance
from islands.model.network import Network
from islands.model.paths import NO_WAY, Graph, runs
from islands.search.geography import Choice, Geography, number_junctions
from islands.search.kernels.dijkstra import Dijkstra, Nodes
from islands.search.kernels.tables import fill_table
from islands.search.problem import UNREACHABLE, Indices, Matrix
from islands.search.sizes import networks_of, task_nodes, task_places

_REMEMBERED = 7
"""So many entries of each row are kept once they have been searched for."""


class Distances:
    """Its places are numbered so that near ones have near numbers.

    Attributes:
        stops: How many places are stops.
        task_places: For each mode of a task, the places where it starts and ends.
        junctions: For each place but the stops, where it lies in the `geography`.
    """

    def __init__(self, instance: Instance) -> None:
        numbers, networks = number_junctions(instance), networks_of(instance)
        self.geography = Geography(instance, numbers)
        self.stops = len(instance.bases) + len(instance.dump_sites)
        nodes = [task_nodes(instance, network) for network in networks]
        places = task_places(instance)
        examples = np.unique(places, return_index=True)[1]
        lying_at = [_junctions_of(network, numbers) for network in networks]
        junctions = lying_at[0][nodes[0][0, examples]]
        sweep = self.geography.in_sweep(junctions)
        self.junctions = junctions[sweep]
        self.task_places = self.stops + np.argsort(sweep)[places].reshape(-1, 2)
        self._squares = [
            _Square(instance.bases, network, at, *own[:, examples[sweep]])
            for network, at, own in zip(networks, lying_at, nodes, strict=True)
        ]
        self.shape = len(networks) * (size := self.stops + len(sweep)), size

    def __getitem__(self, entries: tuple[ArrayLike, ArrayLike]) -> Matrix:
        """A plan is asked about again and again, so each row remembers a few of its entries."""
        rows, columns = (np.asarray(side, np.int64) for side in np.broadcast_arrays(*entries))
        slots = rows * _REMEMBERED + columns % _REMEMBERED
        known, costs = np.divmod(self._remembered[slots], UNREACHABLE + 1)
        is_new = known != columns
        costs[is_new] = self._look_up(rows[is_new], columns[is_new])[0]
        self._remembered[slots] = columns * (UNREACHABLE + 1) + costs
        return np.asarray(costs, np.int32)

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_remembered"}

    @cached_property
    def _remembered(self) -> NDArray[np.int64]:
        """A column and its cost are one number, so that threads cannot get them out of step."""
        return np.full(self.shape[0] * _REMEMBERED, -1)

    def table(self, places: Choice, deadheads: tuple[Indices, Indices] | None) -> Matrix:
        """The table of the stops and of these other `places`, which are in order.

        Given the rows and columns of a district's `deadheads`, it knows only the streets around
        those and its places. They are then exact, and no other entry is too low.
        """
        region = None
        if deadheads:
            junctions = [self.junctions[places - self.stops], *self._look_up(*deadheads)[1]]
            region = self.geography.around(np.concatenate(junctions))
        size = self.stops + len(places)
        table = np.empty((len(self._squares), size, size), np.int32)
        for square, rows in zip(self._squares, table, strict=True):
            square.fill(rows, places, region)
        return table.reshape(-1, size)

    def _look_up(
        self, rows: NDArray[np.integer], columns: NDArray[np.integer]
    ) -> tuple[Matrix, list[Nodes]]:
        """The entries, and the junctions on the ways that were searched for."""
        squares, rows = np.divmod(rows, self.shape[1])
        costs, junctions = np.empty(rows.shape, np.int32), []
        for number, square in enumerate(self._squares):
            own = squares == number
            costs[own], on_the_way = square.look_up(rows[own], columns[own])
            junctions.append(on_the_way)
        return costs, junctions


class _Square:
    """The distances in one network."""

    def __init__(
        self, bases: Sequence[Base], network: Network, junctions: Nodes, starts: Nodes, ends: Nodes
    ) -> None:
        """`junctions` are of the nodes. `starts` and `ends` are of the places that are no stops."""
        sites = [network.stops[site] for site in bases[0].dump_sites]
        stops = np.array([network.stops[base.depot] for base in bases] + sites, np.int32)
        self._stops = len(stops)
        self._starts, self._ends = np.r_[stops[:, 0], starts], np.r_[stops[:, 1], ends]
        self._junctions, self._forward = junctions, network.graph
        self._backward = _bypassed(network.backward, ends)
        nowhere = np.full(network.graph.size, NO_WAY)
        ways = [
            (base.way_out, base.way_home) if base.network is network else (nowhere, nowhere)
            for base in bases
        ]
        ways += [(network.out_of(site).cost, network.into(site).cost) for site in sites]
        self._rows, self._columns = (
            np.array([np.minimum(way[side][nodes], UNREACHABLE) for way in ways], np.int32)
            for side, nodes in enumerate((self._starts, self._ends))
        )
        # From a dump site the way home counts too, and no depot leads to another.
        self._rows[:, : len(bases)] = self._columns[: len(bases), : self._stops].T
        self._rows[: len(bases), : len(bases)] = UNREACHABLE
        own = np.flatnonzero([base.network is network for base in bases])
        self._rows[own, own] = 0
        self._is_reached = self._rows[own].min(axis=0) < UNREACHABLE

    def look_up(
        self, rows: NDArray[np.integer], columns: NDArray[np.integer]
    ) -> tuple[Matrix, Nodes]:
        costs = np.full(len(rows), UNREACHABLE, np.int32)
        from_stop, to_stop = rows < self._stops, columns < self._stops
        costs[to_stop] = self._columns[columns[to_stop], rows[to_stop]]
        costs[from_stop] = self._rows[rows[from_stop], columns[from_stop]]
        # A search for a place that these vehicles never reach would cover the whole network.
        sought = ~from_stop & ~to_stop & self._is_reached[columns]
        dijkstra = Dijkstra(self._forward)
        sources, targets = self._ends[rows[sought], None], self._starts[columns[sought], None]
        costs[sought] = dijkstra.nearest(sources, targets, 1)["cost"][:, 0]
        return costs, self._junctions[dijkstra.trodden()]

    def fill(self, table: Matrix, places: Choice, region: NDArray[np.bool_] | None) -> None:
        graph, starts, ends = self._backward, self._starts[places], self._ends[places]
        if region is not None:
            graph, numbers = _within(graph, region[self._junctions])
            starts, ends = numbers[starts], numbers[ends]
        fill_table(table, self._stops, graph, starts, ends)
        with_stops = np.r_[: self._stops, places]
        table[:, : self._stops] = self._columns[:, with_stops].T
        table[: self._stops] = self._rows[:, with_stops]


def _junctions_of(network: Network, numbers: dict[Vertex, int]) -> Nodes:
    """The node of ANYWHERE leads nowhere, so any junction will do for it."""
    return np.fromiter((numbers.get(vertex, 0) for vertex in network.vertex_of), np.int32)


def _bypassed(graph: Graph, wanted: Nodes) -> Graph:
    """`graph` with links round the nodes that have one way in and are not `wanted` themselves.

    With turns that is half of them. A search can still set out from one.
    """
    tails, heads, costs = graph.tails, graph.heads, graph.costs
    is_spare = np.bincount(heads, minlength=graph.size) == 1
    is_spare[wanted] = False
    skips = is_spare[heads] & ~is_spare[tails]
    way_in = np.full(graph.size, -1)
    way_in[heads[skips]] = np.flatnonzero(skips)
    onward = np.flatnonzero(way_in[tails] >= 0)
    inward = way_in[tails[onward]]
    return Graph.joining(
        graph.size,
        np.r_[tails[~skips], tails[inward]],
        np.r_[heads[~skips], heads[onward]],
        np.r_[costs[~skips], costs[inward] + costs[onward]],
    )


def _within(graph: Graph, is_kept: NDArray[np.bool_]) -> tuple[Graph, Nodes]:
    """A part of `graph`, and the number that each node has in it."""
    numbers = np.cumsum(is_kept, dtype=np.int32) - np.int32(1)
    links = runs(graph.firsts, nodes := np.flatnonzero(is_kept))
    tails = np.repeat(numbers[nodes], graph.firsts[nodes + 1] - graph.firsts[nodes])
    stays = is_kept[graph.heads[links]]
    links = links[stays]
    heads, costs = numbers[graph.heads[links]], graph.costs[links]
    return Graph.joining(len(nodes), tails[stays], heads, costs), numbers
