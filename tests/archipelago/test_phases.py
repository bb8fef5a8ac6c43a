import math

import pytest

from islands import Config
from islands.archipelago import founding
from islands.archipelago.cooperation.phases import first_divided_generation
from islands.search.first_routes import first_routes
from islands.search.schedule import Schedule
from islands.search.tour import is_whole
from tests.support.simulation import Simulation
from tests.support.tiny import grid

CITY = grid(17, capacity=150)
MANY_ROUTES = grid(17, capacity=30)


@pytest.mark.parametrize(
    ("instance", "islands", "steps", "settings", "expected"),
    [
        (grid(6), 2, 10**6, {}, math.inf),
        (grid(6), 2, 10**6, {"divide": "always"}, 0),
        (CITY, 2, 10**6, {}, 0),
        (CITY, 3, 10**6, {}, 5),
        (CITY, 1, 10**6, {}, math.inf),
        (CITY, 2, 10**6, {"divide": "never"}, math.inf),
        (CITY, 2, 10**6, {"topology": "none", "divide": "always"}, math.inf),
        (CITY, 2, 10**6, {"population": 4}, math.inf),
        (MANY_ROUTES, 2, 10**6, {}, 0),
        (MANY_ROUTES, 8, 10**6, {}, 0),
        (MANY_ROUTES, 32, 10**6, {}, 5),
        (grid(60, capacity=9000), 8, 10**6, {}, 0),
        (MANY_ROUTES, 2, 10**8, {}, math.inf),
    ],
)
def test_when_a_plan_is_divided(instance, islands, steps, settings, expected):
    config, ledger = Config(**settings), founding.begin(instance, first_routes(instance), 0.0)
    founding.settle(ledger, islands, 0, ledger.common)
    schedule = Schedule(instance, config, steps)
    assert first_divided_generation(config, schedule, ledger) == expected


@pytest.mark.parametrize("budget", [{"seconds": 20}, {"seconds": None, "iterations": 50_000}])
def test_islands_shape_whole_plans_and_then_polish_districts(budget):
    run = Simulation(CITY, 3, divide=5, **budget)
    run.run()
    shaping = [order for *_, order in run.orders if order.span.generation < 5]
    polishing = [order for *_, order in run.orders if order.span.generation >= 5]
    assert all(is_whole(order.state.population[0].tour, len(CITY.tasks)) for order in shaping)
    assert any(order.immigrants for order in shaping)
    assert {order.districts for order in polishing[3:]} == {3}
    assert is_whole(run.ledger.common, len(CITY.tasks))


def test_districts_are_reunited_if_a_resumed_run_finds_itself_early_again():
    run = Simulation(CITY, 3, divide=5, seconds=None, iterations=50_000)
    run.run()
    longer = Simulation(CITY, 3, divide=5, seconds=None, iterations=500_000, ledger=run.ledger)
    longer.run(lambda: len(longer.orders) >= 3)
    tours = [order.state.population[0].tour.tolist() for *_, order in longer.orders[:3]]
    assert tours == [run.ledger.common.tolist()] * 3
