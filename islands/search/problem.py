"""An instance as arrays: the only form in which the search sees it.

A *mode* is one way to do one thing. Of `n` tasks, task `t` has mode `2t` and, if it can be served
either way, mode `2t + 1`. Mode `2n` is a stop at the depot, and mode `2(n + 1 + s)` a visit to
dump site `s`. A mode starts and ends at *places*, the rows and columns of one matrix.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from islands.model.distances import UNREACHABLE, Matrix, ShortestPaths
from islands.model.instance import Instance
from islands.model.network import Ends

Records: TypeAlias = Any
"""A NumPy record array. Compiled code reads its fields as attributes."""

Indices: TypeAlias = NDArray[np.uint32]

# Indices are unsigned throughout, which spares compiled code the check for negative ones.
MODE = np.dtype(
    [
        ("start", np.uint32),
        ("end", np.uint32),
        ("opposite", np.uint32),  # The same task the other way, or this mode if it has no other.
        ("remoteness", np.int32),  # The cost of the way from the depot.
        ("service", np.int32),
        ("premium", np.int32),  # Serving less driving through: the least that an insertion adds.
        ("demand", np.int64),
    ],
    align=True,
)

DEPOT_PLACE = 0
NEIGHBOURS = 48
TOLERATED_TASKS = 3
UNLIMITED = 2**62


class Problem(NamedTuple):
    """Everything about an instance that the search needs, and nothing that names it."""

    distance: Matrix
    """The depot's column holds the whole cost of going home, the last emptying included."""
    modes: Records
    neighbours: Indices
    """For each task the nearest tasks, itself first."""
    sweep: Indices
    """All tasks, in an order that keeps near ones together."""
    tasks: int
    dump_sites: int
    capacity: int
    tolerance: int
    """Overload beyond this, the demand of a few tasks, is gross."""
    shift: int
    fleet: int
    balance: bool
    symmetric: bool


def _private_matrix(size: int) -> Matrix:
    return np.empty((size, size), np.int32)


def build_problem(
    instance: Instance, allocate: Callable[[int], Matrix] = _private_matrix
) -> Problem:
    """Lay `instance` out in arrays. `allocate` gives the square matrix to fill."""
    network = instance.network
    ways = [[network.ends(arc) for arc in network.modes(edge)] for edge in instance.task_edges]
    ways += [[network.depot], *([site] for site in network.dump_sites.values())]
    paths = ShortestPaths(network.links)

    def places_of(way: Ends) -> tuple[Ends, Ends]:
        if network.has_turns:
            return way, way
        return Ends(way.start, way.start), Ends(way.end, way.end)

    touched = {place for options in ways for way in options for place in places_of(way)}
    places = sorted(touched, key=lambda place: (paths.locality(place), place))
    row = {place: index for index, place in enumerate(places, DEPOT_PLACE + 1)}

    distance = allocate(len(places) + 1)
    paths.fill(distance[1:, 1:], places)
    distance[DEPOT_PLACE, 1:] = [network.from_depot.cost[place.start] for place in places]
    distance[1:, DEPOT_PLACE] = [network.home_cost[place.end] for place in places]
    distance[DEPOT_PLACE, DEPOT_PLACE] = 0
    distance.flags.writeable = False

    ends = [[row[place] for place in places_of(way)] for o in ways for way in (o[0], o[-1])]
    modes = _mode_table(instance, np.array(ends), np.array([len(options) for options in ways]))
    modes.remoteness = distance[DEPOT_PLACE, modes.start]
    tasks = len(instance.tasks)
    two_way = not any(edge.one_way for edge in instance.edges) and not network.has_turns
    return Problem(
        distance=distance,
        modes=modes,
        neighbours=_nearest_tasks(distance, modes[: 2 * tasks], two_way),
        sweep=np.argsort(modes.start[: 2 * tasks : 2], kind="stable").astype(np.uint32),
        tasks=tasks,
        dump_sites=len(instance.dump_sites),
        capacity=int(instance.capacity or UNLIMITED),
        tolerance=int(TOLERATED_TASKS * instance.total_demand // tasks),
        shift=int(instance.shift or UNLIMITED),
        fleet=min(int(instance.vehicles), tasks) if instance.vehicles else UNLIMITED,
        balance=bool(instance.balance),
        symmetric=two_way and not instance.dump_sites and not instance.dump_cost,
    )


def _mode_table(instance: Instance, ends: NDArray[np.int64], options: NDArray[np.int64]) -> Records:
    depot = 2 * len(instance.tasks)
    modes: Records = np.zeros(len(ends), MODE).view(np.recarray)
    modes.start, modes.end = ends.T
    modes.start[depot : depot + 2] = modes.end[depot : depot + 2] = DEPOT_PLACE
    numbers = np.arange(len(modes))
    modes.opposite = np.where(options.repeat(2) == 2, numbers ^ 1, numbers & ~1)
    modes.service[depot + 2 :] = instance.dump_cost
    modes.service[:depot] = np.repeat([task.service for task in instance.tasks], 2)
    modes.premium[:depot] = np.repeat([task.service - task.cost for task in instance.tasks], 2)
    modes.demand[:depot] = np.repeat([task.demand for task in instance.tasks], 2)
    return modes


def _nearest_tasks(distance: Matrix, modes: Records, symmetric: bool) -> Indices:
    """Rank tasks by the shortest deadhead between them, in any modes and either order."""
    tasks = len(modes) // 2
    starts, ends = (
        np.array(side, np.intp).reshape(tasks, 2).T for side in (modes.start, modes.end)
    )
    count, block = min(tasks, NEIGHBOURS), 32
    nearest = np.empty((tasks, count), np.uint32)
    # In blocks of near tasks, so that the columns of a block share cache lines.
    for own in np.array_split(np.argsort(starts[0]), -(-tasks // block)):
        onward = np.minimum(distance[ends[0, own]], distance[ends[1, own]])
        gap = np.minimum(onward.take(starts[0], axis=1), onward.take(starts[1], axis=1))
        if not symmetric:
            toward = np.minimum(*(distance.take(side[own], axis=1) for side in starts))
            np.minimum(gap, np.minimum(toward[ends[0]], toward[ends[1]]).T, out=gap)
        gap[np.arange(len(own)), own] = -UNREACHABLE
        # The cut-off and a stable sort settle ties alike on every CPU, which argpartition does not.
        cut_offs = np.partition(gap, count - 1, axis=1)[:, count - 1]
        for task, gaps, cut_off in zip(own, gap, cut_offs, strict=True):
            close = np.flatnonzero(gaps <= cut_off)
            nearest[task] = close[np.argsort(gaps[close], kind="stable")[:count]]
    return nearest
