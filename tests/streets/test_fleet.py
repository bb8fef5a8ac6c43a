"""Depots, kinds of vehicle, priorities and rates on maps."""

import json

import pytest

from islands import InputError, read_streets
from islands.outputs import render
from tests.streets.maps import Osm, causes, collection, line, place, solve, warned

VAN, LORRY = {"name": "Van"}, {"name": "Lorry", "weight": 26, "height": 3.8}


def town(tmp_path, extend=lambda osm: None, **options):
    osm = Osm().block()
    extend(osm)
    return read_streets(osm.save(tmp_path), **{"depot": place(0, 0)} | options)


def by_vehicle(street_map):
    """The names that each kind drives along, and those that it serves."""
    driven, served = {}, {}
    for journey in street_map.journeys(solve(street_map, 4000).solution):
        for stretch in journey.stretches:
            driven.setdefault(journey.vehicle, set()).add(stretch.street.name)
            if stretch.serving:
                served.setdefault(journey.vehicle, set()).add(stretch.street.name)
    return driven, served


def with_a_short_cut(**tags):
    """A far street that a lorry is to serve, by Bridge or else the long way round."""

    def extend(osm):
        osm.way("Bridge", (100, 0), (200, 0), (300, 0), highway="service", **tags)
        osm.way("Long", (100, 100), (100, 900), (300, 900), (300, 0), highway="service")
        osm.way("Far", (300, 0), (400, 0), highway="tertiary")

    return extend


@pytest.mark.parametrize(
    "tags",
    [
        {"maxweight": "7.5"},
        {"maxheight": "3"},
        {"maxweight": "7.5", "maxweight:conditional": "none @ destination"},
    ],
)
def test_only_the_kind_that_fits_a_street_drives_through_it(tmp_path, tags):
    for keeper, way in (("Lorry", "Long"), ("Van", "Bridge")):
        kinds = [
            kind | {"reserve": "tertiary"} if kind["name"] == keeper else kind
            for kind in (VAN, LORRY)
        ]
        driven, served = by_vehicle(town(tmp_path, with_a_short_cut(**tags), vehicle=kinds))
        assert ("Far" in served[keeper], driven[keeper] & {"Bridge", "Long"}) == (True, {way})


@pytest.mark.parametrize(("tag", "backward"), [("forward", True), ("backward", False)])
def test_a_limit_for_one_direction_closes_only_that(tmp_path, tag, backward):
    kinds = [VAN, LORRY | {"reserve": "tertiary"}]
    street_map = town(tmp_path, with_a_short_cut(**{f"maxweight:{tag}": "7.5"}), vehicle=kinds)
    stretches = [
        s for one in street_map.journeys(solve(street_map).solution) for s in one.stretches
    ]
    [crossing] = [stretch for stretch in stretches if stretch.street.name == "Bridge"]
    assert (crossing.line[0][0] > crossing.line[-1][0]) == backward


def test_a_low_arch_at_a_node_stops_only_the_tall_kind(tmp_path):
    def extend(osm):
        with_a_short_cut()(osm)
        osm.node((200, 0), barrier="height_restrictor", maxheight="3")

    driven, _ = by_vehicle(town(tmp_path, extend, vehicle=[VAN, LORRY | {"reserve": "tertiary"}]))
    assert "Bridge" not in driven["Lorry"]
    assert (
        "Bridge"
        in by_vehicle(town(tmp_path, extend, vehicle=[VAN, LORRY | {"fixed_cost": "9h"}]))[0]["Van"]
    )


def test_a_column_can_close_streets_to_a_kind_or_reserve_them(tmp_path):
    features = [
        line((0, 0), (100, 0), name="Wide", max_weight_t="", narrow="no"),
        line((100, 0), (200, 0), name="Weak", max_weight_t=7, narrow="no"),
        line((100, 0), (100, 100), name="Alley", max_weight_t="", narrow="yes"),
    ]
    kinds = [VAN | {"capacity": 100.5, "fixed_cost": "1km"}, LORRY | {"avoid": "narrow=yes"}]
    path = collection(tmp_path / "map.geojson", features)
    driven, served = by_vehicle(read_streets(path, depot=place(0, 0), vehicle=kinds))
    assert (driven["Lorry"], served["Van"]) == ({"Wide"}, {"Weak", "Alley"})


def test_a_street_that_no_vehicle_can_serve_is_named_before_the_search(tmp_path):
    def extend(osm):
        osm.way("Weak", (100, 0), (200, 0), maxweight="7.5")
        osm.way("Beyond", (200, 0), (300, 0))
        osm.way("Frail", (0, 0), (-100, 0), maxweight="2")

    street_map = town(tmp_path, extend, vehicle=[VAN, LORRY | {"reserve": "name=Weak,Beyond"}])
    assert causes(street_map) == {
        "Weak": "is reserved for Lorry, which does not fit it",
        "Beyond": "is reserved for Lorry, which cannot reach it",
        "Frail": "is closed by a limit of 2 t on weight",
    }
    assert "no vehicle can serve 3 streets, left out: Weak, Beyond, Frail." in warned(street_map)
    assert len(solve(street_map).routes) == 1


def test_each_kind_goes_at_its_own_speed_from_its_own_depot_to_its_own_end(tmp_path):
    kinds = [
        {"name": "Slow", "serve_speed": 3.6, "reserve": "name=South", "end": "anywhere"},
        {"name": "Fast", "serve_speed": 36, "depot": place(100, 0), "end": place(0, 0)},
    ]
    street_map = town(tmp_path, vehicle=kinds, shift="1h")
    journeys = street_map.journeys(solve(street_map).solution)
    found = {(each.crew, round(each.seconds), round(each.distance)) for each in journeys}
    assert found == {("Slow from Depot 1", 100, 100), ("Fast from Depot 2", 30, 300)}


def test_two_towns_with_no_road_between_them_are_served_from_their_own_depots(tmp_path):
    def extend(osm):
        osm.way("Isle", (9000, 0), (9100, 0), (9100, 100), (9000, 100), (9000, 0))

    street_map = town(tmp_path, extend, depot=[place(0, 0), place(9000, 0)])
    journeys = street_map.journeys(solve(street_map).solution)
    assert sorted((each.depot, round(each.distance)) for each in journeys) == [
        ("Depot 1", 400),
        ("Depot 2", 400),
    ]


@pytest.mark.parametrize(
    "depot", [(50.0, 10.0), (50, 10), ["50.0", "10.0"], [(50, 10)], ["50N", "10E"]]
)
def test_two_numbers_are_still_one_depot(tmp_path, depot):
    assert len(town(tmp_path, depot=depot).instance.depots) == 1


def test_a_priority_is_served_first_and_every_output_says_when(tmp_path):
    due = {"name": "<Bus> route", "serve": "name=North", "within": "55s"}
    street_map = town(tmp_path, priority=[due], vehicle=[VAN | {"count": 1}], u_turn_penalty=0)
    solution = solve(street_map).solution
    [standing] = street_map.standings(solution)
    assert round(standing.done, 1) == 50.4  # 100 m at 25 km/h, and 100 m at 10 km/h.
    for extension, mark in {
        ".json": '"done_s": 50.4',
        ".geojson": '"done_s":50.4',
        ".csv": "last of <Bus> route, due in 55 s",
        ".html": "&lt;Bus&gt; route: done in 50 s",
        ".gpx": "&lt;Bus&gt; route: done in 50 s",
        ".nav.gpx": "last of &lt;Bus&gt; route",
        ".kml": 'priority_1_done_s"><value>50.4',
    }.items():
        text = render(extension, street_map, solution)
        assert (mark in text, "Van" in text) == (True, True), extension
    assert b"priority_1_done_s" in render(".gpkg", street_map, solution)
    stretches = json.loads(render(".geojson", street_map, solution))["features"]
    assert {each["properties"]["vehicle"] for each in stretches} == {"Van"}


@pytest.mark.parametrize(
    ("options", "load"),
    [
        ({"rate": "20g/m2", "spread_width": "6m"}, "0.05 t"),
        ({"rate": "150kg/km"}, "0.06 t"),
        ({"rate": "150kg/km", "both_sides": True}, "0.12 t"),
        ({"rate": ["40 l per km", "primary=1l/km"]}, "16 l"),
        ({"rate": "25ml/m²", "spread_width": {"residential": "10ft"}}, "30.48 l"),
    ],
)
def test_a_rate_turns_length_into_a_load(tmp_path, options, load):
    street_map = town(tmp_path, **options)
    assert street_map.format_load(round(sum(street_map.task_loads), 2)) == load


def test_the_passes_along_a_street_share_the_width_that_a_column_gives(tmp_path):
    path = collection(
        tmp_path / "map.geojson", [line((0, 0), (100, 0), w=10), line((100, 0), (200, 0))]
    )
    options = {"rate": "1kg/m2", "spread_width": "2m", "column": "width=w", "both_sides": True}
    street_map = read_streets(path, capacity="600kg", **options)
    assert [round(load, 3) for load in street_map.task_loads] == [0.5, 0.5, 0.2, 0.2]


def test_a_truck_that_refills_goes_straight_home_from_its_last_street(tmp_path):
    street_map = town(tmp_path, refill=place(100, 100), capacity="201m", vehicles=1)
    [journey] = street_map.journeys(solve(street_map).solution)
    assert (round(journey.distance), journey.trips) == (400, 2)
    assert "Refill at the refill site on" in " ".join(cue.task for cue in street_map.cues(journey))


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        (
            {"priority": [{"serve": "name=North", "within": "40s"}]},
            "needs longer for: North at .*50 s",
        ),
        (
            {"priority": [{"serve": "name=Nort", "within": "1h"}]},
            "priority 'name=Nort': nothing in",
        ),
        ({"priority": [{"serve": "residential"}]}, "priority 1 has no within"),
        ({"vehicle": [VAN, VAN]}, "vehicle 'Van' is there twice"),
        ({"vehicle": [VAN | {"wieght": 3}]}, "no key 'wieght'. Did you mean 'weight'"),
        (
            {"vehicle": [VAN | {"fixed_cost": 500}]},
            "fixed_cost of vehicle 'Van' is 500, but must be",
        ),
        ({"vehicle": [VAN | {"count": 1, "capacity": "300m"}]}, "needs at least 2 vehicles.*Add"),
        ({"vehicle": [VAN | {"shift": "1min"}]}, "a shift of 1 min is too short"),
        ({"vehicle": [VAN | {"avoid": "highway=residential"}]}, "no vehicle can serve any street"),
        ({"vehicle": [VAN | {"capacity": "8t"}]}, "the capacity of 'Van' is '8t'.*--rate"),
        ({"rate": "20g/m2"}, "has no width. Give --spread-width"),
        ({"rate": "20g"}, "--rate is '20g', but must be a rate"),
        ({"rate": "primary=1kg/km"}, "--rate has nothing for South"),
        ({"rate": "1kg/km", "capacity": "5km"}, "a capacity is no length"),
        ({"rate": "1kg/km", "capacity": "8000"}, "must be in the unit of --rate"),
        ({"rate": "1kg/km", "capacity": "3m3"}, "must be in the unit of --rate"),
        ({"dump": "depot", "refill": "depot"}, "--refill cannot go with --dump"),
    ],
)
def test_what_cannot_be_meant_or_done_is_refused(tmp_path, options, fault):
    with pytest.raises(InputError, match=fault):
        town(tmp_path, **options)
