"""Pins, districts and locked routes: whether they can hold, and whether a plan keeps them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from islands.model.base import Base
from islands.model.errors import InstanceError, SolutionError
from islands.model.paths import NO_WAY
from islands.model.solution import Solution
from islands.model.unchecked import UncheckedInstance


def tasks_by_name(instance: UncheckedInstance) -> dict[str, list[int]]:
    """The numbers of the tasks that are allotted to each route or district."""
    groups = defaultdict(list)
    for task, name in instance.allotted.items():
        groups[name].append(task)
    return groups


def able_bases(instance: UncheckedInstance, tasks: Sequence[int]) -> Iterator[Base]:
    """Those that can serve each of `tasks` and, if they cannot empty on the way, carry them all."""
    arcs = instance.both_arcs[np.array(tasks, np.intp) - 1]
    demands = [instance.tasks[task - 1].demand for task in tasks]
    load = max(demands) if instance.dump_sites else sum(demands)
    for base in instance.bases:
        if load <= (base.vehicle.capacity or load) and base.round_trips[arcs].min(1).max() < NO_WAY:
            yield base


def check_further_pins(instance: UncheckedInstance, pins: Mapping[int, str]) -> None:
    """Raise `InstanceError` unless `pins` leave the locked routes of `instance` as they are."""
    _check_names(instance, "pins", pins)
    locks = {step.task: route.name for route in instance.locked for step in route.services}
    locked_names = set(locks.values())
    for task, name in pins.items():
        if task in locks and locks[task] != name:
            raise InstanceError(f"route {locks[task]} is locked, and keeps task {task}. Unlock it.")
        if task not in locks and name in locked_names:
            raise InstanceError(f"route {name} is locked, and cannot take more. Unlock it.")


def _check_names(instance: UncheckedInstance, field: str, names: Mapping[int, str]) -> None:
    for task, name in names.items():
        if task not in range(1, len(instance.tasks) + 1) or not (name and isinstance(name, str)):
            raise InstanceError(
                f"{field} has {task!r}: {name!r}, where a task's number and a name belong.",
                field=field,
            )


def check_allotment(instance: UncheckedInstance) -> None:
    """Raise `InstanceError` for what shows without a search that it cannot be kept."""
    _check_names(instance, "pins", instance.pins)
    _check_names(instance, "districts", instance.districts)
    if instance.districts and (instance.pins or len(instance.districts) < len(instance.tasks)):
        raise InstanceError(
            "with districts, every task has one, and none a pin.", field="districts"
        )
    _check_locked(instance)
    groups = tasks_by_name(instance)
    for name, tasks in groups.items():
        if instance.pins and not any(able_bases(instance, tasks)):
            raise InstanceError(
                f"no vehicle can serve and carry all that is pinned to route {name}. Pin less.",
                field="pins",
            )
    # Free tasks can join a route that has pins, but not a locked one.
    has_free_tasks = len(instance.allotted) < len(instance.tasks)
    needed = len(groups) + (has_free_tasks and len(groups) == len(instance.locked))
    if (most := instance.most_routes) and most < needed:
        raise InstanceError(
            f"the {'districts' if instance.districts else 'pinned and locked routes'} need "
            f"at least {needed} vehicles, and the fleet has {most}.",
            field="vehicles",
        )


def _check_locked(instance: UncheckedInstance) -> None:
    names = [route.name for route in instance.locked]
    tasks = [step.task for route in instance.locked for step in route.services]
    are_named = all(names) and len(set(names)) == len(names)
    if not (are_named and all(route.services for route in instance.locked)):
        raise InstanceError("each locked route needs tasks, and a name of its own.", field="locked")
    if len(set(tasks)) < len(tasks) or not set(tasks) <= set(range(1, len(instance.tasks) + 1)):
        raise InstanceError("a locked task is there twice, or is no task.", field="locked")
    held = set(tasks)
    for task, name in (instance.pins or instance.districts).items():
        if instance.pins and task in held and instance.allotted[task] != name:
            cause = f"a street is pinned to route {name}, but route {instance.allotted[task]}"
            raise InstanceError(f"{cause}, which has it, is locked.", field="pins")
        if name in names and task not in held:
            cause = f"route {name} is locked, and cannot take more. Unlock it."
            raise InstanceError(cause, field="locked")


def check_kept(instance: UncheckedInstance, solution: Solution) -> None:
    """Raise `SolutionError` unless `solution`, which serves each task once, keeps all three."""
    if not instance.allotted:
        return
    routes = dict(zip(solution.names, solution.routes, strict=True))
    if len(routes) < len(solution.routes):
        raise SolutionError("two routes have the same name")
    for locked in instance.locked:
        route = routes.pop(str(locked.name), None)
        if not route or route.services != locked.services:
            raise SolutionError(f"route {locked.name} is locked, but is not as it was")
        if locked.vehicle not in (None, route.vehicle):
            raise SolutionError(f"route {locked.name} is locked, but has another vehicle")
    for name, route in routes.items():
        own = {step.task: instance.allotted.get(step.task, name) for step in route.services}
        if instance.districts:
            if len(districts := sorted(set(own.values()))) > 1:
                raise SolutionError(f"route {name} serves both {districts[0]} and {districts[1]}")
        elif strays := [task for task, owner in own.items() if owner != name]:
            edge = instance.tasks[strays[0] - 1]
            raise SolutionError(
                f"route {name} serves task {strays[0]}, {edge.street or edge}, "
                f"which is pinned to route {own[strays[0]]}"
            )
