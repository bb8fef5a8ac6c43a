"""How often each street is served, and along which kerb."""

import json

import pytest

import islands
from islands import InputError
from islands.outputs import render
from islands.streets import read_streets
from tests.streets.features import block, read
from tests.streets.maps import TOWN, driven, solve, warned


def kerbs(street_map, name):
    """For each pass, whether it goes against the street's line, and its kerb."""
    own = (each for each in driven(street_map) if each.serving and each.street.name == name)
    return sorted((each.course.backward, each.kerb or "") for each in own)


@pytest.mark.parametrize(
    ("options", "one_way", "two_way"),
    [
        ({"both_sides": True}, ["right"], ["right", "right"]),
        ({"both_kerbs": True}, ["left", "right"], ["right", "right"]),
        ({"both_sides": True, "traffic": "left"}, ["left"], ["left", "left"]),
        ({"passes": 2, "traffic": "left"}, ["left", "right"], ["left", "left"]),
        ({"passes": 3}, ["left", "middle", "right"], ["middle", "right", "right"]),
        ({}, [""], [""]),
    ],
)
def test_each_pass_has_its_kerb(tmp_path, options, one_way, two_way):
    street_map = read(tmp_path, block({"oneway": "yes"}, oneway="no"), **options)
    assert kerbs(street_map, "A") == [(False, kerb) for kerb in one_way]
    passes = kerbs(street_map, "B")
    assert sorted(kerb for _, kerb in passes) == two_way
    assert len({backward for backward, _ in passes}) == min(2, len(two_way))


def test_a_class_beats_a_column_and_the_passes_share_the_demand(tmp_path):
    rows = [{"highway": "primary"}, {"passes": 3}, {"passes": 0}, {"passes": None}]
    features = block(*rows, highway="residential", passes=1, demand=12)
    street_map = read(tmp_path, features, column="passes=passes", passes=["primary=4", 2])
    loads = zip(street_map.task_streets, street_map.task_loads, strict=True)
    assert [(s.name, load) for s, load in loads] == [("A", 3)] * 4 + [("B", 4)] * 3 + [("D", 6)] * 2


def test_a_column_of_passes_is_used_only_when_named(tmp_path):
    street_map = read(tmp_path, block(Passes=2))
    assert (len(street_map.task_streets), "--column passes=Passes" in warned(street_map)) == (
        4,
        True,
    )


@pytest.mark.parametrize("passes", [1.5, 13, "often"])
def test_a_cell_that_is_no_number_of_passes_is_named(tmp_path, passes):
    with pytest.raises(InputError, match="feature 1: n is"):
        read(tmp_path, block({"n": passes}, n=1), column="passes=n")


@pytest.mark.parametrize(
    "extension", [".json", ".csv", ".geojson", ".kml", ".gpx", ".nav.gpx", ".html"]
)
def test_every_output_says_which_kerb(tmp_path, extension):
    street_map = read(tmp_path, block(oneway="yes"), both_kerbs=True)
    text = render(extension, street_map, solve(street_map, 50))
    assert any(
        word in text
        for word in ('"kerb": "left"', '"kerb":"left"', ",left,", ">left<", "left kerb")
    )


def test_time_can_be_balanced_in_place_of_distance():
    options = {
        "depot": "Council Yard",
        "vehicles": 3,
        "serve_speed": ["residential=3km/h", "40km/h"],
    }

    def longest(**more):
        street_map = read_streets(TOWN, **options, **more)
        results = (
            islands.solve(street_map.instance, workers=1, iterations=5000, seed=seed)
            for seed in range(3)
        )
        answers = (json.loads(render(".json", street_map, result)) for result in results)
        return sum(max(route["time_s"] for route in answer["map"]["routes"]) for answer in answers)

    assert longest(balance_by="time") < 0.95 * longest(balance=True)


@pytest.mark.parametrize("rules", [{}, {"shift": "8h"}])
def test_only_a_turn_price_that_is_a_time_runs_the_clock(tmp_path, rules):
    def seconds(price):
        street_map = read(tmp_path, block(oneway="yes"), left_turn_penalty=price, **rules)
        return driven(street_map)[-1].seconds

    assert (seconds("500m"), seconds("10s")) == pytest.approx((seconds(0), seconds(0) + 30))
