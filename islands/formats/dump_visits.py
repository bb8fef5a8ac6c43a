"""Where a route that lists only its tasks empties most cheaply."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import accumulate

from islands.model.edges import Vertex
from islands.model.instance import Instance
from islands.model.itinerary import base_of, step_ends
from islands.model.paths import Node
from islands.model.solution import Dump, Route, Serve, Solution, Step
from islands.model.verify import recount


def as_the_lines_are_read(instance: Instance, solution: Solution) -> Solution:
    """The same tasks in the same order, with the depots and visits that the judge's lines imply."""
    return recount(instance, (with_cheapest_stops(instance, route) for route in solution.routes))


def with_cheapest_stops(instance: Instance, route: Route) -> Route:
    """From the cheapest depot, with the cheapest visits to dump sites. Its cost is not counted."""
    bare = Route(tuple(route.services), vehicle=route.vehicle, name=route.name)
    return Legs(instance, bare).with_visits(route.services)


class Legs:
    """The deadheads of one route, and the detour to a dump site that each could become."""

    def __init__(self, instance: Instance, route: Route) -> None:
        """`route` has no visits yet."""
        self.base = base = base_of(instance, route)
        self._instance, self._route = instance, route
        stops = [
            base.start,
            *(step_ends(instance, base, step) for step in route.steps),
            base.finish,
        ]
        self._legs = [(stops[leg].end, stops[leg + 1].start) for leg in range(len(stops) - 1)]

    @cached_property
    def deadheading(self) -> float:
        """What the route spends between its tasks if it visits no dump site."""
        return sum(self._direct)

    def cheapest_visits(
        self, demands: Sequence[int], weights: Sequence[int] = ()
    ) -> tuple[float, dict[int, Vertex]]:
        """What emptying adds at the least, and the site to visit after which of the tasks.

        The cost is infinite if the demands cannot be carried. With `weights`, a visit after each
        of the tasks counts so many times.
        """
        capacity = self.base.vehicle.capacity or math.inf
        if max(demands, default=0) > capacity:
            return math.inf, {}
        if not self.base.sites:
            return self._instance.dump_cost if sum(demands) <= capacity else math.inf, {}
        loaded = [0, *accumulate(demands)]
        # Of the first n tasks ending in a visit: the least cost, and where their last trip starts.
        cost, trip_start = [0.0], [0]
        starts = deque([0])  # Those still within capacity, cheapest first.
        for served in range(1, len(demands) + 1):
            while loaded[served] - loaded[starts[0]] > capacity:
                starts.popleft()
            trip_start.append(starts[0])
            weight = weights[served - 1] if weights else 1
            cost.append(cost[starts[0]] + weight * self._detours[served][0])
            while starts and cost[starts[-1]] >= cost[served]:
                starts.pop()
            starts.append(served)
        served = len(demands) if self.base.empties_last else trip_start[-1]
        visits, total = {}, cost[served]
        while served:
            visits[served - 1] = self._detours[served][1]
            served = trip_start[served]
        return total, visits

    def with_visits(self, services: Sequence[Serve], weights: Sequence[int] = ()) -> Route:
        demands = [self._instance.tasks[service.task - 1].demand for service in services]
        _, visits = self.cheapest_visits(demands, weights)
        steps: list[Step] = []
        for position, service in enumerate(services):
            steps += [service, Dump(visits[position])] if position in visits else [service]
        return replace(self._route, steps=tuple(steps))

    @cached_property
    def _direct(self) -> list[float]:
        return [self._distance(*leg) for leg in self._legs]

    @cached_property
    def _detours(self) -> list[tuple[float, Vertex]]:
        return [
            self._detour(*leg, direct) for leg, direct in zip(self._legs, self._direct, strict=True)
        ]

    def _detour(self, source: Node, target: Node, direct: float) -> tuple[float, Vertex]:
        def through(site: Vertex) -> float:
            cost = self.base.by_way_of(site, source, target)
            return math.inf if cost is None else cost

        site = min(self.base.sites, key=through)
        return through(site) - direct if direct < math.inf else math.inf, site

    def _distance(self, source: Node, target: Node) -> float:
        way = self.base.network.deadhead(source, target)
        return math.inf if way is None else way[0]
