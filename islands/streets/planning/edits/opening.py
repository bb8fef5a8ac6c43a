"""Opening a road that the map closes. It has yet to be joined to those that it meets."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from islands.model.edges import Vertex
from islands.streets import geometry
from islands.streets.account import Account
from islands.streets.geometry import Point
from islands.streets.options import Options
from islands.streets.parsers import OptionError
from islands.streets.planning.edits.finder import Finder, note_edit
from islands.streets.planning.splitting import Splitter
from islands.streets.replanning.line_index import LineIndex
from islands.streets.roads import FITS_ALL, Roads, Street

_ONE_WAY = {"yes": 1, "true": 1, "1": 1, "-1": -1, "reverse": -1}

_SHARE_PLACES = 4
"""Decimals to which a share of a street's length is kept, so that cuts at one place are one."""


def opened(roads: Roads, splitter: Splitter, options: Options, account: Account) -> Roads:
    """Limits, rules of access and gates are all lifted, for every kind of vehicle."""
    shut = [*roads.closed, *roads.others]
    everything = [*roads.streets, *(each.street for each in shut)]
    found = set(Finder(everything, account).all("open", options.open))
    note_edit(account, "opened", [everything[index] for index in sorted(found)])
    streets = [_freed(one) if index in found else one for index, one in enumerate(roads.streets)]
    new = [_freed(_directed(everything[at])) for at in sorted(found) if at >= len(streets)]
    if stub := next((one for one in new if not (one.line or one.length)), None):
        raise OptionError(f"--open: {stub.label} is no road, and has no length.", ("open",))
    freed = [streets[index] for index in found if index < len(streets)]
    if new and roads.has_coordinates:
        streets, new = _joined(streets, new, splitter, options.tolerance)
    # A gate ends each street at a junction of its own. Opening it makes those one again.
    ends = {end for street in (*freed, *new) for end in (street.u, street.v)}
    gates = {roads.barriers[end].node for end in ends if end in roads.barriers}
    through = {end: gate.node for end, gate in roads.barriers.items() if gate.node in gates}
    gone = {id(everything[index]) for index in found}
    return replace(
        roads,
        streets=[_renamed(street, through) for street in (*streets, *new)],
        closed=[each for each in roads.closed if id(each.street) not in gone],
        others=[each for each in roads.others if id(each.street) not in gone],
        barriers={end: gate for end, gate in roads.barriers.items() if end not in through},
    )


def _freed(street: Street) -> Street:
    length = street.length or geometry.length(street.line)
    return replace(street, length=length, fit=FITS_ALL, access_only=False, on_request=False)


def _directed(street: Street) -> Street:
    """A closed road is read without its direction. Its tags may have one."""
    tags = street.attributes
    way = _ONE_WAY.get(tags.get("oneway", "yes" if street.roundabout else "").casefold(), 0)
    return replace(street.reversed() if way < 0 else street, one_way=bool(way))


def _renamed(street: Street, junctions: dict[Vertex, Vertex]) -> Street:
    if street.u not in junctions and street.v not in junctions:
        return street
    return replace(street, u=junctions.get(street.u, street.u), v=junctions.get(street.v, street.v))


def _joined(
    streets: Sequence[Street], new: Sequence[Street], splitter: Splitter, tolerance: float
) -> tuple[list[Street], list[Street]]:
    """`streets` and the `new` ones, cut where a new one meets any other.

    They meet at a point that they share, or where an end is within `tolerance` metres.
    """
    everything = [*streets, *new]
    index = LineIndex([street.line for street in everything])
    cuts: dict[int, dict[float, Vertex]] = defaultdict(dict)
    junctions: dict[Point, Vertex] = {}
    for own, street in enumerate(new, len(streets)):
        posts, length = geometry.mileposts(street.line), geometry.length(street.line) or 1
        for at, point in enumerate(street.line):
            is_end = at in (0, len(street.line) - 1)
            hits = [
                hit
                for hit in index.around(point, tolerance + 0.01)
                if hit.line != own and (is_end or point in everything[hit.line].line)
            ]
            if not hits:
                continue
            for hit in sorted(hits, key=lambda hit: hit.line):
                other, whole = everything[hit.line], index.lengths[hit.line]
                if hit.line < len(streets) and min(hit.along, whole - hit.along) <= tolerance:
                    junctions.setdefault(point, other.u if 2 * hit.along < whole else other.v)
            junction = junctions.setdefault(point, splitter.new_junction(street))
            cuts[own][posts[at] / length] = junction
            for hit in hits:
                whole = index.lengths[hit.line]
                if tolerance < hit.along < whole - tolerance:
                    cuts[hit.line].setdefault(round(hit.along / whole, _SHARE_PLACES), junction)
    pieces = [
        list(_cut(street, cuts[at])) if at in cuts else [street]
        for at, street in enumerate(everything)
    ]
    return (
        [piece for parts in pieces[: len(streets)] for piece in parts],
        [piece for parts in pieces[len(streets) :] for piece in parts],
    )


def _cut(street: Street, junctions: dict[float, Vertex]) -> Iterator[Street]:
    """Its pieces between the junctions at these shares of its length."""
    marks = {0.0: street.u, 1.0: street.v}
    marks |= {round(share, _SHARE_PLACES): junction for share, junction in junctions.items()}
    rest, whole = street.line, geometry.length(street.line)
    for (begin, u), (end, v) in pairwise(sorted(marks.items())):
        line, rest = geometry.cut(rest, (end - begin) * whole) if end < 1 else (rest, ())
        share = end - begin
        yield replace(
            street.placed(u, v, share * street.length, line), demand=share * street.demand
        )
