"""The parts that find cuts, against recounts from scratch."""

import random
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from islands.bounds.cut_tree import light_cuts
from islands.bounds.dendrogram import Dendrogram
from islands.bounds.graph import Graph
from islands.model.relaxation import Relaxation
from tests.support.tiny import grid, random_instance

SEEDS = st.integers(0, 10**6)


@given(SEEDS, st.sampled_from([(), ("dumps", "shift"), ("junctions", "depots", "one_way")]))
def test_a_dendrogram_knows_the_border_and_the_need_of_each_of_its_sets(seed, mix):
    graph = Graph(Relaxation(random_instance(seed, mix, tasks=12, vertices=10)))
    rng = np.random.default_rng(seed)
    tree = Dendrogram(graph, rng.permutation(graph.links)[: rng.integers(graph.links + 1)])
    weights = rng.random(graph.links)
    cuts = list(graph.cuts(map(tree.members, range(len(tree.firsts)))))
    assert tree.across(weights) == pytest.approx([cut.crossings(weights) for cut in cuts])
    needs = graph.needs(tree.within(graph.at_junctions), tree.across(graph.on_links))
    assert needs.tolist() == [cut.need for cut in cuts]


def test_all_but_the_depot_need_two_crossings_for_each_truck():
    town = grid(5)
    graph = Graph(Relaxation(town))
    trucks, streets_at_the_depot = -(-town.total_demand // town.capacity), 2
    assert next(graph.cuts([np.arange(1, graph.size)])).need == 2 * trucks - streets_at_the_depot


@given(SEEDS, st.sampled_from([0.95, 1.45, 99]))
def test_the_lightest_odd_cut_is_among_the_light_cuts(seed, below):
    rng, nodes = random.Random(seed), range(7)
    pairs = {(rng.randrange(node), node) for node in nodes[1:]}
    pairs |= set(rng.sample(list(combinations(nodes, 2)), 5))
    weights, odd = {node: {} for node in nodes}, set(rng.sample(nodes, rng.choice([2, 4, 6])))
    for u, v in sorted(pairs):
        weights[u][v] = weights[v][u] = rng.randint(1, 9) / 10

    def lightest(sets):
        odd_sets = (one for one in sets if len(odd.intersection(one)) % 2)
        return min(
            [
                below,
                *(
                    sum(weights[u][v] for u, v in pairs if (u in one) != (v in one))
                    for one in odd_sets
                ),
            ]
        )

    every = [one for size in nodes for one in combinations(nodes, size)]
    assert lightest(light_cuts(weights, below, lambda: True)) == pytest.approx(lightest(every))
