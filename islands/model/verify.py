"""Recompute an answer from its instance alone, with none of the search's code or tables."""

from collections import Counter
from collections.abc import Iterable

from islands.model.allotment import check_kept
from islands.model.deadlines import milestones
from islands.model.errors import SolutionError
from islands.model.instance import Instance
from islands.model.itinerary import Drive, base_of, itinerary
from islands.model.solution import Dump, Route, Solution


def verify(instance: Instance, solution: Solution) -> int:
    """Return the cost of `solution`, or raise `SolutionError` that names its first fault."""
    instance = instance.priced_for(solution)
    actual = recount(instance, solution.routes)
    check_rules(instance, actual)
    check_deadlines(instance, actual)
    for number, claim, route in zip(solution.numbers, solution.routes, actual.routes, strict=True):
        if claim.cost != route.cost:
            raise SolutionError(
                f"route {number} claims to cost {claim.cost}, but costs {route.cost}"
            )
        if claim.load != route.load:
            raise SolutionError(
                f"route {number} claims a load of {claim.load}, but has {route.load}"
            )
    if solution.cost != actual.cost:
        raise SolutionError(f"the answer claims {solution.cost}, but its routes cost {actual.cost}")
    return actual.cost


def recount(instance: Instance, routes: Iterable[Route]) -> Solution:
    """Put true costs and loads to routes. They need only be drivable, not feasible."""
    counted = []
    for number, route in enumerate(routes, 1):
        try:
            counted.append(_recount_route(instance, route))
        except SolutionError as fault:
            raise SolutionError(f"route {number}: {fault}") from None
    return Solution(tuple(counted), sum(route.cost for route in counted))


def check_rules(instance: Instance, solution: Solution) -> None:
    """Raise `SolutionError` unless a solution that `recount` made is feasible, or just late."""
    _check_coverage(instance, solution)
    for number, route in zip(solution.numbers, solution.routes, strict=True):
        if fault := route_fault(instance, route):
            raise SolutionError(f"route {number} {fault}")
    check_kept(instance, solution)
    used = Counter(route.vehicle for route in solution.routes if route.steps)
    if instance.vehicles is not None and used.total() > instance.vehicles:
        raise SolutionError(
            f"there are {used.total()} routes, but the fleet has {instance.vehicles}"
        )
    for kind in instance.fleet:
        if kind.count is not None and used[kind.name] > kind.count:
            raise SolutionError(
                f"{used[kind.name]} routes take a {kind.name!r}, but the fleet has {kind.count}"
            )


def check_deadlines(instance: Instance, solution: Solution) -> None:
    for milestone in milestones(instance, solution):
        if milestone.done > milestone.deadline:
            raise SolutionError(
                f"route {milestone.route} has served task {milestone.task} at {milestone.done}, "
                f"after its deadline of {milestone.deadline}"
            )


def _recount_route(instance: Instance, route: Route) -> Route:
    base, steps = base_of(instance, route), tuple(route.steps)
    cost = sum(
        part.cost if isinstance(part, Drive) else instance.dump_cost
        for part in itinerary(instance, route)
    )
    if steps and not instance.dump_sites:
        cost += instance.dump_cost
    fixed_cost = int(base.vehicle.fixed_cost) if steps else 0
    load = sum(instance.tasks[step.task - 1].demand for step in route.services)
    cost = int(cost) + fixed_cost
    return Route(steps, cost, int(load), *instance.names_of(base), fixed_cost, route.name)


def _check_coverage(instance: Instance, solution: Solution) -> None:
    server: dict[int, int] = {}
    for number, route in zip(solution.numbers, solution.routes, strict=True):
        for task in (step.task for step in route.services):
            if task in server:
                raise SolutionError(
                    f"route {number} serves task {task}, {instance.tasks[task - 1]}, "
                    f"which route {server[task]} has already served"
                )
            server[task] = number
    for task, edge in enumerate(instance.tasks, 1):
        if task not in server:
            raise SolutionError(f"no route serves task {task}, {edge}")


def route_fault(instance: Instance, route: Route) -> str | None:
    """The limit that a route which has been recounted breaks, if any."""
    loads = [0]
    for step in route.steps:
        if isinstance(step, Dump):
            loads.append(0)
        else:
            loads[-1] += instance.tasks[step.task - 1].demand
    base = base_of(instance, route)
    capacity, shift = base.vehicle.capacity, base.vehicle.shift
    if capacity is not None and max(loads) > capacity:
        return f"carries {max(loads)}, over the capacity of {capacity}"
    if base.empties_last and route.steps and not isinstance(route.steps[-1], Dump):
        return "goes home without emptying at a dump site"
    if shift is not None and route.duration > shift:
        return f"takes {route.duration}, over the shift of {shift}"
    return None
