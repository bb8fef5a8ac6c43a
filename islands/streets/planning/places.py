"""What the planner means by a place: coordinates, a junction, a crossing or a landmark."""

import re
from collections import defaultdict
from collections.abc import Sequence
from difflib import get_close_matches

from islands.model.edges import Vertex
from islands.model.errors import InputError
from islands.streets import geometry
from islands.streets.geometry import Point
from islands.streets.replanning.address import name_key
from islands.streets.roads import Roads, Street

_DEGREES = r"([-+]?\d+(?:\.\d*)?)\s*°?\s*([NSEW])?"
_COORDINATES = re.compile(rf"[(\[]?\s*{_DEGREES}\s*[,;\s]\s*{_DEGREES}\s*[)\]]?", re.IGNORECASE)
_CROSSING = re.compile(r"\s*&\s*|\s+(?:and|at|@|/)\s+")

_SAME_PLACE = 150
"""Metres within which points of one name are one place, as on a dual carriageway."""


def find_place(option: str, text: str, roads: Roads) -> Vertex | Point:
    """The junction or the point that `text` names. `option` is its flag, for errors."""
    junctions = {str(end): end for street in roads.streets for end in (street.u, street.v)}
    if text in junctions:
        return junctions[text]
    spellings = {
        name_key(text),
        name_key(" & ".join(_CROSSING.split(text)[::-1])),
        name_key(_CROSSING.sub(" & ", text)),
    }
    worded = [name for name, end in junctions.items() if isinstance(end, str)]
    if len(alike := [junctions[name] for name in worded if name_key(name) in spellings]) == 1:
        return alike[0]
    if point := _coordinates(text):
        if roads.has_coordinates:
            return point
        raise InputError(
            f"{option} is {text}, but {roads.source} has no coordinates. Name a junction."
        )
    named = [
        point
        for name, points in roads.landmarks.items()
        if name_key(name) == name_key(text)
        for point in points
    ]
    everything = [*roads.streets, *(each.street for each in roads.closed)]
    if points := named or _crossings(text, roads.streets) or _crossings(text, everything):
        if all(geometry.distance(points[0], point) <= _SAME_PLACE for point in points):
            return points[0]
        listed = " and ".join(map(geometry.format_point, points[:4]))
        raise InputError(f"{option} {text!r} is in several places: {listed}. Give one as LAT,LON.")
    close = get_close_matches(text, [*worded, *roads.landmarks], 3, 0.75)
    advice = "Give LAT,LON as in 43.7384,7.4246, or a crossing as in 'Mill Lane & High Street'."
    if close:
        advice = f"Did you mean {' or '.join(map(repr, close))}?"
    elif not roads.has_coordinates:
        advice = f"Name one, such as {next(iter(junctions))!r}."
    raise InputError(f"{option} is {text!r}, but {roads.source} has no such junction. {advice}")


def is_name(text: str) -> bool:
    """Whether a place is given in words, and not by coordinates or a number."""
    return _coordinates(text) is None and not text.lstrip("-").isdecimal()


def _coordinates(text: str) -> Point | None:
    if (match := _COORDINATES.fullmatch(text.replace("\u2212", "-"))) is None:
        return None
    first, second = ((float(match[i]), (match[i + 1] or "").upper()) for i in (1, 3))
    (y, north), (x, east) = (second, first) if first[1] in ("E", "W") else (first, second)
    return -abs(x) if east == "W" else x, -abs(y) if north == "S" else y


def _crossings(text: str, streets: Sequence[Street]) -> list[Point]:
    ends: dict[str, set[Point]] = defaultdict(set)
    for street in streets:
        if street.name and street.line:
            ends[name_key(street.name)] |= {street.line[0], street.line[-1]}
    splits = [(text[: match.start()], text[match.end() :]) for match in _CROSSING.finditer(text)]
    return sorted({point for a, b in splits for point in ends[name_key(a)] & ends[name_key(b)]})
