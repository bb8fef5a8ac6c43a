"""Routes that are too broad for one table: an island divides them, and takes the districts in turn.

A district of long routes is still too broad, and is seen through *windows*. The tasks in one part
of the map are then free to move, and each stretch of a route outside it is one bundle.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import takewhile

import numpy as np

from islands.search import sizes
from islands.search.bundles import Bundles, window_cuts
from islands.search.config import Config
from islands.search.district import District
from islands.search.division import Share, reunite, share_out
from islands.search.orders import Answer, Individual, Order, best_of
from islands.search.pace import Pace
from islands.search.problem import Problem
from islands.search.tour import Tour, count_routes, tasks_of
from islands.search.workshop import Workshop

FEWEST_IN_A_DISTRICT = 12
"""The fewest routes in a district. Long routes share their streets with many others, and a window
that holds them all does better than a table that holds a few in full."""


def anneal_in_turn(
    problem: Problem,
    config: Config,
    population: Sequence[Individual],
    order: Order,
    pace: Pace,
    rng: np.random.Generator,
) -> tuple[tuple[Individual, ...], Answer | None]:
    """Take each district of each individual through the whole span, in its share of the time."""
    everyone = len(population) * len(tasks_of(problem, population[0].tour))
    rota = _Rota(problem, config, order, pace, rng, everyone)
    annealed, answers = zip(*map(rota.anneal, population), strict=True)
    return annealed, best_of(answers)


class _Rota:
    """The turns that districts and windows take under one order. Each hands on its prices."""

    def __init__(
        self,
        problem: Problem,
        config: Config,
        order: Order,
        pace: Pace,
        rng: np.random.Generator,
        waiting: int,
    ) -> None:
        """So many tasks are `waiting` for their turn."""
        self._problem, self._config, self._order = problem, config, order
        self._pace, self._rng, self._waiting = pace, rng, waiting

    def anneal(self, individual: Individual) -> tuple[Individual, Answer | None]:
        problem, order, rng, prices = self._problem, self._order, self._rng, individual.prices
        most = math.ceil(sizes.breadth(problem, individual.tour) / sizes.DISTRICT)
        most = min(most, count_routes(individual.tour) // FEWEST_IN_A_DISTRICT)
        shares = share_out(problem, individual.tour, most, rng, order.vehicles, order.counts)
        for share in takewhile(lambda _: not self._pace.is_over(), shares):
            own_order = order._replace(
                immigrants=(),
                vehicles=share.vehicles,
                counts=share.counts,
                districts=order.districts * len(shares),
            )
            for window in self._windows(share.tour):
                if not self._pace.is_over():
                    prices = self._take_turn(share, window, prices, own_order)
        tour, best = reunite(problem, shares)
        rank = min(individual.rank, best.rank) if best else individual.rank
        return Individual(tour, rank, prices), best

    def _windows(self, tour: Tour) -> list[Tour | None]:
        """The tasks of each, or just None if `tour` needs none."""
        problem, breadth = self._problem, sizes.breadth(self._problem, tour)
        if breadth <= 2 * sizes.DISTRICT:
            return [None]
        tasks, distance = tasks_of(problem, tour), problem.distance
        junctions = distance.junctions[problem.modes["start"][2 * tasks] - distance.stops]
        largest = len(tasks) * sizes.DISTRICT / breadth * math.sqrt(2)  # Halving leaves less.
        return [tasks[cell] for cell in distance.geography.cells(junctions, largest, self._rng)]

    def _take_turn(
        self, share: Share, window: Tour | None, prices: Mapping[str, float], order: Order
    ) -> Mapping[str, float]:
        """Anneal `share`, and return the prices that it leaves for the next."""
        problem, tour = self._problem, share.tour
        untie: Callable[[Tour], Tour] = np.asarray
        tasks = len(tasks_of(problem, tour) if window is None else window)
        if window is not None:
            cuts = window_cuts(problem, tour, np.flatnonzero(np.isin(tour >> 1, window)))
            bundles = Bundles(problem, tour, cuts)
            problem, tour, untie = bundles.problem, bundles.tour, bundles.untie
        with self._pace.part(tasks / self._waiting) as pace:
            workshop = Workshop(District(problem, tour), self._config)
            population, best = workshop.anneal(
                [Individual(tour, prices=prices)], order, pace, self._rng
            )
        self._waiting -= tasks
        share.tour, share.is_annealed = untie(population[0].tour), True
        if best:
            share.best = best._replace(tour=untie(best.tour))
        return population[0].prices
