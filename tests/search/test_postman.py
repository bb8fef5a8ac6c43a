"""One long route on two-way streets."""

import random
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import islands
from islands.search.first_routes import first_routes
from islands.search.island import Island
from islands.search.kernels.settings import Cooling
from islands.search.orders import Individual, Order, Span, State
from islands.search.postman import Postman, is_one_long_tour
from islands.search.preparation import build_problem
from islands.search.tour import decode, encode
from tests.support.tables import tabulated
from tests.support.tiny import grid, optimum, random_instance


def improved(instance, steps, seed=0, tours=()):
    tours, rng = tours or [encode(instance, first_routes(instance))], np.random.default_rng(seed)
    return Postman(tabulated(instance)).improve(tours, [Cooling(1.0, 1.0, 1, 0, steps)], rng)


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.floats(0.05, 1), st.integers(0, 3000))
def test_what_it_makes_of_two_tours_is_one_whole_route_and_no_dearer(seed, share, steps):
    rng, town = random.Random(seed), grid(7, capacity=None, seed=seed)
    edges = [edge if rng.random() < share else replace(edge, demand=0) for edge in town.edges]
    edges += [islands.Edge.junction(9, 1), islands.Edge(30, 30, 4, 1)]
    instance = replace(town, edges=edges, vehicles=1)
    parents = [improved(instance, 100, turn) for turn in range(2)]
    solution = decode(instance, improved(instance, steps, seed, parents))
    assert solution.cost <= min(decode(instance, tour).cost for tour in parents)
    assert (islands.verify(instance, solution), len(solution.routes)) == (solution.cost, 1)


@pytest.mark.parametrize("seed", range(10))
def test_it_finds_what_brute_force_finds(seed):
    instance = replace(random_instance(seed, ["junctions"], vertices=9), capacity=99)
    assert decode(instance, improved(instance, 3000)).cost == optimum(instance)[1]


def test_a_town_s_every_street_costs_what_edmonds_and_johnson_say():
    town = grid(9, capacity=None)
    graph = nx.Graph((edge.u, edge.v, {"weight": edge.cost}) for edge in town.edges)
    odd = [vertex for vertex, degree in graph.degree if degree % 2]
    far = dict(nx.all_pairs_dijkstra_path_length(graph))
    pairs = nx.min_weight_matching(
        nx.Graph((a, b, {"weight": far[a][b]}) for a in odd for b in odd if a < b)
    )
    least = graph.size("weight") + sum(far[a][b] for a, b in pairs)
    assert is_one_long_tour(tabulated(town))
    assert islands.solve(town, workers=1, iterations=30_000, bound=False).cost == least


@pytest.mark.parametrize(
    "rules", [{"capacity": 400}, {"shift": 9999}, {"end": 5}, {"vehicles": 2, "balance": True}]
)
def test_a_plan_that_may_need_more_than_one_closed_route_is_not_paired(rules):
    assert not is_one_long_tour(tabulated(replace(grid(9, capacity=None), **rules)))


def test_a_district_of_a_plan_with_needless_routes_gets_no_other_district_s_tasks():
    town = grid(9, capacity=None)
    part = encode(town, first_routes(replace(town, capacity=40))[:3])
    state, span = State((Individual(part),), seed=0), Span(100, 0.0, (1.0, 1.0), 1, 0, 0.0)
    report = Island(build_problem(town), islands.Config()).advance(Order(state, span, districts=2))
    assert set(report.best.tour // 2) == set(part // 2)
