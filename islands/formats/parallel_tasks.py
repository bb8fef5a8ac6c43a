"""Work out which task each `(u,v)` of the judge's lines is, when several join the same vertices.

The choice moves demand between routes, so it decides whether an answer is feasible. It holds
number partitioning as a special case, and is made by branch and bound.
"""

import logging
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from islands.formats.dump_visits import Legs
from islands.model.edges import Edge, Vertex
from islands.model.errors import SolutionError
from islands.model.instance import Instance
from islands.model.itinerary import served_arc
from islands.model.solution import Route, Serve

_MAX_APPRAISALS = 2_000_000
"""A few seconds' work. Answers to the public instances need a small part of it."""


class Passage(NamedTuple):
    """A service whose task is not known yet."""

    start: Vertex
    end: Vertex


class _Slot(NamedTuple):
    """The place of a passage in the answer. It is *open* until a task is chosen for it."""

    route: int
    position: int


_Choice: TypeAlias = dict[_Slot, int]


def identify_tasks(instance: Instance, routes: Sequence[Sequence[Passage]]) -> list[Route]:
    """The cheapest feasible reading of `routes`, dump visits included.

    If none is feasible, return one in which `verify` will find the fault.
    """
    tasks_between: defaultdict[frozenset[Vertex], list[int]] = defaultdict(list)
    for number, task in enumerate(instance.tasks, 1):
        tasks_between[frozenset((task.u, task.v))].append(number)
    passages: defaultdict[frozenset[Vertex], dict[_Slot, Passage]] = defaultdict(dict)
    for route, steps in enumerate(routes):
        for position, passage in enumerate(steps):
            if frozenset(passage) not in tasks_between:
                raise SolutionError(
                    f"route {route + 1}: ({passage.start}, {passage.end}) is not a task"
                )
            passages[frozenset(passage)][_Slot(route, position)] = passage

    choice: _Choice = {}
    candidates: dict[_Slot, list[int]] = {}
    for ends, group in passages.items():
        choice |= _first_fit(instance, tasks_between[ends], group)
        candidates |= _open_slots(instance, tasks_between[ends], group)

    def services(route: int) -> list[Serve]:
        return [Serve(choice[_Slot(route, at)], *step) for at, step in enumerate(routes[route])]

    legs = [_legs(instance, services(route), route) for route in range(len(routes))]
    if len(set(choice.values())) == len(choice) == len(instance.tasks):
        search = _Search(instance, list(map(services, range(len(routes)))), legs, candidates)
        choice |= search.best_choice()
    return [legs[route].with_visits(services(route)) for route in range(len(routes))]


def _allows(task: Edge, passage: Passage) -> bool:
    return not task.one_way or task.u == passage.start


def _first_fit(instance: Instance, tasks: list[int], passages: dict[_Slot, Passage]) -> _Choice:
    """Match by direction alone. A passage too many repeats a task, or goes against one."""
    unserved = sorted(tasks, key=lambda task: not instance.tasks[task - 1].one_way)
    choice = {}
    for slot, passage in passages.items():
        fitting = (t for t in (*unserved, *tasks) if _allows(instance.tasks[t - 1], passage))
        choice[slot] = task = next(fitting, tasks[0])
        if task in unserved:
            unserved.remove(task)
    return choice


def _open_slots(
    instance: Instance, tasks: list[int], passages: dict[_Slot, Passage]
) -> dict[_Slot, list[int]]:
    """The tasks that each of these parallel passages could be, if it makes a difference."""
    if len({slot.route for slot in passages}) == 1 and not instance.dump_sites:
        return {}
    options = {
        slot: [task for task in tasks if _allows(instance.tasks[task - 1], passage)]
        for slot, passage in passages.items()
    }
    matters = any(len({_burden(instance, task) for task in some}) > 1 for some in options.values())
    return options if matters else {}


def _burden(instance: Instance, task: int) -> tuple[int, int]:
    return instance.tasks[task - 1].demand, instance.tasks[task - 1].service


def _legs(instance: Instance, services: list[Serve], route: int) -> Legs:
    try:
        for service in services:
            served_arc(instance, service)
        return Legs(instance, Route(tuple(services)))
    except SolutionError as fault:
        raise SolutionError(f"route {route + 1}: {fault}") from None


class _Search:
    """Depth first, the slot with the fewest options next. An open slot counts at its lightest."""

    def __init__(
        self,
        instance: Instance,
        routes: list[list[Serve]],
        legs: list[Legs],
        candidates: dict[_Slot, list[int]],
    ) -> None:
        self._instance = instance
        self._routes = routes
        self._legs = legs
        self._candidates = candidates
        self._slots_of: defaultdict[int, list[_Slot]] = defaultdict(list)
        for slot in candidates:
            self._slots_of[slot.route].append(slot)
        self._chosen: _Choice = {}
        self._taken: set[int] = set()
        self._bounds: dict[tuple[int | None, ...], float] = {}
        self._appraisals = 0

    def best_choice(self) -> _Choice:
        best: _Choice = {}
        for routes in self._linked_routes():
            best |= self._solve(routes)
        return best

    def _linked_routes(self) -> Iterator[set[int]]:
        """Groups of routes such that a choice in one group has no bearing on another."""
        rivals: defaultdict[int, set[int]] = defaultdict(set)
        for slot, tasks in self._candidates.items():
            for task in tasks:
                rivals[task].add(slot.route)
        left = set(self._slots_of)
        while left:
            linked = [min(left)]
            left.remove(linked[0])
            for route in linked:
                for task in (t for slot in self._slots_of[route] for t in self._candidates[slot]):
                    linked += rivals[task] & left
                    left -= rivals[task]
            yield set(linked)

    def _solve(self, routes: set[int]) -> _Choice:
        slots = [slot for route in sorted(routes) for slot in self._slots_of[route]]
        floor = sum(map(self._bound, routes))
        best: _Choice = {}
        best_cost = math.inf
        trail = [self._tightest(slots, math.inf)] if floor < math.inf else []
        while trail and best_cost > floor:
            if self._appraisals > _MAX_APPRAISALS:
                logging.getLogger(__name__).warning(
                    "Parallel tasks can be matched to these lines in too many ways to try them "
                    "all, so a fault may be in the matching. JSON answers name their tasks."
                )
                break
            slot, options = trail[-1]
            self._taken.discard(self._chosen.pop(slot, 0))
            if not options:
                trail.pop()
                continue
            self._chosen[slot] = options.pop()
            self._taken.add(self._chosen[slot])
            cost = sum(map(self._bound, routes))
            if cost < best_cost and len(trail) == len(slots):
                best, best_cost = {slot: self._chosen[slot] for slot in slots}, cost
            elif cost < best_cost:
                trail.append(self._tightest(slots, best_cost - cost))
        return best

    def _tightest(self, slots: list[_Slot], allowance: float) -> tuple[_Slot, list[int]]:
        """The open slot with the fewest options that add less than `allowance`, and those."""
        tightest = None
        for slot in (slot for slot in slots if slot not in self._chosen):
            options = self._options(slot, allowance)
            if tightest is None or len(options) < len(tightest[1]):
                tightest = slot, options
            if len(options) <= 1:
                break
        assert tightest is not None
        return tightest

    def _options(self, slot: _Slot, allowance: float) -> list[int]:
        """Best last: the cheapest, and then the heaviest, which leaves others the most room."""
        before = self._bound(slot.route)
        ranked = {}
        for task in self._candidates[slot]:
            if task not in self._taken:
                self._chosen[slot] = task
                added = self._bound(slot.route) - before
                del self._chosen[slot]
                edge = self._instance.tasks[task - 1]
                if added < allowance:  # Of tasks that are alike, one is enough to try.
                    ranked[-added, edge.demand, edge.service, edge.one_way] = task
        return [ranked[rank] for rank in sorted(ranked)]

    def _bound(self, route: int) -> float:
        """The least that emptying can cost `route`, which is infinite if it breaks a rule."""
        self._appraisals += 1
        key = (route, *map(self._chosen.get, self._slots_of[route]))
        if key not in self._bounds:
            self._bounds[key] = self._appraise(route)
        return self._bounds[key]

    def _appraise(self, route: int) -> float:
        instance, legs = self._instance, self._legs[route]
        burdens = [_burden(instance, service.task) for service in self._routes[route]]
        self._appraisals += len(burdens)
        for slot in self._slots_of[route]:
            tasks = [self._chosen[slot]] if slot in self._chosen else self._candidates[slot]
            demands, services = zip(*(_burden(instance, task) for task in tasks), strict=True)
            burdens[slot.position] = min(demands), min(services)
        emptying, _ = legs.cheapest_visits([demand for demand, _ in burdens])
        if (shift := legs.base.vehicle.shift) is None:
            return emptying
        cost = legs.deadheading + sum(service for _, service in burdens) + emptying
        return emptying if cost <= shift else math.inf
