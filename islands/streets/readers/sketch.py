"""Streets between named junctions, whose coordinates may be missing or merely schematic."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

from islands.model.edges import Vertex
from islands.streets import geometry
from islands.streets.geometry import Line
from islands.streets.readers.columns.records import Records, Template
from islands.streets.readers.files.projection import to_wgs84
from islands.streets.readers.files.record import Record
from islands.streets.readers.twins import joined
from islands.streets.roads import Street

_LONG_STREET = 3000
"""Metres. Coordinates that would make the mean street longer than this may be a sketch's."""


class Link(NamedTuple):
    """A row of a table or an edge of a graph. Its `line` is in the source's own coordinates."""

    record: Record
    template: Template
    u: Vertex
    v: Vertex
    line: Line


def place(
    links: Sequence[Link], records: Records, crs: str | None, *, in_degrees: bool
) -> list[tuple[Template, Street]]:
    """Make streets of `links`, with their coordinates if all have real ones."""
    source, account = records.columns.source, records.account
    lines: list[Line] = [link.line for link in links]
    if any(lines) and not all(lines):
        lacking = next(link.record.place for link in links if not link.line)
        account.warn(f"{source}, {lacking} lacks coordinates, so none are used.")
        lines = [()] * len(links)
    elif any(lines) and not (crs or in_degrees or _could_be_degrees(links, records)):
        account.warn(
            f"the coordinates in {source} are not longitudes and latitudes, so they are "
            "not used. Name their system with --crs."
        )
        lines = [()] * len(links)
    elif any(lines):
        lines = to_wgs84(source, lines, crs, account)
    rows = [(link.record, line) for link, line in zip(links, lines, strict=True)]
    lengths = records.lengths.measure(rows, account)
    return [
        (link.template, link.template.between(link.u, link.v, length, line))
        for link, length, line in zip(links, lengths, lines, strict=True)
    ]


def pair_up(
    links: Sequence[Link], records: Records, may_pair: Callable[[Link], bool]
) -> list[Link]:
    """Make one two-way street of each two opposite links that are otherwise alike."""
    streets: list[Link] = []
    unpaired: dict[Hashable, list[int]] = defaultdict(list)
    for link in links:
        street, record = link.template.street, link.record
        ways = sorted(record.lists.get("osmid") or [record.cells.get("osmid", "")])
        length = round(records.lengths.listed(record) or 0, 1)
        likeness = length, street.name, street.demand, link.template.exclusion, *ways
        if not may_pair(link):
            streets.append(link)
        elif waiting := unpaired[link.v, link.u, likeness]:
            index = waiting.pop()
            both = joined(streets[index].template, link.template, opposite=True, same_rows=True)
            streets[index] = streets[index]._replace(template=both)
        else:
            unpaired[link.u, link.v, likeness].append(len(streets))
            streets.append(link)
    return streets


def _could_be_degrees(links: Sequence[Link], records: Records) -> bool:
    """Whether coordinates of no stated system, read as degrees, suit the listed lengths."""
    if "length" not in records.columns.roles:
        return True
    if not all(geometry.is_on_earth(point) for link in links for point in link.line):
        return False
    drawn = sum(geometry.length(link.line) for link in links)
    listed = sum(records.lengths.listed(link.record) or 0 for link in links)
    are_fractions = any(x % 1 or y % 1 for link in links for x, y in link.line)
    # A street is less than a degree long, so short steps are no sketch, whatever the lengths' unit.
    has_short_steps = are_fractions and drawn < _LONG_STREET * len(links)
    return drawn <= 10 * listed or not listed or has_short_steps
