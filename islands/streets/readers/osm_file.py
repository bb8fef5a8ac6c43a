"""The highways, barriers and turn restrictions in an OpenStreetMap file."""

import bz2
import gzip
import re
import zlib
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import osmium
import osmium.filter
import osmium.index
import osmium.io
from osmium.osm import NODE, RELATION, WAY

from islands.formats.text import decode
from islands.model.errors import InputError
from islands.streets.geometry import Point
from islands.streets.readers import osm_tags
from islands.streets.readers.osm_tags import Tags
from islands.streets.roads import Restriction

_MAX_PBF_BYTES = 100 * 2**20
_MAX_XML_BYTES = 1000 * 2**20

_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*\?>")
_DELETED = re.compile(rb"""<(node|way|relation)\s([^>]*(?:action=.delete|visible=.false)[^>]*)>""")


class Way(NamedTuple):
    id: int
    nodes: list[int]
    tags: Tags


@dataclass
class Extract:
    """What routing needs of a file. `points` lacks the nodes that lie beyond its edge."""

    ways: list[Way] = field(default_factory=list)
    points: dict[int, Point] = field(default_factory=dict)
    barriers: dict[int, Tags] = field(default_factory=dict)
    landmarks: dict[str, list[Point]] = field(default_factory=lambda: defaultdict(list))
    restrictions: list[Restriction] = field(default_factory=list)


def read_extract(path: Path) -> Extract:
    try:
        return _scan(*_load(path))
    except (RuntimeError, OSError, EOFError, zlib.error, ValueError) as error:
        if isinstance(error, InputError):
            raise InputError(f"{path}: {error}") from None
        raise InputError(
            f"{path} cannot be read as OpenStreetMap data ({error}). "
            "If it is damaged or cut short, export it again."
        ) from None
    except osmium.InvalidLocationError as error:
        raise InputError(f"{path}: a node's position is not a number ({error}).") from None


def _load(path: Path) -> tuple[bytes, str]:
    """The file's bytes and format. Given a name, osmium would trust its ending, or fetch it."""
    with path.open("rb") as file:
        head = file.read(32)
    opener: Any = gzip.open if head[:2] == b"\x1f\x8b" else bz2.open if head[:3] == b"BZh" else open
    with opener(path, "rb") as file:
        raw = file.read(32)
        is_pbf = b"OSMHeader" in raw
        limit = _MAX_PBF_BYTES if is_pbf else _MAX_XML_BYTES
        raw += file.read(limit)
    if len(raw) > limit:
        raise InputError(
            f"the map is over the limit of {limit // 2**20} MB. "
            "Cut out your town first, for example with `osmium extract`."
        )
    if not raw.strip():
        raise InputError("the file is empty.")
    return (raw, "pbf") if is_pbf else (_as_utf8(raw), "osm")


def _as_utf8(xml: bytes) -> bytes:
    """Editors change a file's encoding and leave its declaration as it was."""
    declared = re.match(rb"""<\?xml[^>]*encoding=["']([\w-]+)""", xml)
    try:
        text = xml.decode(declared[1].decode()) if declared else decode(xml)
    except (UnicodeError, LookupError):
        text = decode(xml)
    return _DECLARATION.sub("", text).encode()


def _scan(raw: bytes, file_format: str) -> Extract:
    deleted = _deleted(raw) if file_format == "osm" else set()

    def objects(kind: Any, *filters: Any) -> Any:
        processor = osmium.FileProcessor(osmium.io.FileBuffer(raw, file_format), kind)
        for each in filters:
            processor.with_filter(each)
        return (item for item in processor if (item.type_str(), item.id) not in deleted)

    extract = Extract()
    # Nodes have a pass of their own, since Overpass writes them after the ways, in any order.
    store = osmium.index.create_map("sparse_mem_map")
    wanted = osmium.filter.KeyFilter("barrier", "name")
    for node in objects(NODE, osmium.NodeLocationsForWays(store), wanted):
        if "barrier" in node.tags:
            extract.barriers[node.id] = dict(node.tags)
        if "name" in node.tags and node.location.valid():
            extract.landmarks[node.tags["name"]].append((node.lon, node.lat))

    ways = {}
    for way in objects(WAY, osmium.filter.KeyFilter("highway")):
        if osm_tags.is_road(way.tags):
            ways[way.id] = Way(way.id, [node.ref for node in way.nodes], dict(way.tags))
            _locate(way.nodes, store, extract.points)
    extract.ways = [ways[way_id] for way_id in sorted(ways)]

    # An editor gives negative ids to what is newly drawn, and the store has no room for those.
    if any(node < 0 for way in extract.ways for node in way.nodes):
        for node in objects(NODE):
            if node.id < 0 and node.location.valid():
                extract.points[node.id] = node.lon, node.lat

    for relation in objects(RELATION, osmium.filter.KeyFilter("type")):
        if relation.tags["type"].startswith("restriction"):
            extract.restrictions += _restrictions(relation)
    return extract


def _deleted(xml: bytes) -> set[tuple[str, int]]:
    """What an editor has marked as deleted but keeps in the file."""
    if not any(mark in xml for mark in (b"delete", b'"false', b"'false")):
        return set()
    return {
        (kind[:1].decode(), int(found[1]))
        for kind, attributes in _DELETED.findall(xml)
        if (found := re.search(rb"\bid=.(-?\d+)", attributes))
    }


def _locate(nodes: Any, store: Any, points: dict[int, Point]) -> None:
    for node in nodes:
        try:
            location = store.get(max(node.ref, 0))
        except KeyError:
            location = node.location  # Overpass can write positions into the way itself.
        if location.valid():
            points[node.ref] = location.lon, location.lat


def _restrictions(relation: Any) -> list[Restriction]:
    if (sign := osm_tags.sign(dict(relation.tags))) is None:
        return []
    members = defaultdict(list)
    for member in relation.members:
        members[member.role, member.type].append(member.ref)
    via_ways, via_nodes = tuple(members["via", "w"]), members["via", "n"]
    via_node = via_nodes[0] if via_nodes and not via_ways else None
    return [
        Restriction(sign.only, from_way, via_node, via_ways, to_way, sign.angle)
        for from_way, to_way in product(members["from", "w"], members["to", "w"])
    ]
