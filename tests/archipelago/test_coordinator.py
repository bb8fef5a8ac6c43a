import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from islands.archipelago.coordinator import FIRST_PATIENCE, GRACE
from islands.archipelago.spans import SPAN_SECONDS
from tests.support.effort import examples
from tests.support.simulation import Simulation
from tests.support.tiny import grid

TOWN = grid(6)


def chaos(seed):
    rng = random.Random(seed)
    return lambda *_: rng.choices([None, "die", "hang"], [30, 2, 1])[0]


def once(victim, what, after):
    struck = []

    def fate(island, order, now):
        if island == victim and now > after and not struck:
            struck.append(now)
            return what
        return None

    return fate


@settings(max_examples=40)
@given(st.integers(1, 9), st.floats(0.5, 20), st.booleans(), st.integers())
def test_the_run_ends_in_time_with_the_best_report_whatever_dies(islands, seconds, divide, seed):
    run = Simulation(TOWN, islands, seconds=seconds, divide=divide, fate=chaos(seed))
    first = run.ledger.best.rank
    assert run.run() == "time"
    assert seconds - run.budget.reserve - 0.01 <= run.now < seconds
    claims = [] if divide else [report.best.rank for _, _, report in run.reports]
    assert run.ledger.best.rank == min([first, *claims])
    served = run.ledger.common[run.ledger.common < 2 * len(TOWN.tasks)] // 2
    assert sorted(served) == list(range(len(TOWN.tasks)))


@settings(max_examples=examples(20))
@given(st.integers(2, 6), st.sampled_from(["ring", "complete"]), st.booleans(), st.integers())
def test_lock_step_is_blind_to_timing_and_to_faults(islands, topology, divide, seed):
    def outcome(**disturbances):
        plan = {"seconds": None, "iterations": 123_457, "topology": topology, "divide": divide}
        run = Simulation(TOWN, islands, **plan, **disturbances)
        assert run.run() == "iterations"
        records = [(r.state.seed, r.state.steps, r.immigrants) for r in run.ledger.islands]
        assert {steps for _, steps, _ in records} == {123_457}
        return run.ledger.best.rank, run.ledger.common.tolist(), records

    rng = random.Random(seed)
    assert outcome() == outcome(jitter=seed, fate=lambda *_: "die" if rng.random() < 0.1 else None)


def test_a_dead_island_is_replaced_from_its_last_report():
    run = Simulation(TOWN, 3, fate=once(1, "die", after=5))
    run.run()
    seeds = [order.state.seed for _, island, order in run.orders if island == 1]
    reported = [report.state.seed for _, island, report in run.reports if island == 1]
    assert len(seeds) == len(set(seeds)) + 1
    assert set(seeds[1:]) <= set(reported)
    assert [record.restarts for record in run.ledger.islands] == [0, 1, 0]


@pytest.mark.parametrize("divide", [False, True])
def test_nobody_waits_for_a_hung_island_and_it_is_replaced(divide):
    run = Simulation(TOWN, 3, seconds=20, divide=divide, fate=once(2, "hang", after=3))
    run.run()

    def longest_pause(island):
        return np.diff([now for now, own, _ in run.orders if own == island]).max()

    assert longest_pause(0) < SPAN_SECONDS + GRACE + 0.06
    assert FIRST_PATIENCE < longest_pause(2) < FIRST_PATIENCE + 2
    assert run.ledger.islands[2].restarts == 1


def test_a_target_ends_the_run_early():
    run = Simulation(TOWN, 2, seconds=1000, target=110)
    assert run.run() == "target"
    assert run.ledger.best.rank.cost <= 110
    assert run.now < 100


def test_an_interrupt_ends_the_run_at_once():
    run = Simulation(TOWN, 2, seconds=1000)
    assert run.run(lambda: run.now > 3) == "interrupt"
    assert run.now < 3.1


def rounds_of(topology, **settings):
    """For each round of four islands: what each reported, and whom each was sent next."""
    run = Simulation(TOWN, 4, seconds=None, iterations=80_000, topology=topology, **settings)
    run.run()
    for at in range(0, len(run.orders) - 4, 4):
        reports = {island: report.best.rank for _, island, report in run.reports[at : at + 4]}
        sent = [[one.rank for one in order.immigrants] for *_, order in run.orders[at + 4 : at + 8]]
        yield [reports[island] for island in range(4)], sent


def test_on_a_ring_each_island_hears_from_the_one_before():
    rounds = list(rounds_of("ring"))
    assert rounds
    assert all(sent == [[ranks[island - 1]] for island in range(4)] for ranks, sent in rounds)


def test_on_a_complete_graph_each_island_gets_the_best_of_the_others():
    for ranks, sent in rounds_of("complete"):
        assert sent == [[min(ranks[:island] + ranks[island + 1 :])] for island in range(4)]


def test_two_lone_individuals_meet_only_in_the_second_half_of_a_round():
    run = Simulation(TOWN, 2, seconds=None, iterations=80_000, population=1)
    run.run()
    maturities = [order.span.maturity for *_, order in run.orders if order.immigrants]
    assert 0.5 <= min(maturities) < 0.6


def test_without_a_topology_nobody_migrates():
    assert not any(any(sent) for _, sent in rounds_of("none"))


def test_the_interval_thins_migration_out():
    migrations = [any(sent) for _, sent in rounds_of("ring", migration_interval=2)]
    assert migrations == [index % 2 == 1 for index in range(len(migrations))]


def test_districts_share_no_task_and_no_more_routes_than_the_fleet():
    town = grid(8, vehicles=19)
    run = Simulation(town, 3, seconds=None, iterations=5000, divide=True)
    run.run()
    for at in range(0, len(run.orders), 3):
        orders = [order for *_, order in run.orders[at : at + 3]]
        modes = np.concatenate([order.state.population[0].tour for order in orders])
        assert sorted(modes[modes < 2 * len(town.tasks)] // 2) == list(range(len(town.tasks)))
        assert sum(order.vehicles for order in orders) == 19


def test_a_city_gets_spans_that_are_worth_their_tables_and_time_to_finish_them():
    run = Simulation(grid(60, capacity=400), 2, seconds=None, iterations=400_000, divide=True)
    spans = run.coordinator._spans
    span = spans.in_lock_step(2)
    assert 30_000 < span.steps < 60_000
    assert len(span.stages) > 1
    assert spans.allowance(span) > 3


def test_a_span_grows_with_the_time_that_tables_have_taken_and_ends_before_the_budget():
    run = Simulation(grid(60, capacity=400), 2, seconds=100, divide=True)
    run.ledger.islands[1].table_seconds = 3.0
    assert run.coordinator._spans.by_the_clock(2).seconds == pytest.approx(10, rel=0.01)
    run.now = 95
    assert run.coordinator._spans.by_the_clock(2).seconds < 4.5
