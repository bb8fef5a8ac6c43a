"""A plan of bundles must be, to the verifier, the plan of tasks that it unties to."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import islands
from islands import Config, Instance
from islands.search.annealer import Annealer
from islands.search.bundles import Bundles, random_cuts, window_cuts
from islands.search.first_routes import first_routes
from islands.search.island import Island
from islands.search.kernels.nearest import with_neighbours
from islands.search.kernels.settings import Cooling
from islands.search.orders import Bundling, Individual, Order, Span, State
from islands.search.preparation import build_problem
from islands.search.problem import UNLIMITED
from islands.search.ranking import assess, rank_of
from islands.search.tour import encode
from tests.support.recount import assert_true_tally
from tests.support.tables import tabulated, with_table
from tests.support.tiny import FEATURES, grid, random_instance


def bundled(instance, size, seed=0, tour=None):
    tour = encode(instance, first_routes(instance)) if tour is None else tour
    problem = tabulated(instance)
    bundles = Bundles(problem, tour, random_cuts(problem, tour, size, np.random.default_rng(seed)))
    bundles.problem = with_neighbours(bundles.problem, 32)
    return tour, bundles


def roomy_instance(seed, features):
    """Vehicles large enough that tasks can be bundled at all."""
    instance = random_instance(seed, features, tasks=40, vertices=20)
    shift = instance.shift and 10 * instance.shift
    fleet = [replace(kind, capacity=None, shift=None) for kind in instance.fleet]
    return replace(instance, capacity=60, shift=shift, fleet=fleet)


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.sets(st.sampled_from(FEATURES)), st.floats(1, 8))
def test_any_plan_of_bundles_costs_what_its_tasks_do(seed, features, size):
    instance = roomy_instance(seed, features)
    tour, bundles = bundled(instance, size, seed)
    assert bundles.untie(bundles.tour).tolist() == tour.tolist()
    annealer = Annealer(bundles.problem, Config())
    annealer.load([Individual(bundles.tour)], UNLIMITED, 0.0, np.random.default_rng(seed))
    for _ in range(10):
        annealer.anneal(Cooling(50.0, 1.0, 1, 0, 5))
        untied = bundles.untie(annealer.population()[0].tour)
        assert_true_tally(instance, annealer, untied)


@settings(max_examples=80)
@given(st.integers(0, 10**6), st.sets(st.sampled_from(FEATURES)), st.integers(1, 12))
def test_what_keeps_the_rules_in_a_window_keeps_them_outside_it(seed, features, size):
    instance = random_instance(seed, features, tasks=40, vertices=20)
    tour, problem = encode(instance, first_routes(instance)), build_problem(instance)
    rng = np.random.default_rng(seed)
    bundles = Bundles(problem, tour, window_cuts(problem, tour, rng.choice(len(tour), size)))
    window = with_table(bundles.problem)
    assert assess(window, bundles.tour).rank == rank_of(problem, tour)
    annealer = Annealer(window, Config())
    annealer.load([Individual(bundles.tour)], UNLIMITED, 0.0, rng)
    annealer.anneal(Cooling(5.0, 1.0, 1, 0, 200))
    if best := annealer.best():
        true = assess(problem, bundles.untie(best.tour)).rank
        assert true.lateness <= best.rank.lateness
        assert true[1:] == best.rank[1:]


def test_a_window_on_a_route_of_many_trips_has_few_bundles():
    town = grid(12, capacity=12, dump_sites=(9,), vehicles=1)
    tour, problem = encode(town, first_routes(town)), build_problem(town)
    assert np.count_nonzero(tour > 2 * problem.tasks) > 80
    assert (
        Bundles(problem, tour, window_cuts(problem, tour, np.arange(100, 110))).problem.tasks < 20
    )


def test_larger_bundles_are_fewer():
    town = grid(12, capacity=600)
    few, many = (bundled(town, size)[1].problem.tasks for size in (6, 2))
    assert few < many < len(town.tasks) / 2 + 20


def test_a_bundle_always_fits_a_vehicle_even_if_its_route_does_not():
    town = grid(6, capacity=20)
    one_route = np.arange(0, 2 * len(town.tasks) + 1, 2, dtype=np.uint32)
    _, bundles = bundled(town, 1000, tour=one_route)
    assert bundles.problem.modes.demand.max() <= 9


def test_a_bundle_s_neighbours_are_itself_and_then_the_nearest():
    problem = bundled(grid(12, capacity=600), 2)[1].problem
    ends = problem.modes.end[: 2 * problem.tasks].reshape(-1, 2)
    for task, listed in enumerate(problem.neighbours):
        gaps = problem.distance[ends[task]][:, ends].min(axis=(0, 2))
        assert listed[0] == task
        assert gaps[listed[1:]].tolist() == sorted(np.delete(gaps, task))[: len(listed) - 1]


def test_bundles_take_villages_to_the_vehicle_that_passes_them():
    # Two roads out of the depot, four villages of 30 loops on each, and room for four in a vehicle.
    roads = [(0, 1, 1000), (0, 5, 1000), *((v, v + 1, 100) for v in (1, 2, 3, 5, 6, 7))]
    order = (1, 5, 2, 6, 3, 7, 4, 8)
    loops = [(village, village, 1, 1) for village in order for _ in range(30)]
    instance = Instance.from_edges(roads + loops, depot=0, capacity=120)
    tasks = np.arange(0, 480, 2).reshape(2, -1)
    muddle = np.column_stack([tasks, [480, 480]]).astype(np.uint32).ravel()
    island = Island(build_problem(instance), Config())
    state = State((Individual(muddle, prices={"load_price": 500.0}),), seed=0)
    span = Span(3000, 0.0, (100.0, 1.0), 1, 0, 0.0, Bundling(6, 0.1))
    report = island.advance(Order(state, span))
    assert report.steps == 3000
    assert report.best.rank.cost == 2 * 2 * 1300 + 240


@pytest.mark.parametrize("rules", [{}, {"dump_sites": (9,), "shift": 9000}, {"vehicles": 6}])
def test_a_large_instance_is_solved_through_bundles(rules):
    town = grid(17, capacity=500, **rules)
    first, result = (islands.solve(town, workers=1, iterations=steps) for steps in (1, 20_000))
    assert result.iterations == 20_000
    assert islands.verify(town, result.solution) < first.cost
