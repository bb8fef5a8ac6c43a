"""Where a search begins: from a first answer of our own, someone else's, or a checkpoint."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from islands.archipelago.ledger import IslandRecord, Ledger
from islands.model.errors import SolutionError
from islands.model.instance import Instance
from islands.model.solution import Route, Solution
from islands.model.verify import check_deadlines, check_rules
from islands.search import ranking
from islands.search.orders import Answer, Individual, Rank, State
from islands.search.problem import Problem
from islands.search.tour import Tour, encode, is_whole

UNKNOWN_SHAPE = 2**60


def rank_of(instance: Instance, solution: Solution, has_teams: bool) -> Rank:
    """A plan's shape takes a `Problem` to price. Until `rerank`, it counts as the worst."""
    shape = UNKNOWN_SHAPE if instance.strictness or has_teams else 0
    return Rank(0, (solution.longest + shape) * instance.balance, solution.cost + shape, shape)


def rerank(ledger: Ledger, problem: Problem) -> None:
    """Price the shape of the first answer, now that there is a `problem`."""
    if ledger.best and ledger.best.rank.shape == UNKNOWN_SHAPE:
        ledger.best = ranking.assess(problem, ledger.best.tour)


def admit_none_dearer(ledger: Ledger, problem: Problem, warm_start: Tour) -> None:
    """Let no plan be the answer that pays more for its shape than `warm_start` did."""
    shapeless = problem._replace(shape=None)

    def measure(tour: Tour) -> int:
        rank = ranking.rank_of(shapeless, tour)
        return rank.longest if problem.balance else rank.cost

    most = measure(warm_start)
    ledger.admits = lambda tour: measure(tour) <= most
    if ledger.best and not ledger.admits(ledger.best.tour):
        ledger.best = None
    if answer := ranking.assess(problem, warm_start):
        ledger.offer(answer, 0.0)


def begin(
    instance: Instance, routes: Sequence[Route], seconds: float, has_teams: bool = False
) -> Ledger:
    """A ledger with no islands yet, whose plan is `routes`. These have their true costs, and
    may break a rule.
    """
    ledger = Ledger([], encode(instance, routes))
    solution = Solution(tuple(routes), sum(route.cost for route in routes))
    with suppress(SolutionError):
        check_rules(instance, solution)
        check_deadlines(instance, solution)
        ledger.offer(Answer(rank_of(instance, solution, has_teams), ledger.common), seconds)
    return ledger


def settle(ledger: Ledger, workers: int, seed: int, start: Tour | None) -> None:
    """Give `ledger` exactly `workers` islands. New ones begin from `start`, or else scan paths.

    When islands must go, those with the best answers stay. A new island takes over the population
    of an old one if there is any.
    """
    if len(ledger.islands) > workers:
        ledger.islands = sorted(ledger.islands, key=lambda record: record.best)[:workers]
    founders = () if start is None else (Individual(start),)
    elders = list(ledger.islands)
    for island in range(len(elders), workers):
        own_seed = int(np.random.default_rng([seed, island, len(elders)]).integers(2**63))
        population = elders[island % len(elders)].state.population if elders else founders
        ledger.islands.append(IslandRecord(State(population, own_seed)))


def reunite(ledger: Ledger, tasks: int) -> None:
    """End the division: give the common plan to islands that hold only a district of it."""
    ledger.divisions = 0
    for record in ledger.islands:
        if not all(is_whole(individual.tour, tasks) for individual in record.state.population):
            record.state = record.state._replace(population=(Individual(ledger.common),))
