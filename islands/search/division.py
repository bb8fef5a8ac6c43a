"""Cut a plan into districts of neighbouring routes, which islands can improve independently."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from islands.search.problem import Problem
from islands.search.tour import Tour, route_numbers, routes_of_tasks

FEWEST_ROUTES = 3
"""In a district, on average. Fewer would leave tasks nowhere to go."""

NEAREST = 12
"""Two routes are as close as they have tasks among each other's this many nearest."""

SAMPLED_TASKS = 2_000
"""About so many tasks are enough to tell which routes are close."""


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
        leave, pull = free_size * (1 - 1 / still_to_make), rng.uniform(1e-6, 1e-3, len(sizes))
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
    route_of = routes_of_tasks(problem, tour)
    stride = max(1, problem.tasks // SAMPLED_TASKS)
    sample = slice(rng.integers(stride), None, stride)
    near = route_of[problem.neighbours[sample, :NEAREST]]
    own, count = route_of[sample, None], routes[-1] + 1
    both_ways = np.stack([own * count + near, near * count + own])[:, own != near]
    pairs, meetings = np.unique(both_ways, return_counts=True)
    closeness = np.sqrt(meetings) * rng.exponential(size=len(pairs))
    bounds = np.searchsorted(pairs, np.arange(count + 1) * count).tolist()
    others = pairs % count
    return [(others[begin:end], closeness[begin:end]) for begin, end in pairwise(bounds)]
