"""A NetworkX graph, such as OSMnx makes, or a GraphML file of one."""

import re
import warnings
from collections.abc import Hashable, Mapping
from numbers import Integral
from typing import Any, Protocol
from xml.etree.ElementTree import tostring

from islands.model.edges import Vertex
from islands.model.errors import InputError
from islands.streets.account import Account
from islands.streets.geometry import Line, Point
from islands.streets.options import Options
from islands.streets.readers.columns.records import Records
from islands.streets.readers.columns.roles import Columns
from islands.streets.readers.files.record import Record, record_of
from islands.streets.readers.files.source import Source
from islands.streets.readers.files.wkt import read_geometry
from islands.streets.readers.files.xml import read_xml
from islands.streets.readers.sketch import Link, pair_up, place
from islands.streets.roads import Roads
from islands.streets.sources import require


class Graph(Protocol):
    """The part of `networkx.Graph` that is read."""

    @property
    def graph(self) -> Mapping[str, Any]: ...
    @property
    def nodes(self) -> Any: ...
    @property
    def edges(self) -> Any: ...
    def is_directed(self) -> bool: ...


def read_graphml(source: Source, options: Options) -> Roads:
    require("reading GraphML", "networkx")
    import networkx

    root = read_xml(source)
    try:
        with warnings.catch_warnings(action="ignore"):
            graph = networkx.parse_graphml(tostring(root, "unicode"), force_multigraph=True)
    except (
        networkx.NetworkXError,
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        RecursionError,
    ) as error:
        raise InputError(f"{source.path} cannot be read as GraphML ({error}).") from None
    numbers = {node: int(node) for node in graph if re.fullmatch(r"0|-?[1-9][0-9]{0,17}", node)}
    if len(numbers) == len(graph):
        graph = networkx.relabel_nodes(graph, numbers)
    graph.graph["name"] = str(source.path)
    source.account.note("Format", "GraphML")
    return read_graph(graph, options, source.account)


def read_graph(graph: Graph, options: Options, account: Account) -> Roads:
    if not hasattr(graph, "is_directed"):
        raise InputError(f"streets come from a path or a NetworkX graph, not from {type(graph)}.")
    source, edges = str(graph.graph.get("name") or "the graph"), list(graph.edges(data=True))
    rows = [_record(*edge) for edge in edges]
    columns = Columns(source, rows, options)
    columns.cast(["length"])
    records, directed = Records(columns, options, account), graph.is_directed()
    links = []
    for (u, v, data), row in zip(edges, rows, strict=True):
        if not directed and (row.cells.get("from"), row.cells.get("to")) == (str(v), str(u)):
            u, v = v, u  # OSMnx notes the direction that the graph has lost.
        try:
            line = _line(graph.nodes[u], graph.nodes[v], data.get("geometry"))
        except (ValueError, TypeError, LookupError):
            raise InputError(f"{source}, {row.place}: its coordinates are malformed.") from None
        links.append(
            Link(row, records.describe(row, one_way=directed), _vertex(u), _vertex(v), line)
        )

    def may_pair(link: Link) -> bool:
        return records.cells.text(link.record, "one-way").lower() not in ("true", "yes", "1")

    if directed:
        account.note("One-way", "each edge that has no equal opposite")
        links = pair_up(links, records, may_pair)
    in_degrees = any("lat" in data for _, data in graph.nodes(data=True))
    crs = options.crs or (str(graph.graph["crs"]) if graph.graph.get("crs") else None)
    return records.roads(place(links, records, crs, in_degrees=in_degrees))


def _record(u: Hashable, v: Hashable, data: Mapping[str, Any]) -> Record:
    attributes = {name: value for name, value in data.items() if name != "geometry"}
    return record_of(f"edge ({u}, {v})", attributes, own_id=f"{u}-{v}")


def _vertex(node: Hashable) -> Vertex:
    return int(node) if isinstance(node, Integral) else str(node)


def _point(node: Mapping[str, Any]) -> Point | None:
    pairs = (("x", "y"), ("lon", "lat"))
    return next(
        ((float(node[x]), float(node[y])) for x, y in pairs if x in node and y in node), None
    )


def _line(u: Mapping[str, Any], v: Mapping[str, Any], shape: Any) -> Line:
    start, end = _point(u), _point(v)
    if start is None or end is None:
        return ()
    is_written = isinstance(shape, str) and shape
    drawn = read_geometry(shape)[0]["coordinates"] if is_written else getattr(shape, "coords", ())
    points = [(float(point[0]), float(point[1])) for point in drawn]
    if points and start != end and (points[0] == end or points[-1] == start):
        points.reverse()
    return (start, *points[1:-1], end)
