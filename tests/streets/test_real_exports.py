"""Real maps, written again in every format and dialect, are the same maps."""

from collections import Counter
from functools import cache
from itertools import groupby, pairwise

import networkx as nx
import osmium
import pytest
import shapely

from islands.streets import read_streets
from islands.streets.readers.osm.tags import word_set
from tests.streets import exports
from tests.support.effort import every

DEPOTS = {"monaco.osm.gz": (43.7384, 7.4246), "helsinki.osm.pbf": (60.16777, 24.94746)}
ORDINARY = word_set("primary secondary tertiary unclassified residential living_street road")
TAGS = word_set("name highway oneway junction access motor_vehicle vehicle hgv area maxheight")
TAG_IDS = {"primary": 106, "secondary": 108, "tertiary": 109, "service": 112}


def work(street_map):
    """The metres that are to be served, whether they can be reached or not, and the one-way lines.

    Without barriers and turn restrictions, which few formats hold, a little more can be reached.
    """
    cut_off = [street for street, why in street_map.left_out if why.startswith("cannot")]
    streets = [*street_map.task_streets, *cut_off]
    return sum(street.length for street in streets), [s.line for s in streets if s.one_way]


def steps(lines, like):
    """Each step along `lines`, between the nearest points of `like`."""
    points = sorted({point for line in like for point in line})
    tree = shapely.STRtree(shapely.points(points))
    paths = (tree.nearest(shapely.points(line)).tolist() for line in lines)
    return {(points[a], points[b]) for path in paths for a, b in pairwise(path) if a != b}


@cache
def original(path):
    return read_streets(path, depot=DEPOTS[path.name])


def check(path, export):
    (metres, one_way), copy = work(original(path)), read_streets(export, depot=DEPOTS[path.name])
    copied_metres, copied_one_way = work(copy)
    assert copied_metres == pytest.approx(metres, rel=0.001)
    assert steps(copied_one_way, like=one_way) == steps(one_way, like=one_way)
    return copy


@cache
def ways(path):
    """Each highway's points and tags, in the pieces that are on the map."""
    rows = []
    for way in osmium.FileProcessor(path).with_locations():
        if way.is_way() and "highway" in way.tags:
            row = {"osm_id": way.id} | {key: value for key, value in way.tags if key in TAGS}
            runs = groupby(way.nodes, key=lambda node: node.location.valid())
            pieces = [[(n.lon, n.lat) for n in nodes] for on_map, nodes in runs if on_map]
            rows += [(piece, row) for piece in pieces if len(piece) > 1]
    return rows


@cache
def segments(path):
    """The streets that a truck may drive as (u, v, points, class, one-way), as a GIS has them."""
    numbers = {}
    return [
        (
            *(numbers.setdefault(s.line[end], len(numbers)) for end in (0, -1)),
            s.line,
            s.road_class,
            s.one_way,
        )
        for s in original(path).streets
    ]


@pytest.fixture(params=DEPOTS)
def path(request, data_dir):
    return data_dir / "streets" / request.param


@pytest.mark.parametrize("name", every(3, exports.FORMATS))
def test_its_ways_and_tags_in_any_format(path, tmp_path, name):
    exports.FORMATS[name](tmp_path / name, ways(path))
    check(path, tmp_path / name)


@pytest.mark.parametrize("name", ["lines.gpkg", "lines.geojson"])
def test_through_gdal(path, tmp_path, name):
    with osmium.SimpleWriter(tmp_path / "whole.osm.pbf") as writer:
        osmium.apply(path, writer)
    exports.through_qgis(tmp_path / name, tmp_path / "whole.osm.pbf")
    check(path, tmp_path / name)


@pytest.mark.parametrize("out_geom", [False, True])
def test_as_overpass_json(path, tmp_path, out_geom):
    exports.overpass_json(tmp_path / "a.json", path, out_geom=out_geom)
    assert check(path, tmp_path / "a.json").instance.edges == original(path).instance.edges


def is_ordinary(road_class):
    return road_class.removesuffix("_link") in ORDINARY


DIALECTS = {
    "Geofabrik": lambda kind, one_way: {"fclass": kind, "oneway": "TB"[not one_way]},
    "Esri": lambda kind, one_way: {
        "ROAD_CLASS": kind,
        "ONEWAY": "TF" * one_way,
        "F_ELEV": 0,
        "T_ELEV": 0,
    },
    "HERE": lambda kind, one_way: {
        "DIR_TRAVEL": "TB"[not one_way],
        "AR_AUTO": "Y",
        "SERVE": int(is_ordinary(kind)),
    },
    "a city's": lambda kind, one_way: {"ONEWAY_DIR_CODE": -one_way, "FUNCTIONAL_CLASS": kind},
}


@pytest.mark.parametrize("dialect", DIALECTS)
def test_as_a_shapefile_drawn_against_the_traffic(path, tmp_path, dialect):
    rows = [(line[::-1], DIALECTS[dialect](kind, way)) for *_, line, kind, way in segments(path)]
    exports.FORMATS["a.shp"](tmp_path / "a.shp", rows)
    check(path, tmp_path / "a.shp")


def test_as_osmnx_has_it(path, tmp_path):
    streets = [
        (u, v, line, {"highway": kind, "oneway": way}) for u, v, line, kind, way in segments(path)
    ]
    graph = exports.osmnx_graph(streets)
    nx.write_graphml(graph, tmp_path / "a.graphml")
    check(path, tmp_path / "a.graphml")
    rows = [[u, v, key, *row.values()] for u, v, key, row in graph.edges(keys=True, data=True)]
    header = ["u", "v", "key", "highway", "oneway", "osmid", "length", "geometry"]
    exports.write_csv(tmp_path / "edges.csv", [header, *rows])
    check(path, tmp_path / "edges.csv")


def test_as_osm2pgrouting_has_it(path, tmp_path):
    header = "tag_id,source,target,length,length_m,cost,reverse_cost,one_way,the_geom"
    rows = [header.split(",")]
    for u, v, line, kind, one_way in segments(path):
        shape = shapely.LineString(line)
        costs = [shape.length, -shape.length if one_way else shape.length, 2 - one_way]
        tag = TAG_IDS.get(kind, 110 if is_ordinary(kind) else 112)
        rows.append([tag, u, v, shape.length, exports.metres(line), *costs, shape.wkb_hex])
    exports.write_csv(tmp_path / "ways.csv", rows)
    check(path, tmp_path / "ways.csv")


def test_as_a_table_with_a_list_of_junctions(path, tmp_path):
    streets = segments(path)
    rows = [[u, v, exports.metres(line), kind, one_way] for u, v, line, kind, one_way in streets]
    points = {
        end: point for u, v, line, *_ in streets for end, point in ((u, line[0]), (v, line[-1]))
    }
    exports.write_csv(
        tmp_path / "edges.csv", [["from", "to", "length_m", "class", "one way"], *rows]
    )
    exports.write_csv(
        tmp_path / "nodes.csv", [["id", "x", "y"], *([n, *at] for n, at in points.items())]
    )

    def arrows(street_map):
        return Counter((s.line[0], s.line[-1]) for s in street_map.streets if s.one_way)

    copy = read_streets(tmp_path / "edges.csv", depot=DEPOTS[path.name])
    assert work(copy)[0] == pytest.approx(work(original(path))[0], rel=0.001)
    assert len(arrows(copy) - arrows(original(path))) <= 2  # The depot may split a street.
