import random
from unittest.mock import patch

import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from islands.model import distances
from islands.model.distances import UNREACHABLE, ShortestPaths
from islands.model.network import Ends


def matrix_and_reference(links, places):
    matrix = np.empty((len(places), len(places)), np.int32)
    ShortestPaths(links).fill(matrix, places)
    graph = nx.DiGraph(
        {u: {v: {"weight": c} for v, c in out.items()} for u, out in enumerate(links)}
    )
    rows = [nx.single_source_dijkstra_path_length(graph, place.end) for place in places]
    return matrix.tolist(), [[row.get(to.start, UNREACHABLE) for to in places] for row in rows]


def random_links(rng, nodes, density):
    return [
        {v: rng.randint(0, 9) for v in range(nodes) if v != u and rng.random() < density}
        for u in range(nodes)
    ]


@given(st.integers(), st.integers(1, 25), st.sampled_from([0.03, 0.1, 0.4]))
def test_elimination_agrees_with_dijkstra_on_any_directed_graph(seed, nodes, density):
    rng = random.Random(seed)
    places = [Ends(rng.randrange(nodes), rng.randrange(nodes)) for _ in range(12)]
    matrix, reference = matrix_and_reference(random_links(rng, nodes, density), places)
    assert matrix == reference


@given(st.integers(), st.integers(1, 25), st.sampled_from([0.03, 0.1, 0.4]), st.integers(0, 12))
def test_a_table_eliminates_just_as_dictionaries_do(seed, nodes, density, crowded):
    links = random_links(random.Random(seed), nodes, density)
    with patch.object(distances, "_CROWDED", 10**9):
        by_dictionaries = distances._eliminate(links)
    with patch.object(distances, "_CROWDED", crowded):
        assert distances._eliminate(links) == by_dictionaries


def test_a_graph_too_dense_to_eliminate_gets_the_same_distances():
    links = random_links(random.Random(0), 400, 0.03)
    assert distances._eliminate(links) is None
    matrix, reference = matrix_and_reference(links, [Ends(n, n) for n in range(0, 400, 10)])
    assert matrix == reference
