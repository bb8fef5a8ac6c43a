"""Other stops for a route whose cheapest ones make it miss a deadline."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from islands.formats.dump_visits import Legs
from islands.model.deadlines import lateness
from islands.model.errors import SolutionError
from islands.model.instance import Instance
from islands.model.solution import Route
from islands.model.verify import recount, route_fault

URGENCY = 1000
"""How many times a delay counts for each deadline that is still to be met."""


def with_timely_stops(instance: Instance, route: Route) -> Route:
    """`route`, or the same tasks with the depot and dump visits that are least late."""
    if not (instance.deadlines and lateness(instance, route)):
        return route

    def rank(way: Route) -> tuple[bool, int, int]:
        return bool(route_fault(instance, way)), lateness(instance, way), way.cost

    return min([*recount(instance, [route]).routes, *_other_ways(instance, route)], key=rank)


def _other_ways(instance: Instance, route: Route) -> Iterator[Route]:
    """From each depot of its vehicle, with visits put off until what is due has been served."""
    services = route.services
    last_due = {instance.tasks[step.task - 1].deadline: at for at, step in enumerate(services)}
    last_due.pop(None, None)
    pending = (sum(at < last for last in last_due.values()) for at in range(len(services)))
    weights = [1 + URGENCY * count for count in pending]
    for base in instance.bases:
        if route.vehicle in (None, base.vehicle.name):
            bare = replace(route, steps=tuple(services), depot=base.depot)
            with suppress(SolutionError):  # Its streets may be out of this depot's reach.
                way = Legs(instance, bare).with_visits(services, weights)
                yield from recount(instance, [way]).routes
