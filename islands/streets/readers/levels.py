"""Lines at different heights do not meet, as far as their columns tell."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from islands.formats.text import counted
from islands.streets.geometry import Line, Point
from islands.streets.readers.columns.headings import key
from islands.streets.readers.columns.records import Records, Template
from islands.streets.readers.columns.roles import FALSE
from islands.streets.readers.files.record import Record

ROLES = ("from-level", "to-level", "level")

Node: TypeAlias = tuple[Point, Hashable]
"""A point, and the level at which a line is there. The ground is 0."""

_STRUCTURES = ("bridge", "tunnel", "isbridge", "istunnel")


class Height(NamedTuple):
    """A line's levels at its start and its end, and what sets it apart from lines it crosses."""

    start: Hashable
    end: Hashable
    middle: Hashable


_GROUND = Height(0, 0, 0)


class Levels:
    """The heights of a layer's lines. `headings` are the columns that mark bridges and tunnels."""

    def __init__(self, records: Records) -> None:
        self.headings = [one for one in records.columns.headings if key(one) in _STRUCTURES]
        self._records = records
        said = self.headings or records.dialects or records.columns.roles.keys() & {*ROLES}
        # In OpenStreetMap, a point that two lines share is always a junction.
        self._is_flat = records.from_osm or not said

    def of(self, record: Record, template: Template) -> Height:
        if self._is_flat:
            return _GROUND
        start, end, level = (self._level(record, role) for role in ROLES)
        structures = frozenset(
            (key(heading), value)
            for heading in self.headings
            if (value := record.cells.get(heading, "")) and value.lower() not in FALSE
        )
        level = level or (start if start == end else 0) or template.tags.get("layer", 0)
        return Height(start, end, (structures, level) if structures or level not in (0, "0") else 0)

    def ends(
        self, noded: Sequence[list[Line]], heights: Sequence[Height], names: Sequence[str]
    ) -> list[list[tuple[Node, Node]]]:
        """The two nodes of each piece of each line."""
        flyovers = self._flyovers(noded, heights, names)
        ends = []
        for pieces, height in zip(noded, heights, strict=True):
            points = [pieces[0][0], *(piece[-1] for piece in pieces)]
            inner = height.start if height.start == height.end else 0
            levels = [height.start, *[inner] * (len(pieces) - 1), height.end]
            nodes = [
                (point, height.middle if point in flyovers else level)
                for point, level in zip(points, levels, strict=True)
            ]
            ends.append(list(pairwise(nodes)))
        return ends

    def _level(self, record: Record, role: str) -> Hashable:
        cell = self._records.cells.text(record, role).lstrip("+")
        return 0 if cell.lower() in FALSE or not cell else cell

    def _flyovers(
        self, noded: Sequence[list[Line]], heights: Sequence[Height], names: Sequence[str]
    ) -> set[Point]:
        """Where one street goes on above another, though both are cut there, with no levels."""
        if "from-level" in self._records.columns.roles or not any(one.middle for one in heights):
            return set()
        meeting: dict[Point, dict[Hashable, list[str]]] = defaultdict(lambda: defaultdict(list))
        for pieces, height, name in zip(noded, heights, names, strict=True):
            for point in (piece[end] for piece in pieces for end in (0, -1)):
                meeting[point][height.middle].append(name)
        flyovers = {
            point
            for point, levels in meeting.items()
            if len(levels) > 1 and all(len(at) == 2 and at[0] == at[1] for at in levels.values())
        }
        if flyovers:
            self._records.account.note(
                "Flyovers", f"{counted(len(flyovers), 'crossing')} with no turn"
            )
        return flyovers
