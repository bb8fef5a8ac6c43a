"""An instance together with the streets that it stands for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import repeat, starmap
from pathlib import Path
from typing import Any

from islands.formats.text import counted
from islands.model.edges import Arc, Vertex
from islands.model.errors import InputError
from islands.model.instance import Instance
from islands.model.solution import Route, Serve, Solution
from islands.streets import geometry, units
from islands.streets.costs import Tariff
from islands.streets.driving.cues import Cue, cues
from islands.streets.driving.journey import Driver, Journey
from islands.streets.driving.priorities import Standing, standings
from islands.streets.driving.signs import Signs
from islands.streets.driving.territories import territories
from islands.streets.geometry import Point
from islands.streets.kerbs import Pass
from islands.streets.loads import Loads
from islands.streets.options import Priority
from islands.streets.parsers import misread
from islands.streets.replanning.address import Address
from islands.streets.replanning.comparison import Comparison, compare
from islands.streets.replanning.plan import PlannedRoute, StreetPlan
from islands.streets.replanning.tasks import Tasks
from islands.streets.roads import LeftOut, Pickup, Stray, Street
from islands.streets.saved import remembered
from islands.streets.turns import Course, Manoeuvre


@dataclass(frozen=True, eq=False, repr=False)
class StreetMap:
    """What `read_streets` returns. Solve its `instance`, and bring the solution back here.

    Attributes:
        streets: Every street that a truck may drive, whether or not it can get there.
        left_out: The streets of a class to serve that are not served, each with the cause.
        closed: How many roads of the source are closed to a truck.
        stops: Where the depots, the dump sites and the ends are, if the map has coordinates.
        credit: Whom the map's data must be credited to.
        options: The options as they were given.
        courses: The street and direction of each arc of the instance.
        manoeuvres: Each turn that is allowed from one arc into another.
        task_loads: Each task's load, in metres or in the unit of the demand column.
        load_scale: Units of the instance's demand in one such unit.
        account: How the source was read, by subject: its columns, the truck, and so on.
        inputs: The files that were read, the map's first.
        unusable: All the source's lines that a truck keeps off, be they of a class to serve or not.
        task_passes: The kerb along which each task is served, and its addresses or bins.
        stop_names: What the planner called those of the stops that were given by name.
        tariffs: The tariff of each kind of vehicle, by its name.
        priorities: The classes of streets that are due by a time, the earliest first.
        strays: The addresses or bins that are not served, each with the cause.
        task_districts: The route or district that serves each task today, if the job says.
    """

    instance: Instance
    streets: Sequence[Street]
    left_out: Sequence[LeftOut]
    closed: int
    stops: Mapping[Vertex, Point]
    credit: str
    warnings: tuple[str, ...]
    options: Mapping[str, Any]
    units: units.Units
    tariff: Tariff
    loads: Loads
    courses: Mapping[Arc, Course]
    manoeuvres: Mapping[tuple[Arc, Arc], Manoeuvre]
    task_loads: Sequence[float]
    load_scale: int
    account: Mapping[str, str] = field(default_factory=dict)
    inputs: Sequence[Path] = ()
    unusable: Sequence[LeftOut] = ()
    task_passes: Sequence[Pass] = ()
    stop_names: Mapping[Vertex, str] = field(default_factory=dict)
    tariffs: Mapping[str, Tariff] = field(default_factory=dict)
    priorities: Sequence[Priority] = ()
    strays: Sequence[Stray] = ()
    task_districts: Sequence[str] = ()
    _followed: dict[tuple[int, Route, bool], Journey] = field(default_factory=dict, init=False)

    @property
    def has_coordinates(self) -> bool:
        return bool(self.stops)

    @property
    def task_streets(self) -> list[Street]:
        """The street of each task."""
        return [self.streets[self.courses[2 * edge].street] for edge in self.instance.task_edges]

    def require_coordinates(self, purpose: str) -> None:
        if not self.has_coordinates:
            raise InputError(
                f"{purpose} needs coordinates, and {self.instance.name} has none. "
                "Add the columns from_lat, from_lon, to_lat and to_lon."
            )

    def journeys(self, solution: Solution) -> tuple[Journey, ...]:
        """Each route of `solution`, street by street."""
        passes = self.task_passes or [Pass(None, None)] * len(self.task_loads)
        instance = self.instance.priced_for(solution)
        driver = Driver(
            instance, self.streets, self.courses, self.manoeuvres, self.task_loads, passes
        )

        def follow(number: int, route: Route) -> Journey:
            return replace(
                driver.follow(route, self.tariffs.get(route.vehicle or "", self.tariff)),
                name="" if route.name in (None, str(number)) else route.name or "",
                vehicle=route.vehicle or "",
                depot="" if route.depot is None else self.depot_name(route.depot),
            )

        # Every output asks for the same routes, and an edit leaves most of them as they were.
        keys = list(zip(solution.numbers, solution.routes, repeat(solution.old_prices)))
        followed = {key: self._followed.get(key) or follow(*key[:2]) for key in keys}
        self._followed.clear()
        self._followed.update(followed)
        return tuple(followed.values())

    @cached_property
    def today(self) -> Instance | None:
        """The problem of serving today's districts with as many vehicles as they take, if any."""
        if not self.task_districts:
            return None
        fleet = tuple(replace(kind, count=None) for kind in self.instance.fleet)
        free: dict[str, Any] = {"vehicles": None, "balance": False, "pins": {}, "locked": ()}
        districts = dict(enumerate(self.task_districts, 1))
        return replace(self.instance, fleet=fleet, districts=districts, **free)

    def plan_of(self, solution: Solution, title: str = "the earlier plan") -> StreetPlan:
        """`solution` by street and place, to take to another map or job."""
        return StreetPlan(
            tuple(map(PlannedRoute.of, solution.names, self.journeys(solution))), title
        )

    def match(self, plan: StreetPlan) -> Solution:
        """As much of `plan` as is on this map: a `draft` for `solve` or `mend`, with no costs."""
        routes = tuple(route for route in self._tasks.routes(plan.routes) if route.steps)
        found, passages = sum(len(route.steps) for route in routes), plan.passages
        # Without coordinates half must be found, since junctions' numbers may agree by chance.
        is_located = all(passage.line for passage in passages)
        least = 1 if is_located else min(len(passages), len(self.task_loads)) / 2
        if found < least:
            raise InputError(
                f"{plan.title} serves {counted(len(passages), 'street')}, of which {found:,} "
                f"are to be served in {self.instance.name}. Is it a plan of this place?"
            )
        return Solution(routes, 0)

    def compare(self, earlier: StreetPlan, solution: Solution) -> Comparison:
        """What `solution` saves against an `earlier` plan, and what changes for each driver."""
        return compare(earlier, self.plan_of(solution), self.units)

    def address(self, street: Street) -> str:
        """What an edit is to call one of `streets`, or one that is left out."""
        return str(Address.of(street.name, street.line, (street.u, street.v)))

    def step_fields(self, step: Serve) -> dict[str, Any]:
        """What a JSON answer adds to a step, so that it can be found on another map."""
        return self._tasks.passage(step).as_fields()

    @cached_property
    def _tasks(self) -> Tasks:
        kerbs = [one.kerb for one in self.task_passes] or [None] * len(self.task_loads)
        return Tasks(self.instance.tasks, self.task_streets, kerbs)

    def cues(self, journey: Journey) -> list[Cue]:
        """The rows of a driver's sheet."""
        return cues(journey, self._signs, self.units, self.priorities)

    def standings(self, solution: Solution) -> list[Standing]:
        """When `solution` has served each class of streets that has a priority."""
        return standings(self.journeys(solution), self.priorities) if self.priorities else []

    @cached_property
    def _signs(self) -> Signs:
        return Signs(self.streets, self.stop_names, refills=self.instance.refills)

    @property
    def stop_labels(self) -> list[tuple[Vertex, str]]:
        """Each stop with its part and its name, as in "Depot: Council Yard"."""
        instance, names = self.instance, self.stop_names
        parts = [*_numbered("Depot", instance.depots), *_numbered("End", instance.end_stops)]
        site = "Refill site" if instance.refills else "Dump site"
        parts += [(stop, f"{site} {n}") for n, stop in enumerate(instance.dump_sites, 1)]
        return [(stop, f"{part}: {names[stop]}" if stop in names else part) for stop, part in parts]

    def depot_name(self, depot: Vertex) -> str:
        return self.stop_names.get(depot) or dict(_numbered("Depot", self.instance.depots))[depot]

    def format_cost(self, cost: int) -> str:
        """A cost of the instance as a distance or a time. It includes the prices of turns."""
        amount = cost / self.tariff.scale
        return units.format_time(amount) if self.tariff.timed else self.units.length(amount)

    def parse_cost(self, text: str) -> int:
        """The cost that "120km" or "30h" stands for. A whole number is a cost already."""
        if text.strip().isdecimal():
            return int(text)
        timed = self.tariff.timed
        amount = units.duration(text) if timed else units.measure(text, units.LENGTHS)
        if amount is None:
            expected = "a time such as 30h" if timed else "a length such as 120km"
            raise misread("target", text, expected)
        return round(amount * self.tariff.scale)

    def format_load(self, load: float) -> str:
        if self.loads.unit:
            return f"{units.format_number(round(load, 2 if load < 100 else 0))} {self.loads.unit}"
        return units.format_number(load) if self.loads.column else self.units.length(load)

    def format_stop(self, stop: Vertex) -> str:
        """A stop, by its name and its coordinates, as far as it has them."""
        if isinstance(stop, str) or not self.has_coordinates:
            return str(stop)
        point = geometry.format_point(self.stops[stop])
        return f"{self.stop_names[stop]} ({point})" if stop in self.stop_names else point

    def json_fields(self, solution: Solution) -> dict[str, Any]:
        """What a JSON answer adds for a map: real units, and all it takes to read the map again."""
        journeys = self.journeys(solution)
        return {
            "map": {
                **remembered(self.options, self.inputs),
                "account": dict(self.account),
                "warnings": list(self.warnings),
                "credit": self.credit,
                "cost_unit": f"{1 / self.tariff.scale:g} {'s' if self.tariff.timed else 'm'}",
                "load_unit": f"{1 / self.load_scale:g} {self.loads.column or 'm'}",
                **_figures(Journey.total(journeys)),
                "territories": {
                    name: round(share, 4) for name, share in territories(journeys)._asdict().items()
                },
                "routes": [_figures(journey) for journey in journeys],
                "left_out": [self._left_out_fields(*entry) for entry in self.left_out],
                "left_out_points": list(starmap(_stray_fields, self.strays)),
                "priorities": [standing.as_fields() for standing in self.standings(solution)],
            }
        }

    def _left_out_fields(self, street: Street, reason: str) -> dict[str, Any]:
        fields = {"name": street.label, "reason": reason, "distance_m": round(street.length, 1)}
        if street.line:
            fields["near"] = geometry.format_point(geometry.midpoint(street.line))
        return fields | {"from": street.u, "to": street.v}

    def __repr__(self) -> str:
        tasks, left_out = len(self.instance.tasks), len(self.left_out)
        return f"<StreetMap {self.instance.name!r}: {tasks} tasks, {left_out} streets left out>"


def _numbered(part: str, stops: Sequence[Vertex]) -> list[tuple[Vertex, str]]:
    return [(stop, f"{part} {n}" if len(stops) > 1 else part) for n, stop in enumerate(stops, 1)]


def _stray_fields(pickup: Pickup, reason: str) -> dict[str, Any]:
    near = pickup.point and geometry.format_point(pickup.point)
    return {"name": pickup.name, "reason": reason, "demand": pickup.demand, "near": near}


def _figures(journey: Journey) -> dict[str, Any]:
    rare = {"vehicle": journey.vehicle, "depot": journey.depot, "points": journey.pickups}
    return {name: value for name, value in rare.items() if value} | {
        "distance_m": round(journey.distance, 1),
        "served_m": round(journey.served, 1),
        "time_s": round(journey.seconds, 1),
        "load": round(journey.load, 3),
        "trips": journey.trips,
        "u_turns": journey.u_turns,
        "dead_ends": journey.dead_ends,
    }
