"""How hot the search is, and how large its population, at each point of the budget.

A point is a fraction of the budget, so that one schedule serves a time limit and a step count.
The budget is spent in *rounds*, each an anneal from hot to cold, and a round in *generations*.
"""

import bisect
import math
from itertools import accumulate, pairwise
from statistics import fmean
from typing import NamedTuple

import numpy as np

from islands.model.edges import Vertex
from islands.model.instance import Instance
from islands.model.workload import least_of, least_vehicles
from islands.search import sizes
from islands.search.config import Config
from islands.search.orders import Bundling, Span

STEPS_PER_SECOND = 300_000
"""A nominal speed, to plan a time limit by. The schedule itself follows the clock."""

COMPACT_FLEET_SPEED = 0.2
"""The share of that for a compact plan with a fleet. Planned for more, its population would be too
large for any of them to take shape, and its prices too slow."""


class Band(NamedTuple):
    """A round's temperatures. The hottest is the greater of its two measures."""

    hot: float
    """In units of the mean task's cost, which is the scale of rearranging a route."""
    melting: float
    """In units of the mean way from the depot, which is the scale of rearranging whole routes."""
    cold: float
    """In units of the mean task's cost."""


# A small plan needs only the band in which routes take shape. A large one gains by being melted
# first, unless it is someone's good answer.
SMALL_BAND = Band(0.6, 0.06, 0.1)
LARGE_BAND = Band(2.5, 0.15, 0.08)
WARM_BAND = Band(0.3, 0.0, 0.08)
STEADY_BAND = Band(1.5, 0.0, 0.1)
"""Its fines hold a steady plan's borders, so it can take the heat that finds new orders."""
COMPACT_HEAT = 6
"""Borders take more heat to move: this much more again, for each unit of compactness up to 2."""
QUENCH_FROM, QUENCH_BY = 0.9, 5.0
"""After this share of a round the temperature falls below the band, by this factor in all."""

LARGE = 500
"""From this many tasks on, one round gets the whole budget, unless that budget is `AMPLE`."""
AMPLE = 100_000
"""Steps for each task, on each island."""

MANY_ROUTES = 50
"""So many even out their own luck, and their plan gains more by steps than by rivals."""

LARGE_GENERATIONS, SHAPING = 8, 0.625
"""A large plan's rank is noisy, so selection is rare. After this share only the fittest goes on."""

BUNDLE_HEAT, SMALLEST_BUNDLE, LARGEST_BUNDLE = 0.2, 1.5, 4.0
"""A bundle has a task for each this much of temperature, in units of the mean task's cost."""
TIDYING = 0.5
"""The temperature of single tasks meanwhile, in the same units."""
BUNDLINGS = 80
"""No bundles last longer than one part in this many of the budget."""
STAGE_STEPS = 2.5
"""Unless that leaves fewer steps for each task, and tying them would take most of the time."""

PRICE_TRAVEL = 700
"""The sum of a penalty's steps over a large plan's one round. Its swings shake the plan as heat
does, so in a long anneal it must move slowly, or the cold end would never be cold."""

FEW, FORMED = 4, 0.5
"""With fewer individuals than `FEW`, on all islands together, ranks count once a round is this
mature. A hot plan's rank is mostly noise, and all would be copies of one before it meant anything.
A bundled plan's tasks are cool, so its rank always counts."""

STEPS_PER_TASK, SHAPING_STEPS_PER_TASK = 2_000, 1_000
"""What each individual should get in a round, and in shaping. More go to more individuals."""
LARGEST_POPULATION = 48

ROUND_GROWTH = 6
"""Each of the first rounds is so many times as long as the one before."""

SHORTEST_GENERATION = 4_000
"""Steps. A short round has fewer generations in place of shorter ones, but four at least."""


class Leg(NamedTuple):
    """One generation of one round, or as much of it as one span may cover."""

    end: float
    generation: int
    population: int


def expected_steps(instance: Instance, seconds: float) -> float:
    is_slow = instance.has_dispatch and instance.strictness
    return seconds * STEPS_PER_SECOND * (COMPACT_FLEET_SPEED if is_slow else 1)


class Schedule:
    def __init__(
        self,
        instance: Instance,
        config: Config,
        steps: float,
        islands: int = 1,
        warm: bool = False,
        steady: bool = False,
    ) -> None:
        """Plan for about `steps` steps an island. A `warm` start is worth not melting,
        and a `steady` one is to keep its borders.
        """
        self._config = config
        self._steps = steps
        self._islands = islands
        self._tasks = tasks = len(instance.tasks)
        self._breadth = sizes.breadth_of(instance)
        self.is_broad = self._breadth > sizes.BROADEST
        self.is_large = self.is_broad or (tasks >= LARGE and steps < AMPLE * tasks)
        self._is_lone = self.is_broad or least_vehicles(instance) >= MANY_ROUTES
        band = _band(is_large=self.is_large, warm=warm, steady=steady)
        has_borders = steady or instance.districts or (warm and instance.compactness == "auto")
        compactness = 0 if has_borders else min(instance.strictness, 2)
        band = band._replace(hot=band.hot * (1 + COMPACT_HEAT * compactness))
        self._largest_bundle = LARGEST_BUNDLE * (1 + 2 * min(compactness, 1))
        self._unit = _mean_task_cost(instance) or 1.0
        self._hot, self._cold = _temperatures(instance, config, band, self._unit)
        lengths = [steps] if self.is_large or config.cooling != "auto" else self._round_lengths()
        self._bounds = [0.0, *(done / steps for done in accumulate(lengths[:-1])), 1.0]
        generations = (self._generations(b - a) for a, b in pairwise(self._bounds))
        self._generations_before = [0, *accumulate(generations)]
        self.shaping_generations = 0
        if self.is_large and not warm:
            self.shaping_generations = int(SHAPING * self._generations_before[-1])

    def leg(self, point: float) -> Leg:
        """The generation that runs at `point`."""
        index = self._round(point)
        begin, end = self._bounds[index : index + 2]
        count = self._generations(end - begin)
        within = min(int((point - begin) / (end - begin) * count + 1e-9), count - 1)
        generation = self._generations_before[index] + within
        stop = end if within == count - 1 else begin + (end - begin) * (within + 1) / count
        if self._bundling(point):
            stop = min(stop, point + 1 / BUNDLINGS)
        return Leg(stop, generation, self._population(end - begin, generation))

    def table_entries(self, districts: int) -> float:
        """What a span has to fill, for one of so many `districts` or for the whole plan."""
        is_kept = districts <= 1 and not self.is_broad
        return 0 if is_kept else sizes.entries(self._breadth / max(1, districts))

    def span(
        self, first: float, last: float, steps: int | None, seconds: float, effort: float = 0
    ) -> Span:
        """The stretch between two points, which is to take `steps` steps, or else `seconds`.

        `effort` is about how many steps the whole plan will get meanwhile.
        """
        count = round(min((last - first) * BUNDLINGS, effort / self._tasks / STAGE_STEPS))
        points = np.linspace(first, last, count + 1).tolist() if count > 1 and self.is_large else []
        stages = tuple(self._stage(*ends, None, 0.0) for ends in pairwise(points))
        return self._stage(first, last, steps, seconds)._replace(stages=stages)

    def _stage(self, first: float, last: float, steps: int | None, seconds: float) -> Span:
        index, leg = self._round(first), self.leg(first)
        begin, end = self._bounds[index : index + 2]
        early, late = (min(1.0, (point - begin) / (end - begin)) for point in (first, last))
        temperatures = self._temperature(early), self._temperature(late)
        if self._config.cooling != "auto":
            temperatures = self._hot, self._cold
        bundling, few = self._bundling(first), self._islands * leg.population < FEW
        return Span(
            steps,
            seconds,
            temperatures,
            leg.population,
            leg.generation,
            maturity=early,
            bundling=bundling,
            price_step=PRICE_TRAVEL * leg.population / self._steps if self.is_large else math.inf,
            ranks_count=not few or early >= FORMED or bundling is not None,
        )

    def _bundling(self, point: float) -> Bundling | None:
        if not self.is_large or self._config.step != "ruin" or self._config.cooling != "auto":
            return None
        size = min(self._temperature(point) / (BUNDLE_HEAT * self._unit), self._largest_bundle)
        return Bundling(size, TIDYING * self._unit) if size > SMALLEST_BUNDLE else None

    def _temperature(self, maturity: float) -> float:
        """Fall geometrically through the band, then quench to settle into the nearest optimum."""
        through = min(1.0, maturity / QUENCH_FROM)
        quenched = max(0.0, maturity - QUENCH_FROM) / (1 - QUENCH_FROM)
        return float(self._hot * (self._cold / self._hot) ** through / QUENCH_BY**quenched)

    def _round(self, point: float) -> int:
        return min(bisect.bisect(self._bounds, point + 1e-12), len(self._bounds) - 1) - 1

    def _round_lengths(self) -> list[float]:
        """Short rounds first, for a good answer early, then the longest that is worth its steps."""
        longest = 2 * LARGEST_POPULATION * STEPS_PER_TASK * self._tasks
        main = self._steps * (1 - 1 / ROUND_GROWTH)
        count = min(1000, 1 + int(main / longest))
        lengths = [main / count] * count
        while lengths[0] / ROUND_GROWTH > STEPS_PER_TASK * self._tasks / 8:
            lengths.insert(0, lengths[0] / ROUND_GROWTH)
        scale = self._steps / sum(lengths)
        return [length * scale for length in lengths]

    def _generations(self, share: float) -> int:
        affordable = max(4, int(share * self._steps / SHORTEST_GENERATION))
        return min(self._config.generations, LARGE_GENERATIONS if self.is_large else affordable)

    def _population(self, share: float, generation: int) -> int:
        if self._config.population != "auto":
            return self._config.population
        if self.is_large:
            if self._is_lone or generation >= self.shaping_generations:
                return 1
            affordable = round(SHAPING * self._steps / (SHAPING_STEPS_PER_TASK * self._tasks))
        else:
            affordable = round(share * self._steps / (STEPS_PER_TASK * self._tasks))
        return min(max(affordable, 1), LARGEST_POPULATION)


def _band(*, is_large: bool, warm: bool, steady: bool) -> Band:
    if not is_large:
        return SMALL_BAND
    if steady:
        return STEADY_BAND
    return WARM_BAND if warm else LARGE_BAND


def _mean_task_cost(instance: Instance) -> float:
    """A task at a junction costs nothing, and counts as the mean of the streets that meet there."""
    streets: dict[Vertex, list[int]] = {task.u: [] for task in instance.tasks if task.at_junction}
    if streets:
        for edge in (edge for edge in instance.edges if not edge.at_junction):
            for end in streets.keys() & {edge.u, edge.v}:
                streets[end].append(edge.cost)
    return fmean(
        fmean(streets[task.u] or [0]) if task.at_junction else task.cost for task in instance.tasks
    )


def _temperatures(
    instance: Instance, config: Config, band: Band, unit: float
) -> tuple[float, float]:
    arcs = instance.task_arcs[:, :1]
    ways_out = (base.way_out[base.network.all_ends[0][arcs]] for base in instance.bases)
    remoteness = float(least_of(ways_out).mean())
    start, end = config.start_temperature, config.end_temperature
    hot = max(band.hot * unit, band.melting * remoteness) if start == "auto" else start
    cold = min(band.cold * unit, hot / 2) if end == "auto" else end
    if start == "auto":
        hot = max(hot, 2 * cold)
    return hot, cold
