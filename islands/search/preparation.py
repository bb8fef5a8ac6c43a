"""From an instance to the arrays of a `Problem`."""

import numpy as np
from numpy.typing import NDArray

from islands.model.base import Base
from islands.model.instance import Instance
from islands.model.paths import NO_WAY
from islands.search.distances import Distances
from islands.search.problem import (
    BASE,
    FOREVER,
    MODE,
    UNLIMITED,
    Fleet,
    Problem,
    Records,
    common_modes,
    opposites,
)
from islands.search.shape import shape_of
from islands.search.sizes import networks_of
from islands.search.teams import Teams

NEAR_TASKS = 8
"""Listed for each task of the whole problem, to tell which routes are close when it is divided."""

TOLERATED_TASKS = 3
"""Overload beyond the demand of so many mean tasks is gross: see `rules/load.py`."""


def build_problem(instance: Instance, teams: Teams | None = None) -> Problem:
    """Lay all of `instance` out in arrays, in about linear time and memory.

    Its `teams` are by default those of its pins, districts and locked routes.
    """
    teams = teams or (Teams.of(instance) if instance.allotted else None)
    distance, tasks = Distances(instance), len(instance.tasks)
    tables = np.stack([_modes_of(instance, base, distance) for base in instance.bases])
    modes = common_modes(tables)
    fleet = _fleet_of(instance, tables, modes) if instance.has_dispatch else None
    kind = instance.kinds[0]
    goes_straight_home = not instance.dump_cost and all(
        base.end == base.depot for base in instance.bases
    )
    shape = None
    if instance.strictness or teams:
        shape = shape_of(instance, teams.allegiances if teams else None)
    return Problem(
        distance=distance,
        modes=modes,
        neighbours=distance.geography.near_tasks(NEAR_TASKS),
        shape=shape,
        fleet=fleet,
        tasks=tasks,
        dump_sites=len(instance.dump_sites),
        capacity=int(fleet.bases.capacity.min() if fleet else kind.capacity or UNLIMITED),
        tolerance=int(TOLERATED_TASKS * instance.total_demand // tasks),
        shift=int(fleet.bases.shift.min() if fleet else kind.shift or UNLIMITED),
        vehicles=min(int(instance.most_routes), tasks) if instance.most_routes else UNLIMITED,
        balance=bool(instance.balance),
        symmetric=_is_two_way(instance) and goes_straight_home and not instance.dump_sites,
    )


def _is_two_way(instance: Instance) -> bool:
    """Whether every way costs what the way back does, and the same for all vehicles."""
    if instance.has_turns or any(kind.costs or kind.service_costs for kind in instance.kinds):
        return False
    return not any(edge.one_way or edge.reverse_cost is not None for edge in instance.edges)


def _modes_of(instance: Instance, base: Base, distance: Distances) -> Records:
    arcs, own_place = instance.task_arcs.ravel(), instance.bases.index(base)
    stops = np.r_[own_place, len(instance.bases) : distance.stops].repeat(2)
    first_row = networks_of(instance).index(base.network) * distance.shape[1]
    modes = np.zeros(len(arcs) + len(stops), MODE)
    modes["start"] = np.r_[distance.task_places[:, 0], stops]
    modes["end"] = np.r_[distance.task_places[:, 1], stops] + first_row
    two_way = np.zeros(len(modes), np.bool_)
    two_way[: len(arcs)] = np.repeat(arcs[::2] != arcs[1::2], 2)
    modes["opposite"] = opposites(two_way)
    modes["remoteness"] = distance[first_row + own_place, modes["start"]]
    services = np.where(base.round_trips[arcs] < NO_WAY, base.services[arcs], FOREVER)
    visits = [base.dump_cost if site in base.sites else FOREVER for site in base.dump_sites]
    modes["service"] = np.r_[services, np.repeat([0, *visits], 2)]
    modes["premium"][: len(arcs)] = services - base.network.all_costs[arcs]
    modes["demand"][: len(arcs)] = np.repeat([task.demand for task in instance.tasks], 2)
    return modes


def _fleet_of(instance: Instance, tables: Records, common: Records) -> Fleet:
    work = int(common.service[: 2 * len(instance.tasks) : 2].sum(dtype=np.int64))
    ends = [(base.depot, base.end) for base in instance.bases]
    bases = np.zeros(len(tables), BASE).view(np.recarray)
    for index, kind in enumerate(base.vehicle for base in instance.bases):
        capacity, shift = kind.capacity or UNLIMITED, min(kind.shift or UNLIMITED, FOREVER - 1)
        per_load = 0 if instance.dump_sites else 1 / max(1, min(capacity, instance.total_demand))
        per_cost = 1 / shift if kind.shift or per_load else 1 / max(1, work)
        number = instance.kinds.index(kind)
        bases[index] = (
            number,
            ends.index(ends[index]),
            capacity,
            shift,
            kind.fixed_cost,
            per_load,
            per_cost,
        )
    counts: NDArray[np.int64] = np.array([kind.count or UNLIMITED for kind in instance.kinds])
    dues = [*instance.deadlines, None]
    urgency = [dues.index(task.deadline) for task in instance.tasks]
    urgency += [len(instance.deadlines)] * (1 + len(instance.dump_sites))
    deadlines = np.array(instance.deadlines, np.int64)
    return Fleet(bases, tables.view(np.recarray), counts, deadlines, np.array(urgency, np.uint8))
