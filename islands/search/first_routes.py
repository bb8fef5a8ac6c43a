"""A first answer that needs no matrix and no compiled code, so that there always is one.

Tasks are served in *waves*: the most urgent first, and of those the ones that fewest kinds of
vehicle can serve. Within a wave a route always goes to the nearest.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from islands.model.base import Base
from islands.model.edges import Arc
from islands.model.instance import Instance
from islands.model.network import Node, nearest_first
from islands.model.solution import Dump, Route, Step
from islands.search.tour import serving

Wave: TypeAlias = tuple[float, int]


class _Call(NamedTuple):
    """To serve `task` along `arc`, at the start of which this `cost` has been run up."""

    cost: int
    task: int
    arc: Arc


def first_routes(instance: Instance) -> list[Route]:
    """The routes keep every rule but the size of the fleet."""
    crews = [_Crew(instance, base) for base in instance.bases]
    for task, edge in enumerate(instance.tasks):
        able = [crew for crew in crews if task in crew.able]
        deadline = math.inf if edge.deadline is None else edge.deadline
        wave = deadline, len({crew.base.vehicle.name for crew in able})
        for crew in able:
            crew.waiting[wave].add(task)
    routes, sent = [], Counter[str]()
    for wave in sorted({wave for crew in crews for wave in crew.waiting}):
        while calls := {crew: call for crew in crews if (call := crew.first_call(wave))}:
            crew = min(calls, key=lambda each: each.reluctance(sent, calls[each]))
            routes.append(crew.route(calls[crew], crews))
            sent[crew.base.vehicle.name] += 1
    return routes


class _Crew:
    """Makes the routes of one base. Of the tasks that it is `able` to serve, some are `waiting`."""

    def __init__(self, instance: Instance, base: Base) -> None:
        self.base = base
        self.able: set[int] = set()
        self.waiting: dict[Wave, set[int]] = defaultdict(set)
        self._instance = instance
        self._capacity = base.vehicle.capacity or math.inf
        self._shift = base.vehicle.shift or math.inf
        self._starting_at: dict[Node, list[tuple[int, Arc]]] = {}
        self._outward: dict[Wave, Iterator[_Call]] = {}
        self._first_calls: dict[Wave, _Call] = {}
        for task, edge in enumerate(instance.task_edges):
            for arc in base.modes(edge) if instance.edges[edge].demand <= self._capacity else ():
                start = base.network.ends(arc).start
                self._starting_at.setdefault(start, []).append((task, arc))
                if self._is_in_time(_Call(base.way_out[start], task, arc)):
                    self.able.add(task)

    def reluctance(self, sent: Counter[str], call: _Call) -> tuple[float, ...]:
        """Idle vehicles come first, then the cheapest for their size, then the nearest."""
        kind = self.base.vehicle
        size = kind.capacity or kind.shift or math.inf
        return sent[kind.name] >= (kind.count or math.inf), kind.fixed_cost / size, call.cost, -size

    def first_call(self, wave: Wave) -> _Call | None:
        """The nearest task of `wave` to the depot."""
        if not (waiting := self.waiting[wave]):
            return None
        outward = self._outward.setdefault(wave, self._from_the_depot())
        call = self._first_calls.get(wave)
        while call is None or call.task not in waiting or not self._is_in_time(call):
            call = self._first_calls[wave] = next(outward)
        return call

    def route(self, call: _Call | None, crews: list["_Crew"]) -> Route:
        instance, base = self._instance, self.base
        steps: list[Step] = []
        load, trips, here = 0, 1, base.start.end
        while call:
            steps.append(serving(instance, call.task, call.arc))
            for waiting in (waiting for crew in crews for waiting in crew.waiting.values()):
                waiting.discard(call.task)
            load += instance.tasks[call.task].demand
            cost, here = call.cost + (base.service(call.arc) or 0), base.network.ends(call.arc).end
            call, dump = self._next(here, cost, load, trips)
            if dump:
                steps.append(dump)
                load, trips = 0, trips + 1
        steps += [Dump(base.last_dump(here))] if base.empties_last else []
        return Route(tuple(steps), 0, 0, *instance.names_of(base))

    def _next(
        self, here: Node, cost: int, load: int, trips: int
    ) -> tuple[_Call | None, Dump | None]:
        """Where a route that has `cost` so much goes from `here`, and if by a dump site."""
        for (deadline, _), waiting in sorted(self.waiting.items()):
            if not waiting or cost > deadline or (call := self._nearest(here, waiting)) is None:
                continue
            deadhead, dump = call.cost, None
            if load + self._instance.tasks[call.task].demand > self._capacity:
                via_dump = self._via_dump(here, self.base.network.ends(call.arc).start)
                if via_dump is None or not self._is_worth_a_trip(cost, trips):
                    break
                deadhead, dump = via_dump
            if self._is_in_time(call := call._replace(cost=cost + deadhead)):
                return call, dump
        return None, None

    def _nearest(self, here: Node, waiting: set[int]) -> _Call | None:
        for node, cost in nearest_first(self.base.network.links, here, {}):
            for task, arc in self._starting_at.get(node, ()):
                if task in waiting:
                    return _Call(cost, task, arc)
        return None

    def _from_the_depot(self) -> Iterator[_Call]:
        for node, cost in self.base.way_out.items():
            for task, arc in self._starting_at.get(node, ()):
                yield _Call(cost, task, arc)

    def _via_dump(self, here: Node, there: Node) -> tuple[int, Dump] | None:
        ways, network = [], self.base.network
        for site, ends in self.base.sites.items():
            inward, outward = network.into(ends).cost, network.out_of(ends).cost
            if here in inward and there in outward:
                ways.append((inward[here] + self.base.dump_cost + outward[there], Dump(site)))
        return min(ways, key=lambda way: way[0], default=None)

    def _is_worth_a_trip(self, cost: int, trips: int) -> bool:
        """Unless vehicles are scarce, only a whole trip is. Annealing closes a route that is too
        many far more readily than it opens one that is missing."""
        is_scarce = (
            self._instance.vehicles or self.base.vehicle.count or self.base.vehicle.fixed_cost
        )
        return bool(is_scarce) or cost + cost / trips <= self._shift

    def _is_in_time(self, call: _Call) -> bool:
        """Whether a route that makes this `call` keeps the task's deadline, and its shift."""
        base, deadline = self.base, self._instance.tasks[call.task].deadline
        done = call.cost + (base.service(call.arc) or 0)
        way_home = base.way_home[base.network.ends(call.arc).end]
        return done + way_home <= self._shift and (deadline is None or done <= deadline)
