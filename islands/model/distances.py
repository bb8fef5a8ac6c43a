"""The matrix of shortest paths between many nodes at once.

A street network comes apart easily, so its nodes are eliminated one by one, each replaced by
shortcuts between its neighbours (Planken, de Weerdt and van der Krogt's Snowball). Every shortest
path then climbs through ever later nodes and descends through ever earlier ones, and a node's row
follows from the rows of the few neighbours that it had left. A dense graph would drown in
shortcuts, and gets Dijkstra's algorithm instead.
"""

from collections.abc import Sequence
from heapq import heapify, heappop, heappush
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from islands.model.network import Ends, Links, Node, reverse

Matrix: TypeAlias = NDArray[np.int32]

UNREACHABLE = 2**30 - 1
"""Stands for no path. Two of them still add up within 32 bits."""

_CROWDED = 400  # Shortcuts round one node, from which a table is faster than dictionaries.
_LARGEST_CORE = 6000  # Nodes in such a table, which then takes 144 MB.
_TABLE_SPEEDUP = 10


class Elimination(NamedTuple):
    """The order in which nodes went, and the links that each still had when it did."""

    order: list[Node]
    outgoing: Links
    incoming: Links


class ShortestPaths:
    """Distances in one graph, from where each of some places ends to where each starts."""

    def __init__(self, links: Links) -> None:
        self._links = links
        self._elimination = _eliminate(links)
        self._postorder = _postorder(self._elimination) if self._elimination else range(len(links))
        self._rank = {node: rank for rank, node in enumerate(self._postorder)}

    def locality(self, place: Ends) -> int:
        """A sort key that keeps near places together, which `fill` and CPU caches both like."""
        return self._rank[place.start]

    def fill(self, matrix: Matrix, places: Sequence[Ends]) -> None:
        if self._elimination is None:
            fill_by_dijkstra(self._links, matrix, places)
        elif (ranks := list(map(self.locality, places))) != sorted(ranks):
            order = np.argsort(ranks)  # In any other, the descents would be as wide as the matrix.
            self.fill(ordered := np.empty(matrix.shape, np.int32), [places[at] for at in order])
            columns = np.argsort(order)
            for row, costs in zip(order, ordered, strict=True):
                matrix[row] = costs[columns]
        else:
            descents = self._descents(self._elimination, places)
            self._climb(self._elimination, descents, matrix, places)

    def _descents(
        self, elimination: Elimination, places: Sequence[Ends]
    ) -> dict[Node, tuple[int, Matrix]]:
        """For each node, a first column and the costs from there on of paths that only descend."""
        pieces: list[list[tuple[int, Matrix, int]]] = [[] for _ in self._links]
        zero = np.zeros(1, np.int32)
        for column, place in enumerate(places):
            pieces[place.start].append((column, zero, 0))
        descents = {}
        for node in self._postorder:
            if not pieces[node]:
                continue
            first = min(column for column, _, _ in pieces[node])
            last = max(column + len(costs) for column, costs, _ in pieces[node])
            descent = np.full(last - first, UNREACHABLE, np.int32)
            for column, costs, link in pieces[node]:
                part = descent[column - first : column - first + len(costs)]
                np.minimum(part, costs + link, out=part)
            descents[node] = first, descent
            for above, link in elimination.incoming[node].items():
                pieces[above].append((first, descent, link))
        return descents

    def _climb(
        self,
        elimination: Elimination,
        descents: dict[Node, tuple[int, Matrix]],
        matrix: Matrix,
        places: Sequence[Ends],
    ) -> None:
        """Make each row from the rows above it, and keep a row only while another needs it."""
        wanted: dict[Node, list[int]] = {}
        for index, place in enumerate(places):
            wanted.setdefault(place.end, []).append(index)
        readers = [0] * len(self._links)
        for node in self._postorder:
            if node in wanted or readers[node]:
                for above in elimination.outgoing[node]:
                    readers[above] += 1
        rows: dict[Node, Matrix] = {}
        scratch = np.empty(len(places), np.int32)
        for node in reversed(self._postorder):
            if node not in wanted and not readers[node]:
                continue
            row = rows[node] = matrix[wanted[node][0]] if node in wanted else scratch.copy()
            row.fill(UNREACHABLE)
            if node in descents:
                first, descent = descents.pop(node)
                row[first : first + len(descent)] = descent
            for above, link in elimination.outgoing[node].items():
                np.minimum(row, np.add(rows[above], link, out=scratch), out=row)
                readers[above] -= 1
                if not readers[above]:
                    del rows[above]
            for index in wanted.get(node, ())[1:]:
                matrix[index] = row


def fill_by_dijkstra(links: Links, matrix: Matrix, places: Sequence[Ends]) -> None:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    costs = np.array([cost for successors in links for cost in successors.values()], float)
    heads = np.array([node for successors in links for node in successors], np.int32)
    offsets = np.cumsum([0, *map(len, links)], dtype=np.int32)
    graph = csr_array((costs, heads, offsets), shape=(len(links), len(links)))
    starts = [place.start for place in places]
    block = 64
    for first in range(0, len(places), block):
        rows = dijkstra(graph, indices=[place.end for place in places[first : first + block]])
        matrix[first : first + block] = np.minimum(rows[:, starts], UNREACHABLE)


def _eliminate(links: Links) -> Elimination | None:
    """Remove nodes, fewest shortcuts first. Give up once Dijkstra would have been faster."""
    outgoing, incoming = [dict(successors) for successors in links], reverse(links)
    allowance = 100_000 + len(links) * sum(map(len, links)) // 8
    queue = [(len(incoming[node]) * len(outgoing[node]), node) for node in range(len(links))]
    heapify(queue)
    gone: dict[Node, None] = {}
    while queue:
        shortcuts, node = heappop(queue)
        before, after = incoming[node], outgoing[node]
        if node in gone or shortcuts != len(before) * len(after):
            continue
        if shortcuts >= _CROWDED and len(links) - len(gone) <= _LARGEST_CORE:
            core = [other for other in range(len(links)) if other not in gone]
            so_far = Elimination(list(gone), outgoing, incoming)
            return _eliminate_core(core, so_far, allowance * _TABLE_SPEEDUP)
        if (allowance := allowance - shortcuts) < 0:
            return None
        gone[node] = None
        for head in after:
            del incoming[head][node]
        for tail, first_leg in before.items():
            onward = outgoing[tail]
            del onward[node]
            for head, second_leg in after.items():
                if first_leg + second_leg < onward.get(head, UNREACHABLE) and head != tail:
                    onward[head] = incoming[head][tail] = first_leg + second_leg
        for other in before.keys() | after.keys():
            heappush(queue, (len(incoming[other]) * len(outgoing[other]), other))
    return Elimination(list(gone), outgoing, incoming)


def _eliminate_core(core: list[Node], so_far: Elimination, allowance: int) -> Elimination | None:
    """Go on in the same order through the last nodes, which have many links, in a table."""
    order, outgoing, incoming = so_far
    nodes = np.array(core)
    table = np.full((len(core), len(core)), UNREACHABLE, np.int32)
    for row, node in zip(table, core, strict=True):
        row[nodes.searchsorted(list(outgoing[node]))] = list(outgoing[node].values())
    ins, outs = ((table < UNREACHABLE).sum(axis) for axis in (0, 1))
    left = np.arange(len(core))
    while len(left):
        at = left[np.argmin(ins[left] * outs[left])]
        if (allowance := allowance - ins[at] * outs[at]) < 0:
            return None
        left = left[left != at]
        tails, heads = left[table[left, at] < UNREACHABLE], left[table[at, left] < UNREACHABLE]
        first_legs, second_legs = table[tails, at], table[at, heads]
        order.append(node := core[at])
        incoming[node] = dict(zip(nodes[tails].tolist(), first_legs.tolist(), strict=True))
        outgoing[node] = dict(zip(nodes[heads].tolist(), second_legs.tolist(), strict=True))
        old = table[block := np.ix_(tails, heads)]
        new = np.minimum(old, first_legs[:, None] + second_legs)
        new[tails[:, None] == heads] = UNREACHABLE
        table[block] = new
        added = (old == UNREACHABLE) & (new < UNREACHABLE)
        outs[tails] += added.sum(1) - 1
        ins[heads] += added.sum(0) - 1
    return so_far


def _postorder(elimination: Elimination) -> list[Node]:
    """The elimination tree, children first: the nodes below any one node come in one run."""
    order, outgoing, incoming = elimination
    position = {node: index for index, node in enumerate(order)}
    inherited: list[set[Node]] = [set() for _ in order]
    children: list[list[Node]] = [[] for _ in order]
    stack = []
    for node in order:
        above = inherited[node].union(outgoing[node], incoming[node]) - {node}
        if above:
            parent = min(above, key=position.__getitem__)
            children[parent].append(node)
            inherited[parent] |= above
        else:
            stack.append(node)
    preorder = []
    while stack:
        preorder.append(stack.pop())
        stack.extend(children[preorder[-1]])
    return preorder[::-1]
