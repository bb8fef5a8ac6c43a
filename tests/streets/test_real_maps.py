"""Routes on real maps, checked against the files themselves with none of the readers' code."""

import json
import re
from collections import Counter, defaultdict
from itertools import groupby, pairwise, product

import networkx as nx
import osmium
import pyproj
import pytest
import shapely
from scipy.spatial import KDTree

from islands.outputs import render
from islands.streets import read_streets
from tests.streets.maps import TOWN, solve
from tests.support.effort import every, thorough

DEPOTS = {
    "west-oakland.osm.bz2": (37.8074, -122.3006),
    "helsinki.osm.pbf": (60.16777, 24.94746),
    "monaco.osm.gz": (43.7384, 7.4246),
    "andorra.osm.pbf": (42.53457, 1.53236),
    "cambridge-centerlines.geojson": (42.37397, -71.11278),
}
PUBLIC = {
    "primary",
    "secondary",
    "tertiary",
    "unclassified",
    "residential",
    "living_street",
    "road",
}
RESTRICTING = {
    "access",
    "vehicle",
    "motor_vehicle",
    "motorcar",
    "hgv",
    "maxweight",
    "maxheight",
    "area",
}
GEOD = pyproj.Geod(ellps="WGS84")


class Source:
    """A map as steps from point to point. Only what is beyond doubt is `plain` or `forbidden`."""

    def __init__(self, path):
        self.allowed, self.plain, self.forbidden = set(), set(), set()
        self.public, self.barriers, self.same = Counter(), set(), {}
        (self._read_geojson if path.suffix == ".geojson" else self._read_osm)(path)

    def _add(self, steps, direction, *, public=True, plain=True):
        for a, b in steps:
            if a and b and a != b:
                ways = {(a, b), (b, a)} - {{1: (b, a), -1: (a, b)}.get(direction)}
                self.allowed |= ways
                self.plain |= ways if plain and not {a, b} & self.barriers else set()
                self.public[frozenset((a, b))] += public

    def _read_geojson(self, path):
        lines = [
            (part, int(feature["properties"].get("Direction") or 0))
            for feature in json.loads(path.read_text())["features"]
            for part in shapely.get_parts(shapely.geometry.shape(feature["geometry"]))
        ]
        ends = Counter(part.coords[index] for part, _ in lines for index in (0, -1))
        # Ends may miss each other by half a metre, or lie between two points of another line.
        points = list(ends)
        for a, b in KDTree(points).query_pairs(5e-6):
            self.same[rounded(points[a])] = rounded(points[b])
        merged = {*self.same, *self.same.values()}
        loose = shapely.MultiPoint([p for p in points if ends[p] == 1 and rounded(p) not in merged])
        for part, direction in lines:
            self._add(self.steps(shapely.snap(part, loose, 1e-7).coords), direction)

    def steps(self, coordinates):
        points = [self.same.get(point, point) for point in map(rounded, coordinates)]
        return [(a, b) for a, b in pairwise(points) if a != b]

    def _read_osm(self, path):
        points, ways = {}, {}
        for item in osmium.FileProcessor(path):
            tags = dict(item.tags)
            if item.is_node():
                points[item.id] = rounded((item.lon, item.lat))
                self.barriers |= {points[item.id]} if "barrier" in tags else set()
            elif item.is_way() and "highway" in tags:
                ways[item.id] = list(pairwise(points.get(node.ref) for node in item.nodes))
                default = "yes" if tags.get("junction") == "roundabout" else "no"
                direction = {"no": 0, "-1": -1}.get(tags.get("oneway", default), 1)
                public = tags["highway"].removesuffix("_link") in PUBLIC
                plain = public and not RESTRICTING & tags.keys()
                if public or tags["highway"] in ("service", "pedestrian"):
                    self._add(ways[item.id], direction, public=public, plain=plain)
            elif item.is_relation() and "restriction" in tags:
                members = {member.role: member.ref for member in item.members}
                if {members["from"], members["to"]} <= ways.keys() and members["via"] in points:
                    via = points[members["via"]]
                    self._restrict(tags, ways[members["from"]], via, ways[members["to"]])

    def _restrict(self, tags, source, via, target):
        def neighbours(steps):
            return {end for step in steps if via in step for end in step} - {via}

        exits = neighbours(target)
        if tags["restriction"].startswith("only") and exits != {None}:
            exits = {b for a, b in self.allowed if a == via} - exits
        self.forbidden |= {(a, via, b) for a in neighbours(source) for b in exits}


def rounded(point):
    return round(point[0], 7), round(point[1], 7)


def check(path, depot):
    street_map, source = read_streets(path, depot=depot, capacity="25km"), Source(path)
    document = json.loads(render(".geojson", street_map, solve(street_map, 300).solution))

    def steps_of(feature):
        return source.steps(feature["geometry"]["coordinates"])

    home = tuple(document["depot"])
    assert GEOD.inv(*home, *depot[::-1])[2] < 50

    served, turns = Counter(), set()
    for _, group in groupby(document["features"], lambda feature: feature["properties"]["route"]):
        features = list(group)
        steps = [step for feature in features for step in steps_of(feature)]
        assert steps[0][0] == home == steps[-1][1]
        assert all(before[1] == after[0] for before, after in pairwise(steps))
        assert set(steps) - source.allowed == set()
        turns |= {(*before, after[1]) for before, after in pairwise(steps)}
        work = [
            s for feature in features if feature["properties"]["serving"] for s in steps_of(feature)
        ]
        assert sum(GEOD.inv(*a, *b)[2] for a, b in work) <= 25_001
        served.update(map(frozenset, work))
    assert turns.intersection(source.forbidden) == set()

    left_out = Counter(frozenset(step) for each in document["left_out"] for step in steps_of(each))
    accounted = served + left_out
    assert accounted - source.public == {}
    assert all(accounted[frozenset(s)] == source.public[frozenset(s)] for s in source.plain)
    assert not left_out.keys() & set(map(frozenset, round_trip_steps(source, home)))


def round_trip_steps(source, home):
    """The plain steps that a truck can drive from `home` and back, by allowed turns."""
    leaving = defaultdict(list)
    for a, b in source.plain:
        leaving[a].append(b)
    turns = [(a, b, c) for a, b in source.plain for c in leaving[b]]
    graph = nx.DiGraph((turn[:2], turn[1:]) for turn in turns if turn not in source.forbidden)
    parts = [
        part for part in nx.strongly_connected_components(graph) if any(home in s for s in part)
    ]
    return max(parts, key=len, default=[])


@pytest.mark.parametrize("name", every(2, DEPOTS))
def test_routes_are_drivable_and_serve_each_chosen_street_once(data_dir, name):
    check(data_dir / "streets" / name, DEPOTS[name])


def test_the_example_town_passes_the_same_check():
    check(TOWN, (54.8, 2.2))


@thorough
def test_the_default_penalty_spares_cambridge_four_u_turns_in_five(data_dir):
    name = "cambridge-centerlines.geojson"

    def u_turns(**options):
        path = data_dir / "streets" / name
        street_map = read_streets(path, depot=DEPOTS[name], capacity="25km", **options)
        return sum(each.u_turns for each in street_map.journeys(solve(street_map, 60_000).solution))

    assert 5 * u_turns() <= u_turns(u_turn_penalty=0)


@thorough
def test_no_truck_in_andorra_drives_where_a_sign_says_that_it_is_too_large(data_dir):
    path = data_dir / "streets" / "andorra.osm.pbf"
    sizes = {"Small": {"weight": 2, "height": 2.2}, "Large": {"weight": 26, "height": 4.4}}
    kinds = [{"name": "Small", "capacity": "15km"}, {"name": "Large", "capacity": "60km"}]
    kinds = [kind | sizes[kind["name"]] | {"fixed_cost": "1h"} for kind in kinds]
    street_map = read_streets(path, depot=DEPOTS[path.name], vehicle=kinds)
    document = json.loads(render(".geojson", street_map, solve(street_map, 5000).solution))

    points, too_large = {}, defaultdict(set)
    for item in osmium.FileProcessor(path, osmium.osm.NODE | osmium.osm.WAY):
        if item.is_node():
            points[item.id] = rounded((item.lon, item.lat))
        for name, size in product(sizes, ["weight", "height"]):
            sign = re.match(r"\d+([.,]\d+)?", item.tags.get(f"max{size}", ""))
            if sign and float(sign[0].replace(",", ".")) < sizes[name][size]:
                line = [points.get(node.ref) for node in item.nodes] if item.is_way() else []
                too_large[name] |= set(map(frozenset, pairwise(line))) or {points[item.id]}
    driven = defaultdict(set)
    for feature in document["features"]:
        line = list(map(rounded, feature["geometry"]["coordinates"]))
        driven[feature["properties"]["vehicle"]] |= {*line, *map(frozenset, pairwise(line))}
    assert driven["Large"]
    assert [driven[name] & too_large[name] for name in sizes] == [set(), set()]
    assert driven["Small"] & too_large["Large"]  # So the signs are in the way of real work.
