"""A plan as layers of features, which GeoJSON, GeoPackage and KML each write in their own way."""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from islands.outputs.shown import Shown
from islands.streets import geometry
from islands.streets.driving.journey import Journey, Stretch
from islands.streets.driving.priorities import standings
from islands.streets.geometry import Line
from islands.streets.units import format_clock

Value: TypeAlias = str | int | float | bool | None


class Feature(NamedTuple):
    """A line, or a point if it has but one."""

    line: Line
    properties: dict[str, Value]


def stretches(shown: Shown) -> Iterator[Feature]:
    """All that is driven, in order. A route's last stretch has its whole time."""
    for route, journey in shown.journeys:
        driven = journey.stretches
        for order, stretch in enumerate(driven, 1):
            properties: dict[str, Value] = {
                "route": route,
                "serving": stretch.serving,
                "name": stretch.street.name,
                "order": order,
                "trip": stretch.trip,
                "task": stretch.task,
                "turn": stretch.turn and stretch.turn.value,
                "distance_m": round(stretch.street.length, 1),
                "time_s": round(journey.seconds if order == len(driven) else stretch.seconds, 1),
                "load": round(stretch.load, 3),
                "kerb": stretch.kerb,
                "source_id": stretch.street.source_id,
                "vehicle": journey.vehicle or None,
            }
            yield Feature(stretch.line, properties | _of_the_job(shown, journey, stretch))


def _of_the_job(shown: Shown, journey: Journey, stretch: Stretch) -> dict[str, Value]:
    """The properties that only some jobs have."""
    properties: dict[str, Value] = {"depot": journey.depot} if journey.depot else {}
    if journey.name:
        properties["route_name"] = journey.name
    if shown.street_map.priorities:
        properties["priority"] = shown.priority_of(stretch)
    if "points" in shown.street_map.options:
        properties["points"] = stretch.pickups
    return properties


def routes(shown: Shown) -> Iterator[Feature]:
    for route, journey in shown.journeys:
        line = geometry.without_repeats(point for each in journey.stretches for point in each.line)
        properties: dict[str, Value] = {
            "name": f"Route {route}",
            "route": route,
            "distance_m": round(journey.distance, 1),
            "served_m": round(journey.served, 1),
            "time_s": round(journey.seconds, 1),
            "trips": journey.trips,
        }
        names = {"vehicle": journey.vehicle, "depot": journey.depot, "route_name": journey.name}
        properties |= {key: name for key, name in names.items() if name}
        for standing in standings([journey], shown.street_map.priorities):
            rank = shown.street_map.priorities.index(standing.priority) + 1
            properties[f"priority_{rank}_done_s"] = round(standing.done, 1)
        yield Feature(line, properties)


def streets(shown: Shown) -> Iterator[Feature]:
    """Who serves each street and when, a feature for each pass, and those that nobody does."""
    for route, journey in shown.journeys:
        for step, cue in enumerate(shown.street_map.cues(journey), 1):
            for stretch in (each for each in cue.stretches if each.serving):
                properties: dict[str, Value] = {
                    "name": stretch.street.name,
                    "source_id": stretch.street.source_id,
                    "route": route,
                    "trip": stretch.trip,
                    "step": step,
                    "kerb": stretch.kerb,
                    "time": format_clock(stretch.seconds),
                    "time_s": round(stretch.seconds, 1),
                    "distance_m": round(stretch.street.length, 1),
                }
                if journey.vehicle:
                    properties["vehicle"] = journey.vehicle
                yield Feature(stretch.line, properties | _of_the_job(shown, journey, stretch))
    for street, reason in shown.left_out:
        properties = {"name": street.name, "source_id": street.source_id, "left_out": reason}
        yield Feature(street.line, properties | {"distance_m": round(street.length, 1)})


def stops(shown: Shown) -> Iterator[Feature]:
    """The depots, the dump sites and the ends, and then the points that are left out."""
    for stop, label in shown.street_map.stop_labels:
        yield Feature((shown.street_map.stops[stop],), {"name": label})
    for pickup, reason in shown.strays:
        if pickup.point:
            yield Feature((pickup.point,), {"name": pickup.name, "left_out": reason})
