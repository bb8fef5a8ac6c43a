"""Headings are known by their words and checked against their values, and no guess is silent."""

import numpy as np
import pytest

from islands.model.errors import InputError
from islands.streets import read_streets
from tests.streets.features import arrows, block, distance, read, spur, table
from tests.streets.maps import VILLAGE, causes, metres, point, served, warned


@pytest.mark.parametrize(
    ("heading", "along", "against", "both"),
    [
        ("ONEWAY_DIR_CODE", 1, -1, 0),
        ("ONE_WAY_DI", "FT", "TF", ""),
        ("TrafficDirection", "With", "Against", "Both"),
        ("DIR_OF_TRAVEL", "F", "T", "B"),
        ("directionality", "inDirection", "inOppositeDirection", "bothDirections"),
        ("DIR", 1, -1, 0),
        ("FLOW", "FT", "TF", "B"),
    ],
)
def test_a_one_way_column_is_found_by_its_words(tmp_path, heading, along, against, both):
    street_map = read(tmp_path, block({heading: along}, {heading: against}, **{heading: both}))
    assert arrows(street_map) == [(1, 2), (3, 2), "both", "both"]
    assert (
        f"one-way = {heading} ({along} along, {against} against)" in street_map.account["Columns"]
    )


def test_a_two_way_column_says_the_opposite(tmp_path):
    assert arrows(read(tmp_path, block({"TwoWay": "no"}, TwoWay="yes")))[:2] == [(1, 2), "both"]


def test_of_two_columns_that_agree_the_one_that_says_which_way_is_used(tmp_path):
    features = block({"ONEWAY": "Y", "TRAV_DIR": "TF"}, ONEWAY="N", TRAV_DIR="B")
    street_map = read(tmp_path, features)
    assert (arrows(street_map)[0], street_map.warnings) == ((2, 1), ())


def test_two_likely_readings_are_refused_by_name(tmp_path):
    with pytest.raises(InputError, match="--column one-way=ONEWAY or --column one-way=TRAV_DIR"):
        read(tmp_path, block({"ONEWAY": "Y"}, {"TRAV_DIR": "TF"}, ONEWAY="N", TRAV_DIR="B"))
    with pytest.raises(InputError, match="--column length=length or --column length=distance"):
        table(tmp_path, "from,to,length,distance\na,b,1,9\nb,a,9,1\n")


@pytest.mark.parametrize("heading", ["LINEAR_NAME_FULL", "FULLNAME", "STREET_NAM", "RoadName"])
def test_a_name_is_found_by_its_words(tmp_path, heading):
    features = block(name=None, CITY_NAME="Ely", STREET_ID=4, **{heading: "Fen Road"})
    assert served(read(tmp_path, features)) == ["Fen Road"] * 4


@pytest.mark.parametrize(
    ("header", "row", "expected"),
    [
        ("dist,miles", "7,0.5", 805),
        ("district,SEG_LEN_FT", "7,1000", 305),
        ("length,length_m", "0.002,222", 222),
        ("length_mil", "1", 1609),
        ("LengthKm", "2", 2000),
        ("cost,distance", "9,50", 50),
    ],
)
def test_a_length_that_names_its_unit_is_preferred(tmp_path, header, row, expected):
    assert metres(table(tmp_path, f"from,to,{header}\na,b,{row}\n")) == expected


@pytest.mark.parametrize(
    ("heading", "values", "advice"),
    [
        ("DIRCODE", (1, 2), "--column one-way=DIRCODE"),
        ("Restriction", ("T", "F"), "--avoid Restriction=T"),
        ("NO_TRUCKS", (1, 0), "--avoid NO_TRUCKS=1"),
        ("BridgeWeight", (7.5, None), "--column weight-limit=BridgeWeight"),
        ("OVERPASS", ("Y", "N"), "--column level=OVERPASS"),
        ("SEG_LENGTH", (5, 100), "--column length=SEG_LENGTH"),
        ("length_km", (100, 100), "--column length=length_km"),
        ("FEATURE_CODE_DESC", ("River", "Local"), "--avoid FEATURE_CODE_DESC=River"),
        ("STATUS", ("Proposed", "Built"), "--avoid STATUS=Proposed"),
    ],
)
def test_an_unused_column_that_could_matter_is_named_with_its_option(
    tmp_path, heading, values, advice
):
    features = block({heading: values[0]}, {heading: values[0]}, **{heading: values[1]})
    assert advice in warned(read(tmp_path, features))
    option, value = advice.removeprefix("--").split(" ")
    if "DIRCODE" not in advice:
        assert advice not in warned(read(tmp_path, features, **{option: value}))


def test_columns_that_cannot_matter_are_only_listed(tmp_path):
    columns = {
        "PRE_DIR": "N",
        "Shape_Leng": 0.001,
        "oneway_bic": "no",
        "len_ft": 328,
        "Cambridge": 1,
    }
    street_map = read(tmp_path, block(**columns))
    assert (street_map.account["Not used"], street_map.warnings) == (", ".join(columns), ())


@pytest.mark.parametrize(
    ("heading", "limit", "cause"),
    [
        ("MAX_WEIGHT_T", 3, "3 t on weight"),
        ("WeightLimit", 6000, "2.72 t on weight"),
        ("HT_RESTRICTION", 8, "2.44 m on height"),
        ("maxheight", "2.2 m", "2.2 m on height"),
    ],
)
def test_a_column_of_limits_is_obeyed(tmp_path, heading, limit, cause):
    street_map = read(tmp_path, [*block(**{heading: 0}), spur(**{heading: limit})])
    assert causes(street_map) == {"Spur": f"is closed by a limit of {cause}"}


def test_a_length_that_disagrees_with_the_map_is_questioned(tmp_path):
    cells = ",".join(map(str, [*point(0, 0), *point(300, 400)]))
    text = f"from,to,length,from_lon,from_lat,to_lon,to_lat\nA,B,0.5,{cells}\n"
    assert "line 2 has 0.5 m, and is drawn 500 m long" in warned(table(tmp_path, text))
    assert "--length-unit km" in warned(table(tmp_path, text))
    assert table(tmp_path, text, length_unit="km", depot="A").warnings == ()


def test_only_required_streets_are_served(tmp_path):
    text = "node1,node2,distance_m,required\na,b,100,1\nb,c,100,1\nc,a,100,yes\nc,d,900,0\n"
    assert distance(table(tmp_path, text, depot="a")) == 300


def test_a_street_without_a_demand_is_listed(tmp_path):
    features = block({"demand": None}, {"demand": 0}, demand=5)
    assert causes(read(tmp_path, features)) == dict.fromkeys("AB", "has no demand")
    assert causes(read(tmp_path, features, serve="name=A,C")) == {}


def test_a_capacity_in_the_wrong_unit_is_doubted():
    assert "Did you mean 1.5t?" in warned(read_streets(VILLAGE, depot="Yard", capacity="1.5"))
    assert read_streets(VILLAGE, depot="Yard", capacity="1.5t").warnings == ()


def test_both_kerbs_of_a_one_way_street_are_served_on_request(tmp_path):
    features = block({"oneway": "yes"}, demand=10)
    assert "one kerb of 1 one-way street" in warned(read(tmp_path, features, both_sides=True))
    street_map = read(tmp_path, features, both_kerbs=True)
    assert (served(street_map), street_map.warnings) == (sorted("ABCD" * 2), ())
    assert street_map.task_loads == [5] * 8
    assert distance(street_map) == 2 * 400 + 2 * 300


@pytest.mark.parametrize("off", [0, "false", "No", np.False_], ids=repr)
def test_a_switch_is_off_however_that_is_written(tmp_path, off):
    street_map = read(tmp_path, block(), both_sides=off, balance=off)
    assert served(street_map) == list("ABCD")
    assert not {"both_sides", "balance"} & street_map.options.keys()


@pytest.mark.parametrize(
    ("end", "expected"), [("d", 300), ("Anywhere", 300), ("b", 500), (None, 600)]
)
def test_a_route_may_end_elsewhere(tmp_path, end, expected):
    text = "from,to,length_m\na,b,100\nb,c,100\nc,d,100\n"
    assert distance(table(tmp_path, text, depot="a", end=end)) == expected
