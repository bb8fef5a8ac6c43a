"""Annealing within one table: by bundles and then by tasks, or as one long route."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from islands.search.annealer import Annealer
from islands.search.bundles import Bundles, random_cuts
from islands.search.config import Config
from islands.search.district import District
from islands.search.kernels.nearest import with_neighbours
from islands.search.kernels.settings import Cooling
from islands.search.orders import Answer, Bundling, Individual, Order, best_of
from islands.search.pace import Pace
from islands.search.path_scanning import RULES, scan_paths
from islands.search.postman import Postman, is_one_long_tour
from islands.search.problem import UNLIMITED
from islands.search.schedule import SMALLEST_BUNDLE
from islands.search.tour import Tour, count_routes

BUNDLED_SHARE = 0.7
"""The share of a hot span that goes to bundles. The rest tidies the tasks within them."""

FEWEST_BUNDLES = 6
"""In a route, on average. With fewer, their demands are too lumpy to fill the vehicles."""

BUNDLE_NEIGHBOURS = 32
"""Listed for each bundle, itself among them."""

FORCING_STEPS, FORCING_BATCH, FORCING_PRICE_STEP = 2_000, 100, 0.01
"""To force a plan into its limits: the most steps, the steps between two looks at it, and the share
of itself by which a penalty may rise in each."""


class Workshop:
    """For one district. Tours come and go in the modes of the problem that it is a part of."""

    def __init__(self, district: District, config: Config) -> None:
        self._district = district
        self._config = config
        self._problem = district.problem
        self._annealer = Annealer(district.problem, config)

    def found(self, size: int, rng: np.random.Generator) -> list[Individual]:
        """A first population, by path scanning."""
        tours = (scan_paths(self._problem, index % RULES, rng) for index in range(size))
        return [Individual(self._district.outward(tour)) for tour in tours]

    def anneal(
        self, population: Sequence[Individual], order: Order, pace: Pace, rng: np.random.Generator
    ) -> tuple[tuple[Individual, ...], Answer | None]:
        """The population at the end of the span, and the best plan seen."""
        inward, outward = self._district.inward, self._district.outward
        population = [one._replace(tour=inward(one.tour)) for one in population]
        immigrants = tuple(one._replace(tour=inward(one.tour)) for one in order.immigrants)
        stages, answers = order.span.stages or [order.span], []
        for done, stage in enumerate(stages):
            if pace.is_over():
                break
            order = order._replace(span=stage, immigrants=immigrants)
            with pace.part(1 / (len(stages) - done), stage) as part:
                self._anneal(population, order, part, rng)
            population = list(self._annealer.population())
            answers.append(self._annealer.best())
        best = best_of(answers) or self._force(pace)
        return (
            tuple(one._replace(tour=outward(one.tour)) for one in population),
            best and best._replace(tour=outward(best.tour)),
        )

    def _anneal(
        self, population: list[Individual], order: Order, pace: Pace, rng: np.random.Generator
    ) -> None:
        span, annealer, hottest = order.span, self._annealer, math.inf
        if order.districts == 1 and self._postman:  # It takes the best of all that it is given.
            tours = [one.tour for one in (*population, *order.immigrants)]
            population = [Individual(self._postman.improve(tours, pace.batches(1.0), rng))]
        elif span.bundling and (size := _bundle_size(span.bundling, population[0].tour)):
            hottest = span.bundling.tidying_temperature
            for index, individual in enumerate(population):
                batches = pace.batches(BUNDLED_SHARE * (index + 1) / len(population))
                population[index] = self._reshape(individual, size, batches, order, rng)
        annealer.load(population, order.vehicles, span.maturity, rng, order.districts, order.counts)
        for cooling in pace.batches(1.0, hottest):
            price_step = annealer.price_step(pace.age, span.price_step, order.districts)
            annealer.anneal(cooling, price_step)

    def _force(self, pace: Pace) -> Answer | None:
        """Force what was annealed to keep its limits. The search does not go on from this.

        Without it, one district in fifty that is a little overloaded would cost a round its answer.
        """
        for _ in range(min(FORCING_STEPS, pace.steps // 4) // FORCING_BATCH):
            cooling = Cooling(pace.temperature / 10, 1.0, 1, 0, FORCING_BATCH)
            self._annealer.anneal(cooling, FORCING_PRICE_STEP)
            if best := self._annealer.best():
                return best
        return None

    def warm_up(self) -> None:
        """Compile the kernels, or load them from the cache, by using each on a plan of one task."""
        tour, rng = np.array([0, 2 * self._problem.tasks], np.uint32), np.random.default_rng(0)
        self._annealer.load([Individual(tour)], UNLIMITED, 0.0, rng)
        self._annealer.population()
        self._annealer.anneal(Cooling(1.0, 1.0, 1, 0, 0))

    @cached_property
    def _postman(self) -> Postman | None:
        is_paired = self._config.step == "ruin" and is_one_long_tour(self._problem)
        return Postman(self._problem) if is_paired else None

    def _reshape(
        self,
        individual: Individual,
        size: float,
        batches: Iterable[Cooling],
        order: Order,
        rng: np.random.Generator,
    ) -> Individual:
        """Anneal `individual` as bundles, under the penalties that its tasks have taught it."""
        if not individual.prices:
            return individual
        cuts = random_cuts(self._problem, individual.tour, size, rng)
        bundles = Bundles(self._problem, individual.tour, cuts)
        annealer = Annealer(with_neighbours(bundles.problem, BUNDLE_NEIGHBOURS), self._config)
        bundled = individual._replace(tour=bundles.tour)
        annealer.load([bundled], order.vehicles, order.span.maturity, rng, counts=order.counts)
        for cooling in batches:
            annealer.anneal(cooling, price_step=0.0)
        return individual._replace(tour=bundles.untie(annealer.population()[0].tour))


def _bundle_size(bundling: Bundling, tour: Tour) -> float | None:
    size = min(bundling.size, len(tour) / count_routes(tour) / FEWEST_BUNDLES)
    return size if size >= SMALLEST_BUNDLE else None
