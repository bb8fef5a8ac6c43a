"""Routes as GeoJSON: one line for each stretch, in the order and the direction driven."""

import json
from collections.abc import Iterable
from typing import Any

from islands.outputs import layers
from islands.outputs.shown import Shown
from islands.streets.geometry import Line, Point


def dumps(shown: Shown) -> str:
    """The features are the routes alone. The stops and what is left out stand beside them."""
    street_map = shown.street_map
    instance, stops = street_map.instance, street_map.stops
    members: dict[str, object] = {
        "type": "FeatureCollection",
        "attribution": street_map.credit,
        "depot": _position(stops[instance.depot]),
        "dump_sites": [_position(stops[site]) for site in instance.dump_sites],
    }
    if len(instance.depots) > 1:
        members["depots"] = [_position(stops[depot]) for depot in instance.depots]
    if instance.end_stops:
        members["end"] = _position(stops[instance.end_stops[0]])
    if street_map.priorities:
        members["priorities"] = [standing.as_fields() for standing in shown.standings]
    left_out = [
        _feature(street.line, name=street.name, reason=reason, source_id=street.source_id)
        for street, reason in shown.left_out
    ]
    left_out += [
        _feature((pickup.point,) if pickup.point else (), name=pickup.name, reason=reason)
        for pickup, reason in shown.strays
    ]
    driven = (_feature(line, **properties) for line, properties in layers.stretches(shown))
    return (
        f"{_json(members).removesuffix('}')},\n"
        f'"features":{_one_a_line(driven)},\n'
        f'"left_out":{_one_a_line(left_out)}}}\n'
    )


def _feature(line: Line, **properties: object) -> dict[str, Any]:
    """A line of one point is a point, and one of none is nowhere."""
    positions = [_position(point) for point in line]
    kind, coordinates = ("Point", positions[0]) if len(line) == 1 else ("LineString", positions)
    geometry = {"type": kind, "coordinates": coordinates} if line else None
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def _position(point: Point) -> Point:
    return round(point[0], 7), round(point[1], 7)


def _one_a_line(features: Iterable[dict[str, Any]]) -> str:
    return "[\n" + ",\n".join(map(_json, features)) + "\n]"


def _json(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))
