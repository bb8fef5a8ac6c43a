"""A *base* is a kind of vehicle at one of its depots. Every route belongs to one."""

import math
from dataclasses import dataclass, field
from functools import cached_property

from islands.model.edges import ANYWHERE, Arc, Vertex
from islands.model.network import Ends, Network, Node
from islands.model.vehicle import Vehicle


@dataclass(frozen=True, eq=False, repr=False)
class Base:
    """What a route from here can reach, and at what cost.

    Attributes:
        vehicle: Its kind, with all filled in that the instance says for it.
        network: Shared by all bases whose vehicles drive alike.
    """

    vehicle: Vehicle
    depot: Vertex
    network: Network
    dump_sites: tuple[Vertex, ...]
    dump_cost: int
    refills: bool
    _modes: dict[int, dict[Arc, int]] = field(default_factory=dict, init=False)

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
    def way_out(self) -> dict[Node, int]:
        """To each node, the least cost from the depot."""
        return self.network.out_of(self.start).cost

    @cached_property
    def way_home(self) -> dict[Node, int]:
        """From each node, the least cost of parking the vehicle, emptied if it has to be."""
        to_finish = self.network.into(self.finish).cost
        if not self.empties_last:
            at_depot = 0 if self.dump_sites else self.dump_cost
            return {node: cost + at_depot for node, cost in to_finish.items()}
        home: dict[Node, int] = {}
        for site in self.sites.values():
            for node, cost in self.network.into(site).cost.items():
                total = cost + self.dump_cost + to_finish[site.end]
                home[node] = min(total, home.get(node, total))
        return home

    def can_call_at(self, place: Ends) -> bool:
        """Even a route that ends elsewhere must be able to get on to the other tasks."""
        return place.start in self.way_out and place.end in self._leads_on

    def can_finish(self) -> bool:
        """Whether there is a way from the depot to the end, and back."""
        return self.end == ANYWHERE or self.end == self.depot or self.can_call_at(self.finish)

    def service(self, arc: Arc) -> int | None:
        """The cost of serving `arc`, or None if this kind of vehicle may not."""
        vehicle, edge = self.vehicle, self.network.edges[arc // 2]
        if (driving := vehicle.costs.get(arc, edge.cost_along(arc))) is None:
            return None
        usual = driving if edge.service_cost is None else edge.service_cost
        return vehicle.service_costs.get(arc, usual)

    def modes(self, index: int) -> dict[Arc, int]:
        """The directions in which a route can serve edge `index`, each with its round trip."""
        if index not in self._modes:
            edge = self.network.edges[index]
            # A solution names a direction by its vertices, so a loop has only one.
            arcs = [2 * index] if edge.one_way or edge.u == edge.v else [2 * index, 2 * index + 1]
            trips = ((arc, self._round_trip(arc)) for arc in arcs)
            self._modes[index] = {arc: cost for arc, cost in trips if cost is not None}
        return self._modes[index]

    def soonest(self, arc: Arc) -> int:
        """What a route has cost, at the least, when it has served one of its `modes`."""
        return self.way_out[self.network.ends(arc).start] + (self.service(arc) or 0)

    def last_dump(self, node: Node) -> Vertex:
        """The dump site on the cheapest way home from `node`."""
        into = self.network.into

        def way_home(site: Vertex) -> float:
            ends = self.sites[site]
            return into(ends).cost.get(node, math.inf) + into(self.finish).cost[ends.end]

        return min(self.sites, key=way_home)

    @cached_property
    def _leads_on(self) -> set[Node]:
        return self.network.into(self.start).cost.keys() & self.network.into(self.finish).cost

    def _round_trip(self, arc: Arc) -> int | None:
        """The cost of a route that serves `arc` alone, or None if there is no such route."""
        ends, service = self.network.ends(arc), self.service(arc)
        if service is None or ends.end not in self.way_home or not self.can_call_at(ends):
            return None
        return self.way_out[ends.start] + service + self.way_home[ends.end]
