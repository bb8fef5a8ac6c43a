import numpy as np
import pytest

from islands import Config
from islands.search.evolution import admit, next_generation
from islands.search.island import Island
from islands.search.orders import Individual, Order, Rank, State
from islands.search.preparation import build_problem
from islands.search.schedule import Schedule
from tests.support.tiny import grid


def individuals(*costs):
    return [Individual(np.array([cost]), Rank(0, 0, cost)) for cost in costs]


def names(population):
    return sorted(int(individual.tour[0]) for individual in population)


def test_an_immigrant_replaces_the_worst_only_if_it_is_fitter():
    rng = np.random.default_rng(0)
    assert names(admit(individuals(1, 9, 5), individuals(7), Config(), rng)) == [1, 5, 7]
    assert names(admit(individuals(1, 9, 5), individuals(10), Config(), rng)) == [1, 5, 9]


def test_an_immigrant_can_replace_anyone_at_random():
    config, rng = Config(replacement="random"), np.random.default_rng(0)
    outcomes = {
        tuple(names(admit(individuals(4, 5), individuals(1), config, rng))) for _ in range(20)
    }
    assert outcomes == {(1, 4), (1, 5)}


@pytest.mark.parametrize(("turnover", "expected"), [(0, [1, 2, 3, 4]), (0.5, [1, 1, 2, 2])])
def test_copies_of_the_best_replace_the_worst(turnover, expected):
    config, rng = Config(turnover=turnover), np.random.default_rng(0)
    assert names(next_generation(individuals(3, 1, 4, 2), config, rng)) == expected


def test_a_published_round_cools_from_100_to_a_tenth_and_starts_again():
    town, config = grid(3), Config.load("paper")
    island = Island(build_problem(town), config)
    span = Schedule(town, config, 10**6).span(0, 0.1, 1, 0)

    def temperature_after(steps):
        report = island.advance(Order(State((), 0, steps), span))
        assert len(report.state.population) == 5
        return report.temperature

    assert temperature_after(39) == 100
    assert temperature_after(40) == pytest.approx(99.9)
    assert temperature_after(276_199) == pytest.approx(0.1, rel=0.002)
    assert temperature_after(276_200) == 100


def test_the_default_schedule_follows_the_scale_of_the_costs():
    town = grid(4)
    rows = [(edge.u, edge.v, 1000 * edge.cost, edge.demand) for edge in town.edges]
    spans = [
        Schedule(instance, Config(), 10**6).span(0.5, 0.6, 1, 0)
        for instance in (town, town.from_edges(rows, depot=1))
    ]
    assert spans[1].temperatures == pytest.approx([1000 * heat for heat in spans[0].temperatures])


@pytest.mark.parametrize(
    ("islands", "point", "counts"), [(2, 0.1, False), (2, 0.9, True), (4, 0.1, True)]
)
def test_the_ranks_of_a_few_hot_plans_do_not_count(islands, point, counts):
    schedule = Schedule(grid(6), Config(population=1), 10_000, islands)
    assert schedule.span(point, point + 0.01, 100, 0).ranks_count == counts
