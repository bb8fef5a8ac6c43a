"""Fewer streets for the same roads, since every street to serve is more to search."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Sequence
from dataclasses import fields, replace
from operator import attrgetter

from islands.model.edges import Vertex
from islands.streets.geometry import Plane, Point
from islands.streets.roads import Restriction, Street

_LONGEST_JOINED = 500
"""Metres. Longer tasks would fill vehicles and shifts less evenly."""

_MARGIN = 5000
"""Metres around the work within which a large map is kept for driving."""

_FEATURES = attrgetter(
    *{each.name for each in fields(Street) if each.compare} - {"u", "v", "length", "line", "way"}
)
"""All in which two streets must be alike to be joined."""


def simplify(
    streets: Sequence[Street], stops: Collection[Vertex], restrictions: Sequence[Restriction]
) -> list[Street]:
    """Drop driveways, and join OpenStreetMap's ways where they part for no reason of ours."""
    if streets[0].way is None:
        return list(streets)
    named = {way for rule in restrictions for way in (rule.from_way, *rule.via_ways, rule.to_way)}
    fixed = {*stops, *(rule.via_node for rule in restrictions if rule.via_node is not None)}
    kept = dict(enumerate(streets))
    touching: dict[Vertex, list[int]] = defaultdict(list)
    for index, street in kept.items():
        touching[street.u].append(index)
        touching[street.v].append(index)

    def far_end(index: int, junction: Vertex) -> Vertex:
        return kept[index].v if kept[index].u == junction else kept[index].u

    for junction in list(touching):
        while junction not in fixed and len(touching[junction]) == 1:
            [index] = touching[junction]
            if not is_driveway(kept[index]) or kept[index].way in named:
                break
            touching[junction].clear()
            junction = far_end(index, junction)
            touching[junction].remove(index)
            del kept[index]

    for junction, indices in touching.items():
        if junction not in fixed and len(indices) == 2:
            first, second = indices
            if joined := _join(kept[first], kept[second], junction, named):
                beyond = touching[far_end(second, junction)]
                beyond[beyond.index(second)] = first
                kept[first] = joined
                del kept[second]
    return list(kept.values())


def near_the_work(streets: Sequence[Street], stops: Collection[Point]) -> list[Street]:
    """The streets within a margin of the box around `stops` and all that is to be served."""
    points = [*stops, *(street.line[0] for street in streets if street.to_serve)]
    plane = Plane.around(points[0])
    flat = [plane.flatten(point) for point in points]
    xs, ys = [x for x, _ in flat], [y for _, y in flat]
    west, east, south, north = min(xs), max(xs), min(ys), max(ys)

    def is_near(point: Point) -> bool:
        x, y = plane.flatten(point)
        return west - _MARGIN <= x <= east + _MARGIN and south - _MARGIN <= y <= north + _MARGIN

    return [street for street in streets if is_near(street.line[0]) or is_near(street.line[-1])]


def is_driveway(street: Street) -> bool:
    return street.way is not None and street.road_class == "service" and not street.to_serve


def _likeness(street: Street, named: Collection[int | None]) -> Hashable:
    return _FEATURES(street), street.way if street.way in named else None


def _join(a: Street, b: Street, junction: Vertex, named: Collection[int | None]) -> Street | None:
    if a.way is None or a.length + b.length > _LONGEST_JOINED:
        return None
    if _likeness(a, named) != _likeness(b, named):
        return None
    if not a.one_way:
        a, b = a if a.v == junction else a.reversed(), b if b.u == junction else b.reversed()
    elif a.u == junction:
        a, b = b, a
    if a.v != junction or b.u != junction or a.u == b.v or a.fit != b.fit:
        return None
    return replace(
        a,
        v=b.v,
        length=a.length + b.length,
        line=a.line + b.line[1:],
        access_only=a.access_only or b.access_only,
        source_id=";".join(dict.fromkeys(f"{a.source_id};{b.source_id}".split(";"))),
    )
