"""Pins, districts, locked routes and drafts, without a map."""

import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import islands
from islands import (
    Config,
    Dump,
    Edge,
    InputError,
    Instance,
    NoPlanError,
    Route,
    Serve,
    Solution,
    SolutionError,
    Vehicle,
)
from islands.model.allotment import check_kept
from islands.search.annealer import Annealer
from islands.search.district import District
from islands.search.kernels.settings import Cooling
from islands.search.orders import Individual
from islands.search.preparation import build_problem
from islands.search.problem import UNLIMITED
from islands.search.rules import ALLEGIANCE
from islands.search.teams import Teams
from islands.search.tour import decode, encode
from tests.support.effort import examples
from tests.support.tiny import FEATURES, grid, optimum, random_instance

pytestmark = pytest.mark.usefixtures("compiled")

MIXES = st.sets(st.sampled_from([one for one in FEATURES if one != "balance"]), max_size=4)


def allotted(instance, seed, field):
    rng, tasks = random.Random(seed), range(1, len(instance.tasks) + 1)
    chosen = tasks if field == "districts" else rng.sample(tasks, len(tasks) // 2)
    try:
        return replace(instance, **{field: {task: rng.choice(["2", "North"]) for task in chosen}})
    except InputError:
        return None


def solve(instance, iterations=4000, **options):
    return islands.solve(instance, workers=1, iterations=iterations, bound=False, **options)


def routes_of(solution):
    pairs = zip(solution.names, solution.routes, strict=True)
    return {step.task: name for name, route in pairs for step in route.services}


@pytest.mark.parametrize("field", ["pins", "districts"])
@settings(max_examples=examples(75))
@given(st.integers(0, 10**6), MIXES)
def test_the_cheapest_plan_that_keeps_the_allotment_is_found(field, seed, features):
    instance = allotted(random_instance(seed, features), seed, field)
    assume(instance)
    if (best := optimum(instance)) is None:
        with pytest.raises(NoPlanError):
            solve(instance, 300)
        return
    solution = solve(instance).solution
    assert islands.verify(instance, solution) == best[1]
    assert all(routes_of(solution)[task] == name for task, name in instance.pins.items())


@settings(max_examples=examples(75))
@given(st.integers(0, 10**6), MIXES, st.sampled_from(["pins", "districts"]))
def test_any_draft_is_mended_into_routes_that_serve_all_once(seed, features, field):
    instance = allotted(replace(random_instance(seed, features, 14, 8), capacity=60), seed, field)
    assume(instance)
    rng = random.Random(seed)
    steps = [Serve(rng.randint(0, 16), rng.randrange(8), rng.randrange(8)) for _ in range(12)]
    draft = Solution((Route(tuple(steps[:5])), Route(tuple(steps[5:]), name="North")), 0)
    mended = islands.mend(instance, draft)
    served = [step.task for route in mended.routes for step in route.services]
    assert sorted(served) == list(range(1, 15))
    check_kept(instance, mended)


@settings(max_examples=15)
@given(st.integers(0, 10**6), MIXES)
def test_the_kernels_count_the_fines_that_a_recount_finds(seed, features):
    instance = random_instance(seed, features - {"fleet", "kinds"}, tasks=18, vertices=9)
    start = islands.mend(instance, Solution((), 0))
    teams, was = Teams.of(instance, start, habit=1.0), routes_of(start)
    district = District(build_problem(instance, teams))
    annealer, fine = Annealer(district.problem, Config()), teams.allegiances.fine[0]
    tour = district.inward(encode(instance, start.routes))
    annealer.load([Individual(tour)], UNLIMITED, 0.0, np.random.default_rng(seed))
    numbers = district.outward(2 * np.arange(18, dtype=np.uint32)) // 2 + 1
    for _ in range(10):
        annealer.anneal(Cooling(20.0, 1.0, 1, 0, 5))
        hosts = annealer._plans.nodes["route"][0, :18] - 18
        away = sum(was[task] != str(host + 1) for task, host in zip(numbers, hosts, strict=True))
        assert annealer.tallies([ALLEGIANCE])[0][1] == away * fine
    assert decode(instance, district.outward(annealer.population()[0].tour)).routes


@pytest.mark.parametrize("rules", [{}, {"vehicles": 9}, {"dump_sites": (20,), "shift": 700}])
@pytest.mark.parametrize("count", [1, 99])
def test_locked_routes_stay_as_they_are_while_the_others_improve(rules, count):
    town = grid(6, **rules)
    poor = solve(town, 50).solution
    locked = [replace(route, name=str(n)) for n, route in enumerate(poor.routes[:count], 1)]
    result = solve(instance := replace(town, locked=locked))
    assert islands.verify(instance, result.solution) == result.cost
    assert [one.services for one in result.routes[:count]] == [one.services for one in locked]
    assert result.cost < poor.cost if count == 1 else result.cost <= poor.cost


def test_verify_holds_a_plan_to_each_kind_of_allotment():
    town = grid(4)
    plan = solve(town).solution
    first, second = (route.services for route in plan.routes[:2])
    turned = Route(tuple(reversed(first)), name="1")
    halves = {task: "West" if task == first[0].task else "East" for task in range(1, 25)}
    for rules, fault in (
        ({"pins": {first[0].task: "2"}}, "which is pinned to route 2"),
        ({"locked": [turned]}, "route 1 is locked, but is not as it was"),
        ({"districts": halves}, "route 1 serves both East and West"),
    ):
        with pytest.raises(SolutionError, match=fault):
            islands.verify(replace(town, **rules), plan)
    assert islands.verify(replace(town, pins={second[0].task: "2"}), plan) == plan.cost


@pytest.mark.parametrize(
    ("rules", "fault"),
    [
        ({"pins": {99: "1"}}, "a task's number and a name"),
        ({"pins": dict.fromkeys(range(1, 25), "1")}, "all that is pinned to route 1"),
        ({"districts": {1: "North"}}, "every task has one"),
        ({"pins": {n: str(n) for n in range(1, 7)}, "vehicles": 5}, "need at least 6 vehicles"),
        ({"locked": [Route((Serve(1, 1, 2),), name="1")], "pins": {2: "1"}}, "cannot take more"),
    ],
)
def test_an_allotment_that_cannot_hold_is_refused_at_once(rules, fault):
    with pytest.raises(InputError, match=fault):
        grid(4, **rules)


@pytest.mark.parametrize(
    ("pins", "fault"),
    [
        ({99: "2"}, "a task's number and a name"),
        ({2: 2}, "a task's number and a name"),
        ({2: "1"}, "route 1 is locked, and cannot take more"),
        ({1: "2"}, "route 1 is locked, and keeps task 1"),
    ],
)
def test_mending_refuses_further_pins_that_cannot_hold(pins, fault):
    town = grid(4, locked=[Route((Serve(1, 1, 2),), name="1")])
    with pytest.raises(InputError, match=fault):
        islands.mend(town, Solution((), 0), pins)


def test_a_draft_changes_little_unless_it_may_and_its_routes_keep_their_numbers():
    town = grid(8, capacity=90)
    poor = islands.mend(town, Solution((), 0))
    named = replace(
        poor, routes=tuple(replace(r, name=str(9 - n)) for n, r in enumerate(poor.routes))
    )
    steady, free = (solve(town, 20_000, draft=named, may_change=may) for may in (False, True))
    moved = [
        len(routes_of(named).items() - routes_of(one.solution).items()) for one in (steady, free)
    ]
    assert moved[0] < moved[1] / 2
    assert free.cost <= steady.cost < poor.cost
    assert steady.solution.numbers == sorted(steady.solution.numbers)
    assert steady.solution.numbers[-1] == 9


@pytest.mark.parametrize("is_locked", [False, True])
@pytest.mark.parametrize(("deadline", "visit", "cost"), [(None, 1, 16), (2, 2, 18)])
def test_a_mended_route_puts_off_its_refill_to_meet_a_deadline(is_locked, deadline, visit, cost):
    road = [Edge(0, 1, 1, 1), Edge(1, 2, 1, 1, deadline=deadline), Edge(2, 3, 1, 1)]
    route = Route(tuple(Serve(task, task - 1, task) for task in (1, 2, 3)), name="1")
    rules = {"capacity": 2, "dump_sites": ["barn"], "refills": True, "locked": [route] * is_locked}
    town = Instance.from_edges([*road, Edge(1, "barn", 5)], depot=0, **rules)
    mended = islands.mend(town, Solution((route,), 0))
    assert mended.routes[0].steps[visit] == Dump("barn")
    assert islands.verify(town, mended) == cost


def test_a_locked_route_starts_from_the_depot_that_meets_its_deadline():
    """From 3 it drives 2 to its first street and ends at home. From 0 it drives 1, and 3 home."""
    road = [Edge(0, 1, 1), Edge(1, 2, 1, 1, deadline=2), Edge(2, 3, 1, 1)]
    route = Route((Serve(1, 1, 2), Serve(2, 2, 3)), name="1")
    town = Instance.from_edges(road, depot=3, other_depots=[0], locked=[route])
    mended = islands.mend(town, Solution((), 0))
    assert (mended.routes[0].depot, islands.verify(town, mended)) == (0, 6)


def test_a_new_route_takes_a_kind_of_vehicle_that_is_still_to_be_had():
    town = grid(4, fleet=[Vehicle("first", count=1), Vehicle("second", count=1)], capacity=1000)
    everything = tuple(Serve(task, edge.u, edge.v) for task, edge in enumerate(town.tasks, 1))
    mended = islands.mend(town, Solution((Route(everything, vehicle="first"),), 0), {1: "2"})
    assert [route.vehicle for route in mended.routes] == ["first", "second"]
