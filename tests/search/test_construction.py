from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from islands import Instance, verify
from islands.model.verify import recount
from islands.search.first_routes import first_routes
from islands.search.path_scanning import RULES, scan_paths
from islands.search.tour import decode, encode
from tests.support.tables import tabulated
from tests.support.tiny import FEATURES, random_instance

instances = st.builds(
    lambda seed, features: random_instance(seed, features, tasks=12, vertices=8),
    st.integers(),
    st.sets(st.sampled_from(FEATURES[:4])),
)


@given(st.integers(), st.sets(st.sampled_from(FEATURES)))
def test_the_first_answer_is_feasible_and_survives_encoding(seed, features):
    instance = random_instance(seed, features - {"fleet", "balance"}, tasks=12, vertices=8)
    instance = replace(instance, fleet=[replace(kind, count=None) for kind in instance.fleet])
    routes = first_routes(instance)
    solution = recount(instance, routes)
    assert verify(instance, solution) == solution.cost
    assert decode(instance, encode(instance, routes)) == solution


@given(instances, st.integers(0, RULES - 1))
def test_path_scanning_is_feasible_under_every_rule(instance, rule):
    solution = decode(instance, scan_paths(tabulated(instance), rule, np.random.default_rng(0)))
    assert verify(instance, solution) == solution.cost


@pytest.mark.parametrize(
    ("rule", "capacity", "second"),
    [(0, 99, 2), (1, 99, 3), (2, 99, 4), (3, 99, 5), (4, 99, 2), (4, 40, 3)],
)
def test_each_rule_breaks_the_tie_its_own_way(rule, capacity, second):
    # After task 1, four tasks begin where it ends: the longest, the shortest, and two of middling
    # length with the most and the least demand for it.
    spokes = [(1, 2, 9, 9), (1, 3, 2, 2), (1, 4, 5, 15), (1, 5, 5, 1)]
    star = replace(Instance.from_edges([(0, 1, 1, 20), *spokes], depot=0), capacity=capacity)
    tour = scan_paths(tabulated(star), rule, np.random.default_rng(0))
    assert [step.task for step in decode(star, tour).routes[0].steps[:2]] == [1, second]


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.sets(st.sampled_from(["one_way", "turns"])))
def test_neighbours_are_the_task_and_then_the_nearest_in_either_order(seed, features):
    problem = tabulated(random_instance(seed, features, tasks=60, vertices=30))
    modes = problem.modes[:120]
    gaps = problem.distance[modes.end][:, modes.start].reshape(60, 2, 60, 2).min(axis=(1, 3))
    np.fill_diagonal(gaps, -1)
    np.put_along_axis(gaps, np.argsort(gaps, kind="stable")[:, 48:], 10**9, axis=1)
    gaps = np.minimum(gaps, gaps.T)
    assert problem.neighbours.tolist() == np.argsort(gaps, kind="stable")[:, :48].tolist()


@settings(max_examples=150)
@given(st.integers(0, 10**6), st.sets(st.sampled_from(FEATURES)))
def test_first_routes_know_what_they_cost(seed, features):
    instance = random_instance(seed, features, tasks=12, vertices=8)
    routes = first_routes(instance)
    assert decode(instance, encode(instance, routes)).routes == tuple(routes)
