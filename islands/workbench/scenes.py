"""A map and a plan as the browser draws and lists them. `lines` and `drives` are as on the page."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise
from typing import Any

import numpy as np

from islands import Route, Solution, StreetMap

_PER_DEGREE = 5 * 111_200
"""Units of the scene to the north: five to a metre."""

_SIDES = {"right": 1, "left": -1}


def drawn_streets(town: StreetMap) -> list[Any]:
    """The street of each line: first those that are driven, and then those that are not."""
    others = (each.street for each in (*town.left_out, *town.unusable))
    return list({id(street): street for street in chain(town.streets, others)}.values())


def map_scene(town: StreetMap) -> dict[str, Any]:
    streets = drawn_streets(town)
    line_of = {id(street): index for index, street in enumerate(streets)}
    origin = [round(axis, 1) for axis in town.stops.get(town.instance.depot, (0.0, 0.0))]
    degree = [_PER_DEGREE * math.cos(math.radians(origin[1])), -_PER_DEGREE]

    def packed(lines: list[Any]) -> list[list[int]]:
        points = np.array(list(chain.from_iterable(lines)), float).reshape(-1, 2)
        flat = np.rint(((points - origin + 180) % 360 - 180) * degree).astype(np.int64)
        ends = np.cumsum([0, *map(len, lines)])
        steps, firsts = np.diff(flat, axis=0, prepend=0), ends[:-1][np.diff(ends) > 0]
        steps[firsts] = flat[firsts]
        numbers = steps.ravel().tolist()
        return [numbers[2 * begin : 2 * end] for begin, end in pairwise(ends.tolist())]

    length, strays = town.units.length, [each for each in town.strays if each.pickup.point]
    sizes = {"km": 1000, "m": 1, "mi": 1609.344, "ft": 0.3048}
    return {
        "title": town.instance.name,
        "credit": town.credit and f"Map data: {town.credit}",
        "origin": origin,
        "degree": degree,
        "lines": packed([*(s.line for s in streets), *([each.pickup.point] for each in strays)]),
        "driven": len(town.streets),
        "names": [street.name for street in streets],
        "one_way": [index for index, street in enumerate(town.streets) if street.one_way],
        "tasks": [line_of[id(street)] for street in town.task_streets],
        "markers": [
            {"kind": "depot" if label.startswith("Depot") else "dump", "label": label}
            | {"at": packed([[town.stops[stop]]])[0]}
            for stop, label in (town.stop_labels if town.has_coordinates else ())
        ],
        "left_out": [
            {"line": line_of[id(street)], "name": street.label}
            | {"reason": f"{length(street.length)}, {reason}"}
            for street, reason in sorted(town.left_out, key=lambda each: each.street.label)
        ],
        "strays": [
            {"line": line, "name": pickup.name, "reason": reason}
            for line, (pickup, reason) in enumerate(strays, len(streets))
        ],
        "junctions": [],
        "ruler": [(unit, 5 * sizes[unit]) for unit in (town.units.long, town.units.short)],
    }


def description(town: StreetMap) -> dict[str, Any]:
    """How the map was read, and what there is to choose from."""
    length, tasks = town.units.length, town.task_streets
    classes = Counter[str]()
    for street in town.streets:
        classes[street.road_class] += round(street.length)
    served = {street.road_class for street in tasks}
    facts = {
        "Streets": f"{len(town.streets):,}, {length(classes.total())}",
        "To serve": f"{len(tasks):,}, {length(sum(street.length for street in tasks))}",
    }
    if town.loads.column:
        facts["Load"] = town.format_load(sum(town.task_loads))
    columns = dict.fromkeys(key for street in town.streets for key in street.attributes)
    return {
        "has_coordinates": town.has_coordinates,
        "facts": facts | dict(town.account),
        "warnings": list(town.warnings),
        "columns": list(columns)[:300],
        "classes": [
            {"name": name, "length": length(metres), "served": name in served}
            for name, metres in classes.most_common(30)
            if name
        ],
    }


def plan_scene(town: StreetMap, solution: Solution, pinned: Iterable[int] = ()) -> dict[str, Any]:
    journeys, tasks = town.journeys(solution), town.task_streets
    line_of = {id(street): index for index, street in enumerate(town.streets)}
    routes = []
    for number, name, route, journey in zip(
        solution.numbers, solution.names, solution.routes, journeys, strict=True
    ):
        stretches = journey.stretches
        routes.append(
            {
                "number": number,
                "id": name,
                "crew": journey.crew,
                "figures": list(_figures(town, [journey]).values()),
                "fault": fault_of(town, route),
                "drives": [
                    4 * s.course.street + 2 * s.course.backward + s.serving for s in stretches
                ],
                "sides": [_SIDES.get(each.kerb or "", 0) for each in stretches],
            }
        )
    totals = _figures(town, journeys)
    return {
        "routes": routes,
        "route_headings": list(totals),
        "totals": {"Trucks": f"{len(journeys):,}", **totals},
        "amounts": {
            "Trucks": len(journeys),
            "Distance": sum(journey.distance for journey in journeys),
            "Time": sum(journey.seconds for journey in journeys),
            "Longest route": (longest := max(journey.seconds for journey in journeys)),
        },
        "longest": _time(longest),
        "faults": list(_faults(town, solution)),
        "priorities": [str(each) for each in town.standings(solution) if not each.missed_by],
        "pinned": sorted({line_of[id(tasks[task - 1])] for task in pinned}),
    }


def cut_off(town: StreetMap | None) -> Counter[str]:
    """The streets that no round trip can take in, each with the number of its blocks."""
    left_out = town.left_out if town else ()
    return Counter(street.label for street, reason in left_out if reason.startswith("cannot"))


def fault_of(town: StreetMap, route: Route) -> str:
    """The limit that a route breaks, if any."""
    kind = next(one for one in town.instance.kinds if route.vehicle in (None, one.name))
    if kind.capacity and route.load > kind.capacity and not town.instance.dump_sites:
        return f"{town.format_load((route.load - kind.capacity) / town.load_scale)} too much"
    if kind.shift and route.duration > kind.shift:
        return f"{town.format_cost(route.duration - kind.shift)} too long"
    return ""


def _faults(town: StreetMap, solution: Solution) -> Iterator[str]:
    for name, route in zip(solution.names, solution.routes, strict=True):
        if fault := fault_of(town, route):
            yield f"Route {name} {'has' if fault.endswith('much') else 'is'} {fault}."
    if len(solution.routes) > (most := town.instance.most_routes or math.inf):
        yield f"There are {len(solution.routes)} routes, and only {most} trucks."
    used = Counter(route.vehicle for route in solution.routes)
    for kind in town.instance.fleet:
        if kind.count and used[kind.name] > kind.count:
            yield f"{used[kind.name]} routes take a {kind.name}, and the fleet has {kind.count}."
    yield from (str(each) for each in town.standings(solution) if each.missed_by)


def _figures(town: StreetMap, journeys: Sequence[Any]) -> dict[str, str]:
    distance, seconds, load, trips = (
        sum(getattr(journey, figure) for journey in journeys)
        for figure in ("distance", "seconds", "load", "trips")
    )
    figures = {"Distance": town.units.length(distance), "Time": _time(seconds)}
    figures["Load" if town.loads.column else "Served"] = town.format_load(load)
    return figures | ({"Trips": str(trips)} if town.instance.dump_sites else {})


def _time(seconds: float) -> str:
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"
