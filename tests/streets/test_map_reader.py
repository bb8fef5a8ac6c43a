"""A map that is read for one job after another."""

import shutil
from pathlib import Path

import pytest

import islands
from islands import InputError
from islands.streets import readers
from tests.streets import exports
from tests.streets.maps import Osm, metres, point

TOWN = Path(__file__).parents[2] / "examples" / "saltmarsh.osm"

JOBS = [
    {},
    {"close": "Bell Lane", "capacity": "4km"},
    {"skip": "Bell Lane", "both_sides": True, "shift": "2h"},
    {"truck_weight": "26t"},
    {"truck_weight": "26t", "pin": "north=Bell Lane"},
    {"serve": "residential"},
    {"vehicle": [{"name": "tall", "height": "4m"}, {"name": "low"}]},
    {},
]


@pytest.fixture
def parses(monkeypatch):
    calls, read_roads = [], readers.read_roads
    monkeypatch.setattr(readers, "read_roads", lambda *args: calls.append(1) or read_roads(*args))
    return calls


def essence(town):
    return town.instance, town.streets, town.left_out, town.account, town.warnings


def test_each_job_gets_the_map_that_a_fresh_reading_gives():
    reader = islands.MapReader(TOWN)
    for job in JOBS:
        assert essence(reader.read(**job)) == essence(islands.read_streets(TOWN, **job))


def test_the_file_is_parsed_again_only_for_an_option_that_bears_on_its_roads(parses):
    reader = islands.MapReader(TOWN)
    counts = [reader.read(**job) and len(parses) for job in JOBS]
    assert counts == [1, 1, 1, 2, 2, 3, 4, 5]


def test_a_file_that_has_changed_or_gone_is_noticed(tmp_path):
    osm = Osm()
    osm.way("Low Road", (0, 0), (100, 0))
    reader = islands.MapReader(path := osm.save(tmp_path))
    assert metres(reader.read()) == 100
    osm.way("High Road", (100, 0), (100, 200))
    osm.save(tmp_path)
    assert metres(reader.read()) == 300
    path.unlink()
    with pytest.raises(InputError, match=path.name):
        reader.read()


def test_a_zipped_shapefile_that_has_changed_is_noticed(tmp_path):
    (folder := tmp_path / "parts").mkdir()
    reader = islands.MapReader(tmp_path / "roads.zip")
    for length in (100, 300):
        exports.FORMATS["a.shp"](folder / "a.shp", [([point(0, 0), point(length, 0)], {"id": 1})])
        shutil.make_archive(tmp_path / "roads", "zip", folder)
        assert metres(reader.read()) == length
