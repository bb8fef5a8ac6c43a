"""What routing needs of OpenStreetMap data, whichever file it came in."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

from islands.model.errors import InputError
from islands.streets.geometry import Point
from islands.streets.readers.osm.access import ACCESS_KEYS
from islands.streets.readers.osm.limits import SIZES
from islands.streets.readers.osm.tags import Tags, sign
from islands.streets.roads import Restriction

_ENDINGS = ("", ":forward", ":backward", ":conditional", ":hgv", ":physical", ":legal")
_STEMS = (*ACCESS_KEYS, *(f"max{size}" for size in SIZES))
RULE_KEYS = frozenset({"barrier", *(stem + ending for stem in _STEMS for ending in _ENDINGS)})
"""A node with one of these may stop a truck."""

NODE_KEYS = RULE_KEYS | {"name", "highway", "noexit"}


class Way(NamedTuple):
    id: int
    nodes: list[int]
    tags: Tags


@dataclass
class Extract:
    """The roads of a piece of OpenStreetMap.

    Attributes:
        points: Where each node is, but for those that lie beyond the edge.
        ruled: The tags of the nodes that may stop a truck.
        true_ends: Nodes that say that the road ends there.
        box: The south-western and north-eastern corners of what was asked for, if it says.
        has_nodes: False if only the ways' positions were given, and so no barriers.
    """

    ways: list[Way] = field(default_factory=list)
    points: dict[int, Point] = field(default_factory=dict)
    ruled: dict[int, Tags] = field(default_factory=dict)
    true_ends: set[int] = field(default_factory=set)
    landmarks: dict[str, list[Point]] = field(default_factory=lambda: defaultdict(list))
    restrictions: list[Restriction] = field(default_factory=list)
    box: tuple[Point, Point] | None = None
    has_nodes: bool = True
    _unnumbered: dict[Point, int] = field(default_factory=dict)

    def add_node(self, node: int, tags: Tags, point: Point | None) -> None:
        if not RULE_KEYS.isdisjoint(tags):
            self.ruled[node] = tags
        if "name" in tags and point:
            self.landmarks[tags["name"]].append(point)
        if tags.get("noexit") == "yes" or tags.get("highway", "").startswith("turning_"):
            self.true_ends.add(node)

    def node_at(self, point: Point) -> int:
        """A number for a node that Overpass gave as a position alone."""
        node = self._unnumbered.setdefault(point, len(self._unnumbered) + 1)
        self.points[node] = point
        return node

    def add_relation(self, tags: Tags, members: Iterable[tuple[str, str, int]]) -> None:
        """Each member is its role, the first letter of its type, and its id."""
        if (shown := sign(tags)) is None:
            return
        ids = defaultdict(list)
        for role, kind, member in members:
            ids[role, kind].append(member)
        via_ways, via_nodes = tuple(ids["via", "w"]), ids["via", "n"]
        via_node = via_nodes[0] if via_nodes and not via_ways else None
        self.restrictions += [
            Restriction(shown.only, from_way, via_node, via_ways, to_way, shown.angle)
            for from_way, to_way in product(ids["from", "w"], ids["to", "w"])
        ]


def check_remark(source: object, remark: str) -> None:
    """Overpass sends what it has found so far, and only then says that it gave up."""
    if re.search(r"error|timed out|out of memory", remark, re.IGNORECASE):
        raise InputError(
            f"{source} is incomplete. Its server said: {' '.join(remark.split())[:200]!r} "
            "Download it again, with a longer timeout or a smaller area."
        )
