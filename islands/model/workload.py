"""What the work calls for at the least: in all, and for each task alone."""

from collections.abc import Iterable, Iterator
from functools import reduce
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from islands.model.base import Base
from islands.model.paths import NO_WAY, Costs
from islands.model.unchecked import UncheckedInstance


def least_vehicles(instance: UncheckedInstance) -> int:
    """How many routes the totals alone call for. A plan may need more."""
    if not instance.tasks:
        return 0
    kinds, demand = instance.kinds, instance.total_demand
    holders = [(kind.capacity, kind.count) for kind in kinds]
    least = 1 if instance.dump_sites else _fewest(demand, holders)
    if all(kind.shift for kind in kinds):
        trips = _fewest(demand, [(kind.capacity, None) for kind in kinds])
        visits = 0 if instance.refills and instance.dump_sites else trips
        work = least_service(instance) + visits * instance.dump_cost
        least = max(least, _fewest(work, [(kind.shift, kind.count) for kind in kinds]))
    return least


def least_service(instance: UncheckedInstance, by: float = NO_WAY) -> int:
    """What it costs just to serve the tasks that are due `by` then, each in the quickest way."""
    arcs = instance.both_arcs[deadlines_of(instance) <= by]
    services = (
        np.where(base.round_trips[arcs] < NO_WAY, base.services[arcs], NO_WAY)
        for base in instance.bases
    )
    return int(least_of(services).sum())


def _fewest(amount: int, holders: list[tuple[int | None, int | None]]) -> int:
    """How many hold `amount`, given sizes and counts. If all are too few, more of the largest."""
    sizes = [(size or max(amount, 1), count) for size, count in holders]
    sizes.sort(key=itemgetter(0), reverse=True)
    taken = 0
    for size, count in [*sizes, (sizes[0][0], None)]:
        needed = -(-max(amount, 0) // size)
        used = min(needed, count or needed)
        taken, amount = taken + used, amount - used * size
    return max(taken, 1)


def deadlines_of(instance: UncheckedInstance) -> Costs:
    """For each task its deadline, or `NO_WAY`."""
    deadlines = (NO_WAY if task.deadline is None else task.deadline for task in instance.tasks)
    return np.fromiter(deadlines, np.int64)


class LoneRoutes(NamedTuple):
    """For each task and direction, the route from `base` that serves nothing else.

    It has served the task when it has cost `done`. Both are `NO_WAY` if there is no such route, or
    the vehicle does not hold the demand.
    """

    base: Base
    cost: Costs
    done: Costs

    @property
    def overtime(self) -> Costs:
        return np.where(self.cost < NO_WAY, self.cost - (self.base.vehicle.shift or NO_WAY), NO_WAY)

    @property
    def done_within_shift(self) -> Costs:
        return np.where(self.overtime <= 0, self.done, NO_WAY)


def lone_routes(instance: UncheckedInstance) -> Iterator[LoneRoutes]:
    arcs = instance.both_arcs
    demands = np.array([task.demand for task in instance.tasks], np.int64)[:, None]
    for base in instance.bases:
        cost = base.round_trips[arcs]
        exists = (cost < NO_WAY) & (demands <= (base.vehicle.capacity or NO_WAY))
        yield LoneRoutes(base, *np.where(exists, [cost, base.soonest[arcs]], NO_WAY))


def least_of(figures: Iterable[Costs]) -> Costs:
    """For each task the least of some figure of its lone routes, over bases and directions."""
    return np.asarray(reduce(np.minimum, figures).min(axis=1))


def nearest_to_a_shift(instance: UncheckedInstance) -> tuple[Costs, Costs]:
    """For each task the cost of its lone route with the least overtime, and that overtime."""
    overtime = least_of(routes.overtime for routes in lone_routes(instance))
    costs = (
        np.where(routes.overtime == overtime[:, None], routes.cost, NO_WAY)
        for routes in lone_routes(instance)
    )
    return least_of(costs), overtime
