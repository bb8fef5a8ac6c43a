"""Junctions for lines that were drawn without them.

Lines meet where their ends are within the tolerance, where an end lies on another line, and where
two lines on the same level share a point. Lines that merely cross are a bridge and a road below.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence

import numpy as np
import shapely
from numpy.typing import NDArray

from islands.streets import geometry
from islands.streets.geometry import Line, Plane, Point

_STUB = 3
"""A line of up to so many tolerances is too short for the nearness of its ends to mean anything."""


def node(lines: Sequence[Line], levels: Sequence[Hashable], tolerance: float) -> list[list[Line]]:
    """The pieces of each line, such that those which meet have an end exactly in common."""
    plane = Plane.around(lines[0][0])
    if tolerance:
        lines = _gather_ends(lines, plane, tolerance)
    lines = _attach_loose_ends(lines, levels, plane, tolerance)
    ends = {end for line in lines for end in _ends(line)}
    inner = Counter(
        (point, level) for line, level in zip(lines, levels, strict=True) for point in line[1:-1]
    )

    def pieces(line: Line, level: Hashable) -> Iterator[Line]:
        start = 0
        for index, point in enumerate(line[1:-1], 1):
            if point in ends or inner[point, level] > 1:
                yield line[start : index + 1]
                start = index
        yield line[start:]

    return [list(pieces(line, level)) for line, level in zip(lines, levels, strict=True)]


def _flat(plane: Plane, points: Sequence[Point]) -> NDArray[np.float64]:
    offsets = np.array(points) - plane.origin
    offsets[:, 0] -= 360 * np.round(offsets[:, 0] / 360)
    return offsets * (plane.east, plane.north)


def _ends(line: Line) -> tuple[Point, Point]:
    return line[0], line[-1]


def _move_ends(line: Line, moved: dict[Point, Point]) -> Line:
    if line[0] not in moved and line[-1] not in moved:
        return line
    points = (moved.get(line[0], line[0]), *line[1:-1], moved.get(line[-1], line[-1]))
    shorter = geometry.without_repeats(points)
    return shorter if len(shorter) > 1 else line


def _gather_ends(lines: Sequence[Line], plane: Plane, tolerance: float) -> list[Line]:
    """Move ends that nearly meet onto the most used of them, but never fold up a short line."""
    uses = Counter(end for line in lines for end in _ends(line))
    points = list(uses)
    spots = shapely.points(_flat(plane, points))
    pairs = shapely.STRtree(spots).query(spots, "dwithin", tolerance)
    pairs = pairs[:, pairs[0] < pairs[1]]
    gaps = shapely.distance(spots[pairs[0]], spots[pairs[1]])

    kept_apart = defaultdict(set)
    for line in lines:
        start, end = _ends(line)
        if geometry.distance(start, end) <= tolerance and _is_stub(line, tolerance):
            kept_apart[start].add(end)
            kept_apart[end].add(start)

    groups: dict[Point, list[Point]] = {}
    for first, second in pairs[:, np.lexsort((pairs[1], pairs[0], gaps))].T.tolist():
        ours, theirs = (groups.get(points[index], [points[index]]) for index in (first, second))
        if ours is not theirs and all(kept_apart[point].isdisjoint(theirs) for point in ours):
            ours += theirs
            groups |= dict.fromkeys(ours, ours)
    moved = {point: max(group, key=uses.__getitem__) for point, group in groups.items()}
    return [_move_ends(line, moved) for line in lines]


def _attach_loose_ends(
    lines: Sequence[Line], levels: Sequence[Hashable], plane: Plane, tolerance: float
) -> list[Line]:
    """Where a side street ends beside another line, give both a point in common."""
    owners = defaultdict(list)
    for index, line in enumerate(lines):
        for end in _ends(line):
            owners[end].append(index)
    loose = [end for end, indices in owners.items() if len(indices) == 1]
    if not loose:
        return list(lines)
    spots = shapely.points(_flat(plane, loose))
    shapes = shapely.linestrings(
        _flat(plane, [point for line in lines for point in line]),
        indices=np.repeat(np.arange(len(lines)), [len(line) for line in lines]),
    )
    near = shapely.STRtree(shapes).query(spots, "dwithin", tolerance + 0.001)
    gaps = shapely.distance(spots[near[0]], shapes[near[1]])

    lines = list(lines)
    moved: dict[Point, Point] = {}
    for spot, other in near[:, np.lexsort((near[1], near[0], gaps))].T.tolist():
        end = loose[spot]
        [owner] = owners[end]
        if end in moved or owner == other or levels[owner] != levels[other]:
            continue
        share = shapely.line_locate_point(shapes[other], spots[spot], normalized=True)
        if 0 < share < 1 and not _is_stub_of(lines[owner], lines[other], tolerance):
            before, after = geometry.cut(lines[other], share * geometry.length(lines[other]))
            lines[other], moved[end] = before + after[1:], after[0]
    return [_move_ends(line, moved) for line in lines]


def _is_stub(line: Line, tolerance: float) -> bool:
    return geometry.length(line) <= _STUB * tolerance


def _is_stub_of(line: Line, other: Line, tolerance: float) -> bool:
    """Whether `line` is near `other` only because it is short and starts from it."""
    return _is_stub(line, tolerance) and not set(_ends(line)).isdisjoint(other)
