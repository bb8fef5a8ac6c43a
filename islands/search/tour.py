"""Routes as one array of modes, each route closed by the depot's: how plans travel and are kept.

A route's last visit to a dump site is not written, as the way home includes it. The high bits
of the entry that closes a route hold the number of its base.
"""

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from islands.model.instance import Instance
from islands.model.itinerary import base_of, served_arc, step_ends
from islands.model.solution import Dump, Route, Serve, Solution, Step
from islands.model.verify import recount
from islands.search.problem import Indices, Problem, Records

Tour: TypeAlias = NDArray[np.uint32]

BASE_SHIFT = 24


def bare(tour: Tour) -> Tour:
    """The modes of `tour` alone."""
    return tour & np.uint32((1 << BASE_SHIFT) - 1)


def closings(tour: Tour) -> NDArray[np.bool_]:
    """Which entries of `tour` close a route."""
    modes = bare(tour)
    closing: NDArray[np.bool_] = modes == modes[-1]
    return closing


def split_routes(tour: Tour) -> list[Tour]:
    """The routes of `tour`, each with its closing mode."""
    return np.split(tour, np.flatnonzero(closings(tour))[:-1] + 1)


def count_routes(tour: Tour) -> int:
    return int(np.count_nonzero(closings(tour)))


def route_bases(tour: Tour) -> Tour:
    return tour[closings(tour)] >> np.uint32(BASE_SHIFT)


def route_limits(problem: Problem, tour: Tour, name: str) -> NDArray[np.int64]:
    """The limit of each route that has this `name`: "capacity" or "shift"."""
    if problem.fleet:
        return np.asarray(problem.fleet.bases[name][route_bases(tour)])
    return np.full(count_routes(tour), getattr(problem, name))


def is_whole(tour: Tour, tasks: int) -> bool:
    """Whether `tour` serves all of so many tasks, and is not just a district."""
    return int(np.count_nonzero(tour < 2 * tasks)) == tasks


def tasks_of(problem: Problem, tour: Tour) -> Tour:
    """In the order in which they are served, without the stops."""
    return tour[tour < 2 * problem.tasks] >> np.uint32(1)


def modes_of_tasks(tasks: NDArray[np.integer]) -> NDArray[np.intp]:
    return np.add.outer(2 * tasks.astype(np.intp), np.arange(2)).ravel()


def route_numbers(tour: Tour) -> NDArray[np.intp]:
    """For each entry of `tour`, the number of its route."""
    closing = closings(tour)
    numbers: NDArray[np.intp] = np.cumsum(closing) - closing
    return numbers


def ways(problem: Problem, tour: Tour) -> Records:
    """The mode of each entry of `tour`, as its route's base has it."""
    if problem.fleet:
        return np.asarray(problem.fleet.modes)[route_bases(tour)[route_numbers(tour)], bare(tour)]
    return np.asarray(problem.modes)[tour]


def gaps(problem: Problem, tour: Tour) -> tuple[Indices, Indices]:
    """The places between which a vehicle deadheads to each entry of `tour`."""
    modes, closing = ways(problem, tour), closings(tour)
    before = np.roll(modes["end"], 1)
    before[np.roll(closing, 1)] = modes["end"][closing]
    return before, modes["start"]


def deadheads(problem: Problem, tour: Tour) -> NDArray[np.int64]:
    return np.asarray(problem.distance[gaps(problem, tour)], np.int64)


def entry_costs(problem: Problem, tour: Tour) -> NDArray[np.int64]:
    """For each entry of `tour`, the deadhead to it and its service."""
    costs: NDArray[np.int64] = deadheads(problem, tour) + ways(problem, tour)["service"]
    return costs


def route_costs(problem: Problem, tour: Tour) -> NDArray[np.int64]:
    """The cost of each route, without the fixed cost of its vehicle."""
    return np.bincount(route_numbers(tour), entry_costs(problem, tour)).astype(np.int64)


def routes_of_tasks(tour: Tour, tasks: int) -> NDArray[np.intp]:
    """For each of so many tasks the number of its route, or -1 if `tour` does not have it."""
    is_task, routes = tour < 2 * tasks, np.full(tasks, -1)
    routes[tour[is_task] // 2] = route_numbers(tour)[is_task]
    return routes


def route_kinds(problem: Problem, tour: Tour) -> NDArray[np.int64]:
    return np.asarray(problem.fleet.bases["kind"][route_bases(tour)])


def encode(instance: Instance, routes: Iterable[Route]) -> Tour:
    """The tour of `routes`. Empty routes, and visits that follow or precede no task, are lost."""
    tasks = len(instance.tasks)
    modes: list[int] = []
    for route in routes:
        emptied_at = None
        first = len(modes)
        for step in route.steps:
            if isinstance(step, Dump):
                emptied_at = instance.dump_sites.index(step.site)
                continue
            if emptied_at is not None and len(modes) > first:
                modes.append(2 * (tasks + 1 + emptied_at))
            emptied_at = None
            way = served_arc(instance, step) != instance.task_arcs.item(step.task - 1, 0)
            modes.append(2 * (step.task - 1) + way)
        if len(modes) > first:
            modes.append(2 * tasks | instance.bases.index(base_of(instance, route)) << BASE_SHIFT)
    return np.array(modes, np.uint32)


def decode(instance: Instance, tour: Tour) -> Solution:
    """The solution that `tour` stands for, with its costs counted afresh."""
    routes = []
    for route in split_routes(tour):
        if steps := [_step(instance, mode) for mode in route[:-1].tolist()]:
            base = instance.bases[route[-1] >> BASE_SHIFT]
            if base.empties_last:
                steps.append(Dump(base.last_dump(step_ends(instance, base, steps[-1]).end)))
            routes.append(Route(tuple(steps), 0, 0, *instance.names_of(base)))
    return recount(instance, routes)


def _step(instance: Instance, mode: int) -> Step:
    task, way = divmod(mode, 2)
    if task > len(instance.tasks):
        return Dump(instance.dump_sites[task - len(instance.tasks) - 1])
    return serving(instance, task, instance.task_arcs.item(task, way))


def serving(instance: Instance, task: int, arc: int) -> Serve:
    """The step that serves `task`, counted from 0, along `arc`."""
    edge = instance.tasks[task]
    return Serve(task + 1, edge.v, edge.u) if arc % 2 else Serve(task + 1, edge.u, edge.v)
