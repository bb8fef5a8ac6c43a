"""OpenStreetMap data as JSON, from Overpass or from the editing API."""

from pathlib import Path
from typing import Any

from islands.model.errors import InputError
from islands.streets import geometry
from islands.streets.geometry import Point
from islands.streets.readers.osm.extract import Extract, Way, check_remark
from islands.streets.readers.osm.tags import is_road


def extract_of(path: Path, document: dict[str, Any]) -> Extract:
    check_remark(path, str(document.get("remark", "")))
    extract, ways = Extract(has_nodes=False), {}
    for number, element in enumerate(document["elements"], 1):
        try:
            pairs, kind = element.get("tags", {}).items(), element["type"]
            tags = {key: str(value) for key, value in pairs if value is not None}
            if kind not in ("node", "way", "relation", "area", "count"):
                raise ValueError
            if kind == "node":
                _add_node(extract, element, tags)
            elif kind == "way" and is_road(tags):
                ways[_id(element["id"])] = Way(element["id"], _nodes(extract, element), tags)
            elif kind == "relation":
                extract.add_relation(tags, [_member(each) for each in element.get("members", ())])
        except (TypeError, ValueError, LookupError, AttributeError, OverflowError):
            raise InputError(
                f"{path}, element {number}: it is malformed. Download it again."
            ) from None
    extract.ways = [ways[way] for way in sorted(ways)]
    return extract


def _add_node(extract: Extract, element: Any, tags: dict[str, str]) -> None:
    node, point = _id(element["id"]), _point(element) if "lat" in element else None
    extract.add_node(node, tags, point)
    extract.has_nodes = True
    if point:
        extract.points[node] = point


def _nodes(extract: Extract, way: Any) -> list[int]:
    """The ids of a way's nodes. `out geom` adds positions, which are null outside its box."""
    points = [one and _point(one) for one in way.get("geometry", ())]
    if "nodes" not in way:
        return [extract.node_at(point) if point else 0 for point in points]
    nodes = [_id(node) for node in way["nodes"]]
    extract.points |= {node: point for node, point in zip(nodes, points, strict=False) if point}
    return nodes


def _member(member: Any) -> tuple[str, str, int]:
    return member["role"], member["type"][0], _id(member["ref"])


def _id(value: object) -> int:
    if type(value) is not int:
        raise TypeError
    return value


def _point(position: Any) -> Point:
    point = float(position["lon"]), float(position["lat"])
    if not geometry.is_on_earth(point):
        raise ValueError
    return point
