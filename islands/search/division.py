"""Cut a plan into districts of neighbouring routes, which islands can improve independently."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from islands.search.joining import within_fleet
from islands.search.orders import Answer
from islands.search.problem import UNLIMITED, Problem
from islands.search.ranking import assess, rank_of
from islands.search.tour import (
    Tour,
    count_routes,
    route_kinds,
    route_numbers,
    routes_of_tasks,
    tasks_of,
)

FEWEST_ROUTES = 3
"""In a district, on average. Fewer would leave tasks nowhere to go."""

SAMPLED_TASKS, SAMPLED_IN_A_ROUTE = 2_000, 20
"""About so many tasks, by whichever is more, are enough to tell which routes are close."""


@dataclass
class Share:
    """The routes of one district, the vehicles that it may use, and the `best` that it has been."""

    tour: Tour
    vehicles: int
    counts: tuple[int, ...]
    best: Answer | None = None
    is_annealed: bool = False


def share_out(
    problem: Problem,
    tour: Tour,
    most: int,
    rng: np.random.Generator,
    vehicles: int = UNLIMITED,
    counts: Sequence[int] = (),
) -> list[Share]:
    """Divide `tour` and its vehicles, which are by default the whole fleet."""
    vehicles = min(vehicles, problem.vehicles)
    counts = counts or (problem.fleet.counts.tolist() if problem.fleet else ())
    tours = divide(problem, within_fleet(problem, tour, vehicles, counts), most, rng)
    in_all = _with_spares(list(map(count_routes, tours)), vehicles, rng)
    of_kinds = [
        _with_spares([int(sum(route_kinds(problem, one) == kind)) for one in tours], count, rng)
        for kind, count in enumerate(counts)
    ]
    shares = zip(tours, in_all, *of_kinds, strict=True)
    return [Share(tour, total, tuple(own)) for tour, total, *own in shares]


def reunite(problem: Problem, shares: Sequence[Share]) -> tuple[Tour, Answer | None]:
    """The plan as it now is, and the best of every district, if each has kept the limits."""
    tour = np.concatenate([share.tour for share in shares])
    parts = [share.best if share.is_annealed else assess(problem, share.tour) for share in shares]
    if not all(parts):
        return tour, None
    best = np.concatenate([part.tour for part in parts if part])
    return tour, Answer(rank_of(problem, best), best)


def _with_spares(in_use: Sequence[int], most: int, rng: np.random.Generator) -> list[int]:
    """The vehicles that each district may use: those that it does, and some of the others."""
    if most >= UNLIMITED:
        return [UNLIMITED] * len(in_use)
    spares = rng.multinomial(most - sum(in_use), [1 / len(in_use)] * len(in_use))
    return [int(count) for count in spares + in_use]


def divide(problem: Problem, tour: Tour, most: int, rng: np.random.Generator) -> list[Tour]:
    """At most `most` districts of about equal size, along borders that differ every time.

    Each grows from a random route, by whichever free route is closest to those that it has.
    """
    routes = route_numbers(tour)
    sizes = np.bincount(routes)
    count = max(1, min(most, len(sizes) // FEWEST_ROUTES))
    contacts = _contacts(problem, tour, routes, rng)
    district_of = np.full(len(sizes), count - 1)
    free, free_size = np.ones(len(sizes), np.bool_), len(tour)
    for district in range(count - 1):
        still_to_make = count - district
        leave = free_size * (1 - 1 / still_to_make)
        pull = rng.uniform(1e-6, 1e-3, len(sizes))  # Faint: it picks the first, and breaks ties.
        for taken in range(np.count_nonzero(free) - still_to_make + 1):
            route = np.argmax(pull * free)
            if taken and free_size - sizes[route] / 2 < leave:
                break
            district_of[route], free[route] = district, False
            free_size -= sizes[route]
            others, closeness = contacts[route]
            pull[others] += closeness
    return [tour[district_of[routes] == district] for district in range(count)]


def _contacts(
    problem: Problem, tour: Tour, routes: NDArray[np.intp], rng: np.random.Generator
) -> list[tuple[NDArray[np.intp], NDArray[np.float64]]]:
    """For each route the close ones and how close, blurred so that all get their turn."""
    route_of = routes_of_tasks(tour, problem.tasks)
    tasks, count = tasks_of(problem, tour), routes[-1] + 1
    stride = max(1, len(tasks) // max(SAMPLED_TASKS, SAMPLED_IN_A_ROUTE * count))
    sample = tasks[rng.integers(stride) :: stride]
    own, near = route_of[sample, None], route_of[problem.neighbours[sample]]
    both_ways = np.stack([own * count + near, near * count + own])[:, (own != near) & (near >= 0)]
    pairs, meetings = np.unique(both_ways, return_counts=True)
    closeness = np.sqrt(meetings) * rng.exponential(size=len(pairs))
    bounds = np.searchsorted(pairs, np.arange(count + 1) * count).tolist()
    others = pairs % count
    return [(others[begin:end], closeness[begin:end]) for begin, end in pairwise(bounds)]
