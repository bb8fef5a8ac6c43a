"""A street by its name and place, as edits give it. Junction numbers would not outlive the map.

    Mill Lane                              all of it
    Mill Lane from High Street to The Ford between two crossings, junctions or points
    Mill Lane @ 52.1003,-1.3021            the block at a point
    Mill Lane @ 52.1,-1.3 52.101,-1.302    all along a line

With a place, the name may be left out.
"""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple, Self

from islands.streets import geometry
from islands.streets.geometry import Line, Plane

_POINT = r"([-+]?\d+\.\d+)\s*,\s*([-+]?\d+\.\d+)"
_PLACED = re.compile(rf"(?:(?P<name>.*)@)?\s*(?P<points>(?:{_POINT}[\s;]*)+)", re.DOTALL)
_STRAIGHT = 2.0
"""Metres by which the line of an address may cut a bend."""


class Address(NamedTuple):
    """The `line` has its points. The `text` is the rest: a name, perhaps with from and to."""

    text: str
    line: Line = ()

    @classmethod
    def parse(cls, text: str) -> Self:
        if not (placed := _PLACED.fullmatch(text.strip())):
            return cls(" ".join(text.split()))
        line = tuple((float(x), float(y)) for y, x in re.findall(_POINT, placed["points"]))
        return cls(" ".join((placed["name"] or "").split()), geometry.without_repeats(line))

    @classmethod
    def of(cls, name: str, line: Line, ends: tuple[object, object]) -> Self:
        """One that means just the stretch along `line` or between `ends`, in that direction."""
        if line:
            return cls(name, _straightened(line))
        return cls(f"{name} from {ends[0]} to {ends[1]}".strip())

    def stretches(self) -> list[tuple[str, str, str]]:
        """Each way to read it as NAME from PLACE to PLACE. A name may itself hold those words."""
        text = f" {self.text}"
        return [
            (text[: begin.start()].strip(), text[begin.end() : end.start()], text[end.end() :])
            for begin in re.finditer("(?i) from ", text)
            for end in re.finditer("(?i) to ", text)
            if begin.end() < end.start()
        ]

    def __str__(self) -> str:
        points = " ".join(f"{y:.6f},{x:.6f}" for x, y in self.line)
        return " @ ".join(filter(None, [self.text, points]))


def name_key(name: str) -> str:
    """What two spellings of a name have in common."""
    return unicodedata.normalize("NFC", " ".join(name.split())).casefold().replace("\u2019", "'")


def _straightened(line: Sequence[tuple[float, float]]) -> Line:
    """Without the points that hardly matter, by Douglas and Peucker's method."""
    plane = Plane.around(line[0])
    points = [complex(*plane.flatten(point)) for point in line]
    kept, waiting = {0, len(line) - 1}, [(0, len(line) - 1)]
    while waiting:
        first, last = waiting.pop()
        chord = points[last] - points[first]

        def offset(at: int, first: int = first, chord: complex = chord) -> float:
            way = points[at] - points[first]
            return abs(way - chord * min(1, max(0, (way / chord).real))) if chord else abs(way)

        farthest = max(range(first + 1, last), key=offset, default=None)
        if farthest is not None and offset(farthest) > _STRAIGHT:
            kept.add(farthest)
            waiting += [(first, farthest), (farthest, last)]
    return tuple(line[at] for at in sorted(kept))
