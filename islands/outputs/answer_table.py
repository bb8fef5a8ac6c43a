"""An answer as a spreadsheet: one row for each step, and one for each return to the depot."""

from collections.abc import Iterator, Sequence

from islands.model.edges import ANYWHERE
from islands.model.instance import Instance
from islands.model.itinerary import base_of, itinerary
from islands.model.solution import Dump, Route, Serve, Solution
from islands.outputs.spreadsheet import to_csv

_COLUMNS = ("route", "step", "action", "task", "from", "to", "demand", "load", "cost")


def dumps(instance: Instance, solution: Solution, first: int = 1) -> str:
    """`load` is what the vehicle holds after the step, and `cost` its route's cost so far."""
    rows: list[Sequence[object]] = [(*_COLUMNS, "vehicle") if instance.fleet else _COLUMNS]
    for number, route in enumerate(solution.routes, first):
        vehicle = [route.vehicle] if instance.fleet else []
        for step, row in enumerate(_rows(instance, route), 1):
            rows.append((number, step, *row, *vehicle))
    return to_csv(rows)


def _rows(instance: Instance, route: Route) -> Iterator[Sequence[object]]:
    services = (step for step in route.steps if isinstance(step, Serve))
    base = base_of(instance, route)
    here, load, cost = base.depot, 0, route.fixed_cost
    if len(instance.bases) > 1 or cost:
        yield "start", None, here, here, None, load, cost
    for part in itinerary(instance, route):
        if isinstance(part, Dump):
            cost += instance.dump_cost
            yield "dump", None, here, part.site, None, 0, cost
            here, load = part.site, 0
            continue
        cost += part.cost
        if part.task is not None:
            step, demand = next(services), instance.tasks[part.task - 1].demand
            here, load = step.end, load + demand
            yield "serve", step.task, step.start, step.end, demand, load, cost
    yield "return", None, here, here if base.end == ANYWHERE else base.end, None, load, route.cost
