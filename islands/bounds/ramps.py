"""Cuts for a set whose trips are too full to serve the streets that they take on their way.

Unless those streets are deadheaded, the trips must serve them, or else there is one trip more. This
widens the disjoint path inequalities of Belenguer and Benavent. docs/bounds.md has the argument.
"""

import highspy
import numpy as np

from islands.bounds.graph import TASKS, Cut, Flags, Graph, RampCut, Values
from islands.bounds.highs import with_rows
from islands.model.paths import Costs
from islands.model.relaxation import HOME, Relaxation

_LEAK = 1e-4
"""Every link lets this much through, so that the heights rise over as few links as they can."""


class Ramps:
    """Finds the least demand that a set's trips must pick up outside it, as a flow of least cost.

    The flow is of paths from the anchors to the set. Deadheads carry it for nothing, and a task
    carries one path for its demand. The junctions' prices are then the ramp's heights.
    """

    def __init__(self, relaxation: Relaxation, graph: Graph) -> None:
        self._graph, self._load, self._task_ends = graph, relaxation.load, relaxation.task_ends
        self._is_low = relaxation.load.anchors | (np.arange(graph.size) == HOME)
        self._streets = np.flatnonzero(graph.task_links >= 0)
        leeway, size = np.r_[np.where(self._is_low, np.inf, 0), 0], graph.size
        self._highs = highs = with_rows(-leeway, leeway)
        streets, to_sink = self._task_ends[:, self._streets], [np.arange(size), [size] * size]
        ends = np.concatenate([graph.ends, streets, streets[::-1], to_sink], axis=1)
        count, nothing = ends.shape[1], np.zeros(ends.shape[1])
        entries = 2 * np.arange(count), ends.T.ravel(), np.tile([-1.0, 1.0], count)
        highs.addCols(count, nothing, nothing, nothing, 2 * count, *entries)

    def cut(self, around: Cut, deadheads: Values) -> RampCut | None:
        graph, demands, capacity = self._graph, self._load.amounts, self._load.most
        is_inside = np.bincount(around.members, None, graph.size) > 0
        touches = is_inside[self._task_ends].any(axis=0)
        trips = -(-(demand := int(demands[touches].sum())) // capacity)
        if not trips or (is_inside & self._is_low).any():
            return None
        heights = self._heights(is_inside, (demands * ~touches)[self._streets], deadheads, trips)
        top, rises = heights.max(), np.abs(np.subtract(*heights[self._task_ends]))
        free = np.where(touches, rises, np.maximum(rises - demands, 0)).sum()
        if (excess := demand + trips * (2 * top - capacity) - free) <= 0:
            return None
        weights = 2 * np.minimum(np.abs(np.subtract(*heights[graph.ends])), excess)
        weights[around.border] += (relief := min(max(capacity - 2 * top, 0), excess))
        need = 2 * excess + relief * (2 * trips - graph.on_links[around.border, TASKS].sum())
        links, unit = np.flatnonzero(weights), max(1.0, weights.max())
        key = links.tobytes() + weights[links].tobytes()
        return RampCut(
            around.members, heights, links, weights[links] / unit, unit, need / unit, key
        )

    def _heights(self, is_inside: Flags, costs: Costs, deadheads: Values, trips: int) -> Values:
        highs, size, count = self._highs, self._graph.size, self._highs.getNumCol()
        columns, room = np.arange(count, dtype=np.int32), np.maximum(deadheads, 0) + _LEAK
        highs.changeColsCost(count, columns, np.r_[0 * room, costs, costs, np.zeros(size)])
        upper = np.r_[room, np.ones(2 * len(costs)), np.where(is_inside, np.inf, 0)]
        highs.changeColsBounds(count, columns, np.r_[-room, np.zeros(count - len(room))], upper)
        highs.changeRowBounds(size, 2 * trips, 2 * trips)
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return np.zeros(size)
        prices = np.rint(highs.getSolution().row_dual).clip(0)
        heights = np.where(is_inside, prices[size], np.minimum(prices[:size], prices[size]))
        return np.asarray(heights * ~self._is_low)
