"""The bridge between individuals, which travel, and the kernels' arrays, which do not."""

from collections.abc import Sequence
from itertools import islice

import numpy as np

from islands.search.config import Config
from islands.search.joining import within_fleet
from islands.search.kernels.anneal import anneal_by_paper, anneal_by_ruin
from islands.search.kernels.rng import seeded
from islands.search.kernels.settings import Cooling, Moves
from islands.search.kernels.tours import dump_tour, load_tour
from islands.search.orders import UNRANKED, Answer, Individual, Rank
from islands.search.plan import ABSENT, empty_population
from islands.search.problem import Problem
from islands.search.ranking import rank_of
from islands.search.rules import LIMITS, RULES, fixed_cost
from islands.search.rules.accounts import learnt_prices, open_accounts
from islands.search.rules.rule import HIGHEST_PRICE, Rule, Stage
from islands.search.shape import at_maturity, strays
from islands.search.teams import has_teams, teams_with_spares
from islands.search.tour import Tour, bare, count_routes, route_bases, route_kinds
from islands.search.variant import Variant

FORBIDDING = {limit.price_name: HIGHEST_PRICE for limit in LIMITS}
"""The prices of the published method, in which limits are hard."""

FASTEST_PRICE_STEP, EARLY_PRICE_STEPS, PRICE_STEP_PER_SWEEP = 0.002, 20.0, 0.3
"""Shares of itself by which a penalty may change: in a step once it has settled, in all the steps
of the island's life so far, and in a sweep of all tasks. It must first find its level, and then
hold still: one that changes much before every task has had its turn swings between wrecking the
plan and forcing it together again."""

YOUTH = 400
"""Steps. For a few times as many a penalty rises faster, or a short run would end infeasible."""


class Annealer:
    """Holds one population at a time, and anneals it."""

    def __init__(self, problem: Problem, config: Config) -> None:
        self._problem = problem
        self._variant = Variant.of(config.step, problem)
        self._staged = self._variant.narrowed(problem)
        self._usual_share = self._feasible_share = float(config.feasible_share)
        self._is_paper = config.step == "paper"
        self._anneal = anneal_by_paper if self._is_paper else anneal_by_ruin
        flip, single, double, two_opt = map(float, config.thresholds)
        self._moves = Moves(
            thresholds=(flip, single, double, two_opt),
            removed_tasks=int(config.removed_tasks),
            string_length=int(config.string_length),
            neighbours=int(config.neighbours),
            reconnections=int(config.reconnections),
            # A tiny instance has so few ruins that its variety must come from the blinks.
            blink=min(0.3, 0.01 + 6 / problem.tasks**2),
            price_factors=(1.0, 1.0),
            stint=1 if self._is_paper else 100,
        )
        self._plans = empty_population(problem, 1, 1, len(RULES))
        self._ranks: list[Rank] = []
        self._rng = seeded(np.random.default_rng(0))
        self._buffer = np.empty(2 * problem.tasks + 1, np.uint32)

    def load(
        self,
        population: Sequence[Individual],
        vehicles: int,
        maturity: float,
        rng: np.random.Generator,
        districts: int = 1,
        counts: Sequence[int] = (),
    ) -> None:
        """Take `population` in place of the last. The limits on vehicles are as in an `Order`."""
        # Each district is feasible so much more often that the whole plan is as often as ever.
        self._feasible_share = self._usual_share ** (1 / districts)
        problem = self._problem
        vehicles = min(vehicles, problem.vehicles)
        counts = counts or (problem.fleet.counts.tolist() if problem.fleet else ())
        tours = [within_fleet(problem, one.tour, vehicles, counts) for one in population]
        routes = min(vehicles, sum(counts) or vehicles)
        if not problem.balance:
            routes = min(routes, 2 * max(map(count_routes, tours)) + 4)
        self._plans = empty_population(problem, len(population), routes, len(RULES))
        if problem.fleet:
            self._plans.counts[:] = counts
            depots = self._plans.nodes["base"][:, problem.tasks : problem.tasks + routes]
            depots[:] = [_with_spares(problem, tour, counts, routes) for tour in tours]
        self._ranks = [individual.rank for individual in population]
        self._rng = seeded(rng)
        prices = [FORBIDDING if self._is_paper else one.prices for one in population]
        open_accounts(self._plans.accounts, problem, Stage(maturity, routes, rng), prices)
        self._plans.tallies["sweep"] = rng.integers(problem.tasks, size=len(tours))
        staged = fixed_cost.at_maturity(at_maturity(problem, maturity), maturity)
        self._staged = self._variant.narrowed(staged)
        for index, tour in enumerate(tours):
            if problem.shape:
                homes, depots = np.split(self._plans.homes[index], [problem.tasks])
                own, homes["fine"] = strays(self._staged, tour)
                homes["route"] = np.where(own < 0, ABSENT, problem.tasks + own)
                if has_teams(problem):
                    depots["team"] = teams_with_spares(problem, tour, routes, rng)
            load_tour(self._staged, self._plans, index, bare(tour))

    def anneal(self, cooling: Cooling, price_step: float = FASTEST_PRICE_STEP) -> None:
        """Take some steps, in each of which a penalty may change by `price_step` of itself.

        It rises and falls in the proportion that keeps the wanted share of the steps feasible.
        """
        fall = min(price_step, FASTEST_PRICE_STEP) * (1 - self._feasible_share)
        moves = self._moves._replace(
            price_factors=(1 - fall, 1 + price_step * self._feasible_share)
        )
        self._anneal(self._staged, self._plans, moves, cooling, self._rng)

    def price_step(self, age: int, most: float, districts: int) -> float:
        """What suits an island that has taken `age` steps. Once settled, it is `most` at most."""
        settled = min(PRICE_STEP_PER_SWEEP / (self._problem.tasks * districts), most)
        return max(EARLY_PRICE_STEPS / (YOUTH + age), min(settled, FASTEST_PRICE_STEP))

    def population(self) -> tuple[Individual, ...]:
        prices = [learnt_prices(accounts) for accounts in self._plans.accounts]
        return tuple(
            Individual(self._tour(index, best=False), min(rank, self._ranks[index]), prices[index])
            for index, rank in enumerate(self._best_ranks())
        )

    def best(self) -> Answer | None:
        """The best feasible plan that any individual has been since `load`."""
        rank, index = min((rank, index) for index, rank in enumerate(self._best_ranks()))
        return None if rank == UNRANKED else Answer(rank, self._tour(index, best=True))

    def tallies(self, rules: Sequence[Rule]) -> list[tuple[int, ...]]:
        """Each individual's cost and its excess under `rules`, as the kernels have kept count."""
        excesses = self._plans.accounts["excess"][:, list(map(RULES.index, rules))]
        return list(map(tuple, np.column_stack([self._plans.tallies["cost"], excesses]).tolist()))

    def _best_ranks(self) -> list[Rank]:
        """The kernels know a shape only by the homes that they were given, so it is priced anew."""
        bests = self._plans.tallies[["best_lateness", "best_longest", "best_total"]]
        ranks = [Rank(*best) for best in bests.tolist()]
        if not self._problem.shape:
            return ranks
        return [
            rank if rank == UNRANKED else rank_of(self._problem, self._tour(index, best=True))
            for index, rank in enumerate(ranks)
        ]

    def _tour(self, index: int, best: bool) -> Tour:
        length = dump_tour(self._staged, self._plans, index, best, self._buffer)
        return self._buffer[:length].copy()


def _with_spares(problem: Problem, tour: Tour, counts: Sequence[int], routes: int) -> list[int]:
    """The bases of so many `routes`: those of `tour`, and then one of each idle kind in turn."""
    idle = counts - np.bincount(route_kinds(problem, tour), minlength=len(counts))
    first_bases = np.searchsorted(problem.fleet.bases["kind"], range(len(counts)))
    spares = (base for turn in range(routes) for base in first_bases[idle > turn])
    return [*route_bases(tour), *islice(spares, routes - count_routes(tour))]
