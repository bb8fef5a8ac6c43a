"""Each rule's parts must agree with one another, and with the verifier's arithmetic."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from islands import Config
from islands.search.annealer import Annealer
from islands.search.orders import Individual
from islands.search.problem import UNLIMITED
from islands.search.ranking import assess
from islands.search.rules import LIMITS
from tests.support.recount import recounted
from tests.support.tables import tabulated
from tests.support.tiny import FEATURES, grid, random_instance


def any_tour(problem, rng):
    tasks = problem.modes.opposite[2 * rng.permutation(problem.tasks)]
    cuts = np.flatnonzero(rng.random(problem.tasks - 1) < 0.7) + 1
    return np.insert(tasks, [*cuts, len(tasks)], 2 * problem.tasks).astype(np.uint32)


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.sets(st.sampled_from(FEATURES)))
def test_a_tour_keeps_a_limit_just_when_it_has_no_excess(seed, features):
    instance = random_instance(seed, features - {"turns", "kinds", "fixed_costs"})
    problem = tabulated(instance)
    tour = any_tour(problem, np.random.default_rng(seed))
    cost, *excesses, longest = recounted(instance, tour)
    assert [limit.is_kept_by(problem, tour) for limit in LIMITS] == [not x for x in excesses]
    answer = assess(problem, tour)
    assert (answer and answer.rank) == (
        None if any(excesses[:2]) else (excesses[2], longest, cost, 0)
    )


@pytest.mark.parametrize(
    ("rules", "names"), [({}, ["load_price"]), ({"shift": 500}, ["load_price", "time_price"])]
)
def test_a_plan_learns_the_prices_of_the_limits_in_force_and_no_others(rules, names):
    problem = tabulated(grid(3, **rules))
    annealer, rng = Annealer(problem, Config()), np.random.default_rng(0)
    learnt = {"load_price": 7.0, "time_price": 7.0}
    annealer.load([Individual(any_tour(problem, rng), prices=learnt)], UNLIMITED, 0.0, rng)
    assert annealer.population()[0].prices == dict.fromkeys(names, 7.0)
