"""One island: it carries out orders, and keeps nothing between them that a report does not hold."""

import math
import os
import socket
import time
from collections.abc import Callable
from contextlib import nullcontext, suppress

import numpy as np
from filelock import FileLock, Timeout

from islands.model.instance import Instance
from islands.search import evolution
from islands.search.annealer import Annealer
from islands.search.cache import compiled_marker
from islands.search.config import Config
from islands.search.kernels.settings import Cooling
from islands.search.orders import Individual, Order, Report, Span, State
from islands.search.path_scanning import RULES, scan_paths
from islands.search.problem import Problem, build_problem

BATCH = {"ruin": 1_000, "paper": 10_000}
"""Steps between looks at the clock, which compiled code cannot see: a few milliseconds' worth."""

COMPILE_PATIENCE = 120


class Island:
    def __init__(self, problem: Problem, config: Config) -> None:
        self._problem = problem
        self._config = config
        self._annealer = Annealer(problem, config)
        self._compile_once()

    def advance(self, order: Order, cancelled: Callable[[], bool] = lambda: False) -> Report:
        """Anneal the population through one span of the schedule."""
        began = time.monotonic()
        span, annealer = order.span, self._annealer
        rng = np.random.default_rng(order.state.seed)
        annealer.load(self._evolve(order, rng), order.fleet, span.maturity, rng, order.districts)
        loaded = time.monotonic()
        steps, done = 0, 0.0
        while True:
            age = order.state.steps + steps
            cooling = self._next_batch(span, done, steps, age)
            annealer.anneal(cooling, age)
            steps += cooling.steps
            done = steps / span.steps if span.steps else (time.monotonic() - began) / span.seconds
            if done >= 1 or cancelled():
                break
        annealed = time.monotonic()
        population, best = annealer.population(), annealer.best()
        seed = int(rng.integers(2**63))
        return Report(
            state=State(population, seed, order.state.steps + steps, span.generation),
            best=best,
            steps=steps,
            seconds=time.monotonic() - began,
            annealing_seconds=annealed - loaded,
            temperature=cooling.temperature,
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

    def _next_batch(self, span: Span, done: float, in_span: int, age: int) -> Cooling:
        config, (hot, cold) = self._config, span.temperatures
        steps = BATCH[config.step]
        if span.steps:
            steps = min(steps, max(100, span.steps // 30), span.steps - in_span)
        if config.cooling == "auto":
            return Cooling(hot * (cold / hot) ** done, 1.0, config.inner_steps, 0, steps)
        # The published schedule goes by steps alone, round after round.
        levels = max(1, math.ceil(math.log(cold / hot, config.cooling)))
        in_round = age % (levels * config.inner_steps)
        level, taken = divmod(in_round, config.inner_steps)
        steps = min(steps, levels * config.inner_steps - in_round)
        temperature = hot * config.cooling**level
        return Cooling(temperature, config.cooling, config.inner_steps, taken, steps)

    def _compile_once(self) -> None:
        """Of the islands that share a cache, let one compile while the others wait for it."""
        marker = compiled_marker(self._config.step)
        lock = FileLock(marker.with_suffix(".lock"), COMPILE_PATIENCE)
        with suppress(Timeout, OSError), nullcontext() if marker.exists() else lock:
            if not marker.exists():
                self._annealer.warm_up()
                marker.touch()
        # On a full disk each of the three entry points fails once, after it has been compiled.
        for _ in range(3):
            with suppress(OSError):
                self._annealer.warm_up()


def compile_kernels(config: Config) -> None:
    """Fill the cache. The kernels are the same for every instance, so the smallest will do."""
    Island(build_problem(Instance.from_edges([(0, 1, 1, 1)], depot=0)), config)
