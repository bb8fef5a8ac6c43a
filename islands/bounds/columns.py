"""The linear programme before any cuts: deadheads, the directions of service, and the load's flow.

Where a way costs the same in both directions throughout, deadheads have no direction. Otherwise
each junction has a row that has vehicles leave it as often as they come.

If a limit binds, each junction also has a row that sends its work toward the anchors, along links
that are driven often enough to carry it. Those rows stand in for all of that limit's cuts, but for
their rounding up. A deadhead then has two columns, by the direction in which it carries.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from islands.bounds.graph import TASKS, Graph, Values
from islands.model.paths import NO_WAY, nearest_first
from islands.model.relaxation import Junctions, Relaxation


class Block(NamedTuple):
    """Columns that have equally many entries. `rows` and `values` have a row for each of those."""

    costs: ArrayLike
    lower: ArrayLike
    upper: ArrayLike
    rows: NDArray[np.intp]
    values: ArrayLike


class Columns:
    """What each column stands for.

    Attributes:
        arcs: The arc of each column that deadheads. They come first, and `links` has their links.
        carries: Of each such column 1 or -1, as it carries along its link or against it.
        turnable: The tasks that have a column for being served against their edge. They come next.
        loaded: The links that have a column for what their services carry. They come last.
        offset: What is paid besides.
    """

    def __init__(self, relaxation: Relaxation, graph: Graph) -> None:
        self.is_directed = not _is_two_way(relaxation)
        self.has_flow = graph.binding is not None
        self._relaxation, self._graph = relaxation, graph
        self.first_flow_row = graph.size * self.is_directed
        tails, heads = relaxation.arcs
        arcs = np.flatnonzero(self.is_directed | (tails < heads))
        directions = [1, -1] if self.has_flow else [1]
        self.carries = np.repeat(directions, len(arcs))
        self.arcs = np.tile(arcs, len(directions))
        self.links = graph.arc_links[self.arcs]

        along, against = relaxation.services
        self.is_reversed = along == NO_WAY
        self.offset = relaxation.overhead + int(np.where(self.is_reversed, against, along).sum())
        is_two_way = (along < NO_WAY) & (against < NO_WAY)
        is_two_way &= (graph.task_links >= 0) | (along != against)
        self.turnable = np.flatnonzero(is_two_way & self.is_directed)
        self.loaded = np.flatnonzero((graph.on_links[:, TASKS] > 0) & self.has_flow)
        self.room: Values = graph.on_links[:, TASKS] - graph.trips_on
        """What a link's services can carry for others."""

    def rows(self) -> tuple[Values, Values]:
        """Their lower and upper bounds."""
        graph, lower, upper = self._graph, list[Values](), list[Values]()
        if self.is_directed:
            ends = self._relaxation.task_ends
            starts, finishes = np.where(self.is_reversed, ends[::-1], ends)
            leaving = np.bincount(starts, minlength=graph.size)
            arriving = np.bincount(finishes, minlength=graph.size)
            surplus = (leaving - arriving).astype(float)
            lower, upper = [surplus], [surplus]
        if self.has_flow:
            lower.append(np.where(graph.anchors, -np.inf, graph.trips_at))
            upper.append(np.full(graph.size, np.inf))
        return np.concatenate([[], *lower]), np.concatenate([[], *upper])

    def shortest_ways(self) -> dict[int, int]:
        """For each row of flow, the column that carries its work the shortest way to an anchor."""
        graph, costs = self._graph, self._relaxation.costs[self.arcs].tolist()
        ends = graph.ends[:, self.links]
        senders, takers = np.where(self.carries > 0, ends, ends[::-1])
        anchors = np.flatnonzero(graph.anchors).tolist()
        # One more node, after the junctions, is the root. It has a free link to each anchor.
        links: list[dict[int, int]] = [*({} for _ in graph.anchors), dict.fromkeys(anchors, 0)]
        columns = {}
        for column, (sender, taker) in enumerate(
            zip(senders.tolist(), takers.tolist(), strict=True)
        ):
            if costs[column] < links[taker].get(sender, NO_WAY):
                links[taker][sender], columns[sender, taker] = costs[column], column
        toward: dict[int, int] = {}
        reached = dict(nearest_first(links, graph.size, toward)).keys() - {graph.size, *anchors}
        return {self.first_flow_row + one: columns[one, toward[one]] for one in reached}

    def blocks(self) -> list[Block]:
        relaxation, ends = self._relaxation, self._graph.ends + self.first_flow_row
        ones, none = np.ones(len(self.arcs)), np.empty((0, len(self.arcs)), np.intp)
        rows: list[Junctions] = [none]
        values: list[Values | Junctions] = []
        if self.is_directed:
            rows.append(relaxation.arcs[:, self.arcs])
            values += [-ones, ones]
        if self.has_flow:
            rows.append(ends[:, self.links])
            values += [self.carries, -self.carries]
        along, against = relaxation.services[:, self.turnable]
        task_ends, room = relaxation.task_ends[:, self.turnable], self.room[self.loaded]
        turned = np.multiply.outer([2, -2], task_ends[0] != task_ends[1])
        return [
            Block(
                relaxation.costs[self.arcs],
                0,
                np.inf,
                np.concatenate(rows),
                np.array(values or none),
            ),
            Block(against - along, 0, 1, task_ends, turned),
            Block(0, -room, room, ends[:, self.loaded], [[1], [-1]]),
        ]


def _is_two_way(relaxation: Relaxation) -> bool:
    arcs, (along, against) = relaxation.arcs, relaxation.services
    back = np.lexsort(arcs)
    is_loop = relaxation.task_ends[0] == relaxation.task_ends[1]
    return bool(
        np.array_equal(arcs, arcs[::-1, back])
        and np.array_equal(relaxation.costs, relaxation.costs[back])
        and ((along == against) | (is_loop & (along < against))).all()
    )
