"""Sparing drivers a new order of streets that saves next to nothing."""

from dataclasses import replace

from islands.model.deadlines import lateness
from islands.model.instance import Instance
from islands.model.solution import Route, Solution
from islands.model.verify import route_fault

WORTH_LEARNING = 0.005
"""The share of its cost that a route's new order must save."""


def with_familiar_routes(instance: Instance, solution: Solution, earlier: Solution) -> Solution:
    """A driver whose streets are the same keeps their order, unless another is clearly better."""
    known = {frozenset(step.task for step in one.services): one for one in earlier.routes}

    def familiar(route: Route) -> Route:
        old = known.get(frozenset(step.task for step in route.services))
        if not old or old.vehicle != route.vehicle or old.cost > route.cost * (1 + WORTH_LEARNING):
            return route
        is_faulty = lateness(instance, old) or route_fault(instance, old)
        return route if is_faulty else replace(old, name=route.name)

    routes = tuple(map(familiar, solution.routes))
    return replace(solution, routes=routes, cost=sum(route.cost for route in routes))
