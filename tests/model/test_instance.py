import pickle

import numpy as np
import pytest

from islands import Edge, InputError, Instance
from islands.model import limits

ROWS = [(1, 2, 3, 4), (2, 3, 5, 4), (3, 1, 6)]


def test_rows_may_hold_names_numpy_numbers_and_whole_floats():
    instance = Instance.from_edges([("yard", "mill", np.int32(3), 2.0)], depot="yard")
    assert instance.tasks == (Edge("yard", "mill", 3, 2),)


def test_an_instance_survives_pickling():
    instance = Instance.from_edges(ROWS, depot=1, capacity=5)
    assert pickle.loads(pickle.dumps(instance)) == instance


@pytest.mark.parametrize(
    ("rows", "rules", "message"),
    [
        ([(1, 2)], {}, r"edges\[0\]"),
        ([(1, 2, 1.5, 1)], {}, "not a whole number"),
        ([(1, 2, -1, 1)], {}, "cannot be negative"),
        ([(1, 2, 3 * 10**9, 1)], {}, "over the limit"),
        ([(1, 2, 4 * 10**8), (2, 3, 4 * 10**8, 1)], {}, "over the limit"),
        (ROWS, {"capacity": 3}, "a vehicle holds 3"),
        (ROWS, {"depot": 9}, "no edge touches the depot"),
        ([*ROWS, (7, 8, 1, 1)], {}, "cannot be reached"),
        ([*ROWS, Edge(3, 4, 1, 1, one_way=True)], {}, "no way back"),
        ([*ROWS, (7, 8, 1)], {"dump_sites": [7]}, "dump site 7"),
        (ROWS, {"shift": 13}, r"edge \(2, 3\).*takes 14"),
        (ROWS, {"capacity": 5, "vehicles": 1}, "at least 2 vehicles"),
        ([(1, 2, 1, 1)] * (limits.MAX_TASKS + 1), {}, "250,001 tasks"),
    ],
)
def test_an_instance_that_cannot_be_solved_is_refused(rows, rules, message):
    with pytest.raises(InputError, match=message):
        Instance.from_edges(rows, **{"depot": 1} | rules)


def test_there_must_be_a_way_from_each_dump_site_to_the_end():
    edges = [Edge(1, 2, 1, 1, one_way=True), Edge(2, 3, 1, one_way=True), Edge(3, 1, 1)]
    edges += [Edge(2, 1, 1, one_way=True)]
    no_way_round = {(4, 0): None, (4, 5): None}
    with pytest.raises(InputError, match="dump site 3"):
        Instance(edges, depot=1, capacity=1, dump_sites=[3], end=2, turns=no_way_round)
