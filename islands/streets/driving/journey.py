"""A route as the driver lives it: streets, turns and stops, with the clock and the load."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

from islands.model.edges import Arc, Vertex
from islands.model.instance import Instance
from islands.model.itinerary import itinerary
from islands.model.solution import Dump, Route
from islands.streets.costs import Tariff
from islands.streets.geometry import Line
from islands.streets.kerbs import Kerb, Pass
from islands.streets.roads import Street
from islands.streets.turns import Course, Manoeuvre, Turn


class Stretch(NamedTuple):
    """One street driven. `seconds` since the depot and `load` on this trip are as at its end.

    Attributes:
        manoeuvre: The turn into it, or None on setting out from the depot or a dump site.
        task: The task served, or None when driving through.
        kerb: That along which it is served, if the kerbs are told apart.
        pickups: How many addresses or bins are served on it.
    """

    street: Street
    course: Course
    manoeuvre: Manoeuvre | None
    task: int | None
    trip: int
    seconds: float
    load: float
    kerb: Kerb | None = None
    pickups: int = 0

    @property
    def tail(self) -> Vertex:
        return self.street.v if self.course.backward else self.street.u

    @property
    def head(self) -> Vertex:
        return self.street.u if self.course.backward else self.street.v

    @property
    def serving(self) -> bool:
        return self.task is not None

    @property
    def line(self) -> Line:
        return self.street.line[::-1] if self.course.backward else self.street.line

    @property
    def turn(self) -> Turn | None:
        return self.manoeuvre.turn if self.manoeuvre else None

    @property
    def turns_round(self) -> bool:
        return self.turn in (Turn.U_TURN, Turn.DEAD_END)


def metres(stretches: Iterable[Stretch], *, served: bool = False) -> float:
    """Their length, or only that which is `served`."""
    return sum(stretch.street.length for stretch in stretches if stretch.serving or not served)


class Visit(NamedTuple):
    """A stop at a dump site, which ends `trip` this many `seconds` after the start."""

    site: Vertex
    trip: int
    seconds: float


@dataclass(frozen=True)
class Journey:
    """One route in metres and seconds. `load` is the sum over its trips.

    Attributes:
        vehicle: The name of its kind, and `depot` that of its depot, if the job has several.
        name: What the route is called, if more than its number.
    """

    parts: tuple[Stretch | Visit, ...]
    seconds: float
    load: float
    trips: int
    vehicle: str = ""
    depot: str = ""
    name: str = ""

    @classmethod
    def total(cls, journeys: Sequence[Self]) -> Self:
        """All `journeys` as one, for their sums."""
        return cls(
            tuple(part for journey in journeys for part in journey.parts),
            sum(journey.seconds for journey in journeys),
            sum(journey.load for journey in journeys),
            sum(journey.trips for journey in journeys),
        )

    @property
    def stretches(self) -> list[Stretch]:
        return [part for part in self.parts if isinstance(part, Stretch)]

    @property
    def crew(self) -> str:
        """What it is called, who drives it and from where, as far as that needs saying."""
        who = " from ".join(filter(None, [self.vehicle, self.depot]))
        return ", ".join(filter(None, [self.name, who]))

    @property
    def pickups(self) -> int:
        return sum(stretch.pickups for stretch in self.stretches)

    @cached_property
    def distance(self) -> float:
        return metres(self.stretches)

    @property
    def served(self) -> float:
        return metres(self.stretches, served=True)

    @property
    def deadhead_share(self) -> float:
        distance = self.distance
        return 1 - self.served / distance if distance else 0

    @property
    def u_turns(self) -> int:
        """U-turns other than at a dead end."""
        return sum(stretch.turn is Turn.U_TURN for stretch in self.stretches)

    @property
    def dead_ends(self) -> int:
        """How often the truck turns round at one."""
        return sum(stretch.turn is Turn.DEAD_END for stretch in self.stretches)


@dataclass(frozen=True)
class Driver:
    """Turns the routes of an instance into journeys. `StreetMap` explains the fields."""

    instance: Instance
    streets: Sequence[Street]
    courses: Mapping[Arc, Course]
    manoeuvres: Mapping[tuple[Arc, Arc], Manoeuvre]
    task_loads: Sequence[float]
    task_passes: Sequence[Pass]

    def follow(self, route: Route, tariff: Tariff) -> Journey:
        """Drive `route` on the map, at the speeds of its own vehicle's `tariff`."""
        parts: list[Stretch | Visit] = []
        seconds = load = total_load = 0.0
        trip = 1
        previous: Arc | None = None
        for part in itinerary(self.instance, route):
            if isinstance(part, Dump):
                seconds += tariff.dump_seconds
                parts.append(Visit(part.site, trip, seconds))
                trip, load, previous = trip + 1, 0, None
                continue
            course = self.courses[part.arc]
            street = self.streets[course.street]
            manoeuvre = None if previous is None else self.manoeuvres[previous, part.arc]
            turn = manoeuvre.turn if manoeuvre else Turn.ONWARD
            price = 0 if previous is None else self.instance.turns.get((previous, part.arc)) or 0
            seconds += tariff.turn_delays.get(turn, 0) if price else 0
            _, kerb, pickups = self.task_passes[part.task - 1] if part.task else Pass(None, None)
            if tariff.timed:  # The clock must agree with the shift that the search kept to.
                seconds += (part.cost - price) / tariff.scale
            else:
                seconds += tariff.seconds(street, serving=part.task is not None)
                seconds += sum(pickup.seconds for pickup in pickups)
            if part.task is not None:
                load += self.task_loads[part.task - 1]
                total_load += self.task_loads[part.task - 1]
            state = trip, seconds, load
            parts.append(Stretch(street, course, manoeuvre, part.task, *state, kerb, len(pickups)))
            previous = part.arc
        trips = trip if self.instance.refills else max(1, trip - 1)
        # The way home from the last dump site is no trip of its own.
        parts = [part._replace(trip=trips) if part.trip > trips else part for part in parts]
        return Journey(tuple(parts), seconds, total_load, trips)
