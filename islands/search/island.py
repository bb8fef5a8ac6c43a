"""One island: it carries out orders, and keeps nothing between them that a report does not hold."""

import os
import socket
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property

import numpy as np

from islands.model.instance import Instance
from islands.search import evolution, sizes
from islands.search.config import Config
from islands.search.district import District
from islands.search.in_turn import anneal_in_turn
from islands.search.locks import Locks, free_tasks
from islands.search.orders import Answer, Individual, Order, Report, State
from islands.search.pace import Pace
from islands.search.postman import Postman, is_one_long_tour
from islands.search.preparation import build_problem
from islands.search.problem import Problem
from islands.search.ranking import rank_of
from islands.search.tour import tasks_of
from islands.search.variant import Variant
from islands.search.workshop import Workshop

COMPILE_PATIENCE = 120
"""Seconds for which an island waits for another to compile, before it does so itself."""


class Island:
    def __init__(self, problem: Problem, config: Config) -> None:
        self._problem = problem
        self._config = config
        self._compile_once()

    def advance(self, order: Order, cancelled: Callable[[], bool] = lambda: False) -> Report:
        """Anneal the population through one span of the schedule."""
        pace = Pace(order.span, order.state.steps, self._config, cancelled)
        rng = np.random.default_rng(order.state.seed)
        population, best = self._anneal(self._evolve(order, rng), order, pace, rng)
        return Report(
            state=State(population, int(rng.integers(2**63)), pace.age, order.span.generation),
            best=best,
            steps=pace.steps,
            seconds=time.perf_counter() - pace.began,
            annealing_seconds=pace.annealing_seconds,
            temperature=pace.temperature,
            host=socket.gethostname(),
            pid=os.getpid(),
        )

    def _evolve(self, order: Order, rng: np.random.Generator) -> list[Individual]:
        config, size = self._config, order.span.population
        population = list(order.state.population) or self._whole.found(size, rng)
        population = evolution.admit(population, order.immigrants, config, rng)
        if order.span.generation != order.state.generation:
            population = evolution.next_generation(population, config, rng)
        return [population[index % len(population)] for index in range(size)]

    def _anneal(
        self, population: list[Individual], order: Order, pace: Pace, rng: np.random.Generator
    ) -> tuple[tuple[Individual, ...], Answer | None]:
        """Anneal all but the locked routes."""
        problem, tour = self._problem, population[0].tour
        locks = Locks(problem, tour) if problem.shape and problem.shape.locked_teams else None
        if not (locks and len(locks.routes)):
            return self._anneal_freely(population, order, pace, rng)
        if len(locks.routes) == len(tour):
            pace.steps = order.span.steps or 0
            return tuple(population), Answer(rank_of(problem, tour), tour)
        free = list(map(locks.without, population))
        annealed, best = self._anneal_freely(free, locks.narrowed(order), pace, rng)
        return tuple(map(locks.restored, annealed)), best and locks.completed(best)

    def _anneal_freely(
        self, population: list[Individual], order: Order, pace: Pace, rng: np.random.Generator
    ) -> tuple[tuple[Individual, ...], Answer | None]:
        problem, tour = self._problem, population[0].tour
        if sizes.breadth(problem, tour) > sizes.BROADEST:
            return anneal_in_turn(problem, self._config, population, order, pace, rng)
        if len(tasks_of(problem, tour)) == len(free_tasks(problem)):
            workshop = self._whole
        else:
            workshop = Workshop(District(problem, tour), self._config)
        return workshop.anneal(population, order, pace, rng)

    @cached_property
    def _whole(self) -> Workshop:
        """Of a problem that is a single district, but for its locked routes."""
        return Workshop(District(self._problem), self._config)

    def _compile_once(self) -> None:
        """Of the islands that share a cache, let one compile while the others wait for it."""
        marker = Variant.of(self._config.step, self._problem).marker
        if not marker.exists():
            from filelock import FileLock, Timeout

            lock = FileLock(marker.with_suffix(".lock"), COMPILE_PATIENCE)
            with suppress(Timeout, OSError), lock:
                if not marker.exists():
                    self._warm_up()
                    marker.touch()
        self._warm_up()

    def _warm_up(self) -> None:
        one_task = np.array([0, 2 * self._problem.tasks], np.uint32)
        district = District(self._problem, one_task)
        Workshop(district, self._config).warm_up()
        if self._config.step == "ruin" and is_one_long_tour(self._problem):
            Postman(district.problem).warm_up()


def compile_kernels(variant: Variant) -> None:
    """Fill the cache. The smallest instance that needs `variant` will do."""
    rules = {"compactness": int(variant.compact), "shift": 9 if variant.day else None}
    instance = Instance.from_edges(
        [(0, 1, 1, 1)], depot=0, other_depots=[1] * variant.fleet, **rules
    )
    problem = build_problem(instance)
    Island(problem, Config.load(step=variant.step))
    if not variant.day:
        Postman(District(problem).problem).warm_up()
