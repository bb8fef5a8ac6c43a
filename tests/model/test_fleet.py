"""What validation and verification make of depots, vehicles and deadlines."""

from dataclasses import replace

import pytest

from islands import Edge, InputError, Instance, Route, Serve, SolutionError, Vehicle, verify
from islands.model.verify import recount

EDGES = (Edge(1, 2, 3, 4), Edge(2, 3, 5, 6, reverse_cost=9, deadline=8), Edge.junction(3, 1))
VAN = Vehicle("van", count=1, capacity=6, fixed_cost=100, service_costs={0: None, 1: None})
TRUCK = Vehicle("truck", depots=[1], shift=30, costs={2: 4})
TOWN = Instance(EDGES, depot=1, other_depots=[3], fleet=[VAN, TRUCK])
FIRST, SECOND, BACK, BIN = Serve(1, 1, 2), Serve(2, 2, 3), Serve(2, 3, 2), Serve(3, 3, 3)


def check(*routes, instance=TOWN):
    made = (Route(steps, depot=depot, vehicle=vehicle) for vehicle, depot, *steps in routes)
    return verify(instance, recount(instance, made))


def test_a_route_costs_what_its_own_vehicle_pays_from_its_own_depot():
    assert check(("truck", 1, FIRST, SECOND), ("van", 3, BIN)) == (3 + 4 + 9 + 3) + 100


def test_a_route_that_names_no_depot_takes_the_cheapest():
    [route] = recount(TOWN, [Route((BIN,), vehicle="van")]).routes
    assert (route.depot, route.cost, route.duration) == (3, 100, 0)


@pytest.mark.parametrize(
    ("routes", "fault"),
    [
        ([(None, 1, FIRST, SECOND, BIN)], "route 1: it does not name its vehicle"),
        ([("bus", 1, FIRST, SECOND, BIN)], "no kind of vehicle called 'bus'"),
        ([("truck", 3, FIRST, SECOND, BIN)], "3 is not a depot of 'truck'"),
        ([("van", 1, FIRST), ("truck", 1, SECOND, BIN)], "'van' may not serve task 1"),
        ([("van", 1, SECOND, BIN), ("truck", 1, FIRST)], "carries 7, over the capacity of 6"),
        ([("van", 1, SECOND), ("van", 3, BIN), ("truck", 1, FIRST)], "2 routes take a 'van'"),
        ([("truck", 1, FIRST, BIN, BACK)], "served task 2 at 16, after its deadline of 8"),
        ([("truck", 1, SECOND, FIRST, BIN)], "takes 38, over the shift of 30"),
    ],
)
def test_each_broken_rule_is_named(routes, fault):
    with pytest.raises(SolutionError, match=fault):
        check(*routes)


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"fleet": [VAN]}, r"edge \(1, 2\) must be served, but no kind of vehicle fits it"),
        ({"fleet": [VAN, replace(TRUCK, capacity=3)]}, "no vehicle that can serve it holds"),
        ({"fleet": [VAN, VAN]}, "a name of its own"),
        ({"fleet": [replace(TRUCK, count=0)]}, "count of 'truck' is 0"),
        ({"fleet": [replace(TRUCK, costs={9: 1})]}, "arc 9, and there is none"),
        ({"fleet": [replace(TRUCK, costs={1: None})]}, "has no way back to the depot, 1"),
        ({"fleet": [replace(TRUCK, count=1, capacity=6)]}, "needs at least 2 vehicles"),
        ({"other_depots": [7]}, "no edge touches the depot, 7"),
        ({"edges": [*EDGES, Edge(3, 4, 9, 1, deadline=8)]}, "takes 9, but its deadline is 8"),
        ({"edges": [Edge(1, 3, 0, 1, deadline=n) for n in range(9)]}, "9 different deadlines"),
        ({"other_depots": range(2, 200)}, "pairs of a depot and a kind of vehicle"),
    ],
)
def test_what_no_plan_could_do_is_refused(changes, fault):
    with pytest.raises(InputError, match=fault):
        replace(TOWN, **changes)


def test_a_task_at_a_junction_is_no_way_round_a_forbidden_turn():
    edges = [
        Edge(0, 1, 1, 1, one_way=True),
        Edge(1, 0, 1, one_way=True),
        Edge(1, 0, 50),
        Edge.junction(1),
    ]
    instance = Instance(edges, depot=0, turns={(0, 2): None})
    there, stop = Serve(1, 0, 1), Serve(2, 1, 1)
    assert [
        route.cost for route in recount(instance, map(Route, [[there], [there, stop]])).routes
    ] == [51, 2]
