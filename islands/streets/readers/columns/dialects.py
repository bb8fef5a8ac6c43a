"""The conventions of the tools that people's maps come from, each put into OpenStreetMap's tags.

A dialect is known by its columns, and a source may speak several. Headings are in lower case here.
"""

import json
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

from islands.streets.readers.columns.numbers import rough_number
from islands.streets.readers.osm.access import ACCESS_KEYS, BEARS_ON_ACCESS
from islands.streets.readers.osm.limits import SIZES
from islands.streets.units import SHAPEFILE_HEADING

Row: TypeAlias = Mapping[str, str]

CUT_SHORT = "(cut short)"
"""Among a row's tags, it names a column that has lost some of them."""


class UnreadableError(Exception):
    """A cell that a dialect cannot read: its heading, and the cause."""


@dataclass(frozen=True, kw_only=True)
class Dialect:
    """One tool's way with columns.

    Attributes:
        marks: Patterns, each of which some heading must match.
        reads: Whether a heading is one that `tags` uses.
        tags: What a row says. An empty "highway" is no road.
        decides: The roles for which no other column is to be sought.
        lacks: What the source cannot say that a truck must know.
        from_osm: Whether its data is OpenStreetMap's, whose lines meet just at shared points.
    """

    name: str
    marks: tuple[str, ...]
    reads: Callable[[str], object] = lambda heading: False
    tags: Callable[[Row], dict[str, str]] = lambda row: {}
    decides: tuple[str, ...] = ()
    lacks: str = ""
    from_osm: bool = False


def dialects_of(headings: Collection[str]) -> list[Dialect]:
    """The dialects that `headings` speak. The most particular is last, and has the last word."""

    def has(mark: str) -> bool:
        return any(re.fullmatch(mark, heading.lower()) for heading in headings)

    return [dialect for dialect in _DIALECTS if all(map(has, dialect.marks))]


_OSM_KEYS = [
    stem + ending
    for ending in ("", ":hgv", ":forward", ":backward", ":conditional", ":physical")
    for stem in (*ACCESS_KEYS, "motorcar", "oneway", *(f"max{size}" for size in SIZES))
]
_OTHER_OSM_KEYS = re.compile("ref|area|motorroad|maxspeed|bridge|tunnel|layer|waterway|railway")


@cache
def _osm_key(heading: str) -> str | None:
    """The tag that a heading stands for, even if its colons are gone or a Shapefile has cut it."""
    spelled = heading.replace(":", "_")
    cut_short = len(heading) == SHAPEFILE_HEADING
    for key in _OSM_KEYS:
        if key.replace(":", "_")[: SHAPEFILE_HEADING if cut_short else None] == spelled:
            return key
    is_tag = BEARS_ON_ACCESS.fullmatch(heading) or _OTHER_OSM_KEYS.fullmatch(heading)
    return heading if is_tag else None


def _tag_columns(row: Row) -> dict[str, str]:
    return {key: value for heading, value in row.items() if value and (key := _osm_key(heading))}


_PACKED = re.compile(r"other_tags|all_tags|tags")
_PAIR = r'"((?:[^"\\]|\\.)*)"\s*=>\s*"((?:[^"\\]|\\.)*)"'


def _packed_tags(row: Row) -> dict[str, str]:
    """GDAL packs the tags that have no column into one, as PostgreSQL's hstore or as JSON."""
    tags = {"highway": row.get("highway", "")}
    for heading, cell in row.items():
        if cell and _PACKED.fullmatch(heading):
            tags |= _unpacked(heading, cell)
    return tags


def _unpacked(heading: str, cell: str) -> dict[str, str]:
    if not cell.startswith("{"):
        pairs = re.findall(_PAIR, cell)
        tags = {key: re.sub(r"\\(.)", r"\1", value) for key, value in pairs}
        return tags | ({CUT_SHORT: heading} if re.sub(_PAIR, "", cell).strip(", ") else {})
    try:
        return {key: str(value) for key, value in json.loads(cell).items()}
    except (ValueError, RecursionError):
        raise UnreadableError(
            heading, "is malformed or cut short. Export it as GeoPackage"
        ) from None


def _geofabrik(row: Row) -> dict[str, str]:
    road_class = re.sub(r"_grade\d$", "", row["fclass"].lower())
    return {"highway": "road" if road_class == "unknown" else road_class, "oneway": "no"}


_MTFCC = {
    "S1100": "motorway",
    "S1200": "secondary",
    "S1400": "residential",
    "S1500": "track",
    "S1630": "motorway_link",
    "S1640": "unclassified",  # A frontage road.
    "S1710": "footway",
    "S1720": "steps",
    "S1730": "service",  # An alley.
    "S1740": "service",
    "S1750": "service",
    "S1780": "service",
    "S1820": "cycleway",
    "S1830": "bridleway",
}


def _tiger(row: Row) -> dict[str, str]:
    code = row["mtfcc"].upper()
    tags = {"highway": _MTFCC.get(code, ""), "oneway": "no"}
    if code in ("S1740", "S1750"):
        tags["access"] = "private"
    if code == "S1780":
        tags["service"] = "parking_aisle"
    if code == "S1100":  # It shares a point with every road that it passes over.
        tags["layer"] = "limited access"
    return tags


_REVERSE_COST = "reverse_?co(st)?|rev_?cost|rcost"
_PROHIBITIVE = 1e6
"""Some importers close a direction by a cost of this or more, and not by a negative one."""


def open_costs(row: Row) -> list[str | None]:
    """The heading of the cost along a row and of that against it, or None where it is closed."""
    reverse = next(heading for heading in row if re.fullmatch(_REVERSE_COST, heading))
    headings: list[str | None] = []
    for heading in ("cost", reverse):
        if (cost := rough_number(row[heading])) is None:
            raise UnreadableError(heading, "is not a number. Give -1 to close that direction")
        headings.append(heading if 0 <= cost < _PROHIBITIVE else None)
    return headings


def _pgrouting(row: Row) -> dict[str, str]:
    along, against = open_costs(row)
    if along and against:
        return {"oneway": "no"}
    if along or against:
        return {"oneway": "yes" if along else "-1"}
    return {"access": "no"}


_FROM_100 = (
    "road motorway motorway_link motorway_junction trunk trunk_link primary primary_link secondary "
    "tertiary residential living_street service track pedestrian services bus_guideway path "
    "cycleway footway bridleway byway steps unclassified secondary_link tertiary_link"
)
_TAG_IDS = {
    **dict(enumerate(_FROM_100.split(), 100)),
    **dict.fromkeys(range(201, 205), "cycleway"),
    **dict.fromkeys(range(301, 306), "track"),
    401: "road",
}


def _osm2pgrouting(row: Row) -> dict[str, str]:
    """The classes are numbered as in its own mapconfig.xml."""
    number = rough_number(row.get("tag_id") or row.get("class_id", ""))
    tags = {"highway": _TAG_IDS[int(number)]} if number in _TAG_IDS else {}
    code = {"1": "yes", "-1": "-1", "3": "reversible"}.get(row.get("one_way", ""), "no")
    return tags | ({"oneway": code} if code == "reversible" or "cost" not in row else {})


def _here(row: Row) -> dict[str, str]:
    def says(heading: str, code: str) -> bool:
        return row.get(heading, "").upper() == code

    if says("ferry_type", "B") or says("ferry_type", "R"):
        return {"highway": ""}
    tags = {"junction": "roundabout", "oneway": "no"} if says("roundabout", "Y") else {}
    if says("contracc", "Y"):
        tags |= {"highway": "motorway", "oneway": "no"}
    if says("private", "Y"):
        return tags | {"access": "private"}
    if says("ar_trucks", "N") or (says("ar_auto", "N") and not says("ar_trucks", "Y")):
        return tags | {"hgv": "delivery" if says("ar_deliv", "Y") else "no"}
    return tags | ({"hgv": "destination"} if says("ar_traff", "N") else {})


_NO_NODES = "gates, bollards or turn restrictions"

OSM_TAGS = Dialect(
    name="OpenStreetMap's tags", marks=("highway",), reads=_osm_key, tags=_tag_columns
)
GDAL = Dialect(
    name="OpenStreetMap through GDAL or QGIS",
    marks=("other_tags|all_tags",),
    reads=_PACKED.fullmatch,
    tags=_packed_tags,
    lacks=_NO_NODES,
    from_osm=True,
)
_EXPORT = Dialect(
    name="an export of OpenStreetMap",
    marks=("highway", "osm_?id|full_id|@id|waterway|railway"),
    reads=_PACKED.fullmatch,
    tags=_packed_tags,
    lacks=_NO_NODES,
    from_osm=True,
)
OSMNX = Dialect(
    name="OSMnx", marks=("u", "v", "osmid|key"), reads=re.compile("key|reversed").fullmatch
)
GEOFABRIK = Dialect(
    name="Geofabrik",
    marks=("fclass",),
    tags=_geofabrik,
    lacks=f"access rules, limits, {_NO_NODES}",
    from_osm=True,
)
PGROUTING = Dialect(
    name="pgRouting",
    marks=("cost", _REVERSE_COST),
    reads=re.compile(_REVERSE_COST).fullmatch,
    tags=_pgrouting,
    decides=("one-way",),
)
_DIALECTS = (
    OSM_TAGS,
    _EXPORT,
    GDAL,
    OSMNX,
    GEOFABRIK,
    PGROUTING,
    Dialect(
        name="osm2pgrouting",
        marks=("tag_id|class_id", "one_way", "source"),
        reads=re.compile("tag_id|class_id|one_?way").fullmatch,
        tags=_osm2pgrouting,
        decides=("one-way",),
        lacks=f"access rules, limits, {_NO_NODES}",
        from_osm=True,
    ),
    Dialect(
        name="TIGER",
        marks=("mtfcc",),
        reads=re.compile("mtfcc").fullmatch,
        tags=_tiger,
        lacks="one-way streets, limits or turn restrictions",
    ),
    Dialect(
        name="HERE",
        marks=("dir_travel", "ar_auto|ar_trucks"),
        reads=re.compile("ar_.*|private|contracc|ferry_type|roundabout").fullmatch,
        tags=_here,
    ),
)
