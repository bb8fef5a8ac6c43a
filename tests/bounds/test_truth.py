"""No bound is ever above the optimum, whoever made its certificate."""

import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

import islands
from islands.bounds.api import prove
from islands.bounds.effort import Effort
from islands.bounds.prover import Prover
from islands.model.certificate import Certificate, Nest, Ramp, Split
from islands.model.itinerary import Drive, itinerary
from islands.model.needs import Climb
from islands.model.proof import proven_bound
from islands.model.relaxation import Relaxation
from islands.model.verify import check_rules, recount
from islands.search.first_routes import first_routes
from tests.support.effort import every
from tests.support.tiny import MIXES, grid, optimum, random_instance


def proof_of(instance, seconds=0.1):
    return prove(instance, Effort(seconds, clock=None))


def unbalanced(seed, mix):
    return replace(random_instance(seed, mix), balance=False)


@pytest.mark.parametrize("mix", MIXES, ids="+".join)
def test_no_bound_is_above_what_brute_force_finds(mix):
    for seed in range(2):
        instance = unbalanced(f"{seed}{mix}", mix)
        if best := optimum(instance):
            assert 0 <= proof_of(instance).bound <= best[1]


def test_most_plain_instances_are_proved_optimal():
    instances = [random_instance(seed) for seed in range(40)]
    assert sum(proof_of(one).bound == optimum(one)[1] for one in instances) >= 30


@pytest.mark.parametrize("rules", [{}, {"turns": {(0, 1): 9}, "end": "anywhere"}])
def test_more_effort_never_proves_less(rules, monkeypatch):
    monkeypatch.setattr("islands.bounds.programme.SLICE", 10)  # So that it ends in mid-solve.
    bounds = [proof_of(grid(9, **rules), seconds).bound for seconds in (0, 0.02, 0.05, 0.1, 0.2)]
    assert bounds == sorted(bounds)
    assert bounds[-1] > 1.2 * bounds[0]


def tampered(certificate, relaxation, rng):
    """With other prices, and with splits that were never made."""
    scale, nests = certificate.scale, list(certificate.nests)
    for _ in range(3):
        junctions = rng.sample(range(relaxation.size), rng.randint(1, relaxation.size))
        sizes = sorted({rng.randint(1, len(junctions)), len(junctions)})
        nests.append(Nest(np.array(junctions), np.array(sizes)))
    sets = sum(len(nest.sizes) for nest in nests)

    def changed(prices, toll_on=None):
        number = rng.randrange(sets) if toll_on is None else toll_on
        toll = rng.randint(0, 2 * scale) * (1 if toll_on is None else -1)
        potentials = prices.potentials.copy()
        potentials[: rng.randint(0, 2)] += rng.randint(-scale, scale)
        sets_tolled, tolls = np.r_[prices.sets, number], np.r_[prices.tolls, toll]
        return prices._replace(sets=sets_tolled, tolls=tolls, potentials=potentials)

    cases = []
    for case in certificate.cases:
        if isinstance(case, Split):
            cases.append(case._replace(at_most=case.at_most + rng.randint(-1, 1)))
        else:
            split = Split(rng.randrange(sets), rng.randint(-1, 4))
            cases += rng.choice([[changed(case)], [split, changed(case, split.set), changed(case)]])
    return Certificate(certificate.junctions, scale, nests, certificate.ramps, cases)


@pytest.mark.parametrize("mix", MIXES[::4], ids="+".join)
def test_no_tampering_proves_more_than_the_optimum(mix):
    instance, rng = unbalanced(str(mix), mix), random.Random(0)
    relaxation, certificate = Relaxation(instance), proof_of(instance).certificate
    bounds = [proven_bound(relaxation, tampered(certificate, relaxation, rng)) for _ in range(30)]
    assert max(bounds) <= (optimum(instance) or (0, np.inf))[1]


@pytest.mark.parametrize("mix", [(), ("dumps",), ("refills",), ("junctions", "one_way", "kinds")])
def test_every_plan_climbs_every_ramp_as_often_as_it_needs(mix):
    rng, needed = random.Random(0), 0
    for seed in range(25):
        instance = random_instance(seed, mix, tasks=9, vertices=7)
        relaxation, routes = Relaxation(instance), first_routes(instance)
        if not is_feasible(instance, routes):
            continue
        ends = [end for edge in instance.edges for end in (edge.u, edge.v)]
        numbers = list(dict.fromkeys([*instance.depots, *ends]))
        deadheads = Counter(
            (numbers.index(ends[drive.arc]), numbers.index(ends[drive.arc ^ 1]))
            for route in routes
            for drive in itinerary(instance, route)
            if isinstance(drive, Drive) and drive.task is None
        )
        counts = [deadheads[tail, head] for tail, head in relaxation.arcs.T.tolist()]
        free = [one for one in range(1, relaxation.size) if not relaxation.load.anchors[one]]
        for _ in range(100):
            heights, inside = np.zeros(relaxation.size, int), rng.sample(free, rng.randint(1, 3))
            heights[free] = rng.choices(range(4), k=len(free))
            heights[inside] = rng.randint(1, 5)
            climb = Climb.of(relaxation, Ramp(np.array(inside), heights), 1)
            assert np.dot(climb.weights, counts) >= climb.need
            needed += climb.need > 0
    assert needed > 10


def is_feasible(instance, routes):
    try:
        check_rules(instance, recount(instance, routes))
    except islands.SolutionError:
        return False
    return len(instance.depots) == 1 and not any(kind.end for kind in instance.kinds)


@pytest.mark.parametrize("mix", [(), ("one_way",), ("windy",), ("junctions", "one_way", "windy")])
@pytest.mark.parametrize("seed", range(12))
def test_a_postman_is_solved_exactly(seed, mix):
    instance = replace(random_instance(seed, mix, tasks=6, vertices=9), capacity=10**6)
    findings = list(filter(None, Prover(instance, Effort(5, clock=None)).findings()))
    route = [one for one in findings if isinstance(one, islands.Solution)][-1]
    bound = max(one.bound for one in findings if not isinstance(one, islands.Solution))
    assert islands.verify(instance, route) == bound == optimum(instance)[1]


def test_no_bound_is_above_a_reference_cost(public_sets, best_known):
    """Two small instances of each set."""
    checked = 0
    for folder in every(3, public_sets):
        rows = [row for (name, _), row in best_known.items() if name == folder.name]
        rows = sorted((row for row in rows if row["best_known"]), key=lambda row: int(row["tasks"]))
        for row in rows[:2]:
            instance = islands.read(next(folder.glob(f"{row['instance']}.*")))
            assert 0.6 < proof_of(instance, 0.4).bound / int(row["best_known"]) <= 1, row[
                "instance"
            ]
            checked += 1
    assert checked > len(every(3, public_sets))
