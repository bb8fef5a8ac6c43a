"""Putting the depots, the dump sites and the ends of the routes on the network."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from islands.model.edges import Vertex
from islands.model.errors import InputError
from islands.streets import geometry
from islands.streets.geometry import Point
from islands.streets.planning.locator import Locator, Spot
from islands.streets.planning.moves import Moves, State
from islands.streets.planning.places import find_place, is_name
from islands.streets.planning.splitting import Splitter
from islands.streets.roads import Roads, Street
from islands.streets.units import Units

_WORTH_SAYING = 200
"""Metres that a stop may be moved without a warning."""

_OFF_THE_MAP = 1000
"""Metres from the nearest street at which a stop is an error."""

_OWN_NETWORK = 5000
"""Metres from the main network at which a depot keeps to the fragment beside it."""

_FRAGMENT = 0.3
"""A network with less than this share of the most work, and of the most length, is a stray."""


class Stops:
    """Places stops one by one, the depots first, and splits `streets` where one lies midway."""

    def __init__(self, roads: Roads, moves: Moves, splitter: Splitter, units: Units) -> None:
        self.streets = list(moves.streets)
        self.warnings: list[str] = []
        self.names: dict[Vertex, str] = {}
        self._roads, self._moves, self._splitter, self._units = roads, moves, splitter, units
        self._network: list[int] = []
        self._locator: Locator | None = None
        if not moves.circuits:
            raise InputError(f"{roads.source} allows no round trip. Check its one-way streets.")

    def place_depots(self, texts: Sequence[str]) -> list[Vertex]:
        """Without any, one is put in the middle of the map."""
        if not texts:
            return [self._assume_depot()]
        return [self._named(self._place_depot(text), text) for text in texts]

    def place_stop(self, option: str, text: str) -> Vertex:
        """A dump site or the end of the routes, on a depot's network."""
        return self._named(self._place_stop(option, text), text)

    def _named(self, stop: Vertex, text: str) -> Vertex:
        if isinstance(stop, str) or is_name(text):
            self.names.setdefault(stop, stop if isinstance(stop, str) else text)
        return stop

    def _place_depot(self, text: str) -> Vertex:
        place = self._find("--depot", text)
        if not isinstance(place, tuple):
            circuit = self._moves.circuit_through(place)
            self._take_in(circuit)
            if not circuit:
                raise InputError(
                    f"no route can leave the depot, {text!r}, and come back. "
                    "Check the one-way streets around it, or name another junction."
                )
            return place
        self._take_in(self._circuit_near(place))
        return self._snap("--depot", text, place)

    def _take_in(self, circuit: Sequence[State]) -> None:
        self._network = sorted({*self._network, *self._moves.streets_of(circuit)})

    def _place_stop(self, option: str, text: str) -> Vertex:
        place = self._find(option, text)
        if isinstance(place, tuple):
            if self._nearest(place, self._network).gap <= _OFF_THE_MAP:
                return self._snap(option, text, place)
        elif any(place in (self.streets[i].u, self.streets[i].v) for i in self._network):
            return place
        raise InputError(
            f"there is no way from the depot to {option} {text} and back. "
            "Move it, or use a map that has the roads between them."
        )

    def _find(self, option: str, text: str) -> Vertex | Point:
        place = find_place(option, text, self._roads)
        if not isinstance(place, tuple):
            return self._point_of(place) if self._is_stranded(place) else place
        if (gap := self._gap(place)) <= _OFF_THE_MAP:
            return place
        if self._gap(place[::-1]) <= _OFF_THE_MAP:
            raise InputError(
                f"{option} {text} seems to have latitude and longitude exchanged. "
                f"Give the latitude first: {option} {place[0]},{place[1]}"
            )
        fault = (
            "is not on Earth" if gap == np.inf else f"is {self._units.length(gap)} from any street"
        )
        middle = geometry.format_point(self._point_of(self._central_junction()))
        raise InputError(
            f"{option} {text} {fault}. The map is around {middle}; give LAT,LON in it."
        )

    def _gap(self, point: Point) -> float:
        everywhere = range(len(self.streets))
        return self._nearest(point, everywhere).gap if geometry.is_on_earth(point) else np.inf

    def _is_stranded(self, junction: Vertex) -> bool:
        """Whether a junction is on a stray fragment, from which coordinates can lead away."""
        circuit = self._moves.circuit_through(junction)
        return self._roads.has_coordinates and circuit not in self._main_circuits

    @cached_property
    def _main_circuits(self) -> list[list[State]]:
        moves = self._moves
        most_work, longest = moves.work(moves.circuits[0]), max(map(moves.length, moves.circuits))
        return [
            circuit
            for circuit in moves.circuits
            if moves.work(circuit) >= _FRAGMENT * most_work > 0
            or moves.length(circuit) >= _FRAGMENT * longest
        ]

    def _circuit_near(self, point: Point) -> list[State]:
        def gap(circuit: Sequence[State]) -> float:
            return self._nearest(point, self._moves.streets_of(circuit)).gap

        main = min(self._main_circuits, key=gap)
        if gap(main) <= _OWN_NETWORK:
            return main
        working = filter(self._moves.work, self._moves.circuits)
        return next((circuit for circuit in working if gap(circuit) <= _OFF_THE_MAP), main)

    def _assume_depot(self) -> Vertex:
        self._take_in(self._moves.circuits[0])
        depot = self._central_junction()
        where = (
            geometry.format_point(self._point_of(depot)) if self._roads.has_coordinates else depot
        )
        self.warnings.append(f"no --depot is given, so routes start at {where}.")
        return depot

    def _central_junction(self) -> Vertex:
        """A junction amid the streets to serve or, without coordinates, the first one listed."""
        network = [self.streets[i] for i in self._moves.streets_of(self._moves.circuits[0])]
        streets = [street for street in network if street.to_serve] or network
        if not self._roads.has_coordinates:
            return network[0].u
        x, y = np.median([street.line[0] for street in streets], axis=0).tolist()
        return min(streets, key=lambda street: geometry.distance(street.line[0], (x, y))).u

    def _point_of(self, junction: Vertex) -> Point:
        return junction_point(self.streets, junction)

    def _snap(self, option: str, text: str, point: Point) -> Vertex:
        spot = self._nearest(point, self._network)
        open_to_all = (index for index in self._network if not any(self.streets[index].fit[:2]))
        if surface := [index for index in open_to_all if can_stop_on(self.streets[index])]:
            better = self._nearest(point, surface)
            spot = better if better.gap <= spot.gap + _WORTH_SAYING else spot
        street = self.streets[spot.street]
        if spot.gap > _WORTH_SAYING:
            self.warnings.append(
                f"{option} {text} is moved {self._units.length(spot.gap)}, to {street.label}, "
                "the nearest street of the connected network."
            )
        if spot.share in (0, 1):
            return street.v if spot.share else street.u
        self.streets[spot.street], rest = self._splitter.at(street, spot.share)
        self._network.append(len(self.streets))
        self.streets.append(rest)
        self._locator = None
        return rest.u

    def _nearest(self, point: Point, candidates: Sequence[int]) -> Spot:
        if self._locator is None:
            self._locator = Locator([street.line for street in self.streets])
        return self._locator.nearest(point, candidates)


def junction_point(streets: Sequence[Street], junction: Vertex) -> Point:
    street = next(street for street in streets if junction in (street.u, street.v))
    return street.line[0] if street.u == junction else street.line[-1]


def can_stop_on(street: Street) -> bool:
    in_tunnel = street.attributes.get("tunnel") == "yes"
    return not in_tunnel and not street.road_class.startswith("motorway")
