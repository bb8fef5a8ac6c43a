"""Lengths, headings and cuts of lines on the WGS 84 ellipsoid, at the scale of a street."""

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple, TypeAlias

Point: TypeAlias = tuple[float, float]
"""Longitude and latitude, in that order."""

Line: TypeAlias = tuple[Point, ...]

_EQUATOR_DEGREE = 111_319.4908  # Metres.
_ECCENTRICITY_SQUARED = 0.00669437999

_SIGHT = 15
"""Metres along a street at which its heading is taken. The last few often bend to the junction."""


class Plane(NamedTuple):
    """A flat map that is true around `origin`, where a degree is `east` or `north` metres."""

    origin: Point
    east: float
    north: float

    @classmethod
    def around(cls, origin: Point) -> "Plane":
        return cls(origin, *_degree(origin[1]))

    def flatten(self, point: Point) -> tuple[float, float]:
        x = _wrap(point[0] - self.origin[0]) * self.east
        y = (point[1] - self.origin[1]) * self.north
        return x, y


def is_on_earth(point: Point) -> bool:
    return abs(point[0]) <= 180 and abs(point[1]) <= 90


def format_point(point: Point) -> str:
    return f"{point[1]:.5f},{point[0]:.5f}"


def without_repeats(points: Iterable[Point]) -> Line:
    return tuple(point for point, _ in groupby(points))


def distance(a: Point, b: Point) -> float:
    (x, y), (next_x, next_y) = a, b
    east, north = _degree((y + next_y) / 2)
    return math.hypot(_wrap(next_x - x) * east, (next_y - y) * north)


def length(line: Sequence[Point]) -> float:
    return sum(map(distance, line, line[1:]))


def mileposts(line: Line) -> list[float]:
    """How far along `line` each of its points is."""
    return list(accumulate(map(distance, line, line[1:]), initial=0.0))


def between(a: Point, b: Point, share: float) -> Point:
    return _wrap(a[0] + _wrap(b[0] - a[0]) * share), a[1] + (b[1] - a[1]) * share


def cut(line: Line, metres: float) -> tuple[Line, Line]:
    """The parts of `line` before and after the point `metres` along it."""
    for index, (a, b) in enumerate(pairwise(line), 1):
        step = distance(a, b)
        if abs(metres - step) < 0.001 and index < len(line) - 1:
            return line[: index + 1], line[index:]
        if metres < step:
            point = between(a, b, metres / step)
            return (*line[:index], point), (point, *line[index:])
        metres -= step
    return line, (line[-1], line[-1])


def midpoint(line: Line) -> Point:
    return cut(line, length(line) / 2)[1][0]


def heading(line: Line) -> float:
    """The compass bearing in which `line` leaves its first point."""
    (x, y), (east, north) = line[0], _degree(line[0][1])
    ahead = line[1] if len(line) == 2 else cut(line, _SIGHT)[1][0]
    return math.degrees(math.atan2(_wrap(ahead[0] - x) * east, (ahead[1] - y) * north))


def _degree(latitude: float) -> tuple[float, float]:
    """The metres in a degree to the east, and in one to the north."""
    angle = math.radians(latitude)
    squash = 1 - _ECCENTRICITY_SQUARED * math.sin(angle) ** 2
    east = _EQUATOR_DEGREE * math.cos(angle) / math.sqrt(squash)
    return east, _EQUATOR_DEGREE * (1 - _ECCENTRICITY_SQUARED) / squash**1.5


def _wrap(degrees: float) -> float:
    return degrees if -180 <= degrees <= 180 else (degrees + 180) % 360 - 180
