"""One island: it carries out orders, and keeps nothing between them that a report does not hold."""

import math
import os
import socket
import time
from collections.abc import Callable, Iterable
from contextlib import nullcontext, suppress

import numpy as np
from filelock import FileLock, Timeout

from islands.model.instance import Instance
from islands.search import evolution
from islands.search.annealer import Annealer
from islands.search.bundles import Bundles
from islands.search.config import Config
from islands.search.kernels.settings import Cooling
from islands.search.orders import Bundling, Individual, Order, Report, State
from islands.search.pace import Pace
from islands.search.path_scanning import RULES, scan_paths
from islands.search.postman import Postman, is_one_long_tour
from islands.search.preparation import build_problem
from islands.search.problem import UNLIMITED, Problem
from islands.search.schedule import SMALLEST_BUNDLE
from islands.search.tour import Tour, count_routes
from islands.search.variant import Variant

BUNDLED_SHARE = 0.7
"""The share of a hot span that goes to bundles. The rest tidies the tasks within them."""

FEWEST_BUNDLES = 6
"""In a route, on average. With fewer, their demands are too lumpy to fill the vehicles."""

COMPILE_PATIENCE = 120


class Island:
    def __init__(self, problem: Problem, config: Config) -> None:
        self._problem = problem
        self._config = config
        self._annealer = Annealer(problem, config)
        is_paired = config.step == "ruin" and is_one_long_tour(problem)
        self._postman = Postman(problem) if is_paired else None
        self._compile_once()

    def advance(self, order: Order, cancelled: Callable[[], bool] = lambda: False) -> Report:
        """Anneal the population through one span of the schedule."""
        span, annealer = order.span, self._annealer
        pace = Pace(order, self._config, cancelled)
        rng = np.random.default_rng(order.state.seed)
        population = self._evolve(order, rng)
        evolved, hottest = time.monotonic(), math.inf
        if self._postman and order.districts == 1:  # It takes the best of all that it is given.
            tours = [one.tour for one in (*population, *order.immigrants)]
            population = [Individual(self._postman.improve(tours, pace.batches(1.0), rng))]
        elif span.bundling and (size := _bundle_size(span.bundling, population[0].tour)):
            hottest = span.bundling.tidying_temperature
            for index, individual in enumerate(population):
                batches = pace.batches(BUNDLED_SHARE * (index + 1) / len(population))
                population[index] = self._reshape(individual, size, batches, order, rng)
        annealer.load(population, order.vehicles, span.maturity, rng, order.districts, order.counts)
        for cooling in pace.batches(1.0, hottest):
            annealer.anneal(cooling, annealer.price_step(pace.age, span.price_step))
        annealed = time.monotonic()
        return Report(
            state=State(annealer.population(), int(rng.integers(2**63)), pace.age, span.generation),
            best=annealer.best(),
            steps=pace.steps,
            seconds=time.monotonic() - pace.began,
            annealing_seconds=annealed - evolved,
            temperature=pace.temperature,
            host=socket.gethostname(),
            pid=os.getpid(),
        )

    def _evolve(self, order: Order, rng: np.random.Generator) -> list[Individual]:
        problem, config, size = self._problem, self._config, order.span.population
        population = list(order.state.population) or [
            Individual(scan_paths(problem, index % RULES, rng)) for index in range(size)
        ]
        population = evolution.admit(population, order.immigrants, config, rng)
        if order.span.generation != order.state.generation:
            population = evolution.next_generation(population, config, rng)
        return [population[index % len(population)] for index in range(size)]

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
        bundles = Bundles(self._problem, individual.tour, size, rng)
        annealer = Annealer(bundles.problem, self._config)
        bundled = individual._replace(tour=bundles.tour)
        annealer.load([bundled], order.vehicles, order.span.maturity, rng, counts=order.counts)
        for cooling in batches:
            annealer.anneal(cooling, price_step=0.0)
        return individual._replace(tour=bundles.untie(annealer.population()[0].tour))

    def _compile_once(self) -> None:
        """Of the islands that share a cache, let one compile while the others wait for it."""
        marker = Variant.of(self._config.step, self._problem).marker
        lock = FileLock(marker.with_suffix(".lock"), COMPILE_PATIENCE)
        with suppress(Timeout, OSError), nullcontext() if marker.exists() else lock:
            if not marker.exists():
                self._warm_up()
                marker.touch()
        self._warm_up()

    def _warm_up(self) -> None:
        """Compile the kernels, or load them from the cache, by using each on a plan of one task."""
        tour, rng = np.array([0, 2 * self._problem.tasks], np.uint32), np.random.default_rng(0)
        self._annealer.load([Individual(tour)], UNLIMITED, 0.0, rng)
        self._annealer.population()
        self._annealer.anneal(Cooling(1.0, 1.0, 1, 0, 0))
        Bundles(self._problem, tour, 1, rng)
        if self._postman:
            self._postman.warm_up()


def _bundle_size(bundling: Bundling, tour: Tour) -> float | None:
    size = min(bundling.size, len(tour) / count_routes(tour) / FEWEST_BUNDLES)
    return size if size >= SMALLEST_BUNDLE else None


def compile_kernels(variant: Variant) -> None:
    """Fill the cache. The smallest instance that needs `variant` will do."""
    rules = {"compactness": int(variant.compact), "shift": 9 if variant.day else None}
    instance = Instance.from_edges(
        [(0, 1, 1, 1)], depot=0, other_depots=[1] * variant.fleet, **rules
    )
    problem = build_problem(instance)
    Island(problem, Config.load(step=variant.step))
    if not variant.day:
        Postman(problem).warm_up()
