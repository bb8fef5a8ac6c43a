import random

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from islands import Edge, Instance
from islands.model import paths
from islands.model.paths import NO_WAY, Graph, tree_from
from islands.search import geography
from islands.search.district import District
from islands.search.first_routes import first_routes
from islands.search.kernels.dijkstra import Dijkstra
from islands.search.kernels.tables import LANES, fill_table
from islands.search.preparation import build_problem
from islands.search.problem import UNREACHABLE
from islands.search.tour import encode, route_costs, split_routes
from tests.support.tables import tabulated
from tests.support.tiny import FEATURES, grid, random_instance

GRAPHS = st.integers(), st.integers(1, 25), st.sampled_from([0.03, 0.1, 0.4])


def random_graph(seed, nodes, density):
    """A graph, and what NetworkX says that each node costs from each."""
    rng = random.Random(seed)
    links = [
        {v: rng.randint(0, 9) for v in range(nodes) if v != u and rng.random() < density}
        for u in range(nodes)
    ]
    theirs = nx.DiGraph({u: {v: {"weight": out[v]} for v in out} for u, out in enumerate(links)})
    rows = [nx.single_source_dijkstra_path_length(theirs, node) for node in range(nodes)]
    return Graph.of(links), np.array(
        [[row.get(v, UNREACHABLE) for v in range(nodes)] for row in rows]
    )


@given(*GRAPHS, st.sampled_from([1, 12, 2 * LANES + 1]))
def test_a_table_holds_the_shortest_paths_of_any_directed_graph(seed, nodes, density, places):
    graph, costs = random_graph(seed, nodes, density)
    starts, ends = np.random.default_rng(abs(seed)).integers(
        nodes, size=(2, places), dtype=np.int32
    )
    table = np.zeros((places + 2, places + 2), np.int32)
    fill_table(table, 2, graph.reversed(), starts, ends)
    assert table.tolist() == np.pad(costs[np.ix_(ends, starts)], (2, 0)).tolist()


@given(*GRAPHS)
def test_searches_find_the_nearest_targets_and_leave_nothing_for_the_next(seed, nodes, density):
    graph, costs = random_graph(seed, nodes, density)
    dijkstra, sources = Dijkstra(graph), np.arange(nodes)[:, None]
    for targets in (np.arange(0, nodes, 2), np.arange(nodes)):
        count = min(3, len(targets))
        finds = dijkstra.nearest(sources, [targets], count)
        assert finds["cost"].tolist() == np.sort(costs[:, targets])[:, :count].tolist()


@pytest.mark.parametrize("roots", [0, paths._WORTH_SCIPY])
@given(*GRAPHS)
def test_a_tree_is_the_same_by_python_and_by_scipy(roots, seed, nodes, density):
    graph, costs = random_graph(seed, nodes, density)
    tree = tree_from(graph, 0, roots)
    assert tree.cost.tolist() == np.where(costs[0] < UNREACHABLE, costs[0], NO_WAY).tolist()
    for node in np.flatnonzero(costs[0] < UNREACHABLE):
        path = tree.path_to_root(node)
        assert (path[-1], costs[path[1:], path[:-1]].sum()) == (0, costs[0, node])


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.sets(st.sampled_from(FEATURES)))
def test_distances_answer_as_their_table_does(seed, features):
    instance = random_instance(seed, features, tasks=18, vertices=12)
    problem, table = build_problem(instance), tabulated(instance).distance
    for modes in problem.fleet.modes if problem.fleet else [problem.modes]:
        usable = modes[modes["service"] < UNREACHABLE]
        entries = usable["end"][:, None], usable["start"]
        assert problem.distance[entries].tolist() == table[entries].tolist()


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.sets(st.sampled_from(FEATURES)))
def test_a_district_prices_its_routes_exactly_and_no_others_too_low(seed, features):
    instance = random_instance(seed, features, tasks=40, vertices=20)
    whole, routes = build_problem(instance), split_routes(encode(instance, first_routes(instance)))
    tour = np.concatenate(routes[:1])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(geography, "LEAST_MARGIN", 0)
        district = District(whole, tour)
    own = district.inward(tour)
    assert district.outward(own).tolist() == tour.tolist()
    assert route_costs(district.problem, own).tolist() == route_costs(whole, tour).tolist()
    is_task = own < 2 * district.problem.tasks
    own[is_task] = np.random.default_rng(seed).permutation(own[is_task])
    true = np.minimum(route_costs(whole, district.outward(own)), UNREACHABLE)
    assert (route_costs(district.problem, own) >= true).all()


def test_places_with_near_numbers_lie_near_each_other():
    rows = [(edge.u, edge.v, 1, 1) for edge in grid(40).edges]
    random.Random(0).shuffle(rows)
    table = tabulated(Instance.from_edges(rows, depot=1)).distance[1:, 1:]
    assert np.diagonal(table, 10).mean() < table.mean() / 3


def test_among_one_way_streets_a_task_is_a_neighbour_of_the_next():
    ring = [Edge(at, (at + 1) % 200, 1, 1, one_way=True) for at in range(200)]
    nearest = tabulated(Instance.from_edges(ring, depot=0)).neighbours[100, :5]
    assert nearest.tolist() == [100, 99, 101, 98, 102]
