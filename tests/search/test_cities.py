"""Plans that are too broad for one table. The limit is lowered, so that a village is a city."""

from dataclasses import replace
from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import islands
from islands.model.verify import check_rules, recount
from islands.search import distances, sizes
from islands.search.first_routes import first_routes
from islands.search.ties import ties_of
from tests.support.effort import examples, thorough
from tests.support.tiny import FEATURES, grid, random_instance


@pytest.fixture(autouse=True, scope="module")
def tables(compiled):
    """The side of each table that is filled."""
    sides, fill = [], distances.fill_table

    def noting(table, skipped, *others):
        sides.append(len(table) - skipped)
        fill(table, skipped, *others)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sizes, "BROADEST", 36)
        patch.setattr(sizes, "DISTRICT", 18)
        patch.setattr(distances, "fill_table", noting)
        yield sides


@settings(max_examples=examples(40))
@given(st.integers(0, 10**6), st.sets(st.sampled_from(FEATURES)), st.integers(0, 1))
def test_every_mix_of_rules_is_kept_in_districts(seed, features, compactness):
    instance = random_instance(seed, features, tasks=45, vertices=22)
    fleet = [replace(kind, count=kind.count and 45) for kind in instance.fleet]
    instance = replace(
        instance, vehicles=instance.vehicles and 45, fleet=fleet, compactness=compactness
    )
    result = islands.solve(instance, workers=1, iterations=60, seed=seed)
    assert islands.verify(instance, result.solution) == result.cost
    assert result.iterations == 60


@pytest.mark.parametrize(
    "rules",
    [
        {"capacity": 30},
        {"capacity": None},
        {"capacity": 30, "dump_sites": (9,), "vehicles": 1},
    ],
    ids=["many routes", "one route", "one route of many trips"],
)
def test_districts_do_nearly_as_well_as_one_table(tables, monkeypatch, rules):
    town = grid(9, **rules)
    tables.clear()
    search = partial(islands.solve, town, workers=1, bound=False)  # It would solve one route.
    first, divided, again = (search(iterations=n) for n in (1, 8000, 8000))
    assert max(tables) < 81
    assert divided.solution == again.solution
    monkeypatch.setattr(sizes, "BROADEST", 1000)
    whole = search(iterations=8000)
    assert divided.cost - whole.cost < (first.cost - whole.cost) / 3


@pytest.mark.parametrize(
    ("name", "settings", "steps"),
    [("paper", {"inner_steps": 4}, 300_000), ("default", {"population": 3}, 5000)],
)
@thorough
def test_other_configurations_search_districts_too(name, settings, steps):
    town, config = grid(9, capacity=30), islands.Config.load(name, **settings)
    first, later = (islands.solve(town, workers=1, iterations=n, config=config) for n in (1, steps))
    assert (first.iterations, later.iterations) == (1, steps)
    assert islands.verify(town, later.solution) < first.cost


def test_a_time_limit_holds_and_is_used():
    town = grid(9, capacity=30)
    result = islands.solve(town, workers=1, time_limit=2)
    assert result.ending == "time"
    assert result.cost < result.history[0].cost


def test_the_first_routes_of_a_compact_city_keep_to_territories():
    def parted_ties(town):
        routes = first_routes(town)
        check_rules(town, recount(town, routes))
        route_of = {step.task - 1: at for at, route in enumerate(routes) for step in route.steps}
        return sum(route_of[tie.first] != route_of[tie.second] for tie in ties_of(town))

    assert parted_ties(grid(20, 500, compactness=1)) < 0.7 * parted_ties(grid(20, 500))
