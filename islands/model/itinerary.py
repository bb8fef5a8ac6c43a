"""A route in full: every arc that the vehicle drives, deadheading included."""

from collections.abc import Iterator
from typing import NamedTuple

from islands.model.base import Base
from islands.model.edges import Arc
from islands.model.errors import SolutionError
from islands.model.instance import Instance
from islands.model.network import Ends
from islands.model.paths import NO_WAY
from islands.model.solution import Dump, Route, Serve, Step


class Drive(NamedTuple):
    """One arc driven. `cost` includes the turn into it; `task` is None when deadheading."""

    arc: Arc
    task: int | None
    cost: int


def served_arc(instance: Instance, step: Serve) -> Arc:
    """The arc that `step` serves, or `SolutionError` if the instance has no such task."""
    if not 1 <= step.task <= len(instance.tasks):
        raise SolutionError(f"there is no task {step.task}; the instance has {len(instance.tasks)}")
    index = instance.task_edges[step.task - 1]
    edge = instance.edges[index]
    if (step.start, step.end) == (edge.u, edge.v):
        return 2 * index
    if (step.end, step.start) != (edge.u, edge.v):
        raise SolutionError(f"task {step.task} is {edge}, not ({step.start}, {step.end})")
    if edge.one_way:
        raise SolutionError(f"task {step.task}, {edge}, is served against its direction")
    return 2 * index + 1


def step_ends(instance: Instance, base: Base, step: Step) -> Ends:
    if isinstance(step, Serve):
        return base.network.ends(served_arc(instance, step))
    if step.site not in instance.dump_sites:
        raise SolutionError(f"{step.site} is not a dump site")
    return base.network.stops[step.site]


def base_of(instance: Instance, route: Route) -> Base:
    """That of the vehicle and the depot that `route` names. If it names no depot, the cheapest."""
    if route.vehicle is None and len(instance.fleet) > 1:
        raise SolutionError("it does not name its vehicle, as only an answer in JSON can")
    bases = [base for base in instance.bases if route.vehicle in (None, base.vehicle.name)]
    if not bases:
        raise SolutionError(f"there is no kind of vehicle called {route.vehicle!r}")
    if not (bases := [base for base in bases if route.depot in (None, base.depot)]):
        whose = f" of {route.vehicle!r}" if route.vehicle else ""
        raise SolutionError(f"{route.depot} is not a depot{whose}")
    services = route.services
    if len(bases) == 1 or not services:
        return bases[0]

    def out_and_home(base: Base) -> int:
        first, last = (step_ends(instance, base, services[at]) for at in (0, -1))
        if not base.can_call_at(first):
            return NO_WAY
        return min(int(base.way_out[first.start] + base.way_home[last.end]), NO_WAY)

    return min(bases, key=out_and_home)


def itinerary(instance: Instance, route: Route) -> Iterator[Drive | Dump]:
    """Follow `route` from its depot to where it ends, along shortest paths."""
    base = base_of(instance, route)
    network, here = base.network, base.start.end
    previous: Arc | None = None

    def drive(arc: Arc, task: int | None, cost: int) -> Drive:
        nonlocal previous
        turn = 0 if previous is None else instance.turns.get((previous, arc)) or 0
        previous = arc
        return Drive(arc, task, turn + cost)

    if not route.steps:
        return
    for step in (*route.steps, None):  # None stands for the way to the route's end.
        ends = base.finish if step is None else step_ends(instance, base, step)
        if isinstance(step, Serve) and base.service(served_arc(instance, step)) is None:
            raise SolutionError(f"{base.vehicle.name!r} may not serve task {step.task}")
        if (way := network.deadhead(here, ends.start)) is None:
            raise SolutionError(f"there is no way on to {_describe(step)}")
        for arc in network.arcs_along(way[1]):
            yield drive(arc, None, network.cost(arc))
        if isinstance(step, Serve):
            arc = served_arc(instance, step)
            yield drive(arc, step.task, base.service(arc) or 0)
        elif isinstance(step, Dump):
            previous = None
            yield step
        here = ends.end


def _describe(step: Step | None) -> str:
    if step is None:
        return "the end of the route"
    return f"task {step.task}" if isinstance(step, Serve) else f"dump site {step.site}"
