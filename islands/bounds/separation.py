"""Find cuts that a point breaks: by sweeps first, and by dearer means if those find few."""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from itertools import takewhile

import numpy as np

from islands.bounds.cut_tree import Weights, light_cuts
from islands.bounds.dendrogram import Dendrogram
from islands.bounds.effort import Effort
from islands.bounds.graph import (
    LEAST_LACK,
    TASKS,
    TOLERANCE,
    Cut,
    Flags,
    Graph,
    Links,
    RampCut,
    Values,
)
from islands.bounds.programme import Dual, Point
from islands.bounds.ramps import Ramps
from islands.bounds.tabu import MOST_CLUSTERS, overfull_sets
from islands.model.relaxation import Junctions, Relaxation

SWEPT_SHARE, FEWEST_SWEPT = 0.05, 30
"""A sweep gives at most this share of a cut per junction, or this many. More slow the solves."""

FEW = 10
"""With fewer cuts than this in a round, dearer means are tried."""

SMALL = 100
"""Junctions above which tabu search runs in every round, as it is then cheap beside a solve."""

MOST_FOR_RAMPS, RAMP_TRIES = 300, 15
"""Junctions up to which ramps are sought, and how many sets from each source are tried."""

NEARLY_TIGHT = 1.5
"""Crossings to spare. A set with so many is entered nearly once more, and is tried for no ramp."""


class Separator:
    """A *sweep* joins the junctions in some order, and tries every set that forms on the way."""

    def __init__(self, relaxation: Relaxation, graph: Graph, effort: Effort) -> None:
        self._graph, self._effort = graph, effort
        self._rng = np.random.default_rng(0)
        self._served = graph.on_links[:, TASKS]
        has_ramps = graph.binding is relaxation.load and graph.size <= MOST_FOR_RAMPS
        self._ramps = Ramps(relaxation, graph) if has_ramps else None
        self._fruitful: deque[Cut] = deque(maxlen=RAMP_TRIES)

    def first_cuts(self) -> list[Cut]:
        """One around each junction at which an odd number of tasks end."""
        odd = np.flatnonzero(self._graph.degrees(self._served) % 2)
        self._effort.reckon(1e-5 * len(odd))
        return list(self._graph.cuts(odd[:, None]))

    def broken(self, point: Point, dual: Dual) -> list[Cut | RampCut]:
        graph, deadheads = self._graph, point.deadheads
        cuts = self._checked(self._swept(point, dual), deadheads)
        if not self._effort.left():
            return list(cuts)
        tight = [side.cut for side in dual.tolls if isinstance(side.cut, Cut)]
        if graph.binding and (len(cuts) < FEW or graph.size > SMALL):
            starts = [cut for cut in tight if len(cut.members) > 1]
            self._effort.reckon(4e-3 + 3e-5 * min(graph.size, MOST_CLUSTERS) + 2e-6 * graph.links)
            cuts |= self._checked(overfull_sets(graph, point, starts, self._rng), deadheads)
        if len(cuts) < FEW:
            cuts |= self._checked(self._exact(deadheads >= 1 - LEAST_LACK, deadheads, 1), deadheads)
        if len(cuts) < FEW and not graph.binding:
            is_tied = (self._served > 0) | (deadheads >= 2 - LEAST_LACK)
            cuts |= self._checked(self._exact(is_tied, deadheads, 2), deadheads)
        return [*cuts, *(self._ramp_cuts(point, tight) if len(cuts) < FEW else ())]

    def _ramp_cuts(self, point: Point, tight: list[Cut]) -> Iterator[RampCut]:
        if self._ramps is None:
            return
        graph, deadheads = self._graph, point.deadheads
        sets = [members for noise in (0.1, 0.3, 1) for members in self._fullest(point, noise)]
        for cut in dict.fromkeys([*self._fruitful, *graph.cuts(sets), *tight]):
            if cut.crossings(deadheads) - cut.need >= NEARLY_TIGHT or not self._effort.left():
                continue
            self._effort.reckon(3e-4 + 3e-6 * graph.links)
            ramp = self._ramps.cut(cut, deadheads)
            if ramp and ramp.need - ramp.crossings(deadheads) > LEAST_LACK:
                self._fruitful.extend({cut}.difference(self._fruitful))
                yield ramp

    def _fullest(self, point: Point, noise: float) -> Iterator[Junctions]:
        """Sets that are entered about as often as their work calls for, and fill those trips."""
        graph = self._graph
        slack = point.slack + self._rng.uniform(0, noise, graph.links)
        tree = Dendrogram(graph, _heaviest_first(slack, graph.is_away))
        work = (tree.within(graph.trips_at) + tree.across(graph.trips_on)) / 2
        trips = np.ceil(work - TOLERANCE)
        spare = tree.across(point.deadheads + self._served) - 2 * trips
        near = np.flatnonzero((spare < NEARLY_TIGHT) & (trips > 0))
        return map(tree.members, near[np.argsort((trips - work + spare / 4)[near])[:RAMP_TRIES]])

    def _checked(self, sets: Iterable[Junctions], deadheads: Values) -> dict[Cut, None]:
        cuts = list(self._graph.cuts(sets))
        self._effort.reckon(2e-4 + sum(1e-5 + 1e-7 * len(cut.members) for cut in cuts))
        return dict.fromkeys(
            cut
            for cut in cuts
            if len(cut.border) and cut.need - cut.crossings(deadheads) > LEAST_LACK
        )

    def _swept(self, point: Point, dual: Dual) -> Iterator[Junctions]:
        graph, deadheads = self._graph, point.deadheads
        noise = self._rng.uniform(0, 1e-3, graph.links)
        passes = deadheads + self._served
        # The links that the next solution is likeliest to take come last, to forestall it.
        driven = np.where(deadheads > TOLERANCE, deadheads + noise, -point.margins)
        passed = np.where(passes > TOLERANCE, passes + 200 * noise, -point.margins)
        orders = [_heaviest_first(driven, driven > -np.inf), _heaviest_first(passed, graph.is_away)]
        if graph.binding:
            orders.append(_heaviest_first(point.slack + 100 * noise, graph.is_away))
        if len(dual.heights):
            orders.append(by_height(graph, dual.heights))
        for links in takewhile(lambda _: self._effort.left(), orders):
            yield from self._lacking(Dendrogram(graph, links), deadheads)

    def _lacking(self, tree: Dendrogram, deadheads: Values) -> Iterator[Junctions]:
        """The sets of `tree` that lack the most crossings, for the length of their border."""
        graph = self._graph
        self._effort.reckon(5e-4 + 3e-6 * graph.links)
        needs = graph.needs(tree.within(graph.at_junctions), tree.across(graph.on_links))
        lack = needs - tree.across(deadheads)
        lacking = np.flatnonzero(lack > LEAST_LACK)
        lengths = tree.across(np.ones(graph.links))[lacking]
        merit = lack[lacking] / (1 + lengths) * self._rng.uniform(0.5, 1, len(lacking))
        most = max(FEWEST_SWEPT, int(SWEPT_SHARE * graph.size))
        return map(tree.members, lacking[np.argsort(-merit)[:most]])

    def _exact(self, is_tied: Flags, deadheads: Values, below: int) -> Iterator[Junctions]:
        """Sets whose border is driven less than `below` times, and has no link that `is_tied`."""
        graph, tied = self._graph, np.flatnonzero(is_tied)
        labels = Dendrogram(graph, tied).labels(len(tied))
        one, other = labels[graph.ends]
        links = np.flatnonzero((one != other) & (deadheads > TOLERANCE))
        weights: Weights = defaultdict(lambda: defaultdict(float))
        rows = one[links].tolist(), other[links].tolist(), deadheads[links].tolist()
        for u, v, weight in zip(*rows, strict=True):
            weights[u][v] = weights[v][u] = weights[u][v] + weight

        def goes_on() -> bool:
            self._effort.reckon(1e-4)
            return self._effort.left() > 0

        for clusters in light_cuts(weights, below - LEAST_LACK, goes_on):
            is_chosen = np.zeros(graph.size, np.bool_)
            is_chosen[clusters] = True
            yield np.flatnonzero(is_chosen[labels])


def by_height(graph: Graph, heights: Values) -> Links:
    """The links that rise out of a falling flood, in the order in which they do."""
    levels = heights[graph.ends].min(axis=0)
    return _heaviest_first(levels, levels > TOLERANCE)


def _heaviest_first(weights: Values, is_taken: Flags) -> Links:
    links = np.flatnonzero(is_taken)
    return links[np.argsort(-weights[links], kind="stable")]
