import json
import subprocess
import sys

import pytest

from islands.commands.street_options import OPTION_GROUPS
from islands.model import limits
from islands.model.errors import InputError
from islands.outputs import render
from islands.streets import read_streets, saved_options
from islands.streets import sources as extra
from islands.streets.options import Options
from tests.streets.maps import TOWN, Osm, collection, place, point, served, solve, write


@pytest.fixture
def hamlet(tmp_path):
    """A block, a main road of 900 m to the east, a service road, and a stray fragment."""
    osm = Osm().block()
    osm.way("Main", (100, 0), (1000, 0), highway="primary", surface="asphalt")
    osm.way("Yard", (0, 0), (-60, 0), highway="service")
    osm.way("Stray", (0, 300), (40, 300))
    osm.node((1000, 0), name="Tip")
    return osm.save(tmp_path)


def depot_of(street_map):
    return pytest.approx(street_map.stops[street_map.instance.depot], abs=1e-6)


@pytest.mark.parametrize(
    "depot", [place(103, 98), point(100, 100)[::-1], "50.0009°N 10.0014°E", "north & EAST", "3"]
)
def test_a_depot_is_given_by_coordinates_or_by_name(hamlet, depot):
    assert depot_of(read_streets(hamlet, depot=depot)) == point(100, 100)


def test_a_depot_beside_a_long_street_splits_it(hamlet):
    street_map = read_streets(hamlet, depot=place(400, 30))
    assert depot_of(street_map) == point(400, 0)
    assert [round(s.length) for s in street_map.task_streets if s.name == "Main"] == [300, 600]


def test_a_depot_beside_a_stray_fragment_snaps_to_the_network(hamlet):
    street_map = read_streets(hamlet, depot=place(0, 310))
    assert depot_of(street_map) == point(0, 100)
    assert "moved 210 m" in street_map.warnings[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"depot": "10.0,50.0"}, "exchanged.*--depot 50.0,10.0"),
        ({"depot": place(0, -5000)}, "5.0 km from any street"),
        ({"depot": "95,200"}, "not on Earth"),
        ({"depot": "Tipp"}, "Did you mean 'Tip'"),
        ({"dump": place(0, -5000)}, "--dump.*from any street"),
        ({"capacity": "25"}, "must be a length"),
        ({"capacity": "1,500m"}, "--capacity is '1,500m'"),
        ({"capacity": "0km"}, "above zero"),
        ({"capacity": "0.01m"}, "Check the unit"),
        ({"shift": "8"}, "a time such as 8h"),
        ({"shift": "3min"}, "shift of 3 min is too short.*Main at 50.00000,10.0"),
        ({"capacity": "500m", "vehicles": 2}, "at least 3 vehicles.*1.3 km in all.*500 m"),
        ({"balance": True}, "needs --vehicles"),
        ({"serve": "residental"}, "It has 'residential'"),
        ({"serve": "surface=ice"}, "'asphalt'"),
        ({"serve": "name=Stray", "depot": "1"}, "can be reached from the depot"),
        ({"area": "1,1,2,2"}, "holds no street"),
        ({"area": "nowhere.geojson"}, "no such file"),
        ({"drive_speed": "lane=20mph"}, "no such road class"),
        ({"capasity": 1}, "Did you mean 'capacity'"),
    ],
)
def test_what_cannot_be_done_is_said_in_the_planner_s_terms(hamlet, options, message):
    with pytest.raises(InputError, match=message):
        read_streets(hamlet, **{"depot": place(0, 0)} | options)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, "East Main North South West"),
        ({"serve": "primary,service"}, "Main Yard"),
        ({"serve": ["default", "service"]}, "East Main North South West Yard"),
        ({"serve": "Name=north,Main"}, "Main North"),
        ({"serve": ["residential", "name=North,Main"]}, "North"),
        ({"area": f"{place(70, -10)},{place(900, 90)}"}, "East Main"),
        ({"area": [point(*at)[::-1] for at in [(-9, -9), (130, -9), (-9, 130)]]}, "South West"),
    ],
)
def test_options_choose_the_streets_to_serve(hamlet, options, expected):
    assert served(read_streets(hamlet, depot=place(0, 0), **options)) == expected.split()


def test_a_route_may_leave_the_chosen_feature_of_an_area_file(hamlet, tmp_path):
    def district(name, west, east):
        ring = [point(*at) for at in [(west, -9), (east, -9), (east, 9), (west, 9), (west, -9)]]
        return {
            "properties": {"Ward": name},
            "geometry": {"type": "Polygon", "coordinates": [ring]},
        }

    area = collection(tmp_path / "wards.geojson", [district(1, 0, 99), district(2, 200, 999)])
    street_map = read_streets(hamlet, depot=place(0, 0), area=area, area_where="ward=2")
    [journey] = street_map.journeys(solve(street_map).solution)
    assert [each.street.name for each in journey.stretches] == ["South", "Main", "Main", "South"]


def test_both_sides_serves_a_two_way_street_once_each_way(hamlet):
    street_map = read_streets(hamlet, depot=place(0, 0), serve="primary", both_sides=True)
    there, back = street_map.instance.tasks
    assert there.one_way and back.one_way and (there.u, there.v) == (back.v, back.u)


def test_a_street_over_the_capacity_is_split_into_the_fewest_pieces(hamlet):
    street_map = read_streets(hamlet, depot=place(0, 0), serve="primary", capacity="0.25mi")
    assert [round(street.length) for street in street_map.task_streets] == [300] * 3


def test_without_a_capacity_there_is_one_route():
    assert len(solve(read_streets(TOWN, depot="Council Yard")).routes) == 1


def test_a_shift_makes_time_the_cost_and_counts_each_dump_visit(hamlet):
    street_map = read_streets(
        hamlet,
        depot=place(100, 0),
        serve="primary",
        capacity="460m",
        shift="1h",
        dump="Tip",
        dump_time="5min",
        drive_speed="36km/h",
        serve_speed="primary=18km/h",
        u_turn_penalty=0,
    )
    result = solve(street_map)
    [journey] = street_map.journeys(result.solution)
    # Serve 900 m at 5 m/s; drive 450 m on, 450 m back and 900 m home at 10 m/s; dump twice.
    assert journey.seconds == pytest.approx(180 + 180 + 600, abs=0.5)
    assert street_map.format_cost(result.cost) == "16 min"
    assert journey.trips == 2


@pytest.mark.parametrize("shift", ["7.5h", "7,5 h", "7h30", "7:30", "7h 30min", "450min", 27000])
def test_a_time_is_read_however_it_is_written(shift):
    assert Options.parse({"shift": shift}).shift == 27000


def test_a_saved_answer_has_the_options_to_read_its_map_again(tmp_path):
    options = {"depot": (54.796, 2.2), "capacity": "4km", "dump": ["Town Tip"], "vehicles": 2}
    street_map = read_streets(TOWN, **options)
    result = solve(street_map)
    text = render(".json", street_map, result)
    again = read_streets(TOWN, **saved_options(write(tmp_path / "answer.json", text), TOWN))
    assert again.instance == street_map.instance
    assert {each["name"] for each in json.loads(text)["map"]["left_out"]} == {
        "Coast Road",
        "Manor Drive",
        "Manor Mews",
    }
    assert saved_options(write(tmp_path / "answer.txt", "s 0,(1,2),0\nq 1"), TOWN) == {}


def test_a_map_past_the_limit_is_refused_with_advice(monkeypatch):
    monkeypatch.setattr(limits, "MAX_TASKS", 25)
    with pytest.raises(InputError, match=r"limit is 25\..*--area"):
        read_streets(TOWN)


def test_a_missing_library_is_named_with_its_extra(monkeypatch):
    monkeypatch.setattr(extra, "find_spec", lambda _: None)
    with pytest.raises(InputError, match=r"needs osmium.*\[streets\]"):
        read_streets(TOWN)


def test_every_flag_is_an_option_of_read_streets():
    flags = {option.name for group in OPTION_GROUPS.values() for option in group}
    assert flags == set(Options.__dataclass_fields__) - {"given", "vehicle", "priority"}


def test_importing_the_package_loads_no_heavy_library():
    code = "import sys, islands.streets; print({'scipy', 'osmium', 'shapely'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
