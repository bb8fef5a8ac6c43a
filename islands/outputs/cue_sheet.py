"""The cue sheet: every route's directions as CSV, and then what is left out."""

from collections.abc import Iterator
from itertools import compress

from islands.outputs.shown import Shown
from islands.outputs.spreadsheet import to_csv
from islands.streets import geometry
from islands.streets.geometry import Point
from islands.streets.units import LENGTHS, format_clock


def dumps(shown: Shown) -> str:
    # Without the byte order mark, Excel garbles every accent in a street's name.
    return "\ufeff" + to_csv(_rows(shown))


def _rows(shown: Shown) -> Iterator[list[object]]:
    street_map = shown.street_map
    long, short, loads = street_map.units.long, street_map.units.short, street_map.loads
    load_unit = loads.unit if loads.column else long
    headings = [
        *("route", "trip", "step", "turn", "street", f"distance_{short}", "action"),
        *(f"load_{load_unit}" if load_unit else "load", "time", "note"),
        *("from", "to", "kerb", f"served_{short}"),
    ]
    in_use = {
        "vehicle": bool(street_map.instance.fleet),
        "depot": len(street_map.instance.depots) > 1,
        "priority": bool(street_map.priorities),
        "points": "points" in street_map.options,
        "route_name": any(journey.name for _, journey in shown.journeys),
    }
    yield [*headings, *compress(in_use, in_use.values())]
    for route, journey in shown.journeys:
        for step, cue in enumerate(street_map.cues(journey), 1):
            distance = cue.distance / LENGTHS[short]
            load = cue.load / (1 if loads.column else LENGTHS[long])
            priority = next(filter(None, map(shown.priority_of, cue.stretches)), None)
            rare = [journey.vehicle, journey.depot, priority, cue.pickups, journey.name]
            yield [
                *(route, cue.trip, step, cue.turn, cue.street, _plain(distance, 1), cue.action),
                *(_plain(load, 3), format_clock(cue.seconds), cue.note),
                *(cue.start, cue.end, cue.kerb, _plain(cue.served / LENGTHS[short], 1)),
                *compress(rare, in_use.values()),
            ]
    for name, distance_cell, reason, point in _left_out(shown):
        note = f"{reason}, near {geometry.format_point(point)}" if point else reason
        rest = [None] * (4 + sum(in_use.values()))
        yield [*[None] * 4, name, distance_cell, "left out", None, None, note, *rest]


def _left_out(shown: Shown) -> Iterator[tuple[str, str | None, str, Point | None]]:
    for street, reason in shown.left_out:
        distance = _plain(street.length / LENGTHS[shown.street_map.units.short], 1)
        middle = geometry.midpoint(street.line) if street.line else None
        yield street.label, distance, reason, middle
    for pickup, reason in shown.strays:
        yield pickup.name, None, reason, pickup.point


def _plain(number: float, places: int) -> str:
    return f"{number:.{places}f}".rstrip("0").rstrip(".")
