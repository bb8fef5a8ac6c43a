"""The sets that form as links join junctions one by one, as in Kruskal's algorithm."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from islands.bounds.graph import Graph, Links, Values, sums
from islands.model.relaxation import Junctions


class Dendrogram:
    """Each set is a stretch of `order`, from one of `firsts` to before the same one of `lasts`.

    The single junctions come first, in their own order. Of two sets that join, the larger stays in
    front, so those with the same first lie within each other.

    Attributes:
        joints: For each place in `order`, the turn of the link that joined it to the next. It is
            the number of links if none did.
    """

    def __init__(self, graph: Graph, links: Links) -> None:
        groups = [[junction] for junction in range(graph.size)]
        joints = [len(links)] * graph.size
        leaders, sizes = list(range(graph.size)), [1] * graph.size
        for turn, (u, v) in enumerate(graph.ends[:, links].T.tolist()):
            larger, smaller = groups[u], groups[v]
            if larger is smaller:
                continue
            if len(larger) < len(smaller):
                larger, smaller = smaller, larger
            joints[larger[-1]] = turn
            larger += smaller
            for junction in smaller:
                groups[junction] = larger
            leaders.append(larger[0])
            sizes.append(len(larger))
        trees = (group for junction, group in enumerate(groups) if group[0] == junction)
        self.order: Junctions = np.array([junction for tree in trees for junction in tree])
        self.joints = np.array(joints)[self.order]
        self._graph, self._places = graph, np.argsort(self.order)
        self.firsts = self._places[leaders]
        self.lasts = self.firsts + sizes

    def members(self, index: int) -> Junctions:
        return self.order[self.firsts[index] : self.lasts[index]]

    def labels(self, turns: int) -> NDArray[np.intp]:
        """For each junction the number of its set, after so many links have had their turn."""
        return np.asarray(np.r_[0, np.cumsum(self.joints[:-1] >= turns)][self._places])

    def within(self, at_junctions: Values) -> Values:
        """For each set, the sum over its members."""
        return self._between(at_junctions[self.order], self.firsts, self.lasts)

    def across(self, on_links: Values) -> Values:
        """For each set, the sum over its border."""
        at_joints = sums(self._joints_of_links, on_links, self._graph.size)
        inside = self._between(at_joints, self.firsts, self.lasts - 1)
        return self.within(self._graph.degrees(on_links)) - 2 * inside

    @staticmethod
    def _between(values: Values, firsts: Junctions, lasts: Junctions) -> Values:
        before = np.concatenate([np.zeros_like(values[:1]), values.cumsum(axis=0)])
        return np.asarray(before[lasts] - before[firsts])

    @cached_property
    def _joints_of_links(self) -> Junctions:
        """For each link the joint that first put both its ends in a set: the latest between."""
        size = self._graph.size
        first, last = np.sort(self._places[self._graph.ends], axis=0)
        latest = [self.joints * size + np.arange(size)]  # Of the next 1, 2, 4 ... joints.
        for doubling in range(size.bit_length() - 1):
            latest.append(np.maximum(latest[-1], np.roll(latest[-1], -(2**doubling))))
        table, level = np.array(latest), np.log2(last - first).astype(np.intp)
        return np.asarray(np.maximum(table[level, first], table[level, last - 2**level]) % size)
