"""Addresses and bins."""

import json

import numpy as np
import pyogrio
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from islands import InputError, read_streets
from islands.outputs import render
from tests.streets.maps import Osm, collection, place, point, solve, warned, write

BINS = [(30, -8, 10), (60, -8, 5), (50, 8, 7)]
"""Two to the south of South, and one to its north."""


def table(tmp_path, bins=BINS, heading="waste_kg"):
    rows = [f"No. {n},{place(x, y)},{amount}" for n, (x, y, amount) in enumerate(bins, 1)]
    return write(tmp_path / "bins.csv", "\n".join([f"address,lat,lon,{heading}", *rows]))


def town(tmp_path, points, osm=None, **options):
    path = (osm or Osm().block()).save(tmp_path)
    return read_streets(path, depot=place(0, 0), points=points, **options)


def services(street_map):
    """Each as its street, whether it goes east, its kerb and its load."""
    journeys = street_map.journeys(solve(street_map, 300).solution)
    return sorted(
        (s.street.name, s.line[0][0] < s.line[-1][0], s.kerb, street_map.task_loads[s.task - 1])
        for journey in journeys
        for s in journey.stretches
        if s.serving
    )


def test_points_add_up_on_their_own_kerb_and_other_streets_are_only_driven(tmp_path):
    found = services(town(tmp_path, table(tmp_path)))
    assert found == [("South", False, "right", 7), ("South", True, "right", 15)]


def test_where_traffic_keeps_left_each_kerb_is_served_the_other_way(tmp_path):
    found = services(town(tmp_path, table(tmp_path), traffic="left"))
    assert found == [("South", False, "left", 15), ("South", True, "left", 7)]


def test_a_street_with_one_kerb_to_serve_can_still_be_driven_both_ways(tmp_path):
    osm = Osm()
    osm.way("South", (0, 0), (100, 0))
    assert services(town(tmp_path, table(tmp_path, BINS[2:]), osm)) == [
        ("South", False, "right", 7)
    ]


@pytest.mark.parametrize(
    ("options", "expected"),
    [({}, [(None, 22)]), ({"both_kerbs": True}, [("left", 7), ("right", 15)])],
)
def test_a_one_way_street_s_kerbs_go_together_unless_both_are_asked_for(
    tmp_path, options, expected
):
    osm = Osm().block()
    osm.ways[0][1]["oneway"] = "yes"
    assert [
        each[2:] for each in services(town(tmp_path, table(tmp_path), osm, **options))
    ] == expected


def test_one_pass_takes_both_kerbs_and_the_time_of_every_point(tmp_path):
    street_map = town(tmp_path, table(tmp_path), passes=1, point_time="20s", shift="1h")
    [task] = street_map.instance.tasks
    assert (task.one_way, round(task.service / street_map.tariff.scale)) == (False, 36 + 60)


def test_a_column_gives_each_point_its_own_time_and_the_clock_counts_it(tmp_path):
    slow, quick = (
        town(tmp_path, table(tmp_path, heading=heading)) for heading in ("time_min", "colour")
    )
    [with_stops], [without] = (each.journeys(solve(each).solution) for each in (slow, quick))
    assert (round(with_stops.seconds - without.seconds), without.load) == (22 * 60, 3)


def test_a_point_far_from_every_street_or_without_a_place_is_listed(tmp_path):
    path = table(tmp_path, [*BINS, (50, -400, 9)])
    street_map = town(tmp_path, write(path, path.read_text() + "\n=No. 5,,,3\nTotal,,,34"))
    assert {(each.pickup.name, each.reason) for each in street_map.strays} == {
        ("No. 4", "is 400 m from any street that is served"),
        ("=No. 5", "has no coordinates"),
    }
    assert "2 points cannot be served" in warned(street_map)
    solution = solve(street_map).solution
    for extension in (".json", ".geojson", ".csv", ".html", ".gpx", ".kml"):
        assert "No. 4" in render(extension, street_map, solution), extension
    assert b"No. 4" in render(".gpkg", street_map, solution)
    assert "'=No. 5" in render(".csv", street_map, solution)


def test_an_area_takes_the_points_of_its_streets_and_no_others(tmp_path):
    path = table(tmp_path, [*BINS, (108, 50, 100)])
    street_map = town(tmp_path, path, area=f"{place(-5, -5)},{place(105, 5)}")
    assert (sum(street_map.task_loads), street_map.strays) == (22, [])
    assert "1 are on streets outside the area" in street_map.account["Points"]


spots = st.tuples(st.integers(-150, 250), st.integers(-150, 250), st.integers(0, 20))


@settings(max_examples=40)
@given(st.lists(spots | st.just((50, -8, 20)), max_size=25), st.sampled_from([1, 2]))
def test_every_point_is_served_once_within_the_capacity_or_else_listed(
    tmp_path_factory, bins, passes
):
    folder, bins = tmp_path_factory.mktemp("points"), [*BINS, *bins]
    street_map = town(folder, table(folder, bins), capacity="25kg", passes=passes)
    served = [pickup for each in street_map.task_passes for pickup in each.pickups]
    ring = shapely.box(0, 0, 100, 100).boundary
    gaps = {f"No. {n}": ring.distance(shapely.Point(x, y)) for n, (x, y, _) in enumerate(bins, 1)}
    assert sorted(
        each.name for each in (*served, *(s.pickup for s in street_map.strays))
    ) == sorted(gaps)
    assert all(gaps[each.name] < 100.1 for each in served)
    assert all(gaps[each.pickup.name] > 99.9 for each in street_map.strays)
    assert max(street_map.task_loads) <= 25
    assert sum(street_map.task_loads) == sum(each.demand for each in served)


def features():
    return [
        {
            "properties": {"demand": amount},
            "geometry": {"type": "Point", "coordinates": point(x, y)},
        }
        for x, y, amount in BINS
    ]


def through_gdal(path):
    shapes = shapely.to_wkb([shapely.Point(point(x, y)) for x, y, _ in BINS])
    amounts = [np.array([amount for _, _, amount in BINS])]
    how = {"geometry_type": "Point", "crs": "EPSG:4326", "driver": {".kml": "KML"}.get(path.suffix)}
    pyogrio.raw.write(path, shapes, amounts, ["demand"], **how)
    return path


def esri(path):
    rows = [
        {"attributes": {"demand": amount}, "geometry": dict(zip("xy", point(x, y), strict=True))}
        for x, y, amount in BINS
    ]
    return write(path, json.dumps({"spatialReference": {"wkid": 4326}, "features": rows}))


def german(path):
    rows = ["{};{};{}".format(*point(x, y), amount).replace(".", ",") for x, y, amount in BINS]
    return write(path, "\r\n".join(["Müll 2026", "", "X;Y;DEMAND", *rows]).encode("utf-16"))


def with_units_and_a_total(path):
    rows = [f"bin,{place(x, y)},{amount / 1000} t" for x, y, amount in BINS]
    return write(path, "\n".join(["what,lat,lon,load_kg", *rows, f"Total,{place(30, -8)},22"]))


def with_shapes(path):
    rows = [f"{shapely.Point(point(x, y)).wkt},{amount}" for x, y, amount in BINS]
    return write(path, "\n".join(["WKT,demand", *rows]))


@pytest.mark.parametrize(
    ("name", "save"),
    [
        ("bins.geojson", lambda path: collection(path, features())),
        *((f"bins.{ending}", through_gdal) for ending in ("gpkg", "shp", "fgb", "kml")),
        ("bins.json", esri),
        ("bins.csv", german),
        ("bins.csv", with_units_and_a_total),
        ("bins.csv", with_shapes),
    ],
)
def test_every_kind_of_file_gives_the_same_loads(tmp_path, name, save):
    assert sorted(town(tmp_path, save(tmp_path / name)).task_loads) == [7, 15]


@pytest.mark.parametrize(
    ("text", "options", "fault"),
    [
        ("address,demand\n1 South,3", {}, "needs the columns lat and lon.*geocoded"),
        ("lat,lon\n10.0003,50.0001", {}, "latitudes and longitudes seem exchanged"),
        ("x,y\n571666,5539109", {}, "--point-crs EPSG"),
        ("lat,lon,demand\n50,10,3\n50,10,lots", {}, "line 3: demand is 'lots'.*--point-demand"),
        ("lat,lon,demand\n50,10,-3", {}, "line 2: demand is '-3', which cannot be negative"),
        ("lat,lon,bins,weight\n50,10,1,3", {}, "any of 'bins', 'weight' could be"),
        ("lat,lon,bins\n50,10,1", {"point_demand": "bin"}, "no column 'bin'. It has 'bins'"),
        (
            "lat,lon,demand\n50,10,30",
            {"capacity": 20},
            r"\(line 2\) has a demand of 30, but the largest",
        ),
        ("lat,lon\n50,10", {"capacity": "8t"}, "--point-demand with a unit"),
    ],
)
def test_points_that_cannot_be_used_are_refused(tmp_path, text, options, fault):
    with pytest.raises(InputError, match=fault):
        town(tmp_path, write(tmp_path / "bins.csv", text), **options)


def test_cambridge_s_litter_barrels_are_all_accounted_for(data_dir):
    streets, barrels = (
        data_dir / "streets" / f"cambridge-{name}.geojson"
        for name in ("centerlines", "litter-barrels")
    )
    street_map = read_streets(streets, depot=(42.3725, -71.099), points=barrels, capacity=150)
    journeys = street_map.journeys(solve(street_map).solution)
    assert sum(each.pickups for each in journeys) + len(street_map.strays) == 990
    assert 0 < len(street_map.strays) < 100
    assert max(each.pickups for each in journeys) <= 150
