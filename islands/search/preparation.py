"""From an instance to the arrays of a `Problem`."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from islands.model.base import Base
from islands.model.distances import UNREACHABLE, Matrix, ShortestPaths
from islands.model.edges import Arc
from islands.model.instance import Instance
from islands.model.network import Ends, Network
from islands.search.kernels.nearest import nearest_tasks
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

NEIGHBOURS = 48
TOLERATED_TASKS = 3


def _private_matrix(shape: tuple[int, int]) -> Matrix:
    return np.empty(shape, np.int32)


def build_problem(
    instance: Instance, allocate: Callable[[tuple[int, int]], Matrix] = _private_matrix
) -> Problem:
    """Lay `instance` out in arrays. `allocate` gives the matrix to fill."""
    layout, tasks = _Layout(instance, allocate), len(instance.tasks)
    distance = layout.distance
    tables = np.stack([layout.modes_of(base) for base in instance.bases])
    modes = common_modes(tables)
    fleet = _fleet_of(instance, tables, modes) if instance.has_dispatch else None
    kind = instance.kinds[0]
    two_way = _is_two_way(instance)
    goes_straight_home = not instance.dump_cost and all(
        base.end == base.depot for base in instance.bases
    )
    return Problem(
        distance=distance,
        modes=modes,
        neighbours=nearest_tasks(
            distance, modes[: 2 * tasks], NEIGHBOURS, either_order=not two_way
        ),
        sweep=np.argsort(modes.start[: 2 * tasks : 2], kind="stable").astype(np.uint32),
        shape=shape_of(instance) if instance.strictness else None,
        fleet=fleet,
        tasks=tasks,
        dump_sites=len(instance.dump_sites),
        capacity=int(fleet.bases.capacity.min() if fleet else kind.capacity or UNLIMITED),
        tolerance=int(TOLERATED_TASKS * instance.total_demand // tasks),
        shift=int(fleet.bases.shift.min() if fleet else kind.shift or UNLIMITED),
        vehicles=min(int(instance.most_routes), tasks) if instance.most_routes else UNLIMITED,
        balance=bool(instance.balance),
        symmetric=two_way and goes_straight_home and not instance.dump_sites,
    )


def _is_two_way(instance: Instance) -> bool:
    """Whether every way costs what the way back does, and the same for all vehicles."""
    if instance.has_turns or any(kind.costs or kind.service_costs for kind in instance.kinds):
        return False
    return not any(edge.one_way or edge.reverse_cost is not None for edge in instance.edges)


class _Layout:
    """The matrix, which has a square for each network, and the places of the modes in it.

    In every square the first places are the bases' depots.
    """

    def __init__(self, instance: Instance, allocate: Callable[[tuple[int, int]], Matrix]) -> None:
        self._instance = instance
        self._arcs = [arc for arcs in instance.task_arcs for arc in (arcs[0], arcs[-1])]
        self._networks = list(dict.fromkeys(base.network for base in instance.bases))
        paths, touched = ShortestPaths(self._networks[0].links), self._touched(self._networks[0])
        ordered = sorted(set(touched), key=lambda place: (paths.locality(place), place))
        depots = len(instance.bases)
        column = {place: index for index, place in enumerate(ordered, depots)}
        self._columns = np.array([column[place] for place in touched])
        self._size = size = depots + len(ordered)
        self.distance = allocate((len(self._networks) * size, size))
        self._fill(0, paths, ordered)
        for square, network in enumerate(self._networks[1:], 1):
            alike = dict(zip(touched, self._touched(network), strict=True))
            self._fill(square, ShortestPaths(network.links), [alike[place] for place in ordered])
        self.distance.flags.writeable = False

    def modes_of(self, base: Base) -> Records:
        instance, arcs, depot = self._instance, self._arcs, len(self._arcs)
        own_place = instance.bases.index(base)
        modes = np.zeros(depot + 2 + 2 * len(instance.dump_sites), MODE)
        places = np.insert(self._columns, 2 * depot, [own_place] * 4).reshape(-1, 2)
        first_row = self._networks.index(base.network) * self._size
        modes["start"], modes["end"] = places[:, 0], places[:, 1] + first_row
        two_way = np.zeros(len(modes), np.bool_)
        two_way[:depot] = np.repeat([len(options) == 2 for options in instance.task_arcs], 2)
        modes["opposite"] = opposites(two_way)
        modes["remoteness"] = self.distance[first_row + own_place, modes["start"]]
        visits = [base.dump_cost if site in base.sites else FOREVER for site in base.dump_sites]
        modes["service"] = [*(_service(base, arc) for arc in arcs), 0, 0, *np.repeat(visits, 2)]
        modes["premium"][:depot] = modes["service"][:depot] - list(map(base.network.cost, arcs))
        modes["demand"][:depot] = np.repeat([task.demand for task in instance.tasks], 2)
        return modes

    def _touched(self, network: Network) -> list[Ends]:
        """The place where each mode but the depot's starts, and that where it ends."""
        ways = [network.ends(arc) for arc in self._arcs]
        ways += [network.stops[site] for site in self._instance.dump_sites for _ in range(2)]
        if network.has_turns:
            return [way for way in ways for _ in range(2)]
        return [Ends(node, node) for way in ways for node in way]

    def _fill(self, square: int, paths: ShortestPaths, places: Sequence[Ends]) -> None:
        bases, matrix = self._instance.bases, self.distance[square * self._size :][: self._size]
        depots = len(bases)
        paths.fill(matrix[depots:, depots:], places)
        matrix[:depots] = matrix[:, :depots] = UNREACHABLE
        for own, base in enumerate(bases):
            if base.network is self._networks[square]:
                matrix[own, depots:] = _capped([base.way_out.get(at.start) for at in places])
                matrix[depots:, own] = _capped([base.way_home.get(at.end) for at in places])
                matrix[own, own] = 0


def _capped(costs: Sequence[int | None]) -> list[int]:
    return [UNREACHABLE if cost is None else min(cost, UNREACHABLE) for cost in costs]


def _service(base: Base, arc: Arc) -> int:
    return (base.service(arc) or 0) if arc in base.modes(arc // 2) else FOREVER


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
