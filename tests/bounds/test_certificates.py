import json
import subprocess
import sys
from dataclasses import replace

import pytest

import islands
from islands import Edge, Instance, Vehicle
from tests.support.tiny import grid

# The depot is at one end of a path, and each of the two tasks fills a vehicle: 2 * 3 + 2 * 7.
PATH = Instance.from_edges([(1, 2, 3, 5), (2, 3, 4, 5)], depot=1, capacity=5)

# Both junctions beyond the depot take 3 deadheads into them, at 3. The far one takes 1, at 4.
BY_HAND = {
    "format": "islands-certificate",
    "version": 1,
    "bound": 20,
    "junctions": 3,
    "scale": 1,
    "nests": [{"junctions": [2, 1], "sizes": [1, 2]}],
    "ramps": [],
    "cases": [{"sets": [0, 1], "tolls": [4, 3], "ramps": [], "ramp_tolls": [], "potentials": []}],
}
PRICES = BY_HAND["cases"][0]


@pytest.fixture
def check(tmp_path):
    def check(instance=PATH, **changes):
        (tmp_path / "proof.json").write_text(json.dumps(BY_HAND | changes))
        return islands.verify_bound(instance, tmp_path / "proof.json")

    return check


def test_a_certificate_worked_by_hand_proves_the_optimum(check):
    assert check() == check(bound=3) == 20


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"bound": 21}, "claims a bound of 21, but proves only 20"),
        ({"cases": [PRICES | {"tolls": [5, 3]}]}, "proves only 9"),
        ({"cases": [PRICES | {"tolls": [4, -3]}]}, "negative toll on set 1"),
        ({"cases": [PRICES | {"tolls": [4, 2**62]}]}, "too large"),
        ({"cases": [PRICES | {"tolls": [4]}]}, "tolls do not match"),
        ({"cases": [PRICES | {"sets": [0, -1]}]}, "tolls do not match"),
        ({"cases": [PRICES | {"potentials": [1]}]}, "potentials do not match"),
        ({"cases": [{"set": 0, "at_most": 1}, PRICES]}, "leaves a case out"),
        ({"cases": [{"set": 2, "at_most": 1}, PRICES, PRICES]}, "splits on set 2"),
        ({"cases": [PRICES, PRICES]}, "more cases"),
        ({"cases": []}, "leaves a case out"),
        ({"nests": [{"junctions": [2, 2], "sizes": [1, 2]}]}, "nest 1"),
        ({"nests": [{"junctions": [2, 3], "sizes": [1, 2]}]}, "nest 1"),
        ({"nests": [{"junctions": [2, 1], "sizes": [2, 1]}]}, "nest 1"),
        ({"ramps": [{"junctions": [2], "heights": [0, 1]}]}, "ramp 1 does not fit"),
        ({"ramps": [{"junctions": [2], "heights": [1, 1, 2]}]}, "ramp 1 does not rise"),
        ({"ramps": [{"junctions": [0], "heights": [0, 1, 2]}]}, "ramp 1 does not rise"),
        ({"cases": [PRICES | {"ramps": [0], "ramp_tolls": [1]}]}, "do not match its ramps"),
        ({"junctions": 4}, "for 4 junctions, and there are 3"),
        ({"scale": 0}, "scale"),
        ({"scale": 10**30}, "too large"),
        ({"instance": replace(PATH, capacity=10)}, "proves only 14"),
    ],
)
def test_a_certificate_that_does_not_hold_is_rejected(check, changes, message):
    with pytest.raises(islands.SolutionError, match=message):
        check(**changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"version": 2}, "Upgrade Islands"),
        ({"format": "islands-solution"}, "not the certificate"),
        ({"scale": 1.5}, '"scale": .1.5., not a whole number'),
        ({"nests": [{}]}, 'nest 1 has no "junctions"'),
        ({"cases": [PRICES | {"tolls": [4, "3"]}]}, '"tolls" of case 1'),
        ({"cases": [PRICES | {"tolls": [4, 10**30]}]}, "huge number"),
    ],
)
def test_a_malformed_certificate_is_bad_input(check, changes, message):
    with pytest.raises(islands.InputError, match=message):
        check(**changes)


def test_a_saved_certificate_proves_the_bound_that_was_returned(tmp_path):
    bound = islands.bound(grid(5), time_limit=0.5, certificate=tmp_path / "proof.json")
    assert islands.verify_bound(grid(5), tmp_path / "proof.json") == bound
    assert bound > sum(task.cost for task in grid(5).tasks)


@pytest.mark.parametrize(
    ("rules", "cost"),
    [
        ({"end": "anywhere"}, 3 + 7),
        ({"other_depots": [3]}, 3 + 4),  # It may end at the other depot, once relaxed.
        ({"dump_cost": 5}, 20 + 2 * 5),
        ({"dump_sites": [2], "dump_cost": 1}, 14 + 1 + 1),
        ({"fleet": [Vehicle("van", fixed_cost=100)]}, 220),
        ({"capacity": None, "turns": {(2, 3): 50}}, 14 + 50),
        ({"edges": [Edge(1, 2, 3, 5, reverse_cost=1), Edge.junction(2, 5)]}, 8),
        ({"edges": [Edge.junction(1, 5, service_cost=2)]}, 2),
        ({"edges": [Edge(1, 2, 3)]}, 0),
    ],
)
def test_each_rule_counts_toward_the_bound(rules, cost):
    assert islands.bound(replace(PATH, **rules), time_limit=0.3) >= cost


def test_a_balanced_plan_has_no_bound():
    with pytest.raises(islands.InputError, match="longest route"):
        islands.bound(replace(PATH, vehicles=2, balance=True))


def test_the_checker_loads_nothing_that_finds_bounds():
    code = "import sys, islands.model.proof; sys.exit(any('bounds' in m for m in sys.modules))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
