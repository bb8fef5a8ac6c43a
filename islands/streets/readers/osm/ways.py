"""From an extract to roads: the ways that a truck may drive, cut at junctions and barriers.

Ways meet only where they share a node, so a bridge or a tunnel does not join what it crosses.
"""

from collections import Counter
from collections.abc import Container, Iterator, Mapping, Sequence
from itertools import count, groupby, pairwise
from pathlib import Path

from islands.formats.text import counted
from islands.model.edges import Vertex
from islands.model.errors import InputError
from islands.streets import geometry
from islands.streets.account import Account
from islands.streets.options import Options
from islands.streets.readers.osm.extract import Extract, Way
from islands.streets.readers.osm.tags import CREDIT, street_fields
from islands.streets.readers.osm.warden import Passage, Warden
from islands.streets.roads import Barrier, Fit, LeftOut, Restriction, Roads, Street


def roads_of(path: Path, extract: Extract, options: Options, account: Account) -> Roads:
    if extract.ways and not extract.points:
        raise InputError(f"{path} has ways but not their nodes. Export the nodes as well.")
    warden = Warden(options)
    judged = [(way, warden.way(way.tags, _name(way))) for way in extract.ways]
    usable = [way for way, passage in judged if passage.is_open]
    visits = Counter(node for way in usable for node, _ in groupby(way.nodes))
    gates = _Gates(extract, usable, visits, warden)
    cuts = {*gates.names, *(node for node, times in visits.items() if times > 1)}

    streets, closed = [], []
    for way, passage in judged:
        for nodes in _pieces(way, extract.points, cuts if passage.is_open else ()):
            if passage.is_open:
                narrowed = gates.narrow(passage, nodes)
                streets.append(_street(way, nodes, gates.ends(nodes), extract, narrowed))
            else:
                street = _street(way, nodes, (nodes[0], nodes[-1]), extract, Passage(True, True))
                closed.append(LeftOut(street, f"is closed by {passage.cause}"))

    cut_ends = _cut_ends(usable, extract)
    account.note("Turn restrictions", f"{len(extract.restrictions):,}")
    warden.report(account)
    if not extract.has_nodes:
        account.warn(f"{path.name} has no nodes, so no gate or bollard is known. Export them too.")
    if cut_ends:
        places = counted(len(cut_ends), "place")
        account.warn(f"roads run off the edge of {path.name} at {places}, and end there.")
    return Roads(
        str(path),
        streets,
        restrictions=_restrictions(extract, {way.id for way in usable}),
        landmarks=extract.landmarks,
        closed=closed,
        barriers=gates.barriers,
        cut_ends=cut_ends | _beyond_the_box(streets, extract),
        true_ends=None if cut_ends or extract.box else extract.true_ends,
        credit=CREDIT,
    )


def _name(way: Way) -> str:
    return way.tags.get("name") or way.tags.get("ref", "")


def _street(
    way: Way, nodes: Sequence[int], ends: tuple[int, int], extract: Extract, passage: Passage
) -> Street:
    line = tuple(map(extract.points.__getitem__, nodes))
    street = Street(
        *ends,
        geometry.length(line),
        line,
        name=_name(way),
        one_way=not (passage.forward and passage.backward),
        access_only=passage.access_only,
        attributes=way.tags,
        way=way.id,
        source_id=str(way.id),
        fit=passage.fit,
        **street_fields(way.tags),
    )
    return street if passage.forward else street.reversed()


class _Gates:
    """The nodes that stop the truck. Each street that comes to one ends at its own junction.

    One that stops only some kinds of truck closes those streets to them instead.
    """

    def __init__(
        self, extract: Extract, ways: Sequence[Way], visits: Mapping[int, int], warden: Warden
    ) -> None:
        self.names: dict[int, str] = {}
        self.barriers: dict[Vertex, Barrier] = {}
        self._ruled = extract.ruled
        self._narrow: dict[int, Fit] = {}
        # Stored plans name junctions by number. Those at barriers count up from the nodes' ids, and
        # those at nodes with only a rule count down, so that they do not shift the others.
        self._upward = count(max([0, *visits]) + 1)
        self._downward = count(min([0, *visits]) - 1, -1)
        tips = Counter(way.nodes[end] for way in ways for end in (0, -1) if way.nodes)
        for way in ways:
            for node in extract.ruled.keys() & way.nodes:
                tags = extract.ruled[node]
                leads_nowhere = visits[node] == tips[node] == 1 and "barrier" not in tags
                if leads_nowhere or node not in extract.points:
                    continue
                if not (passage := warden.node(tags, _name(way))).is_open:
                    at = geometry.format_point(extract.points[node])
                    self.names[node] = f"{passage.cause} at {at}"
                elif passage.fit.along:
                    self._narrow[node] = Fit(passage.fit.along, passage.fit.along)

    def narrow(self, passage: Passage, nodes: Sequence[int]) -> Passage:
        """`passage`, closed to the kinds of truck that one of `nodes` stops."""
        for node in self._narrow.keys() & nodes if self._narrow else ():
            passage = passage._replace(fit=passage.fit | self._narrow[node])
        return passage

    def ends(self, nodes: Sequence[int]) -> tuple[int, int]:
        return self._junction(nodes[0]), self._junction(nodes[-1])

    def _junction(self, node: int) -> int:
        if node not in self.names:
            return node
        junction = next(self._upward if "barrier" in self._ruled[node] else self._downward)
        self.barriers[junction] = Barrier(node, self.names[node])
        return junction


def _cut_ends(ways: Sequence[Way], extract: Extract) -> set[Vertex]:
    """The last node on the map of each way that goes on beyond it."""
    located = extract.points.keys()
    cut = (way.nodes for way in ways if not located >= set(way.nodes))
    steps = (step for nodes in cut for step in pairwise(nodes))
    return {a if a in located else b for a, b in steps if (a in located) != (b in located)}


def _beyond_the_box(streets: Sequence[Street], extract: Extract) -> set[Vertex]:
    """A download has its ways whole, but not those that join them outside its box."""
    if extract.box is None:
        return set()
    (west, south), (east, north) = extract.box
    ends = (end for one in streets for end in ((one.u, one.line[0]), (one.v, one.line[-1])))
    outside = {end for end, (x, y) in ends if not (west <= x <= east and south <= y <= north)}
    return outside - extract.true_ends


def _restrictions(extract: Extract, usable: Container[int]) -> list[Restriction]:
    """The extract's own, but that one which leads into a closed way has no `to_way`."""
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
