"""Depots, kinds of vehicle and deadlines, on instances whose best plans can be seen by eye."""

from collections import Counter
from dataclasses import replace

import pytest

import islands
from islands import Config, Dump, Edge, Instance, NoPlanError, Vehicle
from islands.model.deadlines import milestones
from tests.support.effort import thorough
from tests.support.simulation import Simulation
from tests.support.tiny import grid

ROAD = [Edge(v, v + 1, 10, 1) for v in range(6)]


def solved(instance, iterations=20_000, **more):
    result = islands.solve(instance, workers=1, iterations=iterations, **more)
    assert islands.verify(instance, result.solution) == result.cost
    return result


def mixed_town(side):
    """Two yards, a van that alone may serve some streets, and a tenth of the streets urgent."""
    town = grid(side, capacity=None)
    urgent = [
        replace(e, deadline=60 * side) if n % 10 == 0 else e for n, e in enumerate(town.edges)
    ]
    lanes = dict.fromkeys(
        arc for edge in range(5, len(urgent), 37) for arc in (2 * edge, 2 * edge + 1)
    )
    fleet = [
        Vehicle("truck", count=side // 2, capacity=20 * side, fixed_cost=300, costs=lanes),
        Vehicle("van", count=side // 2, capacity=10 * side, fixed_cost=200),
    ]
    return replace(town, edges=urgent, other_depots=[side * side], fleet=fleet)


def test_each_end_of_a_road_is_served_from_its_own_depot():
    result = solved(Instance(ROAD, depot=0, other_depots=[6], capacity=3))
    assert (result.cost, {route.depot for route in result.routes}) == (120, {0, 6})


def test_a_depot_may_go_unused():
    result = solved(Instance([*ROAD, Edge(6, 7, 500)], depot=7, other_depots=[0]))
    assert [(route.depot, route.cost) for route in result.routes] == [(0, 120)]


def test_depots_in_towns_with_no_road_between_them_each_serve_their_own():
    result = solved(Instance([Edge(0, 1, 5, 1), Edge(2, 3, 7, 1)], depot=0, other_depots=[3]))
    assert sorted((route.depot, route.cost) for route in result.routes) == [(0, 10), (3, 14)]


@pytest.mark.parametrize(
    ("truck_costs", "mix"), [(150, {"truck": 2}), (250, {"van": 4}), (199, {"truck": 2})]
)
def test_fixed_costs_choose_the_cheapest_mix(truck_costs, mix):
    loops = [Edge(0, 0, 1, 1)] * 40
    fleet = [Vehicle("van", capacity=10, fixed_cost=100)]
    fleet.append(Vehicle("truck", capacity=20, fixed_cost=truck_costs))
    result = solved(Instance(loops, depot=0, fleet=fleet))
    assert Counter(route.vehicle for route in result.routes) == mix


def test_a_high_fixed_cost_gives_the_fewest_trucks_even_if_they_drive_farther():
    arms = [edge for arm in (1, 2, 3) for edge in (Edge(0, arm, 100), *[Edge(arm, arm, 1, 1)] * 20)]
    free = Instance(arms, depot=0, capacity=30)
    dear = replace(free, fleet=[Vehicle("truck", fixed_cost=1000)])
    assert (len(solved(free).routes), solved(free).cost) == (3, 660)
    assert (len(solved(dear).routes), solved(dear).cost) == (2, 860 + 2000)


def test_a_vehicle_goes_round_a_street_that_it_does_not_fit():
    edges = [Edge(0, 1, 1), Edge(0, 1, 50), Edge(1, 2, 1, 1)]
    truck = Vehicle("truck", costs={0: None, 1: None})
    assert solved(Instance(edges, depot=0, fleet=[truck])).cost == 102


def test_an_urgent_street_comes_first_though_that_is_dearer():
    edges = [Edge(0, 1, 10, 1), Edge(1, 2, 10, 1, deadline=25), Edge(2, 0, 99, one_way=True)]
    slow = [replace(edges[0], service_cost=20, one_way=True), *edges[1:]]
    instance = Instance([*slow, Edge(1, 0, 10, one_way=True)], depot=0, vehicles=1)
    [route] = solved(instance).routes
    assert ([step.task for step in route.steps], route.cost) == ([2, 1], 70)


def test_a_deadline_that_cannot_be_kept_gives_the_least_late_plan():
    arms = [Edge(0, 1, 10, 1, deadline=12), Edge(0, 2, 4, 1, deadline=12)]
    instance = Instance(arms, depot=0, vehicles=1)
    with pytest.raises(NoPlanError, match="at 18, after its deadline of 12") as raised:
        islands.solve(instance, workers=1, iterations=5000, target=1000)
    nearest = raised.value.nearest
    assert (nearest.ending, nearest.history, nearest.islands[0].best) == ("iterations", (), None)
    assert milestones(instance, nearest.solution)[0].done == 18


@pytest.mark.parametrize(("refills", "visits", "cost"), [(False, 2, 130), (True, 1, 105)])
def test_only_a_vehicle_that_empties_must_do_so_on_its_way_home(refills, visits, cost):
    edges = [Edge(0, 1, 20, 1), Edge(0, 2, 20, 1), Edge(0, 3, 10)]
    rules = {"capacity": 1, "vehicles": 1, "dump_sites": [3], "dump_cost": 5, "refills": refills}
    [route] = solved(Instance(edges, depot=0, **rules)).routes
    assert (route.steps.count(Dump(3)), route.cost) == (visits, cost)


@pytest.mark.parametrize("rules", [{}, {"compactness": 1}, {"dump_sites": [40], "shift": 4000}])
def test_all_of_them_hold_together_on_a_large_town(rules):
    town = replace(mixed_town(17), **rules)
    assert solved(town, 30_000).cost < solved(town, 2_000).cost


@thorough  # It is one more search to compile.
def test_the_published_moves_keep_them_too():
    result = solved(mixed_town(6), config=Config.load("paper"))
    assert {route.vehicle for route in result.routes} <= {"truck", "van"}


def test_districts_share_out_each_kind_of_vehicle():
    town = mixed_town(20)
    run = Simulation(town, 2, iterations=2000, divide=True)
    run.run()
    first, second = (entry[-1].counts for entry in run.orders[:2])
    assert [a + b for a, b in zip(first, second, strict=True)] == [10, 10]


def test_a_checkpoint_and_a_warm_start_keep_vehicles_and_depots(tmp_path):
    town, path = mixed_town(6), tmp_path / "run.checkpoint"
    first = solved(town, 3000, checkpoint=path)
    assert solved(town, 3000, checkpoint=path).solution == first.solution
    assert solved(town, 100, warm_start=first.solution).cost <= first.cost
    for other in (replace(town, other_depots=[]), replace(town, fleet=town.fleet[::-1])):
        with pytest.raises(islands.InputError, match="another instance"):
            solved(other, checkpoint=path)


def test_free_dump_visits_do_not_use_up_the_nodes_for_them():
    edges = [Edge(0, 1, 3, 1), Edge(0, 2, 0), Edge(2, 3, 5, 3), Edge(2, 4, 0, 3)]
    edges += [Edge.junction(2, 5), Edge.junction(4, 2)]
    instance = Instance(edges, depot=0, capacity=8, dump_sites=[0, 1], refills=True)
    assert solved(instance, 40_000).cost == 16
