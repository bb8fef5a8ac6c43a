"""Each step keeps a running tally. These recount the plan from the instance and compare."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from islands import Config, Instance
from islands.search.annealer import Annealer
from islands.search.first_routes import first_routes
from islands.search.kernels.settings import Cooling
from islands.search.orders import Individual
from islands.search.problem import UNLIMITED
from islands.search.tour import decode, encode
from tests.support.effort import examples
from tests.support.recount import assert_true_tally, recounted, tallied
from tests.support.tables import tabulated
from tests.support.tiny import FEATURES, grid, random_instance

MOVES = {
    "flip": Config(step="paper", thresholds=(1, 1, 1, 1)),
    "single insertion": Config(step="paper", thresholds=(0, 1, 1, 1)),
    "double insertion": Config(step="paper", thresholds=(0, 0, 1, 1)),
    "2-opt": Config(step="paper", thresholds=(0, 0, 0, 1)),
    "swap": Config(step="paper", thresholds=(0, 0, 0, 0)),
    "ruin and recreate": Config(reconnections=0),
    "reconnection": Config(removed_tasks=1, string_length=1, reconnections=60),
}


def loaded(instance, config, tour=None, seed=0):
    annealer = Annealer(tabulated(instance), config)
    tour = encode(instance, first_routes(instance)) if tour is None else tour
    annealer.load([Individual(tour)], UNLIMITED, 0.0, np.random.default_rng(seed))
    return annealer


@pytest.mark.parametrize("move", MOVES)
@settings(max_examples=examples(30))
@given(st.integers(0, 10**6), st.sets(st.sampled_from(FEATURES)), st.sampled_from([0.5, 50.0]))
def test_every_move_reports_the_change_that_a_full_recount_finds(move, seed, features, heat):
    instance = random_instance(seed, features, tasks=18, vertices=9)
    annealer = loaded(instance, MOVES[move], seed=seed)
    for _ in range(40):
        annealer.anneal(Cooling(heat, 1.0, 1, 0, 1))
        assert_true_tally(instance, annealer, annealer.population()[0].tour)
        if best := annealer.best():
            solution = decode(instance, best.tour)
            assert solution.cost == best.rank.cost
            cost = sum(route.duration for route in solution.routes)
            assert recounted(instance, best.tour) == (cost, 0, 0, *best.rank[:2])


@pytest.mark.parametrize("move", MOVES)
def test_every_move_can_mend_a_bad_plan_by_itself(move):
    instance = grid(4)
    depot = 2 * len(instance.tasks)
    shuffled = np.random.default_rng(1).permutation(np.arange(0, depot, 2)).reshape(-1, 4)
    tour = np.column_stack([shuffled, [depot] * len(shuffled)]).astype(np.uint32).ravel()
    annealer = loaded(instance, MOVES[move], tour)
    annealer.anneal(Cooling(0.1, 1.0, 1, 0, 2000))
    assert annealer.best().rank.cost < decode(instance, tour).cost


@pytest.mark.parametrize("rules", [{}, {"dump_cost": 5}, {"dump_sites": (9,), "shift": 2500}])
def test_long_routes_keep_a_true_tally_too(rules):
    instance = grid(9, capacity=260, **rules)
    annealer = loaded(instance, Config())
    for _ in range(30):
        annealer.anneal(Cooling(30.0, 1.0, 1, 0, 50))
        assert tallied(annealer) == recounted(instance, annealer.population()[0].tour)


def test_villages_are_put_in_the_order_of_the_ring_road():
    # Six villages of 60 loops each, so that no task has a neighbour in another, on a ring of 7000.
    ring = [(stop, (stop + 1) % 7, 1000) for stop in range(7)]
    loops = [(village, village, 1, 1) for village in (4, 1, 6, 3, 5, 2) for _ in range(60)]
    instance = Instance.from_edges(ring + loops, depot=0, vehicles=1)
    annealer = loaded(instance, Config(), np.arange(0, 722, 2, dtype=np.uint32))
    annealer.anneal(Cooling(0.1, 1.0, 1, 0, 1000))
    assert annealer.best().rank.cost == 7000 + 360


def test_the_published_moves_never_leave_the_feasible_plans():
    annealer = loaded(grid(5, capacity=20), Config(step="paper"))
    for _ in range(200):
        annealer.anneal(Cooling(1e12, 1.0, 1, 0, 10))
        assert tallied(annealer)[1:3] == (0, 0)
