"""A first answer that needs no table and no compiled code, so that there always is one.

Tasks are served in *waves*: the most urgent first, and of those the ones that fewest kinds of
vehicle can serve. Within a wave a route always goes to the nearest.

In a compact plan of a city each route keeps to a *territory*: the waiting tasks that are nearest to
its first. That is dearer, but the search of so large a plan has too few steps to gather the routes
up by itself.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from islands.model.edges import Arc
from islands.model.instance import Instance
from islands.model.paths import NO_WAY, Costs, Node, nearest_first
from islands.model.solution import Dump, Route, Step
from islands.model.workload import LoneRoutes, deadlines_of, least_vehicles, lone_routes
from islands.search import sizes
from islands.search.tour import serving

FIRST_CLAIM, LATER_CLAIMS = 1.1, 0.3
"""A territory's first size, as a share of the route before, and its growth when it runs out."""


class _Call(NamedTuple):
    """To serve `task` along `arc`, at the start of which this `cost` has been run up."""

    cost: int
    task: int
    arc: Arc


def first_routes(instance: Instance, groups: Iterable[Sequence[int]] | None = None) -> list[Route]:
    """The routes have their true costs, and keep every limit but the size of the fleet.

    They serve all tasks or else some `groups` of them, by number, and no route mixes two of those.
    """
    deadlines = deadlines_of(instance)
    size = _territory_size(instance)
    crews = [_Crew(instance, routes, deadlines, size) for routes in lone_routes(instance)]
    backlog = _Backlog(crews, deadlines)
    routes, sent = [], Counter[str]()
    for group in [range(1, len(instance.tasks) + 1)] if groups is None else groups:
        backlog.open(np.array(group, np.intp) - 1)
        for wave in range(len(backlog.deadlines)):
            while calls := _first_calls(crews, backlog, wave):
                crew = min(calls, key=lambda each: each.reluctance(sent, calls[each]))
                routes.append(crew.route(calls[crew], backlog))
                sent[crew.base.vehicle.name] += 1
    return routes


def _first_calls(crews: list["_Crew"], backlog: "_Backlog", wave: int) -> dict["_Crew", _Call]:
    """Where each crew that still has work in `wave` would begin a route."""
    return {crew: call for crew in crews if (call := crew.first_call(backlog, wave))}


def _territory_size(instance: Instance) -> int:
    """The most tasks that a route is likely to serve, or 0 if routes need no territories."""
    needs_them = (
        instance.strictness
        and not instance.districts
        and sizes.breadth_of(instance) > sizes.BROADEST
    )
    routes = least_vehicles(instance) if needs_them else 1
    return len(instance.tasks) // routes if routes > 1 else 0


class _Backlog:
    """The tasks that have yet to be served.

    Attributes:
        deadlines: Of each wave.
        waves: For each task its wave, or None once it has been served.
        waiting: For each crew, how many tasks of each wave it could still serve.
        passed: For each crew and wave, how many of its calls in order from the depot are of no use.
    """

    def __init__(self, crews: list["_Crew"], deadlines: Costs) -> None:
        self._able = np.stack([crew.able for crew in crews], axis=1)
        names = np.array([crew.base.vehicle.name for crew in crews])
        kinds = sum(self._able[:, names == name].any(axis=1) for name in set(names))
        keys, waves = np.unique(np.column_stack([deadlines, kinds]), axis=0, return_inverse=True)
        self._waves = waves.ravel()
        self._counts = np.zeros((len(keys), len(crews)), np.intp)
        self.deadlines: list[int] = keys[:, 0].tolist()
        self.waves: list[int | None] = [None] * len(deadlines)
        self.waiting = dict(zip(crews, self._counts.T, strict=True))
        self.passed = Counter[tuple["_Crew", int]]()

    def open(self, tasks: NDArray[np.intp]) -> None:
        """Let these be the ones that wait."""
        for task, wave in zip(tasks.tolist(), self._waves[tasks].tolist(), strict=True):
            self.waves[task] = wave
        np.add.at(self._counts, self._waves[tasks], self._able[tasks])
        self.passed.clear()

    def strike(self, task: int) -> None:
        self._counts[self.waves[task]] -= self._able[task]
        self.waves[task] = None


class _Territory:
    """The tasks that one route has claimed and not yet served, from the calls `around` a place."""

    def __init__(self, around: Iterator[_Call], last_size: int) -> None:
        self._around = around
        self._claimed: set[int] = set()
        self._size = 0
        self._claim(FIRST_CLAIM * last_size)

    def nearest(self, calls: Iterator[_Call]) -> _Call | None:
        """The first of `calls` that it has. That is then taken for served."""
        if not self._claimed:
            self._claim(1 + LATER_CLAIMS * self._size)
        for call in calls if self._claimed else ():
            if call.task in self._claimed:
                self._claimed.remove(call.task)
                return call
        return None

    def _claim(self, count: float) -> None:
        while len(self._claimed) < count and (call := next(self._around, None)):
            self._claimed.add(call.task)
        self._size += len(self._claimed)


class _Crew:
    """Makes the routes of one base, of the tasks that it is `able` to serve."""

    def __init__(self, instance: Instance, lone: LoneRoutes, deadlines: Costs, size: int) -> None:
        """`size` is a guess at the tasks in a territory, or 0 if routes are to have none."""
        self.base = base = lone.base
        done = lone.done_within_shift
        is_in_time = (done < NO_WAY) & (done <= deadlines[:, None])
        self.able = is_in_time[:, 0] | is_in_time[:, 1]
        self._instance = instance
        self._capacity = base.vehicle.capacity or math.inf
        self._shift = base.vehicle.shift or math.inf
        tasks, ways = np.nonzero((lone.cost < NO_WAY) & self.able[:, None])
        arcs = instance.both_arcs[tasks, ways]
        starts = base.network.all_ends[0][arcs]
        by_start = np.argsort(starts, kind="stable")
        self._firsts = np.searchsorted(starts[by_start], np.arange(len(base.way_out) + 1)).data
        self._tasks, self._arcs = tasks[by_start].data, arcs[by_start].data
        costs = base.way_out[starts]
        outward = np.lexsort((starts, costs))
        outward = outward[is_in_time[tasks, ways][outward]]
        self._outward = [column[outward].data for column in (costs, tasks, arcs)]
        self._last_size = size
        self._territories: dict[int, _Territory] = {}
        """Of the route that is being made, for each wave."""

    def reluctance(self, sent: Counter[str], call: _Call) -> tuple[float, ...]:
        """Idle vehicles come first, then the cheapest for their size, then the nearest."""
        kind = self.base.vehicle
        size = kind.capacity or kind.shift or math.inf
        return sent[kind.name] >= (kind.count or math.inf), kind.fixed_cost / size, call.cost, -size

    def first_call(self, backlog: _Backlog, wave: int) -> _Call | None:
        """The nearest task of `wave` to the depot. A lone depot's territories begin farthest."""
        if not backlog.waiting[self][wave]:
            return None
        goes_inward = self._has_territory(backlog, wave) and len(self._instance.depots) == 1
        costs, tasks, arcs = (column[:: -1 if goes_inward else 1] for column in self._outward)
        at = backlog.passed[self, wave]
        while backlog.waves[tasks[at]] != wave:
            at += 1
        backlog.passed[self, wave] = at
        return _Call(costs[at], tasks[at], arcs[at])

    def route(self, call: _Call | None, backlog: _Backlog) -> Route:
        instance, base = self._instance, self.base
        steps: list[Step] = []
        load, emptied, trips, cost, here = 0, 0, 1, 0, base.start.end
        self._territories.clear()
        while call:
            steps.append(serving(instance, call.task, call.arc))
            backlog.strike(call.task)
            load += instance.tasks[call.task].demand
            cost, here = call.cost + (base.service(call.arc) or 0), base.network.ends(call.arc).end
            call, dump = self._next(backlog, here, cost, load, trips)
            if dump:
                steps.append(dump)
                load, emptied, trips = 0, emptied + load, trips + 1
        if self._last_size:
            self._last_size = len(steps)
        if base.empties_last:
            steps.append(Dump(base.last_dump(here)))
        fixed_cost = int(base.vehicle.fixed_cost)
        cost += int(base.way_home[here]) + fixed_cost
        return Route(tuple(steps), int(cost), emptied + load, *instance.names_of(base), fixed_cost)

    def _next(
        self, backlog: _Backlog, here: Node, cost: int, load: int, trips: int
    ) -> tuple[_Call | None, Dump | None]:
        """Where a route that has `cost` so much goes from `here`, and if by a dump site."""
        for wave, deadline in enumerate(backlog.deadlines):
            if cost > deadline or (call := self._nearest(backlog, wave, here)) is None:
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

    def _nearest(self, backlog: _Backlog, wave: int, here: Node) -> _Call | None:
        if not backlog.waiting[self][wave]:
            return None
        calls = self._calls_from(here, backlog, wave)
        if not self._has_territory(backlog, wave):
            return next(calls, None)
        if wave not in self._territories:
            around = self._calls_from(here, backlog, wave)
            self._territories[wave] = _Territory(around, self._last_size)
        return self._territories[wave].nearest(calls)

    def _calls_from(self, here: Node, backlog: _Backlog, wave: int) -> Iterator[_Call]:
        firsts, tasks, waves = self._firsts, self._tasks, backlog.waves
        for node, cost in nearest_first(self.base.network.links, here, {}):
            for at in range(firsts[node], firsts[node + 1]):
                if waves[tasks[at]] == wave:
                    yield _Call(cost, tasks[at], self._arcs[at])

    def _has_territory(self, backlog: _Backlog, wave: int) -> bool:
        return bool(self._last_size) and backlog.deadlines[wave] == NO_WAY

    def _via_dump(self, here: Node, there: Node) -> tuple[int, Dump] | None:
        costs = {site: self.base.by_way_of(site, here, there) for site in self.base.sites}
        ways = [(cost, Dump(site)) for site, cost in costs.items() if cost is not None]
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
        way_home = int(base.way_home[base.network.ends(call.arc).end])
        return done + way_home <= self._shift and (deadline is None or done <= deadline)
