"""An instance with its rules loosened, so that no plan costs more in it than it really does.

All depots and ends of routes are one junction, `HOME`, so every route is a closed walk. Each street
costs what it does the cheapest vehicle, with the cheapest turn into it. Zones, deadlines, pins,
districts, locks and the size of the fleet are dropped. Capacity and shift remain as `Limit`s.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from islands.model.edges import ANYWHERE, Vertex, vertices_of
from islands.model.instance import Instance
from islands.model.paths import NO_WAY, Costs

Junctions = NDArray[np.intp]

HOME = 0


class Limit(NamedTuple):
    """Between two calls at `anchors`, a vehicle serves tasks whose `amounts` sum to `most` at most.

    Every route calls at one. `most` is NO_WAY if some vehicle has no such limit.
    """

    amounts: Costs
    most: int
    anchors: NDArray[np.bool_]

    @property
    def total(self) -> int:
        return int(self.amounts.sum())

    @property
    def fewest(self) -> int:
        """Of the trips, or the routes, that all tasks take."""
        return max(-(-self.total // self.most), min(1, len(self.amounts)))


class Relaxation:
    """Junctions are numbered after HOME in the order in which the edges first name them.

    Attributes:
        arcs: A row of tails and a row of heads. Between two junctions only the cheapest is kept.
        task_ends: Likewise, for each task along its edge.
        services: What each task costs along its edge, and against it. That may be NO_WAY.
        dearest: The most that any arc or service costs.
        overhead: What vehicles and emptying cost at the least.
    """

    def __init__(self, instance: Instance) -> None:
        numbers = _numbers(instance)
        self.size = 1 + max(numbers.values())
        ends = np.array([(numbers[edge.u], numbers[edge.v]) for edge in instance.edges], np.intp)
        ends = ends.reshape(-1, 2)
        driving = _least_driving(instance)
        turning = _least_turning(instance, driving < NO_WAY)
        tails, heads, costs = ends.ravel(), ends[:, ::-1].ravel(), driving + turning
        if any(kind.end == ANYWHERE for kind in instance.kinds):
            everywhere, nothing = np.arange(self.size), np.zeros(self.size, np.int64)
            tails, heads = np.r_[tails, everywhere], np.r_[heads, nothing + HOME]
            costs = np.r_[costs, nothing]
        self.arcs, self.costs = _cheapest(tails, heads, costs)

        services = np.min([base.services for base in instance.bases], axis=0) + turning
        self.services: Costs = np.minimum(services, NO_WAY)[instance.both_arcs].T
        self.task_ends: Junctions = ends[list(instance.task_edges)].T

        home, sites = np.arange(self.size) == HOME, np.zeros(self.size, np.bool_)
        sites[[numbers[site] for site in instance.dump_sites]] = True
        self.load = Limit(
            np.array([task.demand for task in instance.tasks], np.int64),
            min(NO_WAY, max(kind.capacity or NO_WAY for kind in instance.kinds)),
            sites if instance.bases[0].empties_last else sites | home,
        )
        longest = min(NO_WAY, max(kind.shift or NO_WAY for kind in instance.kinds))
        self.shift = Limit(self.services.min(axis=0), longest, home)
        self.dearest = int(np.r_[0, self.costs, self.services[self.services < NO_WAY]].max())
        self.overhead = _overhead(instance, self.load, self.shift)


def _numbers(instance: Instance) -> dict[Vertex, int]:
    numbers = dict.fromkeys([*instance.depots, *instance.end_stops], HOME)
    named = [*vertices_of(instance.edges), *instance.dump_sites]
    others = dict.fromkeys(vertex for vertex in named if vertex not in numbers)
    return numbers | {vertex: number for number, vertex in enumerate(others, HOME + 1)}


def _least_driving(instance: Instance) -> Costs:
    costs = np.full(2 * len(instance.edges), NO_WAY)
    for network in {base.network for base in instance.bases}:
        arcs = [arc for arc, _, _ in network.arcs()]
        costs[arcs] = np.minimum(costs[arcs], network.all_costs[arcs])
    return costs


def _least_turning(instance: Instance, is_open: NDArray[np.bool_]) -> Costs:
    """For each arc, what the cheapest turn into it costs. From a standstill that is nothing."""
    costs, edges = np.zeros(len(is_open), np.int64), instance.edges
    if not any(instance.turns.values()):
        return costs
    tails = [end for edge in edges for end in (edge.u, edge.v)]
    arriving = defaultdict(list)
    for arc in np.flatnonzero(is_open).tolist():
        arriving[tails[arc ^ 1]].append(arc)
    junction_tasks = (edge.u for edge in edges if edge.at_junction)
    halts = {*instance.depots, *instance.dump_sites, *junction_tasks}
    for onward in {onward for _, onward in instance.turns if tails[onward] not in halts}:
        turns = (instance.turns.get((arc, onward), 0) for arc in arriving[tails[onward]])
        costs[onward] = min((cost for cost in turns if cost is not None), default=0)
    return costs


def _cheapest(tails: Junctions, heads: Junctions, costs: Costs) -> tuple[Junctions, Costs]:
    order = np.lexsort((costs, heads, tails))
    order = order[((costs < NO_WAY) & (tails != heads))[order]]
    arcs = np.array([tails[order], heads[order]])
    is_first = np.diff(arcs, prepend=-1).any(axis=0)
    return arcs[:, is_first], costs[order][is_first]


def _overhead(instance: Instance, load: Limit, shift: Limit) -> int:
    kinds, has_sites = instance.kinds, bool(instance.dump_sites)
    routes = shift.fewest if has_sites else max(shift.fewest, load.fewest)
    emptyings = max(routes, load.fewest)
    if has_sites and instance.refills:  # Each route sets out full.
        emptyings = max(0, load.fewest - (instance.most_routes or load.fewest))

    def hire(amount: int, sizes: Iterable[int | None]) -> int:
        """What vehicles cost that hold `amount`, if a part of one could be had."""
        holders = zip((size or max(amount, 1) for size in sizes), kinds, strict=True)
        price = Fraction()
        for size, kind in sorted(holders, key=lambda one: Fraction(one[1].fixed_cost, one[0])):
            held = min(amount, size * (kind.count or amount))
            price, amount = price + Fraction(held * kind.fixed_cost, size), amount - held
        return math.ceil(price)

    vehicles = max(
        hire(routes, [1] * len(kinds)),
        hire(shift.total, (kind.shift for kind in kinds)),
        0 if has_sites else hire(load.total, (kind.capacity for kind in kinds)),
    )
    return int(vehicles + emptyings * instance.dump_cost)
