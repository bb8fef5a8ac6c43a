"""The graph that a vehicle deadheads on, and its shortest paths.

Without turn costs a node is a junction. With them an arc has two nodes, its entry and its exit,
and a turn is a link from one arc's exit to another's entry. Nothing outside this file needs to
know which.

A zone has its nodes twice: once for vehicles on their way in, and once for those on their way out.
Only a service or a stop leads from the first to the second, so no shortest path passes through it.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, lru_cache, partial
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from islands.model.edges import ANYWHERE, Arc, Edge, Turns, Vertex, Zones, vertices_of
from islands.model.limits import MAX_TASKS
from islands.model.paths import NO_WAY, Costs, Graph, Links, Node, Tree, shortest_path, tree_from

_REMEMBERED_PATHS = MAX_TASKS
"""A plan is followed several times: to check it, and for each output."""


class Ends(NamedTuple):
    """The nodes at which something, a service or a stop, begins and is over."""

    start: Node
    end: Node


class Network:
    """Where a vehicle can drive, and what it costs. It needs no valid instance.

    Attributes:
        stops: The nodes of each depot, dump site and end of the routes, which may be ANYWHERE.
        vertex_of: For each node the junction at which it lies, or ANYWHERE.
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
        self.vertex_of: list[Vertex] = []
        self._costs = costs
        self._junctions: dict[Vertex, Node] = {}
        self._across_zone: dict[Arc, Ends] = {}
        self._arc_between: dict[tuple[Node, Node], Arc] = {}
        self._trees_out_of: dict[Node, Tree] = {}
        self._trees_into: dict[Node, Tree] = {}
        self._shortest_path = lru_cache(_REMEMBERED_PATHS)(partial(shortest_path, self.links))
        halts = [stop for stop in stops if stop != ANYWHERE]
        halts = list(dict.fromkeys(halts + [edge.u for edge in edges if edge.at_junction]))
        self._halts = (
            self._link_junctions(halts, zones)
            if turns is None
            else self._link_arcs(halts, turns, zones)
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
        """The nodes between which `arc` is served."""
        edge = self.edges[arc // 2]
        if edge.at_junction:
            return self._halts[edge.u]
        if arc in self._across_zone:
            return self._across_zone[arc]
        if self.has_turns:
            return Ends(2 * arc, 2 * arc + 1)
        u, v = self._junctions[edge.u], self._junctions[edge.v]
        return Ends(v, u) if arc % 2 else Ends(u, v)

    @cached_property
    def all_ends(self) -> NDArray[np.int32]:
        """The `ends` of every arc: a row of starts, and a row of ends."""
        ends = chain.from_iterable(map(self.ends, range(2 * len(self.edges))))
        return np.fromiter(ends, np.int32).reshape(-1, 2).T

    @cached_property
    def all_costs(self) -> Costs:
        """The `cost` of every arc."""
        return np.fromiter(map(self.cost, range(2 * len(self.edges))), np.int64)

    @cached_property
    def graph(self) -> Graph:
        return Graph.of(self.links)

    def deadhead(self, source: Node, target: Node) -> tuple[int, list[Node]] | None:
        """The cost and the nodes of a shortest path, or None if there is no path."""
        if source == target:
            return 0, [source]
        if stop := self._stop_starting.get(target):
            tree, far_end, direction = self.into(stop), source, 1
        elif stop := self._stop_ending.get(source):
            tree, far_end, direction = self.out_of(stop), target, -1
        else:
            return self._shortest_path(source, target)
        cost = int(tree.cost[far_end])
        return (cost, tree.path_to_root(far_end)[::direction]) if cost < NO_WAY else None

    def arcs_along(self, path: Sequence[Node]) -> list[Arc]:
        return [self._arc_between[link] for link in pairwise(path) if link in self._arc_between]

    # Most long deadheads start or end at a stop, so those paths are found once, as trees.
    def into(self, stop: Ends) -> Tree:
        """Shortest paths from everywhere to a stop."""
        if stop.start not in self._trees_into:
            self._trees_into[stop.start] = tree_from(self.backward, stop.start, len(self.stops))
        return self._trees_into[stop.start]

    def out_of(self, stop: Ends) -> Tree:
        """Shortest paths from a stop to everywhere."""
        if stop.end not in self._trees_out_of:
            self._trees_out_of[stop.end] = tree_from(self.graph, stop.end, len(self.stops))
        return self._trees_out_of[stop.end]

    @cached_property
    def backward(self) -> Graph:
        return self.graph.reversed()

    def _new_node(self, vertex: Vertex) -> Node:
        self.vertex_of.append(vertex)
        self.links.append({})
        return len(self.links) - 1

    def _link_junctions(self, stops: list[Vertex], zones: Zones) -> dict[Vertex, Ends]:
        """Build the graph whose nodes are junctions, and return the nodes of each of `stops`."""
        vertices = dict.fromkeys([*vertices_of(self.edges), *stops])
        self._junctions = junctions = {vertex: self._new_node(vertex) for vertex in vertices}
        inside: dict[Vertex, dict[int, Ends]] = defaultdict(dict)

        def in_and_out(vertex: Vertex, zone: int) -> Ends:
            if zone not in inside[vertex]:
                ways = inside[vertex][zone] = Ends(self._new_node(vertex), self._new_node(vertex))
                self.links[junctions[vertex]][ways.start] = 0
                self.links[ways.end][junctions[vertex]] = 0
            return inside[vertex][zone]

        left, reached = set(), set()  # By a public road.
        for arc, tail, head in self.arcs():
            if arc in zones:
                before, after = in_and_out(tail, zones[arc]), in_and_out(head, zones[arc])
                self._link_along(arc, before.start, after.start)
                self._link_along(arc, before.end, after.end)
                self._across_zone[arc] = Ends(before.start, after.end)
            else:
                self._link_along(arc, junctions[tail], junctions[head])
                left.add(tail)
                reached.add(head)
        ends = {stop: Ends(junctions[stop], junctions[stop]) for stop in stops}
        for stop in (stop for stop in stops if stop in inside):
            start, end = ends[stop] = Ends(self._new_node(stop), self._new_node(stop))
            self.links[junctions[stop]][start] = 0
            self.links[end] = {start: 0, junctions[stop]: 0}
            for way_in, way_out in inside[stop].values():
                if stop not in reached:
                    self.links[way_in][start] = 0
                if stop not in left:
                    self.links[end][way_out] = 0
        return ends

    def _link_arcs(self, stops: list[Vertex], turns: Turns, zones: Zones) -> dict[Vertex, Ends]:
        """Likewise with turns. Node `2 * arc` is an arc's entry, and `2 * arc + 1` its exit."""
        links = self.links
        self.vertex_of += (end for edge in self.edges for end in (edge.u, edge.v, edge.v, edge.u))
        links += ({} for _ in self.vertex_of)
        ends = {stop: Ends(self._new_node(stop), self._new_node(stop)) for stop in stops}
        way_in = {
            arc: Ends(*map(self._new_node, self.vertex_of[2 * arc : 2 * arc + 2])) for arc in zones
        }
        self._across_zone = {arc: Ends(way_in[arc].start, 2 * arc + 1) for arc in zones}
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
        if entry != exit_ and (cost := self.cost(arc)) < self.links[entry].get(exit_, math.inf):
            self.links[entry][exit_] = cost
            self._arc_between[entry, exit_] = arc

    def _link_anywhere(self) -> Ends:
        """A stop that every node is at."""
        for successors in self.links:
            successors[len(self.links)] = 0
        node = self._new_node(ANYWHERE)
        return Ends(node, node)
