"""Compactness: what it costs is counted truly, and it does what it is for."""

import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import islands
from islands import Config, Edge, InputError, Instance
from islands.search.annealer import Annealer
from islands.search.bundles import Bundles, random_cuts
from islands.search.first_routes import first_routes
from islands.search.kernels.nearest import with_neighbours
from islands.search.kernels.settings import Cooling
from islands.search.orders import Individual
from islands.search.problem import UNLIMITED
from islands.search.rules import SHAPE
from islands.search.shape import CALL_OUT, untidiness
from islands.search.ties import ties_of
from islands.search.tour import encode
from tests.support.effort import every
from tests.support.tables import tabulated
from tests.support.tiny import FEATURES, grid, random_instance

pytestmark = pytest.mark.usefixtures("compiled")


def named(seed, features, **sizes):
    instance, rng = random_instance(seed, features, **sizes), random.Random(seed)
    edges = [replace(edge, street=rng.choice(["", "A", "A", "B"])) for edge in instance.edges]
    return replace(instance, edges=edges, compactness=rng.choice([1, 5]))


def loaded(problem, tour, config=None):
    annealer = Annealer(problem, config or Config())
    annealer.load([Individual(tour)], UNLIMITED, 1.0, np.random.default_rng(0))
    return annealer


def shape_tallies(annealer):
    return annealer.tallies(SHAPE)[0][1:]


@pytest.mark.parametrize("step", every(2, ["ruin", "paper"]))
@settings(max_examples=25)
@given(st.integers(0, 10**6), st.sets(st.sampled_from(FEATURES)))
def test_the_kernels_count_a_shape_as_the_coordinator_does(step, seed, features):
    if step == "paper":  # With a fleet as well, it would be one more search to compile.
        features -= {"depots", "kinds", "fixed_costs", "deadlines"}
    instance = named(seed, features, tasks=18, vertices=9)
    problem = tabulated(instance)
    # Strays are counted by the homes at loading, so only without them does a tally last.
    unfined = problem._replace(shape=problem.shape._replace(stray_price=0, patch_price=0))
    annealer = loaded(unfined, encode(instance, first_routes(instance)), Config(step=step))
    for _ in range(10):
        annealer.anneal(Cooling(200.0, 1.0, 1, 0, 5))
        tour = annealer.population()[0].tour
        for priced, counter in ((unfined, annealer), (problem, loaded(problem, tour))):
            territory, breaks, short, _ = shape_tallies(counter)
            assert int(territory + breaks + CALL_OUT * short) == untidiness(priced, tour)


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.floats(1, 6))
def test_bundles_part_the_ties_that_their_tasks_do(seed, size):
    instance = replace(named(seed, ["one_way"], tasks=40, vertices=20), capacity=60)
    problem = tabulated(instance)
    problem = problem._replace(shape=problem.shape._replace(stray_price=0, patch_price=0))
    tour = encode(instance, first_routes(instance))
    bundles = Bundles(problem, tour, random_cuts(problem, tour, size, np.random.default_rng(seed)))
    annealer = loaded(with_neighbours(bundles.problem, 32), bundles.tour)
    annealer.anneal(Cooling(200.0, 1.0, 1, 0, 50))
    untied = loaded(problem, bundles.untie(annealer.population()[0].tour))
    assert shape_tallies(annealer)[0] == shape_tallies(untied)[0]


def test_streets_that_do_not_meet_are_tied_to_the_nearest():
    rows = [(0, 1, 1, 1), (1, 2, 9), (2, 3, 1, 1), (3, 4, 9), (4, 5, 1, 1)]
    assert {tie[:2] for tie in ties_of(Instance.from_edges(rows, depot=0))} == {(0, 1), (1, 2)}


def test_a_hub_has_few_ties_for_each_task():
    star = Instance.from_edges([(0, tip, 1, 1) for tip in range(1, 1001)], depot=0)
    assert sum(1 for _ in ties_of(star)) < 20_000


def shared_junctions(solution):
    ends = [
        {end for step in route.steps for end in (step.start, step.end)} for route in solution.routes
    ]
    return sum(sum(junction in own for own in ends) > 1 for junction in set().union(*ends))


def solve(instance, **arguments):
    return islands.solve(instance, **{"iterations": 20_000, "workers": 1} | arguments).solution


def test_a_little_cost_buys_territories_without_coordinates():
    town = grid(10, capacity=240)
    cheap, compact = solve(town), solve(replace(town, compactness=1))
    assert shared_junctions(compact) < 0.7 * shared_junctions(cheap)
    assert (len(compact.routes), compact.cost < 1.08 * cheap.cost) == (len(cheap.routes), True)


def test_both_kerbs_of_a_block_go_to_one_route():
    blocks = grid(6).edges
    kerbs = [
        Edge(u, v, e.cost, 1, one_way=True) for e in blocks for u, v in ((e.u, e.v), (e.v, e.u))
    ]
    plan = solve(Instance(kerbs, depot=1, capacity=34, compactness=1))
    for route in plan.routes:
        assert {step.task - 1 for step in route.steps} == {
            (step.task - 1) ^ 1 for step in route.steps
        }


def test_a_warm_start_gets_dearer_only_if_compactness_is_asked_for():
    town = grid(10, capacity=240)
    cheap = solve(town, iterations=100_000)
    usual = islands.solve(
        replace(town, compactness="auto"), iterations=9000, workers=1, warm_start=cheap
    )
    assert (usual.cost <= cheap.cost, "--compactness 1" in usual.warnings[0]) == (True, True)
    assert solve(replace(town, compactness=3), warm_start=cheap).cost > cheap.cost


@pytest.mark.parametrize("rules", [{}, {"vehicles": 7, "balance": True}])
@pytest.mark.parametrize("divide", ["never", "always"])
def test_a_compact_search_resumes_and_its_history_only_falls(tmp_path, rules, divide):
    town = grid(8, capacity=90, compactness=1, **rules)
    run = {"workers": 1, "config": Config(divide=divide), "checkpoint": tmp_path / "saved"}
    islands.solve(town, iterations=2000, **run)
    result = islands.solve(town, iterations=4000, **run)
    costs = [cost for _, cost in result.history]
    assert (costs, costs[-1]) == (
        sorted(set(costs), reverse=True),
        islands.verify(town, result.solution),
    )
    with pytest.raises(InputError, match="with other options"):
        islands.solve(replace(town, compactness=2), iterations=4000, **run)


@pytest.mark.parametrize("compactness", [-1, 1e9, float("nan"), "much"])
def test_a_compactness_out_of_range_is_refused(compactness):
    with pytest.raises(InputError, match="must be from 0 to 100"):
        grid(2, compactness=compactness)


@pytest.mark.parametrize("seed", range(3))
def test_a_compact_plan_that_is_to_be_even_uses_every_vehicle(seed):
    plan = solve(grid(8, capacity=None, vehicles=4, balance=True, compactness=1), seed=seed)
    assert (len(plan.routes), plan.longest < 1.05 * plan.cost / 4) == (4, True)
