"""OpenStreetMap data as XML or PBF, compressed or not."""

import html
import re
import zlib
from pathlib import Path
from typing import Any

import osmium
import osmium.filter
import osmium.index
import osmium.io
from osmium.osm import NODE, RELATION, WAY

from islands.formats.foreign import foreign, seems_to_be
from islands.formats.text import Decoded, decode
from islands.model.errors import InputError
from islands.streets.account import Account
from islands.streets.readers.osm.extract import NODE_KEYS, Extract, Way, check_remark
from islands.streets.readers.osm.tags import is_road
from islands.streets.sources import open_unpacked

_MAX_PBF_BYTES = 100 * 2**20
_MAX_XML_BYTES = 1000 * 2**20

_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*\?>")
_DELETED = re.compile(rb"""<(node|way|relation)\s([^>]*(?:action=.delete|visible=.false)[^>]*)>""")
_REMARK = re.compile(rb"<(?:remark|error)>([^<]*)")
_MEMBER_SHAPE = re.compile(rb"(<member\s[^<>]*[^/])>(?:\s*<nd[^<>]*>)*\s*</member>")


def read_extract(path: Path, encoding: str | None, account: Account) -> Extract:
    try:
        raw = _load(path)
        if b"OSMHeader" in raw[:32]:
            account.note("Format", "OpenStreetMap PBF")
            account.note_encoding(path, Decoded("", "UTF-8"))
            return _scan(raw, "pbf")
        decoded = _decode(raw, encoding)
        account.note("Format", "OpenStreetMap XML")
        account.note_encoding(path, decoded)
        raw = _DECLARATION.sub("", decoded.text).encode()
        if b"<osm" not in raw[:4096]:
            raise InputError(foreign(seems_to_be(raw) or "plain text, and not OpenStreetMap data"))
        for remark in _REMARK.findall(raw):
            check_remark("it", html.unescape(remark.decode()))
        # `out geom` puts each member's shape inside it, which osmium does not allow.
        return _scan(_MEMBER_SHAPE.sub(rb"\1/>", raw) if b"</member>" in raw else raw, "osm")
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (RuntimeError, OSError, EOFError, zlib.error, ValueError, IndexError) as error:
        raise InputError(
            f"{path} cannot be read as OpenStreetMap data ({error}). "
            "If it is damaged or cut short, export it again."
        ) from None
    except osmium.InvalidLocationError as error:
        raise InputError(f"{path}: a node's position is not a number ({error}).") from None


def _load(path: Path) -> bytes:
    """Given a name in place of the bytes, osmium would trust its ending, or fetch it."""
    with open_unpacked(path) as file:
        raw: bytes = file.read(32)
        limit = _MAX_PBF_BYTES if b"OSMHeader" in raw else _MAX_XML_BYTES
        raw += file.read(limit)
    if len(raw) > limit:
        raise InputError(
            f"the map is over the limit of {limit // 2**20} MB. "
            "Cut out your town first, for example with `osmium extract`."
        )
    if not raw.strip():
        raise InputError("the file is empty.")
    return raw


def _decode(xml: bytes, encoding: str | None) -> Decoded:
    """Editors change a file's encoding and leave its declaration as it was."""
    declared = re.match(rb"""<\?xml[^>]*encoding=["']([\w-]+)""", xml)
    if declared and not encoding:
        try:
            return Decoded(xml.decode(declared[1].decode()), declared[1].decode())
        except (UnicodeError, LookupError):
            pass
    return decode(xml, encoding)


def _scan(raw: bytes, file_format: str) -> Extract:
    deleted = _deleted(raw) if file_format == "osm" else set()

    def processor(kind: Any) -> Any:
        return osmium.FileProcessor(osmium.io.FileBuffer(raw, file_format), kind)

    def objects(kind: Any, *filters: Any) -> Any:
        items = processor(kind)
        for each in filters:
            items.with_filter(each)
        return (item for item in items if not deleted or (item.type_str(), item.id) not in deleted)

    extract = Extract(has_nodes=file_format == "pbf" or b"<node" in raw)
    if (box := processor(osmium.osm.NOTHING).header.box()).valid():
        extract.box = (
            (box.bottom_left.lon, box.bottom_left.lat),
            (box.top_right.lon, box.top_right.lat),
        )

    # Nodes have a pass of their own, since Overpass writes them after the ways, in any order.
    store = osmium.index.create_map("sparse_mem_map")
    wanted = osmium.filter.KeyFilter(*NODE_KEYS)
    for node in objects(NODE, osmium.NodeLocationsForWays(store), wanted):
        point = (node.lon, node.lat) if node.location.valid() else None
        extract.add_node(node.id, _tags(node), point)

    ways = {}
    for way in objects(WAY, osmium.filter.KeyFilter("highway")):
        if is_road(way.tags):
            ways[way.id] = Way(way.id, _locate(way.nodes, store, extract), _tags(way))
    extract.ways = [ways[way_id] for way_id in sorted(ways)]

    # An editor gives negative ids to what is newly drawn, and the store has no room for those.
    if any(min(way.nodes, default=0) < 0 for way in extract.ways):
        for node in objects(NODE):
            if node.id < 0 and node.location.valid():
                extract.points[node.id] = node.lon, node.lat

    for relation in objects(RELATION, osmium.filter.KeyFilter("type")):
        if relation.tags["type"].startswith("restriction"):
            members = [(member.role, member.type, member.ref) for member in relation.members]
            extract.add_relation(_tags(relation), members)
    return extract


def _tags(item: Any) -> dict[str, str]:
    return dict(iter(item.tags))


def _deleted(xml: bytes) -> set[tuple[str, int]]:
    """What an editor has marked as deleted but keeps in the file."""
    if not any(mark in xml for mark in (b"delete", b'"false', b"'false")):
        return set()
    return {
        (kind[:1].decode(), int(found[1]))
        for kind, attributes in _DELETED.findall(xml)
        if (found := re.search(rb"\bid=.(-?\d+)", attributes))
    }


def _locate(nodes: Any, store: Any, extract: Extract) -> list[int]:
    """The ids of a way's nodes, whose positions are noted in `extract`."""
    ids = []
    for node in nodes:
        if (ref := node.ref) not in extract.points or not ref:
            try:
                location = store.get(max(ref, 0))
            except KeyError:
                location = node.location  # Overpass can write positions into the way itself.
            if location.valid() and ref:
                extract.points[ref] = location.lon, location.lat
            elif location.valid():
                ref = extract.node_at((location.lon, location.lat))
        ids.append(ref)
    return ids
