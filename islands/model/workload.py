"""What the work calls for at the least: in all, and for each task alone."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from islands.model.base import Base
from islands.model.unchecked import UncheckedInstance


def least_vehicles(instance: UncheckedInstance) -> int:
    """How many routes the totals alone call for. A plan may need more."""
    if not instance.tasks:
        return 0
    kinds, demand = instance.kinds, instance.total_demand
    least = 1 if instance.dump_sites else _fewest(demand, [(k.capacity, k.count) for k in kinds])
    if all(kind.shift for kind in kinds):
        trips = _fewest(demand, [(kind.capacity, None) for kind in kinds])
        visits = 0 if instance.refills and instance.dump_sites else trips
        work = least_service(instance) + visits * instance.dump_cost
        least = max(least, _fewest(work, [(kind.shift, kind.count) for kind in kinds]))
    return least


def least_service(instance: UncheckedInstance, by: float = math.inf) -> int:
    """What it costs just to serve the tasks that are due `by` then, each in the quickest way."""
    return sum(
        min(base.service(arc) or 0 for base in instance.bases for arc in base.modes(index))
        for index, task in zip(instance.task_edges, instance.tasks, strict=True)
        if (math.inf if task.deadline is None else task.deadline) <= by
    )


def _fewest(amount: int, holders: list[tuple[int | None, int | None]]) -> int:
    """How many hold `amount`, given sizes and counts. If all are too few, more of the largest."""
    sizes = sorted(
        ((size or max(amount, 1), count) for size, count in holders), key=lambda x: -x[0]
    )
    taken = 0
    for size, count in [*sizes, (sizes[0][0], None)]:
        needed = -(-max(amount, 0) // size)
        used = min(needed, count or needed)
        taken, amount = taken + used, amount - used * size
    return max(taken, 1)


class LoneRoute(NamedTuple):
    """A route that serves one task and nothing else. It has served that when it has cost `done`."""

    base: Base
    cost: int
    done: int

    @property
    def overtime(self) -> float:
        return self.cost - (self.base.vehicle.shift or math.inf)


def lone_routes(instance: UncheckedInstance, index: int) -> Iterator[LoneRoute]:
    """All those for edge `index`, by the vehicles that hold its demand."""
    for base in instance.bases:
        if instance.edges[index].demand <= (base.vehicle.capacity or math.inf):
            for arc, cost in base.modes(index).items():
                yield LoneRoute(base, cost, base.soonest(arc))
