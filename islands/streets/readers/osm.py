"""OpenStreetMap: ways that a truck may drive, cut at junctions and barriers.

Ways meet only where they share a node, so a bridge or a tunnel does not join what it crosses.
"""

from collections import Counter
from collections.abc import Container, Iterator
from itertools import count, groupby
from pathlib import Path

from islands.model.errors import InputError
from islands.streets import geometry
from islands.streets.options import Options
from islands.streets.readers import osm_tags
from islands.streets.readers.osm_file import Extract, Way, read_extract
from islands.streets.roads import Restriction, Roads, Street


def read_osm(path: Path, options: Options) -> Roads:
    extract = read_extract(path)
    if extract.ways and not extract.points:
        raise InputError(f"{path} has ways but not their nodes. Export the nodes as well.")
    truck = osm_tags.Truck(options.truck_weight, options.truck_height)
    blocked = {node for node, tags in extract.barriers.items() if not truck.passes(tags)}
    usable = [(way, ways) for way in extract.ways if any(ways := truck.directions(way.tags))]

    visits = Counter(node for way, _ in usable for node, _ in groupby(way.nodes))
    cuts = blocked | {node for node, times in visits.items() if times > 1}
    spare_ids = count(max([0, *visits]) + 1)
    streets = []
    for way, (forward, backward) in usable:
        fields = osm_tags.street_fields(way.tags)
        for nodes in _pieces(way, extract.points, cuts):
            line = tuple(extract.points[node] for node in nodes)
            # Each street that comes to a barrier ends there, at a junction of its own.
            u, v = (next(spare_ids) if end in blocked else end for end in (nodes[0], nodes[-1]))
            street = Street(
                u,
                v,
                geometry.length(line),
                line,
                name=way.tags.get("name") or way.tags.get("ref", ""),
                one_way=not (forward and backward),
                attributes=way.tags,
                way=way.id,
                **fields,
            )
            streets.append(street if forward else street.reversed())

    cut_off = sum(any(node not in extract.points for node in way.nodes) for way, _ in usable)
    warning = f"roads that run off the edge of {path.name} end there ({cut_off} of them)."
    return Roads(
        str(path),
        streets,
        restrictions=_restrictions(extract, {way.id for way, _ in usable}),
        landmarks=extract.landmarks,
        closed=len(extract.ways) - len(usable),
        credit=osm_tags.CREDIT,
        warnings=(warning,) if cut_off else (),
    )


def _restrictions(extract: Extract, usable: Container[int]) -> list[Restriction]:
    closed = {way.id: way.nodes for way in extract.ways if way.id not in usable}
    return [
        rule._replace(to_way=None) if rule.via_node in closed.get(rule.to_way or 0, ()) else rule
        for rule in extract.restrictions
    ]


def _pieces(way: Way, located: Container[int], cuts: Container[int]) -> Iterator[list[int]]:
    """The nodes of each stretch of `way` between two cuts that is wholly on the map."""
    piece: list[int] = []
    for node, _ in groupby(way.nodes):
        if node in located:
            piece.append(node)
        if node in cuts or node not in located:
            if len(piece) > 1:
                yield piece
            piece = [node] if node in located else []
    if len(piece) > 1:
        yield piece
