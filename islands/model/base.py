"""A *base* is a kind of vehicle at one of its depots. Every route belongs to one."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from islands.model.edges import ANYWHERE, Arc, Edge, Vertex
from islands.model.network import Ends, Network
from islands.model.paths import NO_WAY, Costs, Node
from islands.model.vehicle import Vehicle


@dataclass(frozen=True, eq=False, repr=False)
class Base:
    """What a route from here can reach, and at what cost. That is `NO_WAY` if it cannot.

    Attributes:
        vehicle: Its kind, with all filled in that the instance says for it.
        network: Shared by all bases whose vehicles drive alike.
        services: What serving each arc costs this kind of vehicle.
    """

    vehicle: Vehicle
    depot: Vertex
    network: Network
    services: Costs
    dump_sites: tuple[Vertex, ...]
    dump_cost: int
    refills: bool

    @property
    def end(self) -> Vertex:
        """Where its routes end, which may be ANYWHERE."""
        return self.depot if self.vehicle.end is None else self.vehicle.end

    @cached_property
    def start(self) -> Ends:
        return self.network.stops[self.depot]

    @cached_property
    def finish(self) -> Ends:
        return self.network.stops[self.end]

    @property
    def empties_last(self) -> bool:
        """Whether a route must call at a dump site on its way home."""
        return bool(self.dump_sites) and not self.refills

    @cached_property
    def sites(self) -> dict[Vertex, Ends]:
        """The dump sites that it can reach, and go on from."""
        stops = {site: self.network.stops[site] for site in self.dump_sites}
        return {site: ends for site, ends in stops.items() if self.can_call_at(ends)}

    @cached_property
    def way_out(self) -> Costs:
        """To each node, the least cost from the depot."""
        return self.network.out_of(self.start).cost

    @cached_property
    def way_home(self) -> Costs:
        """From each node, the least cost of parking the vehicle, emptied if it has to be."""
        to_finish = self.network.into(self.finish).cost
        if not self.empties_last:
            return np.minimum(to_finish + (0 if self.dump_sites else self.dump_cost), NO_WAY)
        home = np.full_like(to_finish, NO_WAY)
        for site in self.sites.values():
            by_site = self.network.into(site).cost + self.dump_cost + to_finish[site.end]
            home = np.minimum(home, by_site)
        return home

    @cached_property
    def round_trips(self) -> Costs:
        """For each arc, the cost of a route that serves it and nothing else."""
        starts, ends = self.network.all_ends
        trips = self.way_out[starts] + self.services + self.way_home[ends]
        return np.where(self._leads_on[ends], np.minimum(trips, NO_WAY), NO_WAY)

    @property
    def soonest(self) -> Costs:
        """For each arc what a route has cost, at the least, when it has served it."""
        return np.asarray(self.way_out[self.network.all_ends[0]] + self.services)

    def can_call_at(self, place: Ends) -> bool:
        """Even a route that ends elsewhere must be able to get on to the other tasks."""
        return bool(self.way_out[place.start] < NO_WAY and self._leads_on[place.end])

    def can_finish(self) -> bool:
        """Whether there is a way from the depot to the end, and back."""
        return self.end == ANYWHERE or self.end == self.depot or self.can_call_at(self.finish)

    def service(self, arc: Arc) -> int | None:
        """The cost of serving `arc`, or None if this kind of vehicle may not."""
        cost = self.services.item(arc)
        return cost if cost < NO_WAY else None

    def reaches(self, index: int) -> bool:
        """Whether a route can serve edge `index` in some direction, if its limits allow."""
        return bool(self.round_trips[2 * index : 2 * index + 2].min() < NO_WAY)

    def by_way_of(self, site: Vertex, source: Node, target: Node) -> int | None:
        """The cost of emptying at `site` between two nodes, or None if there is no such way."""
        ends, network = self.sites[site], self.network
        way: int = network.into(ends).cost.item(source) + network.out_of(ends).cost.item(target)
        return way + self.dump_cost if way < NO_WAY else None

    def last_dump(self, node: Node) -> Vertex:
        """The dump site on the cheapest way home from `node`."""
        into = self.network.into

        def way_home(site: Vertex) -> int:
            ends = self.sites[site]
            return int(into(ends).cost[node] + into(self.finish).cost[ends.end])

        return min(self.sites, key=way_home)

    @cached_property
    def _leads_on(self) -> NDArray[np.bool_]:
        """For each node, whether there is a way from it both to the depot and to the end."""
        into = self.network.into
        return np.maximum(into(self.start).cost, into(self.finish).cost) < NO_WAY


def services_of(kind: Vehicle, edges: Sequence[Edge]) -> Costs:
    """What serving each arc costs `kind`. That is `NO_WAY` if it may not, or there is no task."""

    def service(arc: Arc) -> int | None:
        edge = edges[arc // 2]
        # A solution names a direction by its vertices, so a loop has only one.
        if not edge.is_task or (arc % 2 and (edge.one_way or edge.u == edge.v)):
            return None
        if (driving := kind.costs.get(arc, edge.cost_along(arc))) is None:
            return None
        usual = driving if edge.service_cost is None else edge.service_cost
        return kind.service_costs.get(arc, usual)

    costs = map(service, range(2 * len(edges)))
    return np.fromiter((NO_WAY if cost is None else cost for cost in costs), np.int64)
