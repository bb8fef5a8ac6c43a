"""Putting the depot and the dump sites on the network."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from islands.model.errors import InputError
from islands.model.instance import Vertex
from islands.streets import geometry
from islands.streets.geometry import Plane, Point
from islands.streets.moves import Moves, State
from islands.streets.places import find_place
from islands.streets.roads import Roads, Street
from islands.streets.splitting import Splitter
from islands.streets.units import Units

_AT_A_CORNER = 25
_WORTH_SAYING = 200
_OFF_THE_MAP = 1000
_OWN_NETWORK = 5000
"""Metres from a stop to: a point of the street that is used in place of the very nearest; a street
far enough for a warning; any street, beyond which it is an error; the main network, beyond which a
depot keeps to the fragment beside it."""

_FRAGMENT = 0.3
"""A network with less than this share of the work of the largest is a stray fragment."""


class Spot(NamedTuple):
    """The point a `share` of the way along a street, which is `gap` metres from a stop."""

    street: int
    share: float
    gap: float


class Stops:
    """Places stops one by one, the depot first, and splits `streets` where one lies midway."""

    def __init__(self, roads: Roads, moves: Moves, splitter: Splitter, units: Units) -> None:
        self.streets = list(moves.streets)
        self.warnings: list[str] = []
        self._roads, self._moves, self._splitter, self._units = roads, moves, splitter, units
        self._network: list[int] = []
        if not moves.circuits:
            raise InputError(f"{roads.source} allows no round trip. Check its one-way streets.")

    def place_depot(self, text: str | None) -> Vertex:
        if text is None:
            return self._assume_depot()
        place = self._find("--depot", text)
        if not isinstance(place, tuple):
            circuit = self._moves.circuit_through(place)
            self._network = self._moves.streets_of(circuit)
            if not circuit:
                raise InputError(
                    f"no route can leave the depot, {text!r}, and come back. "
                    "Check the one-way streets around it, or name another junction."
                )
            return place
        self._network = self._moves.streets_of(self._circuit_near(place))
        return self._snap("--depot", text, place)

    def place_dump_site(self, text: str) -> Vertex:
        place = self._find("--dump", text)
        if isinstance(place, tuple):
            if self._nearest(place, self._network).gap <= _OFF_THE_MAP:
                return self._snap("--dump", text, place)
        elif any(place in (self.streets[i].u, self.streets[i].v) for i in self._network):
            return place
        raise InputError(
            f"there is no way from the depot to --dump {text} and back. "
            "Move it, or use a map that has the roads between them."
        )

    def _find(self, option: str, text: str) -> Vertex | Point:
        place = find_place(option, text, self._roads)
        if not isinstance(place, tuple):
            return self._point_of(place) if self._is_stranded(place) else place
        everywhere = range(len(self.streets))
        gap, exchanged = (
            self._nearest(point, everywhere).gap if geometry.is_on_earth(point) else np.inf
            for point in (place, place[::-1])
        )
        if gap <= _OFF_THE_MAP:
            return place
        if exchanged <= _OFF_THE_MAP:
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

    def _is_stranded(self, junction: Vertex) -> bool:
        """Whether a junction is on a stray fragment, from which coordinates can lead away."""
        return self._roads.has_coordinates and not self._is_main(
            self._moves.circuit_through(junction)
        )

    def _is_main(self, circuit: Sequence[State]) -> bool:
        return self._moves.work(circuit) >= _FRAGMENT * self._moves.work(self._moves.circuits[0])

    def _circuit_near(self, point: Point) -> list[State]:
        def gap(circuit: Sequence[State]) -> float:
            return self._nearest(point, self._moves.streets_of(circuit)).gap

        main = min(filter(self._is_main, self._moves.circuits[:20]), key=gap)
        if gap(main) <= _OWN_NETWORK:
            return main
        working = filter(self._moves.work, self._moves.circuits)
        return next((circuit for circuit in working if gap(circuit) <= _OFF_THE_MAP), main)

    def _assume_depot(self) -> Vertex:
        self._network = self._moves.streets_of(self._moves.circuits[0])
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
        if surface := [index for index in self._network if _can_stop_on(self.streets[index])]:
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
        return rest.u

    def _nearest(self, point: Point, candidates: Sequence[int]) -> Spot:
        plane = Plane.around(point)
        lines = [self.streets[index].line for index in candidates]
        owners = np.repeat(candidates, [len(line) for line in lines])
        flat = np.array([plane.flatten(each) for line in lines for each in line])
        starts, steps = flat[:-1], np.diff(flat, axis=0)
        shares = np.clip(-(starts * steps).sum(1) / np.maximum((steps**2).sum(1), 1e-12), 0, 1)
        gaps = np.hypot(*(starts + shares[:, None] * steps).T)
        best = int(np.argmin(np.where(owners[:-1] == owners[1:], gaps, np.inf)))

        index = int(owners[best])
        posts = geometry.mileposts(self.streets[index].line)
        segment = best - int(np.argmax(owners == index))
        along = posts[segment] + float(shares[best]) * (posts[segment + 1] - posts[segment])
        for corners in ((0, posts[-1]), posts):
            corner = min(corners, key=lambda post: abs(post - along))
            if abs(corner - along) <= _AT_A_CORNER:
                along = corner
                break
        return Spot(index, along / (posts[-1] or 1), float(gaps[best]))


def junction_point(streets: Sequence[Street], junction: Vertex) -> Point:
    street = next(street for street in streets if junction in (street.u, street.v))
    return street.line[0] if street.u == junction else street.line[-1]


def _can_stop_on(street: Street) -> bool:
    in_tunnel = street.attributes.get("tunnel") == "yes"
    return not in_tunnel and not street.road_class.startswith("motorway")
