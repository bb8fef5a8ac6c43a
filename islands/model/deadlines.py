"""When a plan has served the tasks that have deadlines."""

from typing import NamedTuple

from islands.model.instance import Instance
from islands.model.itinerary import Drive, itinerary
from islands.model.solution import Route, Solution


class Milestone(NamedTuple):
    """The last `task` with this deadline is on `route`, which by then has cost `done`."""

    deadline: int
    done: int
    route: int
    task: int


def milestones(instance: Instance, solution: Solution) -> list[Milestone]:
    """One for each deadline, the earliest first."""
    if not instance.deadlines:
        return []
    latest: dict[int, Milestone] = {}
    for number, route in zip(solution.numbers, solution.routes, strict=True):
        clock = 0
        for part in itinerary(instance, route):
            clock += part.cost if isinstance(part, Drive) else instance.dump_cost
            task = part.task if isinstance(part, Drive) else None
            if task and (deadline := instance.tasks[task - 1].deadline) is not None:
                reached = Milestone(deadline, clock, number, task)
                latest[deadline] = max(reached, latest.get(deadline, reached))
    return sorted(latest.values())


def lateness(instance: Instance, route: Route) -> int:
    """By how much one route misses its deadlines, all told."""
    reached = milestones(instance, Solution((route,), 0))
    return sum(max(0, one.done - one.deadline) for one in reached)
