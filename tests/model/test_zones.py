import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import islands
from islands import Edge, InputError, Instance
from islands.model.network import Network
from tests.support.tiny import random_instance

# A lane of 1 from b to c, and a way round of 10. The depot is beside b, and the task beside c.
EDGES = (Edge("a", "b", 2), Edge("b", "c", 1), Edge("b", "c", 10), Edge("c", "d", 3, 1))
LANE = {2: 0, 3: 0}


def cost(edges=EDGES, depot="a", **rules):
    instance = Instance(edges, depot=depot, **rules)
    result = islands.solve(instance, workers=1, iterations=300)
    return islands.verify(instance, result.solution)


def test_no_route_passes_through_a_zone():
    assert (cost(), cost(zones=LANE)) == (2 * (2 + 1 + 3), 2 * (2 + 10 + 3))


def test_a_zone_is_entered_for_a_task_in_it():
    edges = (EDGES[0], Edge("b", "c", 1, 1), *EDGES[2:])
    assert cost(edges, zones=LANE) == 2 + 1 + 3 + 3 + 10 + 2


def test_a_depot_beside_a_zone_gives_no_right_to_pass_through_it():
    assert cost(depot="b", zones=LANE) == 2 * (10 + 3)


def test_a_depot_within_a_zone_is_left_and_reached_through_it():
    assert cost(zones={0: 0, 1: 0, **LANE}) == 2 * (2 + 1 + 3)


def test_one_zone_does_not_open_the_next():
    assert cost(zones={0: 1, 1: 1, **LANE}) == 2 * (2 + 10 + 3)


@pytest.mark.parametrize(("end", "expected"), [("anywhere", 6), ("c", 9), ("a", 12)])
def test_a_route_may_end_away_from_its_depot(end, expected):
    assert cost(end=end) == expected


def test_an_end_that_is_no_junction_is_refused():
    with pytest.raises(InputError, match="no edge touches the end, 'z'"):
        cost(end="z")


@given(st.integers(0, 10**6), st.sets(st.sampled_from(["one_way", "dumps", "junctions", "end"])))
def test_zones_are_the_same_between_junctions_as_between_turns(seed, features):
    rng, instance = random.Random(seed), random_instance(seed, features, tasks=8, vertices=7)
    streets = [index for index, edge in enumerate(instance.edges) if not edge.at_junction]
    zones = {2 * at + way: at % 2 for at in rng.sample(streets, 4) for way in (0, 1)}
    stops = [instance.depot, *instance.dump_sites]

    def deadheads(turns):
        network = Network(instance.edges, stops, turns, zones, {})
        places = [*network.stops.values(), *(network.ends(arc) for arc, _, _ in network.arcs())]
        places += [network.ends(2 * at) for at in instance.task_edges]
        ways = (network.deadhead(one.end, other.start) for one in places for other in places)
        return [way and way[0] for way in ways]

    assert deadheads(None) == deadheads({})
