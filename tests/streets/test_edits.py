"""What the planner knows better than the map."""

from itertools import pairwise

import pytest

import islands
from islands import InputError, SolutionError
from islands.streets.account import Account
from islands.streets.planning.edits.finder import Finder
from tests.streets.maps import Osm, causes, collection, line, metres, place, served, solve, write

DEPOT = place(0, 0)


def ladder(**rung):
    """Two roads of three blocks each, joined by four lanes. The second lane has these tags."""
    osm = Osm()
    osm.way("Low Road", (0, 0), (100, 0), (200, 0), (300, 0))
    osm.way("High Road", (0, 100), (100, 100), (200, 100), (300, 100))
    for x, name in zip((0, 100, 200, 300), ("Ash", "Birch", "Cedar", "Damson"), strict=True):
        osm.way(f"{name} Lane", (x, 0), (x, 50), (x, 100), **(rung if x == 100 else {}))
    return osm


def read(tmp_path, osm=None, **options):
    return islands.read_streets((osm or ladder()).save(tmp_path), depot=DEPOT, **options)


def driven(town):
    return [one for journey in town.journeys(solve(town).solution) for one in journey.stretches]


@pytest.mark.parametrize(
    ("street", "closed"),
    [
        ("Birch Lane", 100),
        ("  BIRCH   lane", 100),
        (place(103, 40), 100),
        (f"High Road @ {place(150, 110)}", 100),
        (f"High Road @ {place(100, 100)} {place(300, 100)}", 200),
        ("High Road from Birch Lane to Damson Lane", 200),
        (f"High Road from {place(195, 100)} to ash lane", 200),
    ],
)
def test_each_kind_of_address_closes_just_its_blocks(tmp_path, street, closed):
    town = read(tmp_path, close=[street])
    assert metres(town) == 1000 - closed
    assert {reason for _, reason in town.left_out} == {"is closed by an edit"}
    assert round(sum(one.length for one in town.streets)) == 1000 - closed


@pytest.mark.parametrize(
    ("edit", "fault"),
    [
        ({"close": "Burch Lane"}, "no street of that name. Did you mean 'Birch Lane'"),
        ({"close": place(5000, 0)}, "no street there"),
        ({"close": ",".join(place(100, 50).split(",")[::-1])}, "seem exchanged"),
        ({"close": f"Ash Lane @ {place(200, 50)}"}, "no street of that name there"),
        ({"skip": "High Road from Ash Lane to Low Road"}, "no stretch from Ash Lane to Low Road"),
        ({"reverse": "Ash Lane"}, "not one-way"),
        ({"no_turn": "Ash Lane > Birch Lane"}, "Do they meet"),
        ({"no_turn": "Ash Lane"}, "must be STREET > STREET"),
        ({"pin": "Ash Lane"}, "must be ROUTE=STREET"),
        ({"lock": "1"}, "Give --warm-start"),
        ({"redraw": True}, "needs --today"),
    ],
)
def test_an_edit_that_means_nothing_is_refused_at_its_option(tmp_path, edit, fault):
    with pytest.raises(InputError, match=fault) as caught:
        read(tmp_path, **edit)
    assert caught.value.option == tuple(edit)


def test_two_streets_of_one_name_must_be_told_apart(tmp_path):
    osm = ladder()
    osm.way("Long Road", (300, 0), (3000, 0))
    osm.way("Ash Lane", (3000, 0), (3000, 100))
    with pytest.raises(InputError, match="there are streets of that name at"):
        read(tmp_path, osm, close="Ash Lane")
    assert metres(read(tmp_path, osm, close="Long Road")) == 1000


def test_a_skipped_street_is_still_driven_and_an_added_one_is_served(tmp_path):
    town = read(tmp_path, ladder(highway="service"), add="Birch Lane", skip=["Cedar Lane"])
    assert ("Birch Lane" in served(town), "Cedar Lane" in served(town)) == (True, False)
    assert causes(town) == {"Cedar Lane": "is skipped by an edit"}
    assert "Cedar Lane" in {street.name for street in town.streets}


def test_added_streets_may_be_all_the_work_even_with_an_area(tmp_path):
    area = f"{place(-9, -9)},{place(50, 50)}"
    assert served(read(tmp_path, serve="motorway", area=area, add="Cedar Lane")) == ["Cedar Lane"]


@pytest.mark.parametrize("tags", [{"access": "private"}, {"maxweight": "2"}])
def test_an_opened_road_joins_those_that_it_meets_midway(tmp_path, tags):
    assert "Birch Lane" not in served(read(tmp_path, ladder(**tags)))
    town = read(tmp_path, ladder(**tags), open="Birch Lane", add="Birch Lane")
    assert (metres(town), town.left_out) == (1000, [])
    [lane] = [street for street in town.streets if street.name == "Birch Lane"]
    assert [sum(end in (s.u, s.v) for s in town.streets) for end in (lane.u, lane.v)] == [3, 3]


def test_an_opened_road_keeps_its_direction_and_an_opened_gate_lets_trucks_through(tmp_path):
    town = read(tmp_path, ladder(access="no", oneway="-1"), open="Birch Lane")
    [lane] = [street for street in town.streets if street.name == "Birch Lane"]
    assert lane.one_way
    assert lane.line[0][1] > lane.line[-1][1]
    gated = ladder()
    gated.node((100, 50), barrier="bollard")
    turns = [
        sum(one.turns_round for one in driven(read(tmp_path, gated, **edit)))
        for edit in ({}, {"open": "Birch Lane"})
    ]
    assert turns == [2, 0]


def test_a_line_of_a_layer_can_be_opened_too(tmp_path):
    lines = [line((0, 0), (200, 0), name="A"), line((0, 100), (200, 100), name="B")]
    lines += [line((0, 0), (0, 100), name="C"), line((100, 1), (100, 99), name="D", access="no")]
    town = islands.read_streets(collection(tmp_path / "a.geojson", lines), depot=DEPOT, open="D")
    assert served(town) == ["A", "A", "B", "B", "C", "D"]


def test_a_one_way_street_is_turned_round_or_made_two_way(tmp_path):
    def ways(**edit):
        town = read(tmp_path, ladder(oneway="yes"), both_sides=True, **edit)
        lines = [one.line for one in driven(town) if one.street.name == "Birch Lane"]
        return {"north" if drawn[0][1] < drawn[-1][1] else "south" for drawn in lines}

    assert (ways(), ways(reverse="Birch Lane")) == ({"north"}, {"south"})
    assert ways(two_way="Birch Lane") == {"north", "south"}


def test_a_forbidden_turn_is_not_made_and_a_plan_that_makes_it_is_refused(tmp_path):
    free = read(tmp_path, left_turn_penalty="1m")
    plan = solve(free).solution
    names = [one.street.name for one in free.journeys(plan)[0].stretches]
    turn = next(pair for pair in pairwise(names) if len(set(pair)) == 2)
    town = read(tmp_path, left_turn_penalty="1m", no_turn=" > ".join(turn))
    names = [one.street.name for one in driven(town)]
    assert turn not in pairwise(names)
    with pytest.raises(SolutionError):
        islands.verify(town.instance, plan)


def test_closing_one_block_of_a_road_keeps_the_turn_restrictions_on_the_rest(tmp_path):
    osm = ladder()
    osm.restrict(4, (100, 100), 2, restriction="no_right_turn")
    forbidden = [
        sum(cost is None for cost in read(tmp_path, osm, **edit).instance.turns.values())
        for edit in ({}, {"close": "High Road from Cedar Lane to Damson Lane"})
    ]
    assert forbidden == [1, 1]


def test_pinned_streets_are_on_the_routes_that_they_name(tmp_path, compiled):
    town = read(tmp_path, pin={"East": ["Damson Lane"], "7": ["Ash Lane", "Cedar Lane"]})
    solution = solve(town).solution
    on = {
        route.name: {one.street for one in route.passages}
        for route in town.plan_of(solution).routes
    }
    assert (solution.names, solution.numbers) == (["East", "7"], [1, 7])
    assert "Damson Lane" in on["East"]
    assert {"Ash Lane", "Cedar Lane"} <= on["7"]


def test_a_pin_of_a_street_that_has_gone_is_only_a_warning(tmp_path):
    town = read(tmp_path, pin=f"2=Elm Lane @ {place(900, 0)} {place(900, 100)}")
    assert (town.instance.pins, "is no street of this map" in town.warnings[-1]) == ({}, True)


def test_a_lock_may_give_some_blocks_by_their_lines_and_others_by_their_junctions(tmp_path):
    birch = next(one for one in read(tmp_path).streets if one.name == "Birch Lane")
    blocks = [f"Low Road @ {place(0, 0)} {place(100, 0)}", f"from {birch.u} to {birch.v}"]
    town = read(tmp_path, lock=[{"route": "1", "streets": blocks}])
    [route] = town.instance.locked
    names = [town.task_streets[step.task - 1].name for step in route.services]
    assert names == ["Low Road", "Birch Lane"]


@pytest.mark.parametrize(
    ("block", "fault"),
    [
        ("Low Road from Birch Lane to Cedar Lane", "'Birch Lane' is a street, not a junction"),
        (f"Low Road @ {place(100, 0)} 954.1,2.2", "is not on Earth"),
    ],
)
def test_a_locked_block_that_is_given_wrongly_does_not_pass_for_gone(tmp_path, block, fault):
    blocks = [f"Low Road @ {place(0, 0)} {place(100, 0)}", block]
    with pytest.raises(InputError, match=fault):
        read(tmp_path, lock=[{"route": "1", "streets": blocks}])


def test_a_table_without_coordinates_is_edited_by_its_junctions(tmp_path):
    rows = "from,to,length,name\nInn,Mill,100,A\nMill,Ford,100,A\nFord,Inn,100,B\nInn,Ford,150,\n"
    path = write(tmp_path / "a.csv", rows)
    town = islands.read_streets(path, depot="Inn", close="A from mill to Ford", skip="Ford - Inn")
    assert served(town) == ["A", "B"]


def test_the_address_of_each_street_of_a_real_map_means_just_that_street(data_dir):
    town = islands.read_streets(data_dir / "streets" / "monaco.osm.gz")
    finder = Finder(town.streets, Account())
    found = [finder.find("pin", town.address(street)) for street in town.streets]
    assert found == [[index] for index in range(len(town.streets))]


def test_a_depot_at_a_crossing_stays_there_when_one_of_its_streets_is_closed(tmp_path):
    path = ladder().save(tmp_path)
    towns = [
        islands.read_streets(path, depot="Low Road & Birch Lane", close=closed)
        for closed in ([], ["Birch Lane"])
    ]
    assert len({town.stops[town.instance.depot] for town in towns}) == 1
