"""An instance as it was stated, which may have no solution. Validation works on this."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from islands.model.base import Base, services_of
from islands.model.edges import ANYWHERE, Arc, Edge, Turns, Vertex, Zones
from islands.model.network import Network
from islands.model.paths import NO_WAY
from islands.model.solution import Route
from islands.model.vehicle import Vehicle


@dataclass(frozen=True, repr=False)
class UncheckedInstance:
    """The fields of an `Instance`, which explains them, and all that follows from them."""

    edges: tuple[Edge, ...]
    _: KW_ONLY
    depot: Vertex
    capacity: int | None = None
    name: str = "instance"
    dump_sites: tuple[Vertex, ...] = ()
    dump_cost: int = 0
    shift: int | None = None
    vehicles: int | None = None
    balance: bool = False
    turns: Turns = field(default_factory=dict, hash=False)
    end: Vertex | None = None
    zones: Zones = field(default_factory=dict, hash=False)
    new_prices: frozenset[tuple[Arc, Arc]] = frozenset()
    compactness: float | Literal["auto"] = 0
    other_depots: tuple[Vertex, ...] = ()
    fleet: tuple[Vehicle, ...] = ()
    refills: bool = False
    pins: Mapping[int, str] = field(default_factory=dict, hash=False)
    districts: Mapping[int, str] = field(default_factory=dict, hash=False)
    locked: tuple[Route, ...] = ()

    @property
    def strictness(self) -> float:
        """`compactness` as a number."""
        return 1.0 if self.compactness == "auto" else float(self.compactness)

    @cached_property
    def task_edges(self) -> tuple[int, ...]:
        """The index in `edges` of each task."""
        return tuple(index for index, edge in enumerate(self.edges) if edge.is_task)

    @cached_property
    def tasks(self) -> tuple[Edge, ...]:
        """The edges to serve: task `n` is `tasks[n - 1]`."""
        return tuple(self.edges[index] for index in self.task_edges)

    @cached_property
    def total_demand(self) -> int:
        return sum(task.demand for task in self.tasks)

    @cached_property
    def deadlines(self) -> list[int]:
        """Those that tasks have, the earliest first."""
        return sorted({task.deadline for task in self.tasks if task.deadline is not None})

    @cached_property
    def kinds(self) -> tuple[Vehicle, ...]:
        """The `fleet`, or else one nameless kind, with all filled in that they leave open."""

        def filled(kind: Vehicle) -> Vehicle:
            names = ("end", "capacity", "shift", "zones")
            left = {name: getattr(self, name) for name in names if getattr(kind, name) is None}
            return replace(kind, depots=kind.depots or (self.depot, *self.other_depots), **left)

        return tuple(map(filled, self.fleet or [Vehicle("")]))

    @cached_property
    def depots(self) -> tuple[Vertex, ...]:
        """All from which some vehicle may set out."""
        return tuple(dict.fromkeys(depot for kind in self.kinds for depot in kind.depots))

    @property
    def end_stops(self) -> list[Vertex]:
        """Where routes end, as far as those are stops of their own."""
        ends = dict.fromkeys(kind.end for kind in self.kinds)
        return [end for end in ends if end is not None and end not in (ANYWHERE, *self.depots)]

    @property
    def most_routes(self) -> int | None:
        counts = [kind.count for kind in self.kinds]
        counted = None if None in counts else sum(filter(None, counts))
        return min(filter(None, [self.vehicles, counted]), default=None)

    @property
    def has_dispatch(self) -> bool:
        """Whether there is more to decide than routes: who goes, from where, or by when."""
        return len(self.bases) > 1 or bool(self.deadlines or self.kinds[0].fixed_cost)

    @cached_property
    def allotted(self) -> dict[int, str]:
        """The tasks that are not free to go to any route, each with its route or its district."""
        held = {step.task: str(route.name) for route in self.locked for step in route.services}
        return {**self.districts, **self.pins, **held}

    @property
    def has_turns(self) -> bool:
        """Whether it matters from which street a vehicle comes to a junction."""
        return bool(self.turns) or any(kind.zones for kind in self.kinds)

    @cached_property
    def bases(self) -> tuple[Base, ...]:
        """Each kind of vehicle at each of its depots."""
        ends = [kind.end for kind in self.kinds if kind.end is not None]
        stops = list(dict.fromkeys([*self.depots, *ends, *self.dump_sites]))
        turns = self.turns or None
        bases: list[Base] = []
        for kind in self.kinds:
            alike = (base.network for base in bases if _drive_alike(base.vehicle, kind))
            network = next(alike, None) or Network(
                self.edges, stops, turns, kind.zones or {}, kind.costs
            )
            emptying = self.dump_sites, self.dump_cost, self.refills
            services = services_of(kind, self.edges)
            bases += [Base(kind, depot, network, services, *emptying) for depot in kind.depots]
        return tuple(bases)

    def names_of(self, base: Base) -> tuple[Vertex | None, str | None]:
        """The depot and the vehicle, as far as a route from `base` has to name them."""
        return base.depot if len(self.depots) > 1 else None, base.vehicle.name or None

    @cached_property
    def both_arcs(self) -> NDArray[np.intp]:
        """For each task its arc along the edge, and that against it."""
        return np.add.outer(2 * np.array(self.task_edges, np.intp), np.arange(2))

    @cached_property
    def task_arcs(self) -> NDArray[np.intp]:
        """For each task the two directions in which some route can serve it, or the one twice."""
        arcs = self.both_arcs
        is_served = np.any([base.round_trips[arcs] < NO_WAY for base in self.bases], axis=0)
        return np.where(is_served, arcs, arcs[:, ::-1])

    def __getstate__(self) -> dict[str, Any]:
        """Travel without what is cached, which is many times larger than the rest."""
        return {one.name: getattr(self, one.name) for one in fields(self)}


def _drive_alike(kind: Vehicle, other: Vehicle) -> bool:
    return (kind.costs, kind.zones) == (other.costs, other.zones)
