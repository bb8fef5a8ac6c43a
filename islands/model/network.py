"""The graph that a vehicle deadheads on, and single shortest paths in it.

Without turn costs a node is a junction. With them an arc has two nodes, its entry and its exit,
and a turn is a link from one arc's exit to another's entry. Nothing outside this file needs to
know which.

An arc in a zone has its two nodes twice: once for vehicles on their way in, and once for those on
their way out. Only a service or a stop leads from the first pair to the second, so no shortest path
passes through a zone.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from heapq import heappop, heappush
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from islands.model.edges import ANYWHERE, Arc, Edge, Turns, Vertex, Zones

Node: TypeAlias = int
Links: TypeAlias = list[dict[Node, int]]
"""For each node, the cost of the link to each of its successors."""


class Ends(NamedTuple):
    """The nodes at which something, a service or a stop, begins and is over."""

    start: Node
    end: Node


class Tree(NamedTuple):
    """Shortest paths between one node and all that it is connected with."""

    cost: dict[Node, int]
    toward_root: dict[Node, Node]

    def path_to_root(self, node: Node) -> list[Node]:
        path = [node]
        while path[-1] in self.toward_root:
            path.append(self.toward_root[path[-1]])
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


def _tree(links: Links, root: Node) -> Tree:
    toward_root: dict[Node, Node] = {}
    return Tree(dict(nearest_first(links, root, toward_root)), toward_root)


class Network:
    """Where a vehicle can drive, and what it costs. It needs no valid instance.

    Attributes:
        stops: The nodes of each depot, dump site and end of the routes, which may be ANYWHERE.
    """

    def __init__(
        self,
        edges: Sequence[Edge],
        stops: Sequence[Vertex],
        turns: Turns | None,
        zones: Zones,
        costs: Mapping[Arc, int | None],
    ) -> None:
        """Without `turns` a node is a junction. `costs` replace the edges' own, or close arcs."""
        self.edges = edges
        self.has_turns = turns is not None
        self.links: Links = []
        self._costs = costs
        self._junctions: dict[Vertex, Node] = {}
        self._way_in: dict[Arc, Ends] = {}
        self._arc_between: dict[tuple[Node, Node], Arc] = {}
        self._trees_out_of: dict[Node, Tree] = {}
        self._trees_into: dict[Node, Tree] = {}
        halts = [stop for stop in stops if stop != ANYWHERE]
        halts = list(dict.fromkeys(halts + [edge.u for edge in edges if edge.at_junction]))
        self._halts = (
            self._link_junctions(halts) if turns is None else self._link_arcs(halts, turns, zones)
        )
        self.stops = {
            stop: self._link_anywhere() if stop == ANYWHERE else self._halts[stop] for stop in stops
        }
        self._stop_starting = {stop.start: stop for stop in self.stops.values()}
        self._stop_ending = {stop.end: stop for stop in self.stops.values()}

    def arcs(self) -> Iterator[tuple[Arc, Vertex, Vertex]]:
        """Every direction in which an edge may be driven, with its tail and head."""
        closed = {arc for arc, cost in self._costs.items() if cost is None}
        for index, edge in enumerate(self.edges):
            if edge.at_junction:
                continue
            if 2 * index not in closed:
                yield 2 * index, edge.u, edge.v
            if not edge.one_way and 2 * index + 1 not in closed:
                yield 2 * index + 1, edge.v, edge.u

    def cost(self, arc: Arc) -> int:
        """Of driving through `arc`."""
        own = self._costs.get(arc)
        return self.edges[arc // 2].cost_along(arc) if own is None else own

    def ends(self, arc: Arc) -> Ends:
        edge = self.edges[arc // 2]
        if edge.at_junction:
            return self._halts[edge.u]
        if self.has_turns:
            return Ends(self._way_in[arc].start if arc in self._way_in else 2 * arc, 2 * arc + 1)
        u, v = self._junctions[edge.u], self._junctions[edge.v]
        return Ends(v, u) if arc % 2 else Ends(u, v)

    def deadhead(self, source: Node, target: Node) -> tuple[int, list[Node]] | None:
        """The cost and the nodes of a shortest path, or None if there is no path."""
        if source == target:
            return 0, [source]
        if stop := self._stop_starting.get(target):
            tree = self.into(stop)
            return (tree.cost[source], tree.path_to_root(source)) if source in tree.cost else None
        if stop := self._stop_ending.get(source):
            tree = self.out_of(stop)
            if target not in tree.cost:
                return None
            return tree.cost[target], tree.path_to_root(target)[::-1]
        tree = Tree({}, {})
        for node, cost in nearest_first(self.links, source, tree.toward_root):
            if node == target:
                return cost, tree.path_to_root(target)[::-1]
        return None

    def arcs_along(self, path: Sequence[Node]) -> list[Arc]:
        return [self._arc_between[link] for link in pairwise(path) if link in self._arc_between]

    # Most long deadheads start or end at a stop, so those paths are found once, as trees.
    def into(self, stop: Ends) -> Tree:
        """Shortest paths from everywhere to a stop."""
        if stop.start not in self._trees_into:
            self._trees_into[stop.start] = _tree(self._backward, stop.start)
        return self._trees_into[stop.start]

    def out_of(self, stop: Ends) -> Tree:
        """Shortest paths from a stop to everywhere."""
        if stop.end not in self._trees_out_of:
            self._trees_out_of[stop.end] = _tree(self.links, stop.end)
        return self._trees_out_of[stop.end]

    @cached_property
    def _backward(self) -> Links:
        return reverse(self.links)

    def _new_node(self) -> Node:
        self.links.append({})
        return len(self.links) - 1

    def _link_junctions(self, stops: list[Vertex]) -> dict[Vertex, Ends]:
        vertices = dict.fromkeys(
            [*(end for edge in self.edges for end in (edge.u, edge.v)), *stops]
        )
        self._junctions = {vertex: self._new_node() for vertex in vertices}
        for arc, tail, head in self.arcs():
            start, end, cost = self._junctions[tail], self._junctions[head], self.cost(arc)
            if start != end and cost < self.links[start].get(end, math.inf):
                self.links[start][end] = cost
                self._arc_between[start, end] = arc
        return {stop: Ends(self._junctions[stop], self._junctions[stop]) for stop in stops}

    def _link_arcs(self, stops: list[Vertex], turns: Turns, zones: Zones) -> dict[Vertex, Ends]:
        links = self.links
        links += ({} for _ in range(4 * len(self.edges)))
        ends = {stop: Ends(self._new_node(), self._new_node()) for stop in stops}
        self._way_in = way_in = {arc: Ends(self._new_node(), self._new_node()) for arc in zones}
        leaving: dict[Vertex, list[Arc]] = defaultdict(list)
        arriving: dict[Vertex, list[Arc]] = defaultdict(list)
        for arc, tail, head in self.arcs():
            leaving[tail].append(arc)
            arriving[head].append(arc)
            self._link_along(arc, 2 * arc, 2 * arc + 1)
            if arc in zones:
                self._link_along(arc, *way_in[arc])
        for arc, _, head in self.arcs():
            for onward in leaving[head]:
                if (cost := turns.get((arc, onward), 0)) is None:
                    continue
                if onward not in zones:
                    links[2 * arc + 1][2 * onward] = cost
                    continue
                links[2 * arc + 1][way_in[onward].start] = cost
                if zones.get(arc) == zones[onward]:
                    links[2 * arc + 1][2 * onward] = cost
                    links[way_in[arc].end][way_in[onward].start] = cost
        # No link leads from a stop's start to its end, or it would be a free turn for passers-by.
        for stop, (start, end) in ends.items():
            links[end] = {start: 0} | {self.ends(arc).start: 0 for arc in leaving[stop]}
            if all(arc in zones for arc in leaving[stop]):  # It lies within a zone, not beside one.
                links[end] |= {2 * arc: 0 for arc in leaving[stop]}
            within = all(arc in zones for arc in arriving[stop])
            for arc in arriving[stop]:
                links[2 * arc + 1][start] = 0
                if within:
                    links[way_in[arc].end][start] = 0
        return ends

    def _link_along(self, arc: Arc, entry: Node, exit_: Node) -> None:
        self.links[entry][exit_] = self.cost(arc)
        self._arc_between[entry, exit_] = arc

    def _link_anywhere(self) -> Ends:
        """A stop that every node is at."""
        for successors in self.links:
            successors[len(self.links)] = 0
        node = self._new_node()
        return Ends(node, node)


def reverse(links: Links) -> Links:
    backward: Links = [{} for _ in links]
    for node, successors in enumerate(links):
        for successor, cost in successors.items():
            backward[successor][node] = cost
    return backward
